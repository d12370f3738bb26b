//! What is known of the data's effect on the answers, and cannot be seen from the levels.

use crate::geometry::Point;
use crate::job::options::Options;
use crate::job::prepare::{Prepared, logarithms};
use crate::job::resolve::{Measure, Problem};
use crate::model::{Members, Model, Support};
use hashbrown::HashSet;
use kondra_core::Quantity;

#[derive(Clone, Default)]
pub(crate) struct Flaws {
    /// The share of the data that fitting left unresolved, and so a relative doubt of every result.
    pub(super) doubt: f64,
    jumps: Vec<Point>,
    /// The nodes where the data alone make grad u infinite, if a peak is asked for.
    logarithms: HashSet<u32>,
}

impl Flaws {
    /// All but the logarithms, which depend on the mesh.
    pub(crate) fn of(prepared: &Prepared) -> Self {
        Self { doubt: prepared.data_doubt, jumps: prepared.jumps.clone(), logarithms: HashSet::new() }
    }

    pub(crate) fn on(&self, problem: &Problem, options: &Options) -> Self {
        let logarithms = if options.peaks.is_empty() { Vec::new() } else { logarithms(problem) };
        Self { logarithms: HashSet::from_iter(logarithms), ..self.clone() }
    }

    /// Where the data make a measure infinite. The fluxes on the two sides of a step cancel within a term.
    pub(super) fn infinite_at(&self, model: &Model, measure: &Measure) -> Option<Point> {
        match measure {
            Measure::Sum(parts) if parts[..] == [Quantity::Energy] => self.jumps.first().copied(),
            Measure::Peak(supports) if !self.logarithms.is_empty() => {
                let nodes = match model.members(supports) {
                    _ if supports[..] == [Support::Domain] => self.logarithms.iter().copied().collect(),
                    Members::Edges(edges) => edges.into_iter().flatten().collect(),
                    Members::Triangles(members) | Members::Points(members) => Vec::from_iter(
                        members.into_iter().flat_map(|triangle| model.triangles[triangle as usize]),
                    ),
                };
                let node = nodes.into_iter().filter(|node| self.logarithms.contains(node)).min()?;
                Some(model.points[node as usize])
            }
            _ => None,
        }
    }
}
