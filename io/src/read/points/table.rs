//! Finds the rows that are points, and those above them that are not.

use super::comments::{cut_trailing, is_note, is_row};
use super::dialect::Dialect;
use super::header::Header;
use super::numerals::{is_number, number_count};
use crate::diagnostic::{Cause, Limit, ReadError, Result, Warning};
use crate::read::text::rows::{Row, Separator};

pub(super) struct Table<'a> {
    pub(super) separator: Separator,
    pub(super) header: Option<Header>,
    /// All above the points but comments and the header.
    pub(super) titles: Vec<Row<'a>>,
    /// Not empty.
    pub(super) points: Vec<Entry<'a>>,
}

/// A row that is not empty, and what lies between it and the one before.
pub(super) struct Entry<'a> {
    pub(super) row: Row<'a>,
    pub(super) blank_lines: usize,
    pub(super) follows_comment: bool,
}

impl<'a> Table<'a> {
    pub(super) fn of(text: &'a str, warnings: &mut Vec<Warning>) -> Result<Self> {
        let dialect = Dialect::of(text);
        let (separator, mut entries) = (dialect.separator, entries(dialect, text)?);
        let found = Header::find(&entries.iter().map(|entry| &entry.row).collect::<Vec<_>>(), separator);
        let mut titles = Vec::new();
        let header = found.map(|(index, header)| {
            titles.extend(entries.drain(..=index).take(index).map(|entry| entry.row));
            header
        });
        // Above a header, `#` can only be a comment.
        titles.retain(|row| !row.is_marked());
        entries.iter_mut().for_each(|entry| {
            cut_trailing(&mut entry.row, separator, header.as_ref().map(Header::last_used))
        });

        let mut points = without_comments(entries, header.as_ref(), separator, warnings)?;
        let start = match &header {
            Some(header) => {
                let start = points.iter().position(|entry| !is_note(&entry.row)).unwrap_or(0);
                let may_be_points =
                    points[..start].iter().filter(|entry| !super::header::has_units(&entry.row, header));
                warnings.extend(may_be_points.map(|entry| Warning::SkippedTitle(entry.row.place())));
                start
            }
            None => first_point(&points),
        };
        titles.extend(points.drain(..start).map(|entry| entry.row));
        points.first().ok_or(Cause::NoArea)?;
        Ok(Self { separator, header, titles, points })
    }
}

pub(super) fn unexpected(row: &Row) -> ReadError {
    Cause::expected("a point as `x y`", row.text).at(row.place())
}

pub(super) fn numeric_columns(row: &Row) -> Vec<usize> {
    (0..row.cells.len()).filter(|&k| is_number(row.cells[k])).collect()
}

fn entries(dialect: Dialect, text: &str) -> Result<Vec<Entry<'_>>> {
    let (mut entries, mut blank_lines) = (Vec::new(), 0);
    for row in dialect.rows(text) {
        if row.width() == 0 {
            blank_lines += 1;
            continue;
        }
        // Two stray quotes would make one label of all the rows between them.
        let mut inner = row.cells.iter().filter(|cell| cell.contains('\n')).flat_map(|cell| cell.lines());
        if inner.any(|line| dialect.rows(line).any(|row| number_count(&row.cells) >= 2)) {
            return Err(Cause::QuotedPoints.at(row.place()));
        }
        entries.push(Entry { row, blank_lines: std::mem::take(&mut blank_lines), follows_comment: false });
        Limit::PolygonItems.check(entries.len() as u64)?;
    }
    Ok(entries)
}

fn without_comments<'a>(
    entries: Vec<Entry<'a>>,
    header: Option<&Header>,
    separator: Separator,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Entry<'a>>> {
    let rows = || entries.iter().map(|entry| &entry.row);
    let is_point = |row: &&Row| number_count(&row.cells) >= 2;
    let plain = rows().filter(|row| !row.is_marked()).rfind(is_point);
    let Some(typical) = plain.or_else(|| rows().rfind(is_point)) else {
        let faulty = rows().find(|row| !row.is_marked() && row.text.contains(|c: char| c.is_ascii_digit()));
        return Err(faulty.map_or(Cause::NoArea.into(), unexpected));
    };
    let (numeric, width) = match header {
        Some(header) => (header.xy.to_vec(), header.width),
        None => (numeric_columns(typical), typical.cells.len()),
    };
    let mut is_doubtful = plain.is_some() || header.is_none();

    let (mut kept, mut comment) = (Vec::with_capacity(entries.len()), None);
    for mut entry in entries {
        if let Some(blank_lines) = comment.take() {
            (entry.blank_lines, entry.follows_comment) = (entry.blank_lines.max(blank_lines), true);
        }
        if entry.row.is_marked() {
            if !is_row(&entry.row, &numeric, width, separator) {
                comment = Some(entry.blank_lines);
                continue;
            }
            warnings.extend(std::mem::take(&mut is_doubtful).then(|| Warning::MarkedRow(entry.row.place())));
        }
        kept.push(entry);
    }
    Ok(kept)
}

/// The first row with two numbers and, unlike a title with numbers, no more cells of text than the last such.
fn first_point(entries: &[Entry]) -> usize {
    let words = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty() && !is_number(cell)).count();
    let has_point = |row: &&Row| number_count(&row.cells) >= 2;
    let rows = || entries.iter().map(|entry| &entry.row);
    let Some(last) = rows().rfind(has_point) else { return 0 };
    let (most_words, numeric) = (words(last), numeric_columns(last));
    let is_point = |row| has_point(&row) && (words(row) <= most_words || numeric_columns(row) == numeric);
    rows().position(is_point).unwrap_or(0)
}
