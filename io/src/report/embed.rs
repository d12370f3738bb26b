//! What was written for firmware.

use super::Setting;
use super::setting::write_files;
use crate::diagnostic::number::{bytes, count};
use kondra_core::Size;
use serde_json::json;
use std::fmt;
use std::path::PathBuf;

/// The level and the memory of a problem that was written as constants.
#[derive(Debug, Clone)]
pub struct Embedding {
    pub(crate) setting: Setting,
    pub(crate) levels: u32,
    /// The option for the levels, if the caller did not give it.
    pub(crate) unset_levels: Option<String>,
    pub(crate) size: Size,
    /// `None` where `f32` would spoil the problem.
    pub(crate) single_bytes: Option<u64>,
    pub(crate) double_bytes: u64,
    /// For proving bounds, in `f32` and in `f64`.
    pub(crate) bounds_bytes: [Option<u64>; 2],
    /// The statements whose expressions the firmware must supply.
    pub(crate) fields: Vec<String>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

impl Embedding {
    /// What the user should know before building the firmware.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All of it as one JSON object.
    pub fn to_json(&self) -> String {
        let object = json!({
            "problem": self.setting.statements,
            "levels": self.levels,
            "nodes": self.size.nodes,
            "triangles": self.size.triangles,
            "unknowns": self.size.unknowns,
            "static_bytes": { "f32": self.single_bytes, "f64": self.double_bytes },
            "bounds_bytes": { "f32": self.bounds_bytes[0], "f64": self.bounds_bytes[1] },
            "fields": self.fields,
            "warnings": self.warnings,
        });
        format!("{object:#}")
    }
}

impl fmt::Display for Embedding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.setting.write_problem(out)?;
        let chosen = self
            .unset_levels
            .as_ref()
            .map_or_else(String::new, |levels| format!(" (a small default; set it with {levels})"));
        writeln!(out, "\nLevel {}{chosen}: {} unknowns", self.levels, count(self.size.unknowns))?;
        for (title, [single, double]) in
            [("Workspace", [self.single_bytes, Some(self.double_bytes)]), ("For bounds", self.bounds_bytes)]
        {
            let single = single.map_or_else(String::new, |size| format!("{} in f32, ", bytes(size)));
            double
                .iter()
                .try_for_each(|&double| writeln!(out, "{title}: {single}{} in f64", bytes(double)))?;
        }
        if !self.fields.is_empty() {
            writeln!(out, "Supply each of these as a function of x and y; the file says where:")?;
            self.fields.iter().try_for_each(|field| writeln!(out, "  {field}"))?;
        }
        write_files(out, &self.files)
    }
}
