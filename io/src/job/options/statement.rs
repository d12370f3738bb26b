//! What a user states about the equation: a datum, and where it holds.

use super::value::{FromValue, Kind, Misfit, Value};
use crate::expression::Expression;
use hashbrown::HashSet;

#[derive(Debug, Clone)]
pub(crate) enum Subject {
    Source,
    Conductivity,
    /// The statement's value is k along the direction.
    Anisotropic {
        across: Expression,
        degrees: Expression,
    },
    Dirichlet,
    Floating,
    Neumann,
    Robin {
        h: Expression,
    },
    /// The statement's group is the second curve, and its value the jump.
    Periodic {
        first: String,
    },
    /// The statement's value is H.
    Contact,
}

#[derive(Debug, Clone)]
pub(crate) struct Statement {
    pub(crate) subject: Subject,
    /// As the user wrote it; `None` is the whole domain, or the whole boundary by default.
    pub(crate) group: Option<String>,
    pub(crate) value: Expression,
}

impl Statement {
    pub(crate) fn constant(subject: Subject, group: Option<String>, value: f64) -> Self {
        Self { subject, group, value: value.into() }
    }

    pub(crate) fn is_condition(&self) -> bool {
        !matches!(self.subject, Subject::Source) && !self.is_material()
    }

    pub(crate) fn is_material(&self) -> bool {
        matches!(self.subject, Subject::Conductivity | Subject::Anisotropic { .. })
    }
}

/// Leaves out each statement that a later one of the same subject and group replaces.
pub(crate) fn in_force(statements: &[Statement]) -> Vec<&Statement> {
    // The subject counts, since a condition may be on a curve and a source on a region of the same name.
    let mut seen = HashSet::new();
    let mut kept: Vec<_> = (statements.iter().rev())
        .filter(|one| seen.insert((std::mem::discriminant(&one.subject), one.group.as_deref())))
        .collect();
    kept.reverse();
    kept
}

/// Statements, each with its place in the input.
type Stated = Result<Vec<(usize, Statement)>, Misfit>;

pub(super) fn source(value: &Value) -> Stated {
    each(value, |datum| Ok((Subject::Source, Expression::read(datum)?)))
}

pub(super) fn conductivity(value: &Value) -> Stated {
    each(value, |datum| Ok((Subject::Conductivity, Expression::read(datum)?)))
}

pub(super) fn anisotropic(value: &Value) -> Stated {
    each(value, |datum| match &datum.parts(usize::MAX)[..] {
        [along, across, degrees @ ..] if degrees.len() < 2 => {
            let degrees = degrees.first().map_or(Ok(0.0.into()), Expression::read)?;
            Ok((
                Subject::Anisotropic { across: Expression::read(across)?, degrees },
                Expression::read(along)?,
            ))
        }
        _ => Err(datum.expected_like(
            "k along and across, and perhaps the degrees",
            ["silt=4,1,30", "[4, 1, 30]", "(4, 1, 30)"],
        )),
    })
}

pub(super) fn dirichlet(value: &Value) -> Stated {
    each_named(value, |datum| Ok((Subject::Dirichlet, Expression::read(datum)?)))
}

pub(super) fn neumann(value: &Value) -> Stated {
    each_named(value, |datum| Ok((Subject::Neumann, Expression::read(datum)?)))
}

pub(super) fn robin(value: &Value) -> Stated {
    each_named(value, |datum| match (datum.fields(["h", "ambient"])?, &datum.parts(2)[..]) {
        ([Some(h), Some(ambient)], _) | (_, [h, ambient]) => {
            Ok((Subject::Robin { h: Expression::read(h)? }, Expression::read(ambient)?))
        }
        _ => Err(datum
            .expected_like("both h and ambient", ["outside=25,0", "`{ h = 25, ambient = 0 }`", "(25, 0)"])),
    })
}

/// A group alone has no inflow.
pub(super) fn floating(value: &Value) -> Stated {
    let state = |(group, datum): (Option<String>, Value)| {
        let (group, value) = match group {
            Some(group) => (group, Expression::read(&datum)?),
            None => (String::read(&datum)?.trim().to_owned(), 0.0.into()),
        };
        Ok((datum.offset, Statement { subject: Subject::Floating, group: Some(group), value }))
    };
    value.items().iter().flat_map(by_group).map(state).collect()
}

