//! What parts the cells of a list of points, decided once for the whole file.

use super::header::Header;
use super::numerals::{Style, is_number, number_count};
use crate::read::text::rows::{Row, SEPARATORS, Separator, TERMINATORS};
use crate::read::text::{real, without_comment};

/// So many rows decide.
const SAMPLE: usize = 1000;

const BRACKETS: [char; 6] = ['(', ')', '[', ']', '{', '}'];

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) separator: Separator,
    has_decimal_commas: bool,
}

impl Dialect {
    /// Of the separators that find most of the points, one that finds a header too, or else the first.
    pub(super) fn of(text: &str) -> Self {
        let vote = |is_marked| {
            let votes = SEPARATORS.map(|separator| Vote::on(separator, text, is_marked));
            let most = votes.iter().map(|vote| vote.points).max()?;
            let likely = votes.into_iter().filter(|vote| 2 * vote.points > most);
            likely.min_by_key(|vote| !vote.has_header).map(|vote| vote.dialect)
        };
        // Comments have no say, unless every label looks like one.
        (vote(false).or_else(|| vote(true)))
            .unwrap_or(Self { separator: Separator::Blanks, has_decimal_commas: false })
    }

    pub(super) fn rows(self, text: &str) -> impl Iterator<Item = Row<'_>> {
        records(self.separator, text).map(move |row| self.retyped(row))
    }

    /// Someone who types bare numbers may part them differently from one line to the next.
    fn retyped(self, row: Row<'_>) -> Row<'_> {
        if number_count(&row.cells) >= 2 {
            return row;
        }
        let text = without_comment(row.text);
        let words: Vec<_> = text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).collect();
        let is_bare = words.len() >= 2 && words.iter().all(|word| real(word).is_some());
        let has_own_mark = self.separator != Separator::Blanks && row.cells.len() > 1;
        let may_be_one_number = self.has_decimal_commas && text.contains(',');
        if is_bare && !has_own_mark && !may_be_one_number { Row { cells: words, ..row } } else { row }
    }
}

struct Vote {
    dialect: Dialect,
    points: usize,
    has_header: bool,
}

impl Vote {
    fn on(separator: Separator, text: &str, is_marked: bool) -> Self {
        let rows = records(separator, text).filter(|row| row.width() > 0 && row.is_marked() == is_marked);
        let (mut points, mut header, mut style) = (0, None, Style::default());
        for mut row in rows.take(SAMPLE) {
            header = header.or_else(|| Header::of(&row, separator));
            super::comments::cut_trailing(&mut row, separator, header.as_ref().map(Header::last_used));
            // With the wrong separator, a cell holds what the right one would have parted.
            let is_clean = |cell: &&str| !cell.ends_with(',') && is_number(cell);
            let is_point = match &header {
                Some(header) if separator != Separator::Blanks && row.width() <= header.width => {
                    header.xy.iter().all(|&column| row.cells.get(column).is_some_and(is_clean))
                }
                _ => row.cells.iter().copied().filter(is_clean).count() >= 2 && !is_miscut(&row, separator),
            };
            if is_point {
                points += 1;
                row.cells.iter().for_each(|cell| style.observe(cell));
            }
        }
        let has_decimal_commas = style.has_commas() || separator == Separator::Mark(';');
        Self { dialect: Dialect { separator, has_decimal_commas }, points, has_header: header.is_some() }
    }
}

/// Whether a cell holds numbers that another separator parts, as `5 1` or `5;A;1` between decimal commas.
fn is_miscut(row: &Row, separator: Separator) -> bool {
    let has_only_numbers = |cell: &&str| cell.contains(' ') && cell.split_whitespace().all(is_number);
    let has_other_marks = |cell: &&str| {
        let marks = [';', '|', '\t'];
        cell.split_once(marks).is_some_and(|(first, _)| is_number(first.trim()))
    };
    match separator {
        Separator::Mark(',') => row.cells.iter().any(|cell| has_only_numbers(cell) || has_other_marks(cell)),
        Separator::Mark('\t') => row.cells.iter().any(|cell| has_only_numbers(cell) && !is_number(cell)),
        _ => false,
    }
}

/// The rows, with a line of source code giving one for each of its points.
fn records(separator: Separator, text: &str) -> impl Iterator<Item = Row<'_>> {
    separator.rows(text).flat_map(move |row| {
        // Such as `(1)` before the cells of a point.
        let has_label = |row: &Row| {
            separator != Separator::Blanks && row.cells[0].ends_with(')') && number_count(&row.cells) >= 2
        };
        let (line, pieces) = (row.line, pieces_of_code(row.text).filter(|_| !has_label(&row)));
        let plain = pieces.is_none().then_some(row);
        let rows = pieces.into_iter().flatten().flat_map(move |piece| separator.rows(piece));
        rows.map(move |row| Row { line, ..row }).chain(plain).map(without_terminator)
    })
}

fn without_terminator(mut row: Row<'_>) -> Row<'_> {
    if let Some(last) = row.cells.last_mut() {
        *last = last.trim_end_matches(TERMINATORS).trim_end_matches(' ');
    }
    row
}

/// The points of `name = [(0, 0), (1, 0)]` or `[0 0; 1 0]`, or of a line of such a list.
fn pieces_of_code(line: &str) -> Option<impl Iterator<Item = &str>> {
    const FILLERS: [char; 4] = [' ', '\t', ',', ';'];
    let line = without_comment(line.contains(BRACKETS).then_some(line)?);
    let is_name = |name: &str| name.starts_with(char::is_alphabetic) && !name.contains([',', ';', '|', '\t']);
    let assigned = line.split_once('=').filter(|(name, _)| is_name(name));
    let code = assigned.map_or(line, |(_, value)| value).trim_matches(FILLERS);
    let (opening, closing) = (['(', '[', '{'], [')', ']', '}']);
    let is_code = code.contains(BRACKETS)
        && code.chars().all(|c| c.is_ascii_digit() || BRACKETS.contains(&c) || "+-.,;eE \t".contains(c))
        && code.starts_with(opening) == code.contains(opening)
        && code.ends_with(closing) == code.contains(closing);
    let is_matrix = !code.contains(['(', '{']) && code.matches(BRACKETS).count() <= 2;
    let pieces = code.split(move |c| BRACKETS.contains(&c) || (is_matrix && c == ';'));
    is_code.then(|| pieces.map(|piece| piece.trim_matches(FILLERS)))
}
