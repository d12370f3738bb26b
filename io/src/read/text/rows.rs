//! Cuts a table into rows of cells, by the rules of CSV: a cell in quotes may hold separators, line
//! breaks and doubled quotes.
//!
//! Typed tables need more than CSV libraries allow: runs of blanks as the separator, blanks around
//! the quotes, and a stray quote that is just a character.

use crate::diagnostic::Location;
use crate::read::text::without_comment;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till};
use nom::character::complete::char;
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::sequence::delimited;
use nom::{IResult, Parser};

/// What may end a typed row, as in `0 0;`.
pub(in crate::read) const TERMINATORS: [char; 2] = [',', ';'];

#[derive(Clone, Copy, PartialEq)]
pub(in crate::read) enum Separator {
    Mark(char),
    Blanks,
}

/// In order of preference: a comma may also be a decimal mark, and a blank may be in any label.
pub(in crate::read) const SEPARATORS: [Separator; 5] = [
    Separator::Mark(';'),
    Separator::Mark('|'),
    Separator::Mark('\t'),
    Separator::Mark(','),
    Separator::Blanks,
];

pub(in crate::read) struct Row<'a> {
    pub(in crate::read) text: &'a str,
    /// Without quotes, and blanks at either end.
    pub(in crate::read) cells: Vec<&'a str>,
    /// Where it begins, from 1.
    pub(in crate::read) line: usize,
}

impl Row<'_> {
    pub(in crate::read) fn place(&self) -> Location {
        Location::Line(self.line)
    }

    /// The number of cells, without the empty ones at the end.
    pub(in crate::read) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(in crate::read) fn is_quoted(&self, cell: &str) -> bool {
        let offset = cell.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        self.text.get(..offset).is_some_and(|before| before.ends_with('"'))
    }

    /// Whether it begins like a comment. Only the table can tell that from a label such as `#3`.
    pub(in crate::read) fn is_marked(&self) -> bool {
        self.text.starts_with(['#', '/', '%', '!', '`']) && without_comment(self.text).is_empty()
    }
}

impl Separator {
    /// Every row, empty ones too.
    pub(in crate::read) fn rows(self, text: &str) -> impl Iterator<Item = Row<'_>> {
        self.rows_with(text, |_| 0)
    }

    /// `unbroken` tells how many bytes at the start of a cell hold together without quotes.
    pub(in crate::read) fn rows_with(
        self,
        mut rest: &str,
        unbroken: fn(&str) -> usize,
    ) -> impl Iterator<Item = Row<'_>> {
        let mut next_line = 1;
        std::iter::from_fn(move || {
            let (start, line, mut cells) = ((!rest.is_empty()).then_some(rest)?, next_line, Vec::new());
            loop {
                let (cell, after) = self.cell(rest, unbroken);
                cells.push(cell.trim_matches(|c: char| c.is_whitespace() && c != '\n'));
                let mut after = after.chars();
                let end = after.next();
                rest = after.as_str();
                if matches!(end, None | Some('\n')) {
                    break;
                }
            }
            if self == Self::Blanks {
                cells.retain(|cell| !cell.is_empty());
            }
            let text = &start[..start.len() - rest.len()];
            next_line += text.bytes().filter(|&byte| byte == b'\n').count();
            Some(Row { text: text.trim(), cells, line })
        })
    }

    fn ends_cell(self, character: char) -> bool {
        match self {
            Self::Mark(mark) => character == mark || character == '\n',
            Self::Blanks => character.is_whitespace(),
        }
    }

    /// The first cell, and the text from its end on.
    fn cell(self, text: &str, unbroken: fn(&str) -> usize) -> (&str, &str) {
        let is_padding = |c: char| c.is_whitespace() && !self.ends_cell(c);
        let text = text.trim_start_matches(is_padding);
        if let Ok((after, content)) = quoted(text) {
            let after = after
                .trim_start_matches(|c| is_padding(c) || (TERMINATORS.contains(&c) && !self.ends_cell(c)));
            if after.chars().next().is_none_or(|next| self.ends_cell(next)) {
                return (content, after);
            } else if ["#", "//", "% "].iter().any(|mark| after.starts_with(mark)) {
                return (content, &after[after.find('\n').unwrap_or(after.len())..]);
            }
        }
        let whole = unbroken(text);
        text.split_at(text[whole..].find(|c| self.ends_cell(c)).map_or(text.len(), |end| whole + end))
    }
}

fn quoted(text: &str) -> IResult<&str, &str, ()> {
    let double = delimited(char('"'), recognize(many0_count(alt((is_not("\""), tag("\"\""))))), char('"'));
    // Apostrophes are too common to let them join lines.
    let single = delimited(char('\''), take_till(|c| c == '\'' || c == '\n'), char('\''));
    alt((double, single)).parse(text)
}
