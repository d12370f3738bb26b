//! A problem's groups, corners and sizes.

use super::Setting;
use super::table::{header, table};
use crate::diagnostic::number::{bytes, count, point, short};
use kondra_core::Size;
use serde_json::{Value, json};
use std::fmt;

/// So many groups and corners are shown as text.
const SHOWN: usize = 60;

/// A problem's groups and singular vertices, and the unknowns and memory of each level.
#[derive(Debug, Clone)]
pub struct Info {
    pub(crate) setting: Setting,
    /// The triangles of the mesh that a solve would fit and the option that describes that, unless it is described.
    pub(crate) fitted: Option<(usize, String)>,
    pub(crate) levels: Vec<LevelInfo>,
    pub(crate) warnings: Vec<String>,
}

/// What one level would take.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct LevelInfo {
    /// Of its mesh.
    pub size: Size,
    /// The memory of a solve.
    pub workspace_bytes: u64,
    /// Whether the job may take so much.
    pub fits: bool,
    /// One static workspace for the plan and the solver, in `f32` and in `f64`.
    pub static_bytes: [u64; 2],
}

impl Info {
    /// From level 0 on.
    pub fn levels(&self) -> &[LevelInfo] {
        &self.levels
    }

    /// The singular vertices, the strongest first.
    pub fn corners(&self) -> &[kondra_core::Corner] {
        &self.setting.corners
    }

    /// What the user should know before solving.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All of it as one JSON object.
    pub fn to_json(&self) -> String {
        let level = |(level, info): (usize, &LevelInfo)| {
            json!({
                "level": level,
                "nodes": info.size.nodes,
                "triangles": info.size.triangles,
                "unknowns": info.size.unknowns,
                "workspace_bytes": info.workspace_bytes,
                "fits": info.fits,
                "static_bytes": { "f32": info.static_bytes[0], "f64": info.static_bytes[1] },
            })
        };
        let object = json!({
            "area": self.setting.model.area(),
            "groups": self.setting.groups_json(),
            "fitted_triangles": self.fitted.as_ref().map(|fitted| fitted.0).or(self.setting.fitted_triangles()),
            "problem": self.setting.statements,
            "corners": self.setting.corners_json(),
            "levels": self.levels.iter().enumerate().map(level).collect::<Value>(),
            "warnings": self.warnings,
        });
        format!("{object:#}")
    }
}

impl fmt::Display for Info {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.setting.model;
        let ([low, high], area) = (model.span().map(point), short(model.area(), 7));
        let [points, triangles] = [model.points.len(), model.triangles.len()].map(|len| count(len as u64));
        writeln!(out, "Mesh: {points} nodes, {triangles} triangles, area {area}, from {low} to {high}")?;
        self.setting.write_mesh(out)?;
        if let Some((triangles, remesh)) = &self.fitted {
            let triangles = count(*triangles as u64);
            writeln!(
                out,
                "A solve would fit it to the problem, with {triangles} triangles; {remesh} describes that mesh"
            )?;
        }
        writeln!(out)?;
        self.setting.write_groups(out, SHOWN)?;
        writeln!(out)?;
        self.setting.write_problem(out)?;
        writeln!(out)?;
        self.setting.write_corners(out, SHOWN)?;
        writeln!(out, "\nSizes (static: the one workspace that firmware needs)")?;
        let mut rows =
            vec![header(&["level", "unknowns", "triangles", "memory", "static f32", "static f64"])];
        for (level, info) in self.levels.iter().enumerate() {
            let mut row = vec![
                level.to_string(),
                count(info.size.unknowns),
                count(info.size.triangles),
                bytes(info.workspace_bytes),
            ];
            row.extend(info.static_bytes.map(bytes));
            row.extend((!info.fits).then(|| "does not fit".to_owned()));
            rows.push(row);
        }
        table(out, 0, &rows)
    }
}
