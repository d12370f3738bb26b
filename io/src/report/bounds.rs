//! The intervals that hold the true values.

use super::{Answer, LineQuantity, Report, Topic};

/// A solve's guaranteed intervals, each as its lower and its upper end. `None` is for what has no bound, and a
/// [warning](Report::warnings) says why.
#[derive(Debug, Clone, Copy)]
pub struct Bounds<'a>(&'a Report);

impl Report {
    /// Present if the job asked for [bounds](crate::Job::bounds).
    pub fn bounds(&self) -> Option<Bounds<'_>> {
        self.is_proved.map(|_| Bounds(self))
    }

    pub(crate) fn add_bounds(&mut self, intervals: &[Option<[f64; 2]>], is_straight: bool) {
        self.is_proved = Some(is_straight && intervals.iter().any(Option::is_some));
        for (answer, &interval) in self.answers.iter_mut().zip(intervals) {
            *answer = answer.clone().within(interval);
        }
    }
}

impl Answer {
    /// An interval also takes the place of an estimate that says less.
    pub(super) fn within(self, bounds: Option<[f64; 2]>) -> Self {
        match (bounds.map(centred), self.limit) {
            (Some((middle, reach)), limit)
                if limit.is_none_or(|(limit, error)| error > reach || (limit - middle).abs() > reach) =>
            {
                Self { bounds, limit: Some((middle, reach)), is_rough: false, ..self }
            }
            _ => Self { bounds, ..self },
        }
    }
}

/// The middle, and no less than its distance from either end.
pub(super) fn centred([lower, upper]: [f64; 2]) -> (f64, f64) {
    let middle = lower.midpoint(upper);
    (middle, if lower == upper { 0.0 } else { (upper - middle).max(middle - lower).next_up() })
}

impl Bounds<'_> {
    /// Whether nothing but the compiler and the arithmetic is trusted. With curved edges, quadrature is too.
    pub fn is_proved(&self) -> bool {
        self.0.is_proved == Some(true)
    }

    /// The integral of k grad u . grad u; in torsion, the torsion constant.
    pub fn energy(&self) -> Option<[f64; 2]> {
        self.of(&Topic::Energy)
    }

    /// The integral of u.
    pub fn integral(&self) -> Option<[f64; 2]> {
        self.of(&Topic::Integral)
    }

    /// The flux in through a group with a boundary condition.
    pub fn flux(&self, group: &str) -> Option<[f64; 2]> {
        self.of(&self.0.flux_topic(group))
    }

    /// u on a floating conductor.
    pub fn floating(&self, group: &str) -> Option<[f64; 2]> {
        self.of(&Topic::Floating(group.into()))
    }

    /// The mean of u on a group.
    pub fn mean(&self, group: &str) -> Option<[f64; 2]> {
        self.of(&Topic::Mean(group.into()))
    }

    /// The flux in through the terminal `row` when the terminal `column` is at 1.
    pub fn matrix(&self, row: usize, column: usize) -> Option<[f64; 2]> {
        self.of(&Topic::Matrix(row, column))
    }

    /// One of a [line's](crate::Job::impedance) constants.
    pub fn line(&self, quantity: LineQuantity) -> Option<[f64; 2]> {
        self.of(&Topic::Line(quantity))
    }

    fn of(&self, topic: &Topic) -> Option<[f64; 2]> {
        self.0.answer(topic)?.bounds
    }
}
