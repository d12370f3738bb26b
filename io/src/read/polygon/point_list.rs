//! A list of points, typed or exported: finds the data, and x and y in it.

use super::cells::{Row, Separator, rows};
use super::numerals::{Style, is_number};
use super::outline::{Outline, RingRole};
use crate::read::Result;
use crate::read::cause::Cause;
use crate::read::limits::Limit;
use crate::read::warning::Warning;

/// The indices of the cells that hold each coordinate.
struct Columns {
    xy: [usize; 2],
    z: Option<usize>,
}

pub(super) fn parse(text: &str) -> Result<Outline> {
    let most = Limit::PolygonItems.most() as usize;
    let mut rows: Vec<Row> = rows(text).take(most + 1).collect();
    Limit::PolygonItems.check(rows.len() as u64)?;
    let start = data_start(&rows)?;
    let data = rows.split_off(start);
    let preamble = rows;

    let mut outline = Outline::default();
    let mut style = Style::default();
    for row in &data {
        style.has_semicolons |= row.separator == Separator::Mark(';');
        row.cells.iter().for_each(|cell| style.observe(cell));
    }
    let mut table = Table { data, style };
    let named = preamble.iter().rev().find_map(|header| table.named_columns(header));
    let columns = match named {
        Some(columns) => columns,
        None => table.unnamed_columns(preamble.last())?,
    };
    if let Some(row) = preamble.last().filter(|row| is_shaped_like(row, &table.data[0])) {
        return Err(unexpected(row));
    }
    for row in &preamble {
        check_skipped(row, table.data.len(), &mut outline.warnings)?;
    }
    if columns.z.is_some_and(|z| !table.is_constant(z)) {
        outline.warnings.push(Warning::Heights);
    }
    let [x, y] = columns.xy;
    let ring: Vec<_> = (table.data.iter())
        .map(|row| Ok(([table.value(row, x)?, table.value(row, y)?], row.place)))
        .collect::<Result<_>>()?;
    outline.add_ring(&ring, RingRole::Shell)?;
    Ok(outline)
}

fn numeric_columns(row: &Row) -> Vec<usize> {
    (0..row.cells.len()).filter(|&k| is_number(row.cells[k])).collect()
}

/// The first row with two numbers and, unlike a title with numbers, no more cells of text than
/// the last such row.
fn data_start(rows: &[Row]) -> Result<usize> {
    let words = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty() && !is_number(cell)).count();
    let has_point = |row: &Row| numeric_columns(row).len() >= 2;
    let Some(last) = rows.iter().rfind(|row| has_point(row)) else {
        return Err(match rows.iter().find(|row| row.text.contains(|c: char| c.is_ascii_digit())) {
            Some(row) => unexpected(row),
            None => Cause::NoArea.into(),
        });
    };
    let is_data = |row: &Row| {
        has_point(row) && (words(row) <= words(last) || numeric_columns(row) == numeric_columns(last))
    };
    let start = rows.iter().position(is_data).unwrap_or_default();
    // Below a header, a row with a number is a point, even if it has a remark or a fault.
    let below_header = rows[..start].iter().rposition(is_header).map_or(start, |header| header + 1);
    Ok((below_header..start).find(|&k| !numeric_columns(&rows[k]).is_empty()).unwrap_or(start))
}

fn is_header(row: &Row) -> bool {
    let names = |wanted| row.cells.iter().any(|cell| axis(cell) == Some(wanted));
    names(0) && names(1) && numeric_columns(row).is_empty()
}

fn unexpected(row: &Row) -> crate::read::ReadError {
    Cause::expected("a point as `x y`", row.text).at(row.place)
}

/// Whether a row that holds a number is cut into cells just as a point of the table is.
fn is_shaped_like(row: &Row, point: &Row) -> bool {
    row.separator != Separator::Blanks
        && (row.separator, row.cells.len()) == (point.separator, point.cells.len())
        && !numeric_columns(row).is_empty()
}

/// A mistyped first point must not pass for a title.
fn check_skipped(row: &Row, point_count: usize, warnings: &mut Vec<Warning>) -> Result<()> {
    if numeric_columns(row).is_empty() || row.cells == [point_count.to_string()] {
        return Ok(());
    }
    let mut words = row.text.split(|c: char| !c.is_alphabetic());
    if !words.any(|word| word.chars().count() >= 3 && !is_number(word)) {
        return Err(unexpected(row));
    }
    warnings.push(Warning::SkippedTitle(row.place));
    Ok(())
}

