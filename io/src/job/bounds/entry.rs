//! One question's narrowest interval, and how that compares with an accuracy.

use super::round::Effort;
use crate::job::accuracy::WEAKEST_COUPLING;
use crate::job::resolve::{Measure, Question, Role};
use crate::report::Topic;
use kondra_core::Refusal;

/// Of an accuracy, the doubt about interpolated curves may take this share.
pub(super) const CURVES_SHARE: f64 = 0.5;

pub(super) struct Entry<'a> {
    pub(super) question: &'a Question,
    /// What the doubt about the curves adds to each end.
    pub(super) geometry: f64,
    /// The narrowest so far, with its gap's relative size.
    pub(super) best: Option<([f64; 2], f64)>,
    pub(super) refusal: Option<Refusal>,
}

pub(super) fn half_width([lower, upper]: [f64; 2]) -> f64 {
    0.5 * (upper - lower)
}

impl Entry<'_> {
    fn can_be_bounded(&self) -> bool {
        matches!(
            self.question.measure,
            Measure::Sum(_) | Measure::Outflow(_) | Measure::Integral(_) | Measure::Mean(_)
        ) && self.refusal.is_none()
    }

    pub(super) fn is_goal(&self) -> bool {
        self.question.role != Role::Reported && self.can_be_bounded()
    }

    /// Whether it is a goal that only an estimate can meet.
    pub(super) fn needs_estimate(&self) -> bool {
        self.question.role != Role::Reported && !self.can_be_bounded()
    }

    /// What is no goal gets a solve of its own only once.
    pub(super) fn effort(&self) -> Effort {
        match self.can_be_bounded() {
            true if self.is_goal() => Effort::Any,
            true if self.best.is_none() => Effort::Rough,
            true => Effort::IfCheap,
            false => Effort::Skip,
        }
    }

    pub(super) fn interval(&self) -> Option<[f64; 2]> {
        let ([lower, upper], _) = self.best?;
        Some(if self.geometry == 0.0 {
            [lower, upper]
        } else {
            [lower - self.geometry, upper + self.geometry]
        })
    }

    /// The half-width that the gap causes and that the curves do, over the size that they are measured against.
    /// What cannot be told from zero, and a weak coupling, are measured against the norms of the two solutions.
    pub(super) fn widths(&self, (interval @ [lower, upper], relative): ([f64; 2], f64)) -> [f64; 2] {
        let (width, natural) = (half_width(interval), half_width(interval) / relative);
        let size = match self.question.topic {
            _ if lower <= 0.0 && upper >= 0.0 => natural,
            Topic::Matrix(..) => lower.abs().min(upper.abs()).max(WEAKEST_COUPLING * natural),
            _ => lower.abs().min(upper.abs()),
        };
        [width, self.geometry].map(|part| if part == 0.0 { 0.0 } else { part / size })
    }

    /// How many times too wide an interval is.
    pub(super) fn excess(&self, found: ([f64; 2], f64), wanted: f64) -> f64 {
        let [own, curves] = self.widths(found);
        own / (wanted - curves).max((1.0 - CURVES_SHARE) * wanted)
    }
}
