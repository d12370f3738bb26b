//! Numbers as locales write them: `1234.5`, `1234,5`, `1,234.5`, `1.234,5`, `1 234,5`, `1'234.5`.

use crate::diagnostic::{Cause, Excerpt};
use crate::read::text::real;

/// The cell's value with a decimal point, and with a decimal comma, where each is possible.
fn readings(cell: &str) -> [Option<f64>; 2] {
    [reading(cell, '.', ','), reading(cell, ',', '.')]
}

fn reading(cell: &str, decimal_mark: char, thousands_mark: char) -> Option<f64> {
    let (whole, fraction) = cell.split_once(decimal_mark).unwrap_or((cell, ""));
    let marks = [thousands_mark, ' ', '\'', '’'];
    if !whole.contains(marks) {
        return real(&cell.replace(decimal_mark, "."));
    }
    let mut groups = whole.trim_start_matches(['+', '-']).split(marks);
    let is_grouped = (groups.next())
        .is_some_and(|lead| (1..=3).contains(&lead.len()) && !lead.starts_with('0'))
        && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    is_grouped.then(|| real(&format!("{}.{fraction}", whole.replace(marks, ""))))?
}

pub(super) fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok()
        || (cell.contains(|c: char| c.is_ascii_digit()) && readings(cell) != [None; 2])
}

/// Which decimal marks a file has been seen to use. That settles `1,234` and `1.234`.
#[derive(Default)]
pub(super) struct Style {
    has_points: bool,
    has_commas: bool,
    /// Spreadsheets write these where the comma is the decimal mark.
    pub(super) has_semicolons: bool,
}

impl Style {
    pub(super) fn has_commas(&self) -> bool {
        self.has_commas
    }

    pub(super) fn observe(&mut self, cell: &str) {
        let [with_point, with_comma] = readings(cell);
        self.has_points |= with_point.is_some() && with_comma.is_none();
        self.has_commas |= with_comma.is_some() && with_point.is_none();
    }

    pub(super) fn value(&self, cell: &str) -> Result<f64, Cause> {
        match readings(cell) {
            [None, None] => Err(Cause::expected("a number", cell)),
            [Some(with_point), Some(with_comma)] if cell.contains(['.', ',']) => {
                match (self.has_points, self.has_commas, cell.contains(',')) {
                    (_, false, false) | (true, false, true) => Ok(with_point),
                    (false, true, true) => Ok(with_comma),
                    (false, false, true) if self.has_semicolons => Ok(with_comma),
                    _ => Err(Cause::AmbiguousNumber(Excerpt::of(cell))),
                }
            }
            [Some(value), _] | [_, Some(value)] => Ok(value),
        }
    }
}

pub(super) fn number_count(cells: &[&str]) -> usize {
    cells.iter().filter(|cell| is_number(cell)).count()
}
