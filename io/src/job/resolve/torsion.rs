//! Prandtl's conditions for the torsion of a section with holes, and in several parts.

use super::questions::{Measure, Question, Role};
use super::terms::Term;
use crate::geometry::{corners, minus, signed_area, turn};
use crate::job::options::{Statement, Subject};
use crate::model::{Members, Model, Support, TermKind, Walls};
use crate::report::Topic;
use hashbrown::HashMap;
use std::f64::consts::TAU;

/// A ring with less area than this share of its size encloses nothing but rounding.
const SLIT: f64 = 1e-12;

/// The source, the materials among the `stated` terms, u = 0 on the outer rims, and a floating conductor in each hole.
pub(super) fn terms(model: &mut Model, stated: Vec<Term>) -> Vec<Term> {
    let state = |subject, name, value| Statement::constant(subject, name, value);
    let mut terms =
        vec![Term::new(state(Subject::Source, None, 2.0), TermKind::Source, Support::Domain, model)];
    terms.extend(stated.into_iter().filter(|term| term.statement.is_material()));
    terms.push(Term::new(
        state(Subject::Dirichlet, Some("rim".into()), 0.0),
        TermKind::Dirichlet,
        Support::Boundary,
        model,
    ));
    for (number, (area, ring)) in (1..).zip(holes(model)) {
        let (hole, support) =
            (Some(format!("hole {number}")), model.add_internal_group(Members::Edges(ring)));
        terms.push(Term::new(state(Subject::Floating, hole, 2.0 * area), TermKind::Floating, support, model));
    }
    terms
}

/// Fluxes mean nothing here, and the energy and the peak have names of their own.
pub(super) fn ask(questions: &mut Vec<Question>) {
    let peak = Topic::Peak("all".into());
    questions.retain(|question| !matches!(question.topic, Topic::Flux(_)));
    if !questions.iter().any(|question| question.topic == peak) {
        let place = questions.iter().position(|question| question.topic == Topic::Min).unwrap_or(0);
        let question = Question::new(peak.clone(), Measure::Peak(vec![Support::Domain]));
        questions.insert(place, Question { role: Role::Reported, ..question });
    }
    for question in questions {
        match &question.topic {
            Topic::Energy => question.title = Some("torsion constant"),
            topic if *topic == peak => question.title = Some("peak stress / (G × twist)"),
            _ => {}
        }
    }
}

/// The area and the edges of each, from left to right.
fn holes(model: &Model) -> Vec<(f64, Vec<[u32; 2]>)> {
    let mut holes = Vec::new();
    for ring in rings(model) {
        let origin = model.points[ring[0][0] as usize];
        let sweep = |&edge: &[u32; 2]| {
            let [a, b] = corners(&model.points, edge);
            signed_area([origin, a, b]) + model.segment(edge).bulge()
        };
        let (area, gross) =
            ring.iter().map(sweep).fold((0.0, 0.0), |(net, gross), part| (net + part, gross + part.abs()));
        let length: f64 = ring.iter().map(|&edge| model.segment(edge).length()).sum();
        if area <= SLIT * (gross + length * length) {
            let points = ring.iter().map(|edge| model.points[edge[0] as usize]);
            holes.push((points.fold(origin, |a, b| if b < a { b } else { a }), (-area).max(0.0), ring));
        }
    }
    holes.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1])));
    holes.into_iter().map(|(_, area, ring)| (area, ring)).collect()
}

/// The closed walks along the boundary, with the domain on their left.
fn rings(model: &Model) -> Vec<Vec<[u32; 2]>> {
    let edges: Vec<_> = Walls::of(model).boundary().collect();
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
