//! A transmission line: the terminals' matrix with the dielectrics and without, as exactly as its constants need.

use super::attempt::Found;
use super::outputs::Outputs;
use crate::job::accuracy::WEAKEST_COUPLING;
use crate::job::error::{Inaccuracy, Obstacle, Reached, Result};
use crate::job::kernel::Run;
use crate::job::options::{Goal, Key, Options};
use crate::job::prepare::solve_fits;
use crate::job::resolve::Painted;
use crate::report::{Answer, LineQuantity, Report, Topic};
use std::time::Instant;

/// The share of the accuracy that the entries get at first. With one terminal, a ratio of two has both their errors.
/// With more, inverting a matrix about triples them.
const FIRST_SHARES: [f64; 2] = [0.49, 0.3];
/// A further round aims so much lower than seems enough.
const SAFETY: f64 = 1.3;
/// Errors are carried over linearly, so a second round nearly always does.
const MOST_ROUNDS: u32 = 4;

pub(super) fn solve(
    run: Run<'_>,
    outputs: &Outputs,
    solve: &dyn Fn(Run<'_>, &Outputs) -> Result<Found>,
) -> Result<Found> {
    let (start, mut options) = (Instant::now(), run.options.clone());
    let wanted = options.accuracy.filter(|_| options.goals.is_empty() || options.goals.contains(&Goal::Line));
    options.goals.iter_mut().filter(|goal| **goal == Goal::Line).for_each(|goal| *goal = Goal::Matrix);
    options.accuracy = wanted
        .map(|wanted| wanted * FIRST_SHARES[usize::from(options.terminals.len() > 1)])
        .or(options.accuracy);
    let mut rounds = 1;
    loop {
        let mut found = solve(Run { options: &options, ..run }, outputs)?;
        let uniform = Painted::of(&found.problem).uniform_conductivity();
        let in_vacuum = || solve(Run { options: &without_dielectrics(&options), ..run }, &Outputs::default());
        let empty = uniform.is_none().then(in_vacuum).transpose()?;
        let (report, missed) =
            (&found.report, found.missed.take().or(empty.as_ref().and_then(|empty| empty.missed.clone())));
        let empty = empty.as_ref().map_or(report, |empty| &empty.report);
        let (answers, entries) =
            (report.line_answers(empty, uniform.unwrap_or(1.0)), [report, empty].map(worst_entry));
        let warnings = Vec::from_iter(
            empty.warnings.iter().filter(|&warning| !report.warnings.contains(warning)).cloned(),
        );
        let (topic, error, is_bounded) = worst(&answers);
        let short = wanted.filter(|&wanted| error > wanted);
        if let (Some(wanted), None, true) = (short, &missed, rounds < MOST_ROUNDS && error.is_finite()) {
            let reached = entries[0].max(entries[1]).min(options.accuracy.unwrap_or(wanted));
            (options.accuracy, rounds) = (Some(reached * wanted / (SAFETY * error)), rounds + 1);
            continue;
        }
        found.missed = match (short, wanted) {
            (Some(wanted), _) => Some(Inaccuracy {
                wanted,
                level: report.level,
                what: format!("the {}", topic.label(&[], &options.terminals)),
                reached: match error.is_finite() {
                    true if is_bounded => Reached::Bounded(error),
                    true => Reached::Estimated(error),
                    false => Reached::Nothing,
                },
                obstacle: missed.map_or(Obstacle::Stagnation, |missed| missed.obstacle),
                goal: options.spelled(Key::Goals),
            }),
            // Only the line needed the stricter accuracy.
            (None, Some(wanted)) => missed
                .filter(|missed| missed.reached.error() > wanted)
                .map(|missed| Inaccuracy { wanted, ..missed }),
            (None, None) => missed,
        };
        found.report.answers.extend(answers);
        found
            .report
            .warnings
            .extend(warnings.into_iter().map(|warning| format!("without the dielectrics, {warning}")));
        found.report.seconds.solve = start.elapsed().as_secs_f64();
        return Ok(found);
    }
}

/// The same line, of which only the matrix is asked.
fn without_dielectrics(options: &Options) -> Options {
    let mut options = options.clone();
    options.statements.retain(|statement| !statement.is_material());
    options.statements.iter_mut().for_each(|statement| statement.value = 0.0.into());
    // The default must stay what the files made it.
    options.remesh = Some(solve_fits(&options));
    (options.probes, options.peaks, options.means, options.exact) = Default::default();
    (options.export_matrix, options.export_load, options.keep_field) = Default::default();
    options.goals = vec![Goal::Matrix];
    options
}

/// The half-width of its bounds, or else its estimated error.
fn error(answer: &Answer) -> Option<f64> {
    answer.bounds.map(|[lower, upper]| 0.5 * (upper - lower)).or(answer.limit.map(|(_, error)| error))
}

fn worst_entry(report: &Report) -> f64 {
    worst(&Vec::from_iter(report.entries().map(|(.., entry)| entry.clone()))).1
}

/// The topic with the greatest relative error, that error, and whether it is a bound. A weak coupling is measured
/// against the strong ones.
fn worst(answers: &[Answer]) -> (Topic, f64, bool) {
    let size = |answer: &Answer| answer.limit.map_or(0.0, |(limit, _)| limit.abs());
    let kind = |answer: &Answer| match answer.topic {
        Topic::Line(LineQuantity::Capacitance(..)) | Topic::Matrix(..) => Some(0),
        Topic::Line(LineQuantity::Inductance(..)) => Some(1),
        _ => None,
    };
    let strongest = [0, 1]
        .map(|own| answers.iter().filter(|&answer| kind(answer) == Some(own)).map(size).fold(0.0, f64::max));
    let relative = |answer: &Answer| {
        let size = size(answer).max(kind(answer).map_or(0.0, |kind| WEAKEST_COUPLING * strongest[kind]));
        (
            answer.topic.clone(),
            error(answer).map_or(f64::INFINITY, |error| error / size),
            answer.bounds.is_some(),
        )
    };
    answers.iter().map(relative).max_by(|a, b| a.1.total_cmp(&b.1)).expect("a line has a terminal")
}
