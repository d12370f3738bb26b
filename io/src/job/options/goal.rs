//! What an accuracy is for.

use crate::report::Topic;
use std::fmt;
use std::str::FromStr;

/// A kind of result that an [accuracy](crate::Job::accuracy) is for. It parses from the words of
/// `--goal`, such as `energy` or `flux:inner`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// The energy.
    Energy,
    /// The integral of u.
    Integral,
    /// The flux through a group, named as in its condition.
    Flux(String),
    /// u and its gradient at every probe.
    Probes,
    /// Every peak.
    Peak,
    /// Every mean.
    Mean,
    /// Every entry of the terminals' matrix.
    Matrix,
    /// u on every floating conductor.
    Floating,
    /// Every constant of a transmission line.
    Line,
}

/// A word that is no [`Goal`].
#[derive(Debug, Clone, thiserror::Error)]
#[error("give energy, integral, flux:GROUP, probes, peak, mean, matrix, floating or line")]
#[non_exhaustive]
pub struct GoalError;

const WORDS: [(&str, Goal); 8] = [
    ("energy", Goal::Energy),
    ("integral", Goal::Integral),
    ("probes", Goal::Probes),
    ("peak", Goal::Peak),
    ("mean", Goal::Mean),
    ("matrix", Goal::Matrix),
    ("floating", Goal::Floating),
    ("line", Goal::Line),
];

impl FromStr for Goal {
    type Err = GoalError;

    fn from_str(text: &str) -> Result<Self, GoalError> {
        match text.trim().strip_prefix("flux:") {
            Some(group) => Ok(Self::Flux(group.trim().to_owned())),
            None => WORDS
                .into_iter()
                .find(|(word, _)| *word == text.trim())
                .map(|(_, goal)| goal)
                .ok_or(GoalError),
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flux(group) => write!(out, "flux:{}", group.escape_debug()),
            _ => WORDS.iter().filter(|(_, goal)| goal == self).try_for_each(|(word, _)| out.write_str(word)),
        }
    }
}

impl Goal {
    /// The goal that a result belongs to, if any can name it.
    pub(crate) fn of(topic: &Topic) -> Option<Self> {
        Some(match topic {
            Topic::Energy => Self::Energy,
            Topic::Integral => Self::Integral,
            Topic::Flux(group) => Self::Flux(group.clone()),
            Topic::Floating(_) => Self::Floating,
            Topic::Mean(_) => Self::Mean,
            Topic::Peak(_) => Self::Peak,
            Topic::Probe(_) | Topic::Slope(..) => Self::Probes,
            Topic::Matrix(..) => Self::Matrix,
            Topic::Line(_) => Self::Line,
            Topic::Min | Topic::Max | Topic::RimFlux => return None,
        })
    }
}