/// The coordinate that a heading such as `X`, `y (mm)`, `POINT_X` or `Northing` names.
fn axis(heading: &str) -> Option<usize> {
    let heading = heading.to_lowercase();
    let mut axes = heading.split(|c: char| !c.is_alphabetic()).filter_map(|word| match word {
        "x" | "xcoord" | "east" | "easting" | "lon" | "longitude" => Some(0),
        "y" | "ycoord" | "north" | "northing" | "lat" | "latitude" => Some(1),
        "z" | "zcoord" => Some(2),
        _ => None,
    });
    let first = axes.next()?;
    axes.all(|other| other == first).then_some(first)
}

struct Table<'a> {
    /// Not empty.
    data: Vec<Row<'a>>,
    style: Style,
}

impl Table<'_> {
    fn named_columns(&self, header: &Row) -> Option<Columns> {
        let is_unit = |cell: &&str| header.separator == Separator::Blanks && cell.starts_with(['(', '[']);
        let headings: Vec<_> = header.cells.iter().copied().filter(|cell| !is_unit(cell)).collect();
        let find = |wanted| headings.iter().position(|heading| axis(heading) == Some(wanted));
        let xy = [find(0)?, find(1)?];
        // More cells than headings are decimal commas taken for separators, or an unnamed index.
        // Fewer are empty cells at the end, which only a mark can keep from shifting the rest.
        let fits = |row: &Row| match row.separator {
            Separator::Mark(_) if header.separator == row.separator => row.cells.len() <= headings.len(),
            _ => row.cells.len() == headings.len(),
        };
        self.data.iter().all(fits).then(|| Columns { xy, z: find(2) })
    }

    /// Besides x and y there may be labels, a running number before them and a constant z after.
    fn unnamed_columns(&mut self, header: Option<&Row>) -> Result<Columns> {
        // People align columns with as many tabs as it takes.
        for row in self.data.iter_mut().filter(|row| row.separator == Separator::Mark('\t')) {
            row.cells.retain(|cell| !cell.is_empty());
        }
        let first = &self.data[0];
        let numeric = numeric_columns(first);
        for row in &self.data {
            let (found, expected) = (numeric_columns(row).len(), numeric.len());
            if found < 2 {
                return Err(unexpected(row));
            } else if found != expected {
                return Err(Cause::RaggedRow { found, expected }.at(row.place));
            }
        }
        let mut xy = match numeric[..] {
            [x, y] => [x, y],
            [x, y, z] if self.is_constant(z) => [x, y],
            [number, x, y] if self.is_running_number(number) => [x, y],
            [number, x, y, z] if self.is_running_number(number) && self.is_constant(z) => [x, y],
            _ => return Err(Cause::UnknownColumns(numeric.len()).at(first.place)),
        };
        // A header that does not line up with the columns still tells their order.
        let headings = header.iter().flat_map(|header| &header.cells);
        if headings.filter_map(|heading| axis(heading)).take(2).eq([1, 0]) {
            xy.reverse();
        }
        Ok(Columns { xy, z: None })
    }

    fn value(&self, row: &Row, column: usize) -> Result<f64> {
        let cell = row.cells.get(column).filter(|cell| !cell.is_empty());
        let cell = cell.ok_or_else(|| unexpected(row))?;
        self.style.value(cell).map_err(|cause| cause.at(row.place))
    }

    fn column(&self, column: usize) -> Vec<Option<f64>> {
        self.data.iter().map(|row| self.value(row, column).ok()).collect()
    }

    fn is_constant(&self, column: usize) -> bool {
        self.column(column).windows(2).all(|pair| pair[0] == pair[1])
    }

    /// The row that closes the outline may repeat the first number.
    fn is_running_number(&self, column: usize) -> bool {
        let mut numbers = self.column(column);
        if numbers.first() == numbers.last() {
            numbers.pop();
        }
        (numbers.windows(2)).all(|pair| pair[0].is_some_and(|number| Some(number + 1.0) == pair[1]))
    }
}
