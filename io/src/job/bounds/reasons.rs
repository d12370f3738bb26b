//! Says why an answer has no bound.

use crate::diagnostic::number::point;
use crate::job::options::Options;
use crate::report::Topic;
use kondra_core::Refusal;

/// More are only counted.
const MOST_NAMED: usize = 4;

pub(crate) fn reason(refusal: Refusal) -> String {
    match refusal {
        Refusal::Condition(at) => {
            format!("two conductors touch at {}, or a conductor spans a periodic pair there", point(at))
        }
        Refusal::Discontinuous(at) => format!("{refusal} at {}", point(at)),
        _ => refusal.to_string(),
    }
}

pub(super) fn about_problem(refusal: Refusal) -> String {
    format!("there are no guaranteed bounds, because {}; each ± is an estimate", reason(refusal))
}

/// A line for each reason. A topic without a refusal is read at a point.
pub(super) fn about_answers(unbounded: &[(&Topic, Option<Refusal>)], options: &Options) -> Vec<String> {
    let mut lines: Vec<(String, Vec<String>)> = Vec::new();
    for &(topic, refusal) in unbounded {
        // The summary marks these, and nobody asked for them.
        if matches!(topic, Topic::Min | Topic::Max | Topic::RimFlux | Topic::Slope(..)) {
            continue;
        }
        let why = refusal.map_or("the proof is for integrals, and not for values at a point".into(), reason);
        let label = format!("the {}", topic.label(&options.probes, &options.terminals));
        match lines.iter_mut().find(|(known, _)| *known == why) {
            Some((_, labels)) => labels.push(label),
            None => lines.push((why, vec![label])),
        }
    }
    let line = |(why, mut labels): (String, Vec<String>)| {
        let others = labels.split_off(labels.len().min(MOST_NAMED)).len();
        labels.extend((others > 0).then(|| format!("{others} more")));
        format!(
            "there is no guaranteed bound for {}, because {why}; the ± there is an estimate",
            labels.join(", ")
        )
    };
    lines.into_iter().map(line).collect()
}
