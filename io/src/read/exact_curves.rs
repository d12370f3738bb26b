//! The section in which a mesh that kondra wrote keeps its curved edges to the last bit, with their doubt.
//!
//! Its first line counts the mesh's corners. Each other has an edge's two ends, its doubt, and then an
//! arc's angle or a Bezier curve's inner control points. Other programs skip it.

use crate::geometry::{Point, bits, sides, undirected};
use crate::model::{CurvedEdge, Model, Shape};
use hashbrown::{HashMap, HashSet};

pub(crate) const EXACT_CURVES: &str = "KondraCurves";

/// The model with the curves that its file ends with, unless the nodes are no longer those that they join.
pub(super) fn restore(model: Model, bytes: &[u8]) -> Model {
    match section(bytes).and_then(|text| curves(&model, text)) {
        Some(curves) => model.with_curves(curves),
        None => model,
    }
}

fn section(bytes: &[u8]) -> Option<&str> {
    let body = bytes.trim_ascii_end().strip_suffix(EXACT_CURVES.as_bytes())?.strip_suffix(b"$End")?;
    let start = body.iter().rposition(|&byte| byte == b'$')?;
    str::from_utf8(&body[start + 1..]).ok()?.strip_prefix(EXACT_CURVES)
}

fn curves(model: &Model, text: &str) -> Option<Vec<CurvedEdge>> {
    let mut lines = text.trim().lines();
    lines.next()?.trim().parse().ok().filter(|&count: &usize| count == model.points.len())?;
    let key = |ends: [Point; 2]| ends.map(bits);
    let edges: HashSet<_> =
        model.triangles.iter().flat_map(|&corners| sides(corners)).map(undirected).collect();
    // The two faces of a crack have their ends in the same places.
    let mut by_place = HashMap::<_, Vec<_>>::new();
    for ends in edges.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
        by_place.entry(key(ends.map(|end| model.points[end as usize]))).or_default().push(ends);
    }
    let mut curves = HashMap::new();
    for line in lines {
        let finite = |word: &str| word.parse().ok().filter(|number: &f64| number.is_finite());
        let numbers: Vec<_> = line.split_whitespace().map(finite).collect::<Option<_>>()?;
        let &[x0, y0, x1, y1, doubt, ref rest @ ..] = &numbers[..] else { return None };
        let shape = match *rest {
            [angle] if angle != 0.0 && angle.abs() < std::f64::consts::TAU => Shape::Arc(angle),
            [_, _, ..] if rest.len() % 2 == 0 => {
                Shape::Bezier(rest.chunks(2).map(|xy| [xy[0], xy[1]]).collect())
            }
            _ => return None,
        };
        let &[ends] = &by_place.get(&key([[x0, y0], [x1, y1]]))?[..] else { return None };
        curves.insert(undirected(ends), CurvedEdge { ends, shape, doubt });
    }
    Some(curves.into_values().collect())
}
