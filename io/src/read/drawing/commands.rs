//! What Gmsh is told, in words that 4.8 and later releases all know. Each text is one line, so that it
//! can stand in a script without moving the lines that errors name.

use crate::diagnostic::DrawingFault;
use std::path::Path;

/// Five nodes on each edge prove a line or an arc. They must stay where the curve is, and none is
/// needed inside an element.
const ORDER: &str = "Mesh.ElementOrder = 4; Mesh.SecondOrderLinear = 0; Mesh.HighOrderOptimize = 0; \
    Mesh.SecondOrderIncomplete = 1; Mesh.RecombineAll = 0; Mesh.SubdivisionAlgorithm = 0;";
/// Binary, since text loses the last digit.
const FORMAT: &str = "Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.Binary = 1; Mesh.SaveParametric = 0; \
    Mesh.PartitionSplitMeshFiles = 0;";
/// Gmsh's default of three nodes shows too little of a spline.
const FEWEST_CURVE_NODES: u32 = 8;

/// Only the curves get finer, so the cost grows as their edges do. The triangles inside are then poor,
/// but fitting replaces them.
pub(super) fn mesh(fineness: u32) -> String {
    let fewest =
        format!("Mesh.MinimumCurvePoints = {fineness} * Max(Mesh.MinimumCurvePoints, {FEWEST_CURVE_NODES});");
    if fineness == 1 {
        return format!("{ORDER} {fewest} Mesh 2;");
    }
    format!(
        "{ORDER} {fewest} Mesh.MinimumCirclePoints *= {fineness}; Mesh.FlexibleTransfinite = 1; \
         Mesh.MeshSizeFactor /= {fineness}; Mesh 1; Mesh.MeshSizeFactor *= {fineness}; \
         Mesh.MeshSizeExtendFromBoundary = 0; Mesh 2;"
    )
}

pub(super) fn save(file: &Path) -> Result<String, DrawingFault> {
    Ok(format!("{FORMAT} Save {};", quoted(file)?))
}

/// Gmsh's strings have no escapes.
pub(super) fn quoted(path: &Path) -> Result<String, DrawingFault> {
    match path.to_str() {
        Some(text) if !text.contains('"') => Ok(format!("\"{text}\"")),
        _ => Err(DrawingFault::Path(path.to_owned())),
    }
}

/// A string's expression that leads from `folder`, if `path` is a relative one.
pub(super) fn anchored(path: &str, folder: &str) -> String {
    let is_relative = format!(
        "StrCmp(StrSub({path}, 0, 1), \"/\") && !StrFind({path}, \":/\") && !StrFind({path}, \":\\\")"
    );
    format!("StrChoice({is_relative}, StrCat({folder}, {path}), {path})")
}
