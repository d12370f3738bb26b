//! Foresees how far the planner will bisect a mesh in which materials meet at many vertices.

use crate::geometry::{Point, dot, minus, moved, norm};
use crate::job::resolve::Problem;
use crate::model::Support;
use std::f64::consts::PI;

/// To first order a node's exponent is 1 less its strength over 4 pi, and grading begins at 0.9.
const GRADED_STRENGTH: f64 = 0.4 * PI;

/// About how many triangles it adds to part the graded vertices: one for each side between two.
pub(super) fn added_triangles(problem: &Problem) -> usize {
    let (model, mut log_k) = (&problem.model, Vec::new());
    for (term, [k, _]) in problem.terms.iter().filter_map(|term| Some((term, term.principal()?))) {
        log_k.resize(model.triangles.len(), 0.0);
        match term.support {
            Support::Group(group) => {
                model.groups[group].triangles().iter().for_each(|&member| log_k[member as usize] = k.ln())
            }
            _ => log_k.fill(k.ln()),
        }
    }
    if log_k.iter().all(|&own| own == log_k[0]) {
        return 0;
    }
    // A node's strength is the sum of the steps in log k around it, each at twice its edge's angle.
    // So those of a straight interface cancel.
    let mut nodes = vec![(None, [0.0; 2]); model.points.len()];
    for (&[a, b, c], own) in model.triangles.iter().zip(log_k) {
        for [node, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            let (first, sum) = &mut nodes[node as usize];
            let step = own - *first.get_or_insert(own);
            let way = |end: u32| doubled(minus(model.points[end as usize], model.points[node as usize]));
            if step != 0.0 {
                *sum = moved(*sum, minus(way(to), way(from)), step);
            }
        }
    }
    let is_graded = |node: u32| norm(nodes[node as usize].1) > GRADED_STRENGTH;
    let sides = model.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    sides.filter(|&[from, to]| is_graded(from) && is_graded(to)).count()
}

/// The unit vector at twice the angle.
fn doubled(way @ [x, y]: Point) -> Point {
    [x * x - y * y, 2.0 * x * y].map(|part| part / dot(way, way))
}
