//! Prandtl's conditions for the torsion of a section with holes, and in several parts.

use crate::geometry::{corners, minus, signed_area, turn};
use crate::job::statement::{Statement, Subject};
use crate::model::{Model, Walls};
use hashbrown::HashMap;
use std::f64::consts::TAU;

/// A condition for the outer rims and one for each hole, with their edges.
pub(super) fn rims(model: &Model) -> Vec<(Statement, Vec<[u32; 2]>)> {
    let state =
        |subject, name: String, value: f64| Statement { subject, group: Some(name), value: value.into() };
    let (mut outer, mut holes) = (Vec::new(), Vec::new());
    for ring in rings(model) {
        let origin = model.points[ring[0][0] as usize];
        let sweep = |&edge: &[u32; 2]| {
            let [a, b] = corners(&model.points, edge);
            signed_area([origin, a, b]) + model.stroke(edge).bulge()
        };
        let (area, gross) =
            ring.iter().map(sweep).fold((0.0, 0.0), |(net, gross), part| (net + part, gross + part.abs()));
        // A slit encloses nothing but rounding, and floats like any hole.
        let length: f64 = ring.iter().map(|&edge| model.stroke(edge).length()).sum();
        match area > 1e-12 * (gross + length * length) {
            true => outer.extend(ring),
            false => {
                let least = ring
                    .iter()
                    .map(|edge| model.points[edge[0] as usize])
                    .fold(origin, |a, b| if b < a { b } else { a });
                holes.push((least, (-2.0 * area).max(0.0), ring));
            }
        }
    }
    holes.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1])));
    let holes = (1..).zip(holes).map(|(number, (_, inflow, ring))| {
        (state(Subject::Floating, format!("hole {number}"), inflow), ring)
    });
    [(state(Subject::Dirichlet, "rim".into(), 0.0), outer)].into_iter().chain(holes).collect()
}

/// The closed walks along the boundary, with the domain on their left.
fn rings(model: &Model) -> Vec<Vec<[u32; 2]>> {
    let edges: Vec<_> =
        Walls::of(model).sides.iter().filter(|side| side.beyond.is_none()).map(|side| side.ends).collect();
    let mut leaving = HashMap::<u32, Vec<usize>>::new();
    edges.iter().enumerate().for_each(|(index, edge)| leaving.entry(edge[0]).or_default().push(index));
    let chord = |edge| {
        let [from, to] = corners(&model.points, edge);
        minus(to, from)
    };
    let (mut rings, mut is_taken) = (Vec::new(), vec![false; edges.len()]);
    for first in 0..edges.len() {
        let (mut ring, mut next) = (Vec::new(), Some(first));
        while let Some(index) = next.filter(|&index| !std::mem::replace(&mut is_taken[index], true)) {
            let [from, to] = edges[index];
            ring.push([from, to]);
            // Where rings touch, each goes on along the same wedge of material.
            let opening = |&other: &usize| TAU - turn(chord([to, from]), chord(edges[other])).rem_euclid(TAU);
            next = leaving
                .get(&to)
                .and_then(|ways| ways.iter().copied().min_by(|a, b| opening(a).total_cmp(&opening(b))));
        }
        rings.extend((!ring.is_empty()).then_some(ring));
    }
    rings
}
