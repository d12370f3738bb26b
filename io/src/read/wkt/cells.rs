//! Finds the text that is WKT: one column of a table, or else all but the comments.

use super::heading::{Kind, geometry_length, heading, mentions_geometry, opens_ring};
use crate::diagnostic::{Cause, Result, Warning};
use crate::read::text::rows::{Row, Separator};
use crate::read::text::without_comment;
use std::borrow::Cow;

/// Headings of the column that holds the geometry, where several might.
const GEOMETRY_COLUMNS: [&str; 6] = ["wkt", "geometry", "geom", "the_geom", "wkt_geom", "shape"];

pub(super) struct Source<'a> {
    pub(super) text: Cow<'a, str>,
    /// Where it begins, from 1.
    pub(super) line: usize,
}

pub(in crate::read) fn is_wkt(text: &str) -> bool {
    mentions_geometry(text) && (mentions_geometry(&uncommented(text)) || Table::find(text).is_some())
}

pub(super) fn sources<'a>(text: &'a str, warnings: &mut Vec<Warning>) -> Result<Vec<Source<'a>>> {
    match Table::find(text) {
        Some(table) => table.sources(warnings),
        None => Ok(vec![Source { text: uncommented(text).into(), line: 1 }]),
    }
}

/// Before a line's first bracket, a mark with no blank after it may be part of a name: `plot #1`.
fn uncommented(text: &str) -> String {
    let kept = |line| {
        let code = without_comment(line);
        let comment = &str::trim(line)[code.len()..].trim_start();
        let is_name = !code.is_empty()
            && !code.contains(['(', ')', ','])
            && comment.trim_start_matches(['#', '/', '%']).starts_with(|c: char| !c.is_whitespace());
        if is_name { line } else { code }
    };
    text.lines().map(kept).collect::<Vec<_>>().join("\n")
}

fn is_geometry(cell: &str) -> bool {
    !cell.is_empty() && geometry_length(cell) == cell.len()
}

fn has_geometry(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_geometry(cell))
}

struct Table<'a> {
    header: Option<Row<'a>>,
    /// From the first with a geometry on.
    rows: Vec<Row<'a>>,
}

impl<'a> Table<'a> {
    fn find(text: &'a str) -> Option<Self> {
        [',', ';', '\t', '|'].into_iter().find_map(|mark| Self::cut(text, Separator::Mark(mark)))
    }

    /// `None` unless geometries fill whole cells beside other cells, and none is left outside them.
    fn cut(text: &'a str, separator: Separator) -> Option<Self> {
        let (mut header, mut rows) = (None, Vec::new());
        for row in separator.rows_with(text, geometry_length).filter(|row| row.width() > 0) {
            if has_geometry(&row) {
                rows.push(row);
            } else if row.is_marked() && !(rows.is_empty() && row.cells[0] == "#") {
                continue;
            } else if mentions_geometry(row.text) || opens_ring(row.text) {
                return None;
            } else if rows.is_empty() {
                header = Some(row);
            } else {
                rows.push(row);
            }
        }
        let header = header.filter(|header| header.width() > 1);
        // Without a header, no cell is known to be of no account.
        let is_stray = |cell: &&str| {
            opens_ring(cell) || (!is_geometry(cell) && mentions_geometry(without_comment(cell)))
        };
        if header.is_none() && rows.iter().flat_map(|row| &row.cells).any(is_stray) {
            return None;
        }
        let is_table_row = |row: &Row| row.cells.len() > 1 && has_geometry(row);
        // A comment alone makes no table, but a header and labels such as `#1` do.
        let is_table = rows.iter().any(|row| !row.is_marked() && is_table_row(row))
            || (header.is_some() && !rows.is_empty() && rows.iter().all(is_table_row));
        is_table.then_some(Self { header, rows })
    }

    /// The one that is named so, or else the only one with areas.
    fn column(&self, header: &Row) -> Result<usize> {
        let mut columns = std::collections::BTreeMap::new();
        for (k, cell) in self.rows.iter().flat_map(|row| row.cells.iter().enumerate()) {
            if is_geometry(cell) {
                let is_named =
                    |name: &&str| GEOMETRY_COLUMNS.iter().any(|known| name.eq_ignore_ascii_case(known));
                let may_have_area = !heading(cell).is_ok_and(|(_, heading)| heading.kind == Kind::Other);
                let rank = columns.entry(k).or_insert((false, false));
                *rank = (rank.0 || may_have_area, header.cells.get(k).is_some_and(is_named));
            }
        }
        let best = columns.values().max();
        match Vec::from_iter(columns.iter().filter(|&(_, rank)| Some(rank) == best))[..] {
            [(&column, _)] => Ok(column),
            _ => Err(Cause::GeometryColumns.at(header.place())),
        }
    }

    fn sources(&self, warnings: &mut Vec<Warning>) -> Result<Vec<Source<'a>>> {
        let column = self.header.as_ref().map(|header| self.column(header)).transpose()?;
        let marked = self.rows.iter().find(|row| row.is_marked());
        warnings.extend(marked.map(|row| Warning::MarkedRow(row.place())));
        let mut sources = Vec::new();
        for row in &self.rows {
            let cells: Vec<_> = match column {
                Some(column) => row.cells.get(column).filter(|cell| !cell.is_empty()).into_iter().collect(),
                // After a geometry, a cell that begins with `#` begins a comment.
                None => (row.cells.iter().skip_while(|cell| !is_geometry(cell)))
                    .take_while(|cell| !cell.starts_with('#'))
                    .filter(|cell| is_geometry(cell))
                    .collect(),
            };
            if !cells.iter().all(|cell| is_geometry(cell)) {
                return Err(Cause::expected("a geometry in its column", row.text).at(row.place()));
            }
            warnings.extend(cells.is_empty().then(|| Warning::NoGeometry(row.place())));
            sources.extend(cells.into_iter().map(|&cell| Source { text: cell.into(), line: row.line }));
        }
        Ok(sources)
    }
}
