//! Users' names in messages.

use crate::model::Group;
use std::fmt;

/// Less alike than this, by Jaro and Winkler's measure, two names have little to do with each other.
const ALIKE: f64 = 0.7;

/// The known name that a wrong one is most likely a slip for. It displays as a remark to go after the wrong name, or as nothing.
#[derive(Debug)]
pub(crate) struct Suggestion(Option<String>);

impl Suggestion {
    pub(crate) fn for_name<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let likeness = |name: &str| strsim::jaro_winkler(&wrong.to_lowercase(), &name.to_lowercase());
        let scored = known.into_iter().map(|name| (likeness(name), name)).filter(|&(score, _)| score > ALIKE);
        Self(scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name.to_owned()))
    }

    pub(crate) fn into_name(self) -> Option<String> {
        self.0
    }
}

impl fmt::Display for Suggestion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|name| write!(out, " (did you mean {name:?}?)"))
    }
}

/// The first few, with commas between.
pub(crate) fn listed(names: &[String]) -> String {
    const MOST: usize = 20;
    let first = printable(&names[..names.len().min(MOST)].join(", "));
    if names.len() > MOST { format!("{first} and {} more", names.len() - MOST) } else { first }
}

/// With its control characters spelled out, which could steer a terminal, and most of which XML cannot hold.
pub(crate) fn printable(name: &str) -> String {
    let is_control = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    name.chars().map(|c| if is_control(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

impl Group {
    /// Its name, or else its number.
    pub(crate) fn label(&self) -> String {
        self.name().map_or_else(|| self.tag().to_string(), printable)
    }
}
