//! Where a Robin condition makes u change over a short way.
//!
//! Seen from further than k / H, the condition is a Dirichlet one. So where it ends, or the material
//! along it changes, u is singular down to that distance, and the first levels show false rates.

use crate::geometry::{Point, undirected};
use crate::job::resolve::Problem;
use crate::model::{Support, Walls};
use hashbrown::HashMap;

/// Each such point, with its distance k / H.
pub(super) fn breaks(Problem { model, terms: stated, .. }: &Problem) -> Vec<(Point, f64)> {
    let transfer = |term: usize| stated[term].kind.transfer().unwrap_or(0.0);
    if (0..stated.len()).all(|term| transfer(term) == 0.0) {
        return Vec::new();
    }
    let mut k = vec![1.0; model.triangles.len()];
    // The term that holds on each boundary edge.
    let mut terms: HashMap<_, _> = Walls::of(model).boundary().map(|edge| (undirected(edge), None)).collect();
    for (index, one) in stated.iter().enumerate() {
        match (one.principal(), one.support) {
            (Some([own, _]), Support::Group(group)) => {
                model.groups[group].triangles().iter().for_each(|&member| k[member as usize] = own)
            }
            (Some([own, _]), _) => k.fill(own),
            (None, Support::Boundary) => terms.values_mut().for_each(|held| *held = Some(index)),
            (None, Support::Group(group)) => {
                for &edge in model.groups[group].edges() {
                    terms.entry(undirected(edge)).and_modify(|held| *held = Some(index));
                }
            }
            (None, Support::Domain) => {}
        }
    }
    let mut nodes = vec![Meeting::default(); model.points.len()];
    for (triangle, &k) in model.triangles.iter().zip(&k) {
        triangle.iter().for_each(|&node| nodes[node as usize].meet_material(k));
    }
    for (ends, term) in terms {
        let h = term.map_or(0.0, transfer);
        ends.iter().for_each(|&node| nodes[node as usize].meet_condition(term, h));
    }
    model.points.iter().zip(nodes).filter_map(|(&point, node)| Some((point, node.length()?))).collect()
}

/// What meets at a node.
#[derive(Clone, Default)]
struct Meeting {
    /// The least.
    k: Option<f64>,
    /// The greatest.
    h: f64,
    /// That of the last edge, which may have none.
    term: Option<Option<usize>>,
    is_break: bool,
}

impl Meeting {
    fn meet_material(&mut self, k: f64) {
        self.is_break |= self.k.is_some_and(|other| other != k);
        self.k = Some(self.k.map_or(k, |other| other.min(k)));
    }

    fn meet_condition(&mut self, term: Option<usize>, h: f64) {
        self.is_break |= self.term.replace(term).is_some_and(|other| other != term);
        self.h = self.h.max(h);
    }

    fn length(&self) -> Option<f64> {
        self.k.filter(|_| self.is_break && self.h > 0.0).map(|k| k / self.h)
    }
}
