//! What is asked of a solution, and how each is read from a level.

use super::groups::{Directory, Place, Wanted, merged};
use super::session::Session;
use super::terms::flux_groups;
use crate::geometry::{Point, undirected};
use crate::job::error::{Cause, Result};
use crate::job::statement::Subject;
use crate::model::Members;
use crate::report::{Topic, printable};
use hashbrown::HashSet;
use kondra_core::{Gauge, Part, Plan, Quantity, Reading, Solution, TermId};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// So few probes are found sooner without an index.
const FEW_PROBES: usize = 16;

/// The triangles or edges of a mean or a peak.
enum Selection {
    Domain,
    Region(Vec<bool>),
    Curve(HashSet<[u32; 2]>),
}

impl Selection {
    fn with<R>(&self, then: impl FnOnce(Part<'_>) -> R) -> R {
        match self {
            Self::Domain => then(Part::Region(&|_| true)),
            Self::Region(has) => then(Part::Region(&|triangle| has[triangle as usize])),
            Self::Curve(edges) => then(Part::Curve(&|edge| edges.contains(&undirected(edge)))),
        }
    }
}

enum Instrument {
    /// The sum of these.
    Sum(Vec<Quantity>),
    Mean(Selection),
    Peak(Selection),
    /// Two readings.
    Range,
    /// Three readings.
    Probe(kondra_core::Place),
}

/// One level's answer to a question.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sight {
    /// `None` if it is infinite.
    pub(super) reading: Option<Reading>,
    /// Where a peak is.
    pub(super) at: Option<Point>,
}

#[derive(Default)]
pub(super) struct Questions {
    /// One for each reading, in their order.
    pub(super) topics: Vec<Topic>,
    instruments: Vec<Instrument>,
}

impl Questions {
    fn ask(&mut self, topics: impl IntoIterator<Item = Topic>, instrument: Instrument) {
        self.topics.extend(topics);
        self.instruments.push(instrument);
    }

    pub(super) fn read(&self, solution: &Solution<'_, f64>) -> Vec<Sight> {
        let (gauge, mut sights): (Gauge<'_, f64>, _) =
            (solution.gauge(), Vec::with_capacity(self.topics.len()));
        let plain = |reading| Sight { reading, at: None };
        for instrument in &self.instruments {
            match instrument {
                Instrument::Sum(parts) => {
                    sights.push(plain(parts.iter().map(|&part| gauge.read(part)).reduce(|a, b| a + b)))
                }
                Instrument::Mean(selection) => sights.push(plain(selection.with(|part| gauge.mean(part)))),
                Instrument::Peak(selection) => {
                    let peak = selection.with(|part| gauge.peak(part));
                    sights.push(Sight {
                        reading: peak.and_then(|peak| peak.reading),
                        at: peak.map(|peak| peak.position),
                    });
                }
                Instrument::Range => sights.extend(gauge.range().map(Some).map(plain)),
                Instrument::Probe(place) => sights.extend(gauge.at(place).map(Some).map(plain)),
            }
        }
        sights
    }

    /// Where the probes are.
    pub(super) fn places(&self) -> impl Iterator<Item = &kondra_core::Place> {
        self.instruments
            .iter()
            .filter_map(|one| if let Instrument::Probe(place) = one { Some(place) } else { None })
    }
}

impl Session<'_> {
    /// Those of the main solve.
    pub(super) fn questions(&self, plan: &Plan<'_, f64>) -> Result<Questions> {
        let (job, mut questions) = (self.job, Questions::default());
        for (name, terms) in flux_groups(self.resolved) {
            let floats =
                |term: &&TermId| matches!(self.resolved[term.index()].statement.subject, Subject::Floating);
            if let Some(&term) = terms.iter().find(floats) {
                questions
                    .ask([Topic::Floating(name.clone())], Instrument::Sum(vec![Quantity::Potential(term)]));
            }
            if !job.is_torsion {
                questions.ask(
                    [Topic::Flux(name)],
                    Instrument::Sum(terms.into_iter().map(Quantity::Flux).collect()),
                );
            }
        }
        if self
            .resolved
            .first()
            .is_some_and(|one| one.statement.is_condition() && one.statement.group.is_none())
        {
            questions.ask([Topic::RimFlux], Instrument::Sum(vec![Quantity::Flux(TermId::new(0))]));
        }
        questions.ask([Topic::Energy], Instrument::Sum(vec![Quantity::Energy]));
        questions.ask([Topic::Integral], Instrument::Sum(vec![Quantity::Integral]));
        let (directory, mut seen) = (Directory::new(&job.model), HashSet::new());
        for group in job.means.iter().filter(|&group| seen.insert(group)) {
            questions
                .ask([Topic::Mean(group.clone())], Instrument::Mean(self.select(&directory, "mean", group)?));
        }
        seen.clear();
        for group in job.peaks.iter().filter(|&group| seen.insert(group)) {
            questions
                .ask([Topic::Peak(group.clone())], Instrument::Peak(self.select(&directory, "peak", group)?));
        }
        if job.is_torsion && !job.peaks.iter().any(|group| group == "all") {
            questions.ask([Topic::Peak("all".into())], Instrument::Peak(Selection::Domain));
        }
        questions.ask([Topic::Min, Topic::Max], Instrument::Range);
        for (index, place) in self.locate(plan)?.into_iter().enumerate() {
            questions.ask(
                [Topic::Probe(index), Topic::Slope(index, 0), Topic::Slope(index, 1)],
                Instrument::Probe(place),
            );
        }
        Ok(questions)
    }

