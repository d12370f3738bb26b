//! The constants of a transmission line, as answers and as text.

use super::bounds::centred;
use super::telegraph::{Matrix, constants};
use super::{Answer, LineQuantity, Report, Topic};
use kondra_core::internal::{Ball, Number};
use std::fmt;

impl Report {
    /// The limit of one of a [line's](crate::Job::impedance) constants, and the estimated error of that limit.
    pub fn extrapolated_line(&self, quantity: LineQuantity) -> Option<(f64, f64)> {
        self.answer(&Topic::Line(quantity))?.limit
    }

    /// The matrix without the dielectrics is that of `empty` over `permittivity`.
    pub(crate) fn line_answers(&self, empty: &Self, permittivity: f64) -> Vec<Answer> {
        let from = |pick: fn(&Answer) -> Option<(f64, f64)>| {
            let scale = Ball::exact(permittivity).inverse();
            constants(&self.balls(pick, Ball::exact(1.0)), &empty.balls(pick, scale))
        };
        let (values, limits) =
            (from(|entry| Some((entry.value?, 0.0))), from(|entry| Some((entry.limit?.0, 0.0))));
        let (ranges, bounds) = (from(|entry| entry.limit), from(|entry| entry.bounds.map(centred)));
        let answer = |index: usize| {
            let ((quantity, value), middle) = (values[index], |ends| centred(ends).0);
            let limit = limits[index].1.map(middle).zip(ranges[index].1);
            Answer {
                topic: Topic::Line(quantity),
                title: None,
                value: value.map(middle),
                limit: limit.map(|(limit, [lower, upper])| (limit, (upper - limit).max(limit - lower))),
                bounds: None,
                is_rough: self
                    .entries()
                    .chain(empty.entries())
                    .any(|(row, column, entry)| row == column && entry.is_rough),
                at: None,
            }
            .within(bounds[index].1)
        };
        (0..values.len()).map(answer).collect()
    }

    /// The true matrix is symmetric, so the surer of two entries stands for both. One that is missing is no number.
    fn balls(&self, pick: fn(&Answer) -> Option<(f64, f64)>, scale: Ball) -> Matrix<Ball> {
        let count = self.terminals.len();
        let mut best = vec![vec![(f64::NAN, f64::INFINITY); count]; count];
        for (row, column, entry) in self.entries() {
            if let Some(own) = pick(entry).filter(|own| own.1 < best[row][column].1) {
                (best[row][column], best[column][row]) = (own, own);
            }
        }
        let ball = |(middle, reach): (f64, f64)| scale * Ball::exact(middle).widened(reach);
        best.into_iter().map(|row| row.into_iter().map(ball).collect()).collect()
    }

    pub(super) fn has_line(&self) -> bool {
        self.answers.iter().any(|answer| matches!(answer.topic, Topic::Line(_)))
    }

    /// A label, a value and its error, unless the answer is part of a matrix.
    pub(super) fn line_row(&self, answer: &Answer, quantity: LineQuantity) -> Option<Vec<String>> {
        let (label, unit) = match quantity {
            LineQuantity::Capacitance(..) | LineQuantity::Inductance(..) if self.terminals.len() > 1 => {
                return None;
            }
            LineQuantity::Capacitance(..) => ("capacitance".into(), ", in pF/m"),
            LineQuantity::Inductance(..) => ("inductance".into(), ", in nH/m"),
            LineQuantity::Permittivity => (answer.topic.label(&[], &[]), ""),
            _ => (answer.topic.label(&[], &[]), ", in ohms"),
        };
        let [value, remark] = self.shown(&in_usual_unit(answer), false);
        Some(vec![label + unit, value, remark])
    }

    pub(super) fn write_line_matrices(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut capacitances, mut inductances) = (Vec::new(), Vec::new());
        for answer in self.answers.iter().filter(|_| self.terminals.len() > 1) {
            match answer.topic {
                Topic::Line(LineQuantity::Capacitance(row, _)) => {
                    capacitances.push((row, in_usual_unit(answer)))
                }
                Topic::Line(LineQuantity::Inductance(row, _)) => {
                    inductances.push((row, in_usual_unit(answer)))
                }
                _ => {}
            }
        }
        self.write_entries(out, "Capacitance, in pF/m", &capacitances)?;
        self.write_entries(out, "Inductance, in nH/m", &inductances)
    }
}

fn in_usual_unit(answer: &Answer) -> Answer {
    let factor = match answer.topic {
        Topic::Line(LineQuantity::Capacitance(..)) => 1e12,
        Topic::Line(LineQuantity::Inductance(..)) => 1e9,
        _ => return answer.clone(),
    };
    Answer {
        value: answer.value.map(|value| factor * value),
        limit: answer.limit.map(|(limit, error)| (factor * limit, factor * error)),
        bounds: answer
            .bounds
            .map(|[lower, upper]| [(factor * lower).next_down(), (factor * upper).next_up()]),
        ..answer.clone()
    }
}
