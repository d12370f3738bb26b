//! Finds x and y in the rows of points, and reads them.

use super::header::{Header, axis};
use super::numerals::{Style, is_number};
use super::table::{Table, unexpected};
use crate::diagnostic::{Cause, Result, Warning};
use crate::meshing::outline::{Corner, checked};
use crate::read::text::rows::{Row, Separator};
use crate::read::text::without_comment;

/// The numbers of a table, as text, row after row.
struct Numbers<'a> {
    cells: Vec<&'a str>,
    width: usize,
    style: Style,
}

pub(super) fn corners(table: &Table, warnings: &mut Vec<Warning>) -> Result<Vec<Corner>> {
    let (numbers, xy) = match &table.header {
        Some(header) => {
            let numbers = Numbers::named(table, header)?;
            warnings.extend((header.z.is_some() && !numbers.is_constant(2)).then_some(Warning::Heights));
            (numbers, [0, 1])
        }
        None => {
            let numbers = Numbers::unnamed(table)?;
            let xy = numbers.guess_xy(table)?;
            (numbers, xy)
        }
    };
    let corner = |(row, cells): (&Row, &[&str])| {
        let [x, y] = xy.map(|column| numbers.style.value(cells[column]));
        let point = x.and_then(|x| checked([x, y?])).map_err(|cause| cause.at(row.place()))?;
        Ok(Corner { point, via: None, place: row.place() })
    };
    let rows = table.points.iter().map(|entry| &entry.row);
    let corners: Vec<_> = rows.zip(numbers.cells.chunks(numbers.width)).map(corner).collect::<Result<_>>()?;
    warnings.extend(
        corners.last().filter(|_| ends_with_totals(table, &corners)).map(|last| Warning::Totals(last.place)),
    );
    Ok(corners)
}

impl<'a> Numbers<'a> {
    fn new(table: &Table, cells: Vec<&'a str>) -> Self {
        let mut style = Style::default();
        style.has_semicolons = table.separator == Separator::Mark(';');
        cells.iter().for_each(|cell| style.observe(cell));
        Self { width: cells.len() / table.points.len(), cells, style }
    }

    /// x, y and any z, in that order.
    fn named(table: &Table<'a>, header: &Header) -> Result<Self> {
        let rows = || table.points.iter().map(|entry| &entry.row);
        // Where the last cells may be empty, only their number shows that a separator is one too many.
        let may_shift = header.xy.iter().all(|&column| column + 1 < header.width);
        let uncut = rows().filter(|row| without_comment(row.text) == row.text);
        let most_cells = uncut.map(|row| row.cells.len()).min().unwrap_or(usize::MAX).max(header.width);
        let mut cells = Vec::new();
        for row in rows() {
            let cell = |column: usize| row.cells.get(column).copied().unwrap_or("");
            if row.width() > header.width || (may_shift && row.cells.len() > most_cells) {
                return Err(
                    Cause::BeyondHeader { found: row.cells.len(), expected: header.width }.at(row.place())
                );
            } else if header.xy.map(cell).contains(&"") {
                return Err(unexpected(row));
            }
            cells.extend(header.xy.into_iter().chain(header.z).map(cell));
        }
        Ok(Self::new(table, cells))
    }

    /// Every cell that is a number, of which each row must have as many, in the same places.
    fn unnamed(table: &Table<'a>) -> Result<Self> {
        // People align columns with as many tabs as it takes.
        let counts = |cell: &&str| !cell.is_empty() || table.separator != Separator::Mark('\t');
        let numeric = |row: &Row<'a>| -> Vec<(usize, &'a str)> {
            row.cells.iter().copied().filter(counts).enumerate().filter(|(_, cell)| is_number(cell)).collect()
        };
        let (first, mut cells) = (numeric(&table.points[0].row), Vec::new());
        for row in table.points.iter().map(|entry| &entry.row) {
            let own = numeric(row);
            if own.len() >= 2 && own.len() != first.len() {
                return Err(Cause::RaggedRow { found: own.len(), expected: first.len() }.at(row.place()));
            } else if own.len() < 2 || own.iter().zip(&first).any(|(own, first)| own.0 != first.0) {
                return Err(unexpected(row));
            }
            cells.extend(own.into_iter().map(|(_, cell)| cell));
        }
        Ok(Self::new(table, cells))
    }

    /// Besides x and y there may be a running number before them and a constant z after.
    fn guess_xy(&self, table: &Table) -> Result<[usize; 2]> {
        // As in `1,0,0m`, where y is no number and the first two cells are no point.
        let cells = table.points[0].row.cells.iter().skip_while(|cell| !is_number(cell));
        let is_faulty = |cell: &&&str| !is_number(cell) && cell.starts_with(|c: char| c.is_ascii_digit());
        let mut xy = match self.width {
            2 if self.is_running_number(0) && cells.filter(is_faulty).count() > 0 => {
                return Err(unexpected(&table.points[0].row));
            }
            2 => [0, 1],
            3 if self.is_constant(2) => [0, 1],
            3 if self.is_running_number(0) => [1, 2],
            4 if self.is_running_number(0) && self.is_constant(3) => [1, 2],
            width => return Err(Cause::UnknownColumns(width).at(table.points[0].row.place())),
        };
        // A header that does not line up with the columns still tells their order.
        let headings = table.titles.last().into_iter().flat_map(|title| &title.cells);
        if headings.filter_map(|heading| axis(heading)).take(2).eq([1, 0]) {
            xy.reverse();
        }
        Ok(xy)
    }

    fn column(&self, column: usize) -> Vec<Option<f64>> {
        self.cells.chunks(self.width).map(|row| self.style.value(row[column]).ok()).collect()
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

/// Whether the last row has a word for a label and holds the sums of the others, as `Total` does.
fn ends_with_totals(table: &Table, corners: &[Corner]) -> bool {
    let (Some((last, others)), Some(entry)) = (corners.split_last(), table.points.last()) else {
        return false;
    };
    let is_sum = |k: usize| {
        let sum: f64 = others.iter().map(|corner| corner.point[k]).sum();
        (sum - last.point[k]).abs() <= 1e-4 * sum.abs()
    };
    let is_word = |cell: &&str| cell.chars().filter(|c| c.is_alphabetic()).count() >= 2;
    entry.row.cells.iter().any(is_word) && is_sum(0) && is_sum(1)
}
