//! The row that names the columns.

use super::numerals::{is_number, number_count};
use crate::read::text::rows::{Row, SEPARATORS, Separator};
use crate::read::text::without_comment;

/// Words that head a column whose value changes from one ring to the next.
const PART_WORDS: [&str; 14] = [
    "part", "partid", "ring", "polygon", "shape", "shapeid", "path", "loop", "contour", "outline", "hole",
    "feature", "id", "fid",
];

/// Which cell of a row holds what.
pub(super) struct Header {
    pub(super) xy: [usize; 2],
    pub(super) z: Option<usize>,
    pub(super) parts: Vec<usize>,
    pub(super) width: usize,
    separator: Separator,
}

impl Header {
    /// Reads a row that `separator` has cut, if it names x and y.
    pub(super) fn of(row: &Row, separator: Separator) -> Option<Self> {
        let is_prose = |cell: &&str| matches!(*cell, "and" | "of" | "vs" | "vs." | "versus");
        if row.cells.iter().any(|cell| is_number(cell) || is_prose(cell)) {
            return None;
        }
        // Between commas, a last column with no name could hide decimal commas.
        let width = if separator == Separator::Mark(',') { row.width() } else { row.cells.len() };
        let mut headings = row.cells[..width].to_vec();
        if separator == Separator::Blanks {
            // `# x y` is how NumPy writes a header, and in `x y # mm` the mark begins a remark.
            headings.drain(..usize::from(matches!(headings.first(), Some(&("#" | "%" | "//")))));
            let last_axis = headings.iter().rposition(|heading| axis(heading).is_some())?;
            let remark = (last_axis..headings.len()).find(|&k| without_comment(headings[k]).is_empty());
            headings.truncate(remark.unwrap_or(headings.len()));
            headings.retain(|heading| !heading.starts_with(['(', '[']));
        }
        let find = |wanted| {
            let named = (0..headings.len()).filter(|&k| axis(headings[k]) == Some(wanted));
            // A comment such as `# y up, x right` is no header, and `x` goes before `x error`.
            (named.filter(|&k| !row.is_marked() || !name(headings[k]).contains(' ')))
                .min_by_key(|&k| words(name(headings[k])).count())
        };
        let names_parts =
            |&k: &usize| words(&headings[k].to_lowercase()).any(|word| PART_WORDS.contains(&word));
        Some(Self {
            xy: [find(0)?, find(1)?],
            z: find(2),
            parts: (0..headings.len()).filter(names_parts).collect(),
            width: headings.len(),
            separator,
        })
    }

    /// The header that the points below it fit, and the index of its row.
    pub(super) fn find(rows: &[&Row], separator: Separator) -> Option<(usize, Self)> {
        // A typed header may be parted by other marks than the points.
        let read = |row: &Row| {
            let recut = |other: Separator| Self::of(&other.rows(row.text).next()?, other);
            let has_numbers = row.cells.iter().any(|cell| is_number(cell));
            (!has_numbers)
                .then(|| Self::of(row, separator).or_else(|| SEPARATORS.into_iter().find_map(recut)))?
        };
        let first = rows.iter().position(|row| read(row).is_some())?;
        let is_point = |row: &Row| number_count(&row.cells) >= 2;
        let end =
            (first..rows.len()).find(|&k| is_point(rows[k]) && !rows[k].is_marked()).unwrap_or(rows.len());
        let has_plain_points = end < rows.len();
        let points =
            || rows[first..].iter().filter(|row| is_point(row) && row.is_marked() != has_plain_points);
        let headers = (first..end).rev().filter_map(|k| Some((k, read(rows[k])?)));
        // Titles are few, and each that is tried costs a pass over the points.
        let mut headers: Vec<_> = headers.take(8).collect();
        headers.sort_by_key(|&(k, _)| rows[k].is_marked());
        headers.into_iter().find(|(_, header)| {
            let fits = |row: &&Row| header.fits(row, separator);
            match header.is_strict(separator) {
                true => points().any(fits),
                false => points().next().is_some() && points().all(fits),
            }
        })
    }

    /// Whether each cell stays under its heading, even if it is empty.
    fn is_strict(&self, separator: Separator) -> bool {
        self.separator == separator && separator != Separator::Blanks
    }

    /// More cells than headings are decimal commas taken for separators, or an unnamed index.
    fn fits(&self, row: &Row, separator: Separator) -> bool {
        let mut row = Row { cells: row.cells.clone(), ..*row };
        super::comments::cut_trailing(&mut row, separator, Some(self.last_used()));
        let has_point = self.xy.iter().all(|&k| row.cells.get(k).is_some_and(|cell| is_number(cell)));
        has_point && (row.width() == self.width || (self.is_strict(separator) && row.width() < self.width))
    }

    /// The last column that is read.
    pub(super) fn last_used(&self) -> usize {
        self.xy.iter().chain(&self.z).chain(&self.parts).copied().max().unwrap_or(0)
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// A heading without a comment's mark before it or a unit in brackets after it.
fn name(heading: &str) -> &str {
    heading.split(['(', '[']).next().unwrap_or(heading).trim_matches(['#', '%', '/', '!', ' '])
}

/// The coordinate that a heading such as `X`, `y (mm)`, `POINT_X` or `Northing` names.
pub(super) fn axis(heading: &str) -> Option<usize> {
    let heading = heading.to_lowercase();
    let mut axes = words(&heading).filter_map(|word| match word {
        "x" | "xcoord" | "east" | "easting" | "lon" | "longitude" => Some(0),
        "y" | "ycoord" | "north" | "northing" | "lat" | "latitude" => Some(1),
        "z" | "zcoord" => Some(2),
        _ => None,
    });
    let first = axes.next()?;
    axes.all(|other| other == first).then_some(first)
}

/// Whether a note below the header gives units or draws a rule, where a point would have x and y.
pub(super) fn has_units(row: &Row, header: &Header) -> bool {
    const UNITS: [&str; 12] = ["m", "km", "cm", "mm", "um", "µm", "nm", "in", "inch", "ft", "mil", "deg"];
    let is_unit = |cell: &&str| {
        cell.starts_with(['(', '[']) || cell.contains("--") || cell.contains("==") || UNITS.contains(cell)
    };
    row.cells.len() == 1 || header.xy.iter().all(|&column| row.cells.get(column).is_some_and(is_unit))
}