/// A pair alone has no jump.
pub(super) fn periodic(value: &Value) -> Stated {
    let state = |(pair, datum): (Option<String>, Value)| {
        let misfit = || {
            datum.expected_like(
                "two curves, and perhaps the jump",
                ["left,right=1", "a table with `\"left,right\" = 1`", "[(\"left\", \"right\", 1)]"],
            )
        };
        let split = |pair: &str| {
            pair.split_once(',')
                .map(|(first, second)| [first, second].map(|name| name.trim().to_owned()))
                .ok_or_else(misfit)
        };
        let ([first, second], value) = match (pair, &datum.kind) {
            (Some(pair), _) => (split(&pair)?, Expression::read(&datum)?),
            (None, Kind::List(parts)) => match &parts[..] {
                [first, second, jump @ ..] if jump.len() < 2 => (
                    [String::read(first)?, String::read(second)?],
                    jump.first().map_or(Ok(0.0.into()), Expression::read)?,
                ),
                _ => return Err(misfit()),
            },
            (None, _) => (split(&String::read(&datum)?)?, 0.0.into()),
        };
        Ok((datum.offset, Statement { subject: Subject::Periodic { first }, group: Some(second), value }))
    };
    value.items().iter().flat_map(by_group).map(state).collect()
}

pub(super) fn contact(value: &Value) -> Stated {
    each_named(value, |datum| Ok((Subject::Contact, Expression::read(datum)?)))
}

fn each(value: &Value, read: impl Fn(&Value) -> Result<(Subject, Expression), Misfit>) -> Stated {
    let state = |(group, datum)| {
        read(&datum).map(|(subject, value)| (datum.offset, Statement { subject, group, value }))
    };
    by_group(value).into_iter().map(state).collect()
}

fn each_named(value: &Value, read: impl Fn(&Value) -> Result<(Subject, Expression), Misfit>) -> Stated {
    let examples = ["left=0, or all=0 for the whole boundary", "a table with `left = 0`", "{\"left\": 0}"];
    match by_group(value).iter().find(|(group, _)| group.is_none()) {
        Some((_, datum)) => Err(datum.expected_like("groups, each with its value", examples)),
        None => each(value, read),
    }
}

/// The entries of a table, the assignments of flags, or else one datum for no group.
fn by_group(value: &Value) -> Vec<(Option<String>, Value)> {
    match (&value.kind, value.flag_text().and_then(assignment)) {
        (Kind::Table(entries), _) => {
            entries.iter().map(|(group, datum)| (Some(group.clone()), datum.clone())).collect()
        }
        (Kind::List(flags), _) if flags.first().is_some_and(|flag| flag.flag_text().is_some()) => {
            flags.iter().flat_map(by_group).collect()
        }
        (_, Some((group, datum))) => vec![(Some(group.into()), value.with(Kind::Text(datum.into())))],
        _ => vec![(None, value.clone())],
    }
}

/// Splits at the last `=` that is no part of a comparison, since a group's name may hold one too.
fn assignment(text: &str) -> Option<(&str, &str)> {
    let is_alone = |&(at, _): &(usize, &str)| {
        !text[..at].ends_with(['=', '<', '>', '!']) && !text[at + 1..].starts_with('=')
    };
    text.rmatch_indices('=').find(is_alone).map(|(at, _)| (text[..at].trim(), text[at + 1..].trim()))
}

#[cfg(test)]
mod tests {
    use super::super::value::Spelling;
    use super::*;

    #[test]
    fn comparisons_and_names_may_hold_equals_signs() {
        assert_eq!(assignment("x>=0"), None);
        assert_eq!(assignment("T=20 wall = if(x==1, 2, 3)"), Some(("T=20 wall", "if(x==1, 2, 3)")));
    }

    #[test]
    fn robin_splits_outside_brackets() {
        let flag =
            Value { kind: Kind::Text("top=max(1,2),-min(x,y)".into()), spelling: Spelling::Flag, offset: 0 };
        let [(_, Statement { subject: Subject::Robin { h }, value, .. })] = &robin(&flag).unwrap()[..] else {
            panic!()
        };
        assert_eq!([h.to_string(), value.to_string()], ["max(1,2)", "-min(x,y)"]);
    }
}