    /// For each terminal, its term and the questions of its column of the matrix.
    pub(super) fn columns(&self) -> Vec<(TermId, Questions)> {
        let term = |group: &String| {
            let holds = |one: &super::terms::Resolved<'_>| {
                one.statement.is_condition() && one.statement.group.as_ref() == Some(group)
            };
            self.resolved.iter().rposition(holds).map(|index| TermId::new(index as u32))
        };
        let terms: Vec<_> = self.job.terminals.iter().filter_map(term).collect();
        let column = |(column, &driven): (usize, &TermId)| {
            let mut questions = Questions::default();
            for (row, &term) in terms.iter().enumerate() {
                questions.ask([Topic::Matrix(row, column)], Instrument::Sum(vec![Quantity::Flux(term)]));
            }
            (driven, questions)
        };
        terms.iter().enumerate().map(column).collect()
    }

    fn select(&self, directory: &Directory<'_>, what: &str, group: &str) -> Result<Selection> {
        let refuse =
            |fault| Cause::Statement { statement: format!("the {what} on {}", printable(group)), fault };
        let places = directory.find(Wanted::PART, Some(group)).map_err(refuse)?;
        Ok(match merged(&places) {
            _ if matches!(places[..], [Place::Domain]) => Selection::Domain,
            Members::Edges(edges) => Selection::Curve(edges.into_iter().map(undirected).collect()),
            Members::Triangles(members) | Members::Points(members) => {
                let mut has = vec![false; self.job.model.triangles.len()];
                members.into_iter().for_each(|triangle| has[triangle as usize] = true);
                Selection::Region(has)
            }
        })
    }

    fn locate(&self, plan: &Plan<'_, f64>) -> Result<Vec<kondra_core::Place>> {
        let (probes, count) = (&self.job.probes, plan.boxes().len());
        let boxed = |(index, [low, high]): (usize, [Point; 2])| {
            GeomWithData::new(Rectangle::from_corners(low, high), index)
        };
        let tree = (probes.len() > FEW_PROBES)
            .then(|| RTree::bulk_load(plan.boxes().enumerate().map(boxed).collect()));
        let locate = |&at: &Point| {
            let place = match &tree {
                Some(tree) => {
                    let mut near: Vec<_> = tree.locate_all_at_point(at).map(|found| found.data).collect();
                    near.sort_unstable();
                    plan.locate(at, near)
                }
                None => plan.locate(at, 0..count),
            };
            place.ok_or_else(|| Cause::ProbeOutside { at, span: self.job.model.span() }.into())
        };
        probes.iter().map(locate).collect()
    }
}
