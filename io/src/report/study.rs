//! Errors and rates over the levels: as tables, JSON, CSV and a plot.

use super::Setting;
use super::setting::write_files;
use super::table::{header, table};
use crate::diagnostic::number::{count, significant};
#[cfg(feature = "pictures")]
use crate::write::{ConvergencePlot, Panel, Series};
use kondra_core::{Norms, Size};
use serde_json::{Map, Value, json};
use std::fmt;
use std::path::PathBuf;

/// Errors and rates on every level, for each kappa. It displays as tables.
#[derive(Debug, Clone)]
pub struct Study {
    pub(crate) setting: Setting,
    pub(crate) runs: Vec<StudyRun>,
    pub(crate) written: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

/// All levels for one kappa.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StudyRun {
    /// `None` where each vertex has its own.
    pub kappa: Option<f64>,
    /// From level 0 on.
    pub levels: Vec<StudyLevel>,
}

/// The numbers of one level.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct StudyLevel {
    /// Of its mesh.
    pub size: Size,
    /// Of CG.
    pub iterations: u32,
    /// The integral of k grad u . grad u.
    pub energy: f64,
    /// Of the difference from the level before.
    pub step: Option<Norms>,
    /// Of the difference from the exact solution, if one was given.
    pub error: Option<Norms>,
}

/// A norm that should fall with the level.
struct Column {
    key: &'static str,
    rate_key: &'static str,
    title: &'static str,
    of: fn(&StudyLevel) -> Option<f64>,
}

const STEPS: [Column; 2] = [
    Column {
        key: "h1_step",
        rate_key: "h1_rate",
        title: "H1 step from the level before",
        of: |row| Some(row.step?.h1),
    },
    Column {
        key: "l2_step",
        rate_key: "l2_rate",
        title: "L2 step from the level before",
        of: |row| Some(row.step?.l2),
    },
];
const ERRORS: [Column; 2] = [
    Column { key: "h1_error", rate_key: "h1_error_rate", title: "H1 error", of: |row| Some(row.error?.h1) },
    Column { key: "l2_error", rate_key: "l2_error_rate", title: "L2 error", of: |row| Some(row.error?.l2) },
];

impl StudyRun {
    fn kappa_json(&self) -> Value {
        self.kappa.map_or("auto".into(), Value::from)
    }

    fn label(&self) -> String {
        format!("kappa {}", plain(&self.kappa_json()))
    }

    fn rate(&self, column: &Column, level: usize) -> Option<f64> {
        let (before, now) =
            ((column.of)(self.levels.get(level.checked_sub(1)?)?)?, (column.of)(self.levels.get(level)?)?);
        Some((before / now).log2()).filter(|rate| rate.is_finite())
    }

    fn records(&self) -> impl Iterator<Item = Map<String, Value>> {
        self.levels.iter().enumerate().map(|(level, row)| {
            let counts = [
                ("level", json!(level)),
                ("nodes", json!(row.size.nodes)),
                ("triangles", json!(row.size.triangles)),
                ("unknowns", json!(row.size.unknowns)),
                ("iterations", json!(row.iterations)),
                ("energy", json!(row.energy)),
            ];
            let norms = STEPS.iter().chain(&ERRORS).flat_map(|column| {
                [(column.key, json!((column.of)(row))), (column.rate_key, json!(self.rate(column, level)))]
            });
            counts.into_iter().chain(norms).map(|(key, value)| (key.to_owned(), value)).collect()
        })
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

impl Study {
    /// One for each kappa, in the order given.
    pub fn runs(&self) -> &[StudyRun] {
        &self.runs
    }

    /// What the user should know before trusting the results.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All results as one JSON object.
    pub fn to_json(&self) -> String {
        let run = |run: &StudyRun| json!({ "kappa": run.kappa_json(), "levels": run.records().collect::<Vec<_>>() });
        let runs: Value = self.runs.iter().map(run).collect();
        format!(
            "{:#}",
            json!({ "runs": runs, "problem": self.setting.statements, "warnings": self.warnings })
        )
    }

    pub(crate) fn to_csv(&self) -> String {
        let mut text = String::new();
        for (run, record) in self.runs.iter().flat_map(|run| run.records().map(move |record| (run, record))) {
            if text.is_empty() {
                text = format!("kappa,{}\n", record.keys().cloned().collect::<Vec<_>>().join(","));
            }
            let cells: Vec<_> = [run.kappa_json()].iter().chain(record.values()).map(plain).collect();
            text += &format!("{}\n", cells.join(","));
        }
        text
    }

    fn has_errors(&self) -> bool {
        self.runs.iter().flat_map(|run| &run.levels).any(|row| row.error.is_some())
    }

    #[cfg(feature = "pictures")]
    pub(crate) fn plot(&self) -> ConvergencePlot {
        let [h1, l2] = if self.has_errors() { ERRORS } else { STEPS }.map(|column| {
            let point = |row: &StudyLevel| Some([row.size.unknowns as f64, (column.of)(row)?]);
            let series = |run: &StudyRun| Series {
                label: run.label(),
                points: run.levels.iter().filter_map(point).collect(),
            };
            Panel { title: column.title.into(), series: self.runs.iter().map(series).collect() }
        });
        let on = self.setting.name.as_ref().map_or_else(String::new, |name| format!(" on {name}"));
        ConvergencePlot { title: format!("Convergence{on}"), h1, l2 }
    }

    /// A table with a row for each level, and two columns for each kappa.
    fn write_table(
        &self,
        out: &mut fmt::Formatter<'_>,
        title: &str,
        second: &str,
        cells: impl Fn(&StudyRun, usize, &StudyLevel) -> Option<[String; 2]>,
    ) -> fmt::Result {
        let mut rows = vec![header(&["level", "unknowns"])];
        rows[0].extend(self.runs.iter().flat_map(|run| [format!("  {}", run.label()), second.into()]));
        for level in 0..self.runs.iter().map(|run| run.levels.len()).max().unwrap_or(0) {
            let found: Vec<_> =
                self.runs.iter().map(|run| cells(run, level, run.levels.get(level)?)).collect();
            let unknowns =
                self.runs.iter().find_map(|run| run.levels.get(level)).map_or(0, |row| row.size.unknowns);
            if found.iter().any(Option::is_some) {
                let found = found.into_iter().flat_map(Option::unwrap_or_default);
                rows.push([level.to_string(), count(unknowns)].into_iter().chain(found).collect());
            }
        }
        writeln!(out, "{title}")?;
        table(out, 0, &rows)?;
        writeln!(out)
    }
}

impl fmt::Display for Study {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for column in STEPS.iter().chain(ERRORS.iter().filter(|_| self.has_errors())) {
            self.write_table(out, column.title, "rate", |run, level, row| {
                let rate = run.rate(column, level).map_or_else(String::new, |rate| format!("{rate:.4}"));
                Some([format!("{:.4e}", (column.of)(row)?), rate])
            })?;
        }
        self.write_table(out, "Energy, and iterations of CG", "CG", |_, _, row| {
            Some([significant(row.energy, 8), row.iterations.to_string()])
        })?;
        self.setting.write_problem(out)?;
        write_files(out, &self.written)
    }
}
