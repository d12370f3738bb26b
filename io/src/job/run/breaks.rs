//! Points of the boundary that have no exponent under 1, and still spoil the first levels' rates.
//!
//! Seen from further than k / H, a Robin condition is a Dirichlet one. So where it ends, or the material
//! along it changes, u is singular down to that distance. Where an inflow ends, u goes as r log r.

use super::groups::Place;
use super::solving::principal;
use super::terms::Resolved;
use crate::fit::Nest;
use crate::geometry::{Point, undirected};
use crate::job::statement::Subject;
use crate::model::{Model, Walls};
use hashbrown::HashMap;

pub(super) fn breaks(model: &Model, resolved: &[Resolved<'_>]) -> Vec<(Point, Nest)> {
    let is_inflow =
        |one: &Resolved<'_>| matches!(one.statement.subject, Subject::Neumann) && one.constant != Some(0.0);
    if !resolved.iter().any(|one| one.h > 0.0 || is_inflow(one)) {
        return Vec::new();
    }
    let mut k = vec![1.0; model.triangles.len()];
    // The term that holds on each boundary edge.
    let boundary = Walls::of(model).sides.into_iter().filter(|side| side.beyond.is_none());
    let mut terms: HashMap<_, _> = boundary.map(|side| (undirected(side.ends), None)).collect();
    for (index, one) in resolved.iter().enumerate() {
        match (one.tensor.map(|tensor| principal(tensor)[0]), one.place) {
            (Some(own), Place::Group(group)) => {
                group.triangles().iter().for_each(|&member| k[member as usize] = own)
            }
            (Some(own), _) => k.fill(own),
            (None, Place::Boundary) => terms.values_mut().for_each(|held| *held = Some(index)),
            (None, Place::Group(group)) => {
                for &edge in group.edges() {
                    terms.entry(undirected(edge)).and_modify(|held| *held = Some(index));
                }
            }
            (None, Place::Domain) => {}
        }
    }
    let mut nodes = vec![Meeting::default(); model.points.len()];
    for (triangle, &k) in model.triangles.iter().zip(&k) {
        triangle.iter().for_each(|&node| nodes[node as usize].meet_material(k));
    }
    for (ends, term) in terms {
        let (h, has_inflow) =
            term.map_or((0.0, false), |term| (resolved[term].h, is_inflow(&resolved[term])));
        ends.iter().for_each(|&node| nodes[node as usize].meet_condition(term, h, has_inflow));
    }
    model.points.iter().zip(nodes).filter_map(|(&point, node)| Some((point, node.nest()?))).collect()
}

/// What meets at a node.
#[derive(Clone, Default)]
struct Meeting {
    /// The least.
    k: Option<f64>,
    /// The greatest.
    h: f64,
    has_inflow: bool,
    /// That of the last edge, which may have none.
    term: Option<Option<usize>>,
    is_break: bool,
}

impl Meeting {
    fn meet_material(&mut self, k: f64) {
        self.is_break |= self.k.is_some_and(|other| other != k);
        self.k = Some(self.k.map_or(k, |other| other.min(k)));
    }

    fn meet_condition(&mut self, term: Option<usize>, h: f64, has_inflow: bool) {
        self.is_break |= self.term.replace(term).is_some_and(|other| other != term);
        (self.h, self.has_inflow) = (self.h.max(h), self.has_inflow || has_inflow);
    }

    fn nest(&self) -> Option<Nest> {
        let length = self.k.filter(|_| self.h > 0.0).map(|k| k / self.h);
        (self.is_break && (length.is_some() || self.has_inflow))
            .then_some(Nest { length, has_logarithm: self.has_inflow })
    }
}
