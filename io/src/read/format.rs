//! Tells from its content what kind of file this is.

use super::text::{UTF8_MARK, without_comment};
use super::{poly, wkt};
use crate::diagnostic::Foreign;
use std::ffi::OsStr;
use std::path::Path;

/// How much of a file is searched for signs of another program's format.
const HEAD: usize = 8192;

pub(super) enum Format {
    Gmsh,
    Poly,
    Wkt,
    /// Also whatever is not recognised.
    PointList,
    Foreign(Foreign),
}

/// Whether the bytes can go to the Gmsh parser as they are.
pub(super) fn is_gmsh(bytes: &[u8]) -> bool {
    let start = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
    let mut first_line = start.trim_ascii_start().split(|&byte| byte == b'\n');
    first_line.next().is_some_and(opens_gmsh)
}

pub(super) fn is_named_geo(path: &Path) -> bool {
    let is_geo =
        |extension: &OsStr| ["geo", "geo_unrolled"].iter().any(|geo| extension.eq_ignore_ascii_case(geo));
    path.extension().is_some_and(is_geo)
}

fn opens_gmsh(line: &[u8]) -> bool {
    matches!(line.trim_ascii(), b"$MeshFormat" | b"$NOD" | b"$Comments")
}

impl Format {
    pub(super) fn of(bytes: &[u8], text: &str) -> Self {
        let head: String = text.chars().take(HEAD).collect();
        let cut_in_header =
            head.len() > 1 && ["$MeshFormat", "$NOD"].iter().any(|word| word.starts_with(&head));
        if cut_in_header || head.lines().any(|line| opens_gmsh(line.as_bytes())) {
            Self::Gmsh
        } else if let Some(foreign) = foreign(bytes, &head) {
            Self::Foreign(foreign)
        } else if wkt::is_wkt(text) {
            Self::Wkt
        } else if poly::is_poly(text) {
            Self::Poly
        } else if is_freefem(text) {
            Self::Foreign(Foreign::Mesh("FreeFEM"))
        } else {
            Self::PointList
        }
    }
}

fn foreign(bytes: &[u8], head: &str) -> Option<Foreign> {
    let lines = || head.lines().map(without_comment).filter(|line| !line.is_empty());
    let first = lines().next().unwrap_or_default();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|&prefix| first.starts_with(prefix));
    Some(if bytes.starts_with(b"\x1F\x8B") || bytes.starts_with(b"PK\x03\x04") {
        Foreign::Archive
    } else if lines().take(8).any(is_fluent_section) {
        Foreign::Mesh("Fluent")
    } else if head.starts_with("# vtk") || head.contains("<VTKFile") {
        Foreign::Mesh("VTK")
    } else if starts(&["MeshVersionFormatted"]) {
        Foreign::Mesh("Medit")
    } else if starts(&["*Heading", "*HEADING", "*Node", "*NODE"]) {
        Foreign::Mesh("Abaqus")
    } else if starts(&["MESH "]) && first.contains("ElemType") {
        Foreign::Mesh("GiD")
    } else if starts(&["solid"]) && head.contains("facet normal") {
        Foreign::Mesh("STL")
    } else if starts(&["$PostFormat", "View \""]) {
        Foreign::GmshView
    } else if starts(&["ISO-10303"]) {
        Foreign::Drawing("STEP")
    } else if first == "0" && lines().nth(1) == Some("SECTION") {
        Foreign::Drawing("DXF")
    } else if starts(&["<"]) && head.contains("</") {
        Foreign::Drawing("XML or SVG")
    } else if starts(&["{"]) && head.contains("\"type\"") {
        Foreign::Drawing("GeoJSON")
    } else if head.contains('\0') {
        Foreign::Binary
    } else if lines().any(is_geo_statement) {
        Foreign::GeoScript
    } else {
        return None;
    })
}

/// Such as `(0 "comment")` or `(10 (0 1 4 0 2))`. A bare `(2 2)` could be a point.
fn is_fluent_section(line: &str) -> bool {
    let Some(inside) = line.strip_prefix('(') else {
        return false;
    };
    let body = inside.trim_start_matches(|c: char| c.is_ascii_digit());
    body.len() < inside.len() && body.trim_start().starts_with(['"', '('])
}

fn is_geo_statement(line: &str) -> bool {
    const DEFINITIONS: [&str; 6] = ["Point", "Line", "Rectangle", "Disk", "Plane", "Physical"];
    const COMMANDS: [&str; 3] = ["SetFactory(", "Include \"", "Merge \""];
    COMMANDS.iter().any(|&word| line.starts_with(word))
        || DEFINITIONS.iter().any(|&word| line.starts_with(word)) && line.contains('=') && line.contains('{')
}

/// Three counts, then as many lines of `x y label`, then triangles of four values.
fn is_freefem(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let header = lines.next().unwrap_or_default().split_whitespace();
    let counts: Result<Vec<usize>, _> = header.map(str::parse).collect();
    let Ok(&[nodes @ (3..), _, _]) = counts.as_deref() else {
        return false;
    };
    (lines.nth(nodes)).is_some_and(|line| line.split_whitespace().count() == 4)
}
