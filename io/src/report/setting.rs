//! What every report says about the input and the problem.

use super::table::{header, table};
use crate::diagnostic::number::{point, short};
use crate::diagnostic::printable;
use crate::model::{Dimension, Group, Model};
use kondra_core::Corner;
use serde_json::{Value, json};
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub(crate) struct Setting {
    pub(super) model: Arc<Model>,
    /// The file's name, if there is one.
    pub(super) name: Option<String>,
    pub(super) statements: Vec<String>,
    /// The strongest first.
    pub(super) corners: Vec<Corner>,
}

impl Setting {
    pub(crate) fn new(model: Arc<Model>, statements: Vec<String>, mut corners: Vec<Corner>) -> Self {
        // Exponents that differ by rounding alone are put in order of place.
        let key = |corner: &Corner| [(corner.exponent * 1e6).round(), corner.position[0], corner.position[1]];
        corners.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        let name = model
            .files
            .first()
            .and_then(|file| file.file_name())
            .map(|name| printable(&name.to_string_lossy()));
        Self { model, name, statements, corners }
    }

    pub(super) fn corners_json(&self) -> Value {
        let corner = |&Corner { position: [x, y], angle, exponent, kappa, .. }: &Corner| json!({ "x": x, "y": y, "angle": angle.to_degrees(), "exponent": exponent, "kappa": kappa });
        self.corners.iter().map(corner).collect()
    }

    pub(super) fn groups_json(&self) -> Value {
        let group = |group: &Group| json!({ "name": group.name(), "tag": group.tag(), "dimension": group.dimension() as u8, "measure": group.measure() });
        self.model.groups().iter().map(group).collect()
    }

    pub(super) fn write_problem(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let on = self.name.as_ref().map_or_else(String::new, |name| format!(" on {name}"));
        writeln!(out, "Problem: -div(k grad u) = f{on}")?;
        self.statements.iter().try_for_each(|statement| writeln!(out, "  {statement}"))
    }

    pub(super) fn write_corners(&self, out: &mut fmt::Formatter<'_>, most: usize) -> fmt::Result {
        if self.corners.is_empty() {
            return writeln!(out, "Singular vertices: none");
        }
        let graded = self.corners.iter().filter(|corner| corner.kappa < 0.5).count();
        writeln!(out, "Singular vertices: {}, of which {graded} graded", self.corners.len())?;
        let row = |corner: &Corner| {
            let kappa = if corner.kappa < 0.5 { short(corner.kappa, 3) } else { "not graded".into() };
            vec![
                point(corner.position),
                format!("{:.1}", corner.angle.to_degrees()),
                format!("{:.4}", corner.exponent),
                kappa,
            ]
        };
        let rows = self.corners.iter().take(most).map(row);
        table(
            out,
            1,
            &[header(&["at", "angle", "exponent", "kappa"])].into_iter().chain(rows).collect::<Vec<_>>(),
        )?;
        write_rest(out, self.corners.len(), most)
    }

    pub(super) fn write_groups(&self, out: &mut fmt::Formatter<'_>, most: usize) -> fmt::Result {
        let groups = self.model.groups();
        if groups.is_empty() {
            return writeln!(out, "Groups: none; \"all\" is the whole boundary");
        }
        writeln!(out, "Groups")?;
        let row = |group: &Group| {
            let (kind, measure) = match group.dimension() {
                Dimension::Point => ("points", String::new()),
                Dimension::Curve => ("curve", format!("length {}", short(group.measure(), 7))),
                Dimension::Region => ("region", format!("area {}", short(group.measure(), 7))),
            };
            vec![format!("{kind} {}", group.tag()), printable(group.name().unwrap_or("")), measure]
        };
        table(out, 3, &groups.iter().take(most).map(row).collect::<Vec<_>>())?;
        write_rest(out, groups.len(), most)
    }
}

fn write_rest(out: &mut fmt::Formatter<'_>, count: usize, shown: usize) -> fmt::Result {
    if count > shown { writeln!(out, "  and {} more, listed in the JSON", count - shown) } else { Ok(()) }
}

pub(super) fn write_files(out: &mut fmt::Formatter<'_>, paths: &[PathBuf]) -> fmt::Result {
    paths.iter().try_for_each(|path| writeln!(out, "Wrote {}", path.display()))
}
