//! Which term holds on each triangle and on each wall, by the kernel's rule: the last one stated.

use super::problem::Problem;
use super::terms::Term;
use crate::geometry::undirected;
use crate::model::{Dimension, Side, Support, TermKind, Walls};
use hashbrown::HashMap;

/// Terms are indices into the problem's.
pub(crate) struct Painted<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) walls: Walls,
    materials: Vec<Option<usize>>,
    holders: Vec<Option<usize>>,
    conditions: HashMap<[u32; 2], usize>,
}

impl<'a> Painted<'a> {
    pub(crate) fn of(problem: &'a Problem) -> Self {
        let (model, walls) = (&*problem.model, Walls::of(&problem.model));
        let (mut materials, mut holders) =
            (vec![None; model.triangles.len()], vec![None; model.triangles.len()]);
        let mut conditions = HashMap::new();
        // A seam replaces any other condition.
        let (seams, others): (Vec<_>, Vec<_>) =
            problem.terms.iter().enumerate().partition(|(_, term)| term.kind.is_seam());
        for (index, term) in others.into_iter().chain(seams).filter(|(_, term)| term.kind != TermKind::Source)
        {
            let cells = if term.tensor().is_some() { &mut materials } else { &mut holders };
            let mut hold = |edge: [u32; 2]| {
                conditions.extend((!problem.is_axis(edge)).then_some((undirected(edge), index)))
            };
            match term.support {
                Support::Domain => cells.fill(Some(index)),
                Support::Boundary => walls.boundary().for_each(hold),
                Support::Group(group) if term.dimension == Dimension::Region => {
                    model.groups[group]
                        .triangles()
                        .iter()
                        .for_each(|&member| cells[member as usize] = Some(index));
                }
                Support::Group(group) => model.groups[group].edges().iter().for_each(|&edge| hold(edge)),
            }
        }
        Self { problem, walls, materials, holders, conditions }
    }

    /// xx, xy and yy of a triangle's conductivity.
    pub(crate) fn tensor(&self, triangle: u32) -> [f64; 3] {
        self.material(triangle).and_then(Term::tensor).unwrap_or([1.0, 0.0, 1.0])
    }

    /// The one isotropic conductivity of all that is not held, if there is one.
    pub(crate) fn uniform_conductivity(&self) -> Option<f64> {
        let free = (0..self.holders.len() as u32).filter(|&triangle| self.holder(triangle).is_none());
        let mut tensors = free.map(|triangle| self.tensor(triangle)).peekable();
        let [k, ..] = *tensors.peek()?;
        tensors.all(|tensor| tensor == [k, 0.0, k]).then_some(k)
    }

    /// A triangle's conductivity in its worst direction.
    pub(crate) fn least_conductivity(&self, triangle: u32) -> f64 {
        self.material(triangle).and_then(Term::principal).map_or(1.0, |[least, _]| least)
    }

    pub(crate) fn material(&self, triangle: u32) -> Option<&'a Term> {
        self.materials[triangle as usize].map(|term| &self.problem.terms[term])
    }

    /// The term that fixes u throughout a triangle.
    pub(crate) fn holder(&self, triangle: u32) -> Option<usize> {
        self.holders[triangle as usize]
    }

    /// A conductor beside a wall overrides its natural condition.
    pub(crate) fn condition(&self, side: &Side) -> Option<usize> {
        let beside = self.holder(side.triangle).max(side.beyond.and_then(|beyond| self.holder(beyond)));
        let own = self.conditions.get(&undirected(side.ends)).copied();
        own.filter(|&term| beside.is_none() || self.problem.terms[term].kind.fixes()).max(beside)
    }
}
