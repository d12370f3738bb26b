//! Named numbers, as `NAME=EXPR` or as a table.

use super::value::{FromValue, Kind, Misfit, Value};
use crate::expression::Expression;
use crate::read::Parameter;

fn named(name: &str, value: &Value) -> Result<Parameter, Misfit> {
    let constant = Expression::read(value)?.constant().filter(|number| number.is_finite());
    let value =
        constant.ok_or_else(|| value.expected("a finite constant, with no x, y, r or theta in it"))?;
    Ok(Parameter { name: name.trim().to_owned(), value })
}

impl FromValue for Parameter {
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
