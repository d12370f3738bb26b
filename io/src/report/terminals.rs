//! The terminals' matrix, as a table and as CSV.

use super::bounds::centred;
use super::table::table;
use super::{Answer, Report, Topic};
use crate::diagnostic::printable;
use std::fmt;

impl Report {
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, usize, &Answer)> {
        self.answers.iter().filter_map(|answer| match answer.topic {
            Topic::Matrix(row, column) => Some((row, column, answer)),
            _ => None,
        })
    }

    pub(super) fn write_matrix(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: Vec<_> = self.entries().map(|(row, _, answer)| (row, answer.clone())).collect();
        self.write_entries(
            out,
            "Matrix: the flux in through each row's terminal when each column's is at 1",
            &entries,
        )
    }

    /// Each entry has its row, and those of a row are in order.
    pub(super) fn write_entries(
        &self,
        out: &mut fmt::Formatter<'_>,
        title: &str,
        entries: &[(usize, Answer)],
    ) -> fmt::Result {
        if entries.is_empty() {
            return Ok(());
        }
        writeln!(out, "\n{title}")?;
        let names = || self.terminals.iter().map(|name| printable(name));
        let mut rows = vec![[String::new()].into_iter().chain(names()).collect::<Vec<_>>()];
        rows.extend(names().map(|name| vec![name]));
        for (row, answer) in entries {
            rows[row + 1].push(self.shown(answer, false).join(" ").trim_end().to_owned());
        }
        table(out, 1, &rows)
    }

    /// A line for each entry. Without a limit it has the finest level's value, and no error.
    pub(crate) fn terminals_csv(&self) -> String {
        let line = |(row, column, answer): (usize, usize, &Answer)| {
            let (row, column) = (cell(&self.terminals[row]), cell(&self.terminals[column]));
            match answer.bounds.map(centred).or(answer.limit) {
                Some((limit, error)) => format!("{row},{column},{limit:e},{error:e}\n"),
                None => format!("{row},{column},{:e},\n", answer.value.unwrap_or(f64::NAN)),
            }
        };
        ["terminal,driven,flux,estimated_error\n".to_owned()]
            .into_iter()
            .chain(self.entries().map(line))
            .collect()
    }
}

/// A name as text: in quotes, and behind an apostrophe if a spreadsheet would take it for a formula.
fn cell(name: &str) -> String {
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", printable(name).replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_stays_text() {
        assert_eq!(super::cell("=1+1, \"a\"\n"), "\"'=1+1, \"\"a\"\"\\n\"");
    }
}
