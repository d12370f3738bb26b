//! Named numbers, as `NAME=EXPR` or as a table, and their values.

use super::value::{Fault, FromValue, Kind, Misfit, Spelling, Value};
use crate::diagnostic::Suggestion;
use crate::expression::{Expression, Scope, Values};
use crate::read::Parameter;
use hashbrown::{HashMap, HashSet};

#[derive(Debug, Clone)]
pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) formula: Expression,
    /// Whether a problem file has it, and not only the caller.
    pub(crate) is_stored: bool,
}

fn named(name: &str, value: &Value) -> Result<Definition, Misfit> {
    Ok(Definition {
        name: name.trim().to_owned(),
        formula: Expression::read(value)?,
        is_stored: value.spelling == Spelling::File,
    })
}

impl FromValue for Definition {
    fn read(value: &Value) -> Result<Self, Misfit> {
        let forms = ["radius=0.25", "the table [parameters] with radius = 0.25", "{\"radius\": 0.25}"];
        let parts = value.flag_text().and_then(|text| text.split_once('='));
        let (name, formula) = parts.ok_or_else(|| value.expected_like("a name with its value", forms))?;
        named(name, &value.with(Kind::Text(formula.into())))
    }

    fn read_list(value: &Value) -> Result<Vec<Self>, Misfit> {
        match &value.kind {
            Kind::Table(entries) => entries.iter().map(|(name, value)| named(name, value)).collect(),
            _ => value.items().iter().map(Self::read).collect(),
        }
    }
}

/// A formula's fault, and its line if a problem file has it.
#[derive(Debug)]
pub(crate) struct Unbound(pub(crate) Option<usize>, pub(crate) Fault);

/// The values of some definitions, and which of them have been used.
#[derive(Default)]
pub(crate) struct Parameters<'a> {
    definitions: &'a [Definition],
    values: Values,
    used: HashSet<String>,
}

impl<'a> Parameters<'a> {
    /// Each may use the others, in any order. Of two with one name, the later holds.
    pub(crate) fn of(definitions: &'a [Definition]) -> Result<Self, Unbound> {
        let by_name: HashMap<_, _> = definitions.iter().map(|one| (&one.name, one)).collect();
        // A message lists them all, so each has a value before it is found.
        let values = by_name.keys().map(|&name| (name.clone(), f64::NAN)).collect();
        let (mut all, mut begun) = (Self { definitions, values, used: HashSet::new() }, HashSet::new());
        let mut open: Vec<_> = definitions.iter().rev().map(|one| (by_name[&one.name], false)).collect();
        while let Some((own @ Definition { name, formula, .. }, is_ready)) = open.pop() {
            if is_ready {
                let value = all.number(formula)?;
                all.values.insert(name.clone(), value);
            } else if begun.insert(name) {
                open.push((own, true));
                open.extend(formula.names().iter().filter_map(|name| Some((*by_name.get(name)?, false))));
            } else if all.values[name].is_nan() {
                return Err(Unbound(formula.line(), Fault::Circular(name.clone())));
            }
        }
        Ok(all)
    }

    fn bind(&mut self, formula: &Expression, scope: fn(&Values) -> Scope<'_>) -> Result<Expression, Unbound> {
        self.used.extend(formula.names().iter().cloned());
        formula.bound(scope(&self.values)).map_err(|error| Unbound(formula.line(), Fault::Expression(error)))
    }

    pub(crate) fn field(&mut self, formula: &Expression) -> Result<Expression, Unbound> {
        self.bind(formula, |values| Scope::Field(values))
    }

    pub(crate) fn number(&mut self, formula: &Expression) -> Result<f64, Unbound> {
        let number = self
            .bind(formula, |values| Scope::Number(values))?
            .constant()
            .filter(|number| number.is_finite());
        number.ok_or_else(|| Unbound(formula.line(), Fault::NoNumber(formula.to_string())))
    }

    /// Each once, in the order in which they were first given.
    pub(crate) fn list(&self) -> Vec<Parameter> {
        let mut seen = HashSet::new();
        let names = self.definitions.iter().map(|one| &one.name).filter(|&name| seen.insert(name));
        names
            .map(|name| Parameter {
                name: name.clone(),
                value: self.values[name],
                is_used: self.used.contains(name),
            })
            .collect()
    }

    /// A name that the caller has set to no effect, and the name that may have been meant.
    pub(crate) fn idle(&self) -> Option<(String, Suggestion)> {
        let Definition { name, .. } =
            self.definitions.iter().find(|one| !one.is_stored && !self.used.contains(&one.name))?;
        let others = self.values.keys().filter(|&other| other != name);
        Some((name.clone(), Suggestion::for_name(name, others.map(String::as_str))))
    }
}
