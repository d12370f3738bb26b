//! What the names in a formula mean.

use super::error::Cause;
use super::names;
use super::tape::Step;
use std::collections::BTreeMap;

pub(crate) type Values = BTreeMap<String, f64>;

#[derive(Clone, Copy)]
pub(crate) enum Scope<'a> {
    /// The parameters are not known yet, so any name may be one.
    Open,
    /// For a formula over the domain, where a parameter named `r` would be ambiguous.
    Field(&'a Values),
    /// For a number, such as a shape's radius. Parameters come before the built-in names.
    Number(&'a Values),
}

impl Scope<'_> {
    /// `None` if the name is a function's, or unknown.
    pub(super) fn value(self, name: &str, is_called: bool) -> Result<Option<Step>, Cause> {
        let (built_in, is_function) = (names::value(name), is_called && names::function(name).is_some());
        match self {
            Self::Open => Ok(built_in.or((!is_called).then_some(Step::Number(f64::NAN)))),
            Self::Field(values) if built_in.is_some() && values.contains_key(name) => {
                Err(Cause::Ambiguous { name: name.into() })
            }
            Self::Field(values) | Self::Number(values) => {
                Ok(values.get(name).filter(|_| !is_function).copied().map(Step::Number).or(built_in))
            }
        }
    }

    pub(super) fn parameters(self) -> Vec<String> {
        match self {
            Self::Open => Vec::new(),
            Self::Field(values) | Self::Number(values) => values.keys().cloned().collect(),
        }
    }
}
