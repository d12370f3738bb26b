//! Finds how one curve of a periodic pair becomes the other, and which of their edges go together.

use super::terms::Term;
use crate::geometry::{Point, undirected};
use crate::job::error::StatementFault;
use crate::model::{Members, Model, Support, TermKind, Walls};
use hashbrown::HashSet;
use std::sync::Arc;

/// Its support is not yet in order.
pub(super) fn pair(
    model: &mut Model,
    first: &[Support],
    second: &[Support],
) -> Result<(TermKind, Support), StatementFault> {
    let boundary: HashSet<_> = Walls::of(model).boundary().collect();
    let directed = |supports| {
        let along = |&[from, to]: &[u32; 2]| {
            [[from, to], [to, from]].into_iter().find(|edge| boundary.contains(edge))
        };
        let mut edges = model
            .members(supports)
            .edges()
            .iter()
            .map(along)
            .collect::<Option<Vec<_>>>()
            .filter(|edges| !edges.is_empty())?;
        edges.sort_unstable();
        edges.dedup();
        Some(edges)
    };
    let (first, second) = directed(first).zip(directed(second)).ok_or(StatementFault::NoPair)?;
    if first.iter().any(|edge| second.binary_search(edge).is_ok()) {
        return Err(StatementFault::NoPair);
    }
    let motion = model.motion(&first, &second).map_err(StatementFault::NoImage)?;
    let both = model.add_internal_group(Members::Edges([&first[..], &second].concat()));
    Ok((TermKind::Periodic { motion, second: model.add_internal_group(Members::Edges(second)) }, both))
}

/// The pairs may tell more of the model's curves.
pub(super) fn follow_arcs(model: &mut Arc<Model>, terms: &[Term]) {
    let seam = |term: &Term| match term.kind {
        TermKind::Periodic { motion, .. } => Some((motion, model.members(&[term.support]).edges().to_vec())),
        _ => None,
    };
    let seams: Vec<_> = terms.iter().filter_map(seam).collect();
    if !seams.is_empty() && !model.curves.is_empty() {
        *model = Arc::new((**model).clone().with_arcs_across(&seams));
    }
}

/// Puts the edges of each pair in order. One that is not meshed alike is left without any, and is returned with
/// the place.
pub(super) fn order<'t>(model: &mut Model, terms: &'t [Term]) -> Option<(&'t Term, Point)> {
    let mut unlike = None;
    for term in terms {
        let (TermKind::Periodic { motion, second }, Support::Group(group)) = (term.kind, term.support) else {
            continue;
        };
        let second = model.members(&[second]).edges().iter().copied().map(undirected).collect();
        let pairs = model.pairs(model.groups[group].edges(), &second, &motion);
        unlike = unlike.or(pairs.as_ref().err().map(|&at| (term, at)));
        model.groups[group].members = Members::Edges(pairs.unwrap_or_default());
    }
    unlike
}
