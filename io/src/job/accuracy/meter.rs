//! Reads the answers to some questions from a level.

use super::selection::Selection;
use crate::geometry::Point;
use crate::job::error::{Cause, Result};
use crate::job::kernel::Planned;
use crate::job::resolve::{Measure, Question};
use crate::write::Locator;
use kondra_core::{Place, Quantity, Reading, Solution};
use std::cell::LazyCell;

/// So few probes are found sooner without an index.
const FEW_PROBES: usize = 16;

/// One level's answer to a question.
#[derive(Debug, Clone, Copy)]
pub(super) struct Measured {
    /// `None` if it is infinite.
    pub(super) reading: Option<Reading>,
    /// Where a peak is.
    pub(super) at: Option<Point>,
}

pub(super) struct Meter<'a> {
    questions: Vec<(&'a Measure, Selection)>,
    probes: &'a [Place],
}

impl<'a> Meter<'a> {
    pub(super) fn new(planned: &Planned<'_>, questions: &'a [Question], probes: &'a [Place]) -> Self {
        let measures = questions.iter().map(|question| &question.measure);
        Self { questions: measures.zip(Selection::all(planned, questions)).collect(), probes }
    }

    pub(super) fn read(&self, solution: &Solution<'_, f64>) -> Vec<Measured> {
        let gauge = solution.gauge();
        let range = LazyCell::new(|| gauge.range());
        let probed = LazyCell::new(|| self.probes.iter().map(|place| gauge.at(place)).collect::<Vec<_>>());
        let read = |(measure, selection): &(&Measure, Selection)| {
            let reading = match **measure {
                Measure::Sum(ref parts) => parts.iter().map(|&part| gauge.read(part)).reduce(|a, b| a + b),
                Measure::Outflow(term) => Some(-gauge.read(Quantity::Flux(term))),
                Measure::Integral(_) => selection.with(|part| gauge.integral(part)),
                Measure::Mean(_) => selection.with(|part| gauge.mean(part)),
                Measure::Range(end) => Some(range[end]),
                Measure::Probe(index, part) => probed.get(index).map(|readings| readings[part]),
                Measure::Peak(_) => {
                    let peak = selection.with(|part| gauge.peak(part));
                    return Measured {
                        reading: peak.and_then(|peak| peak.reading),
                        at: peak.map(|peak| peak.position),
                    };
                }
            };
            Measured { reading, at: None }
        };
        self.questions.iter().map(read).collect()
    }
}

/// Where the probes are.
pub(crate) fn locate(planned: &Planned<'_>) -> Result<Vec<Place>> {
    let (plan, probes) = (&planned.plan, &planned.planner.run.options.probes);
    let locator = (probes.len() > FEW_PROBES).then(|| Locator::new(plan));
    let locate = |&at: &Point| {
        let place = match &locator {
            Some(locator) => locator.locate(plan, at),
            None => plan.locate(at, 0..plan.boxes().len()),
        };
        place.ok_or_else(|| Cause::ProbeOutside { at, span: planned.planner.problem.model.span() }.into())
    };
    probes.iter().map(locate).collect()
}
