//! Points and windows, whose numbers may be formulas in the parameters.

use super::parameter::{Parameters, Unbound};
use super::value::{FromValue, Kind, Misfit, Value};
use crate::expression::Expression;
use std::ops::Deref;

/// Rows of so many numbers. Only a list of points can have several.
#[derive(Debug, Clone, Default)]
pub(crate) struct Coordinates<const N: usize> {
    rows: Vec<[f64; N]>,
    /// Each with its place among all the numbers.
    formulas: Vec<(usize, Expression)>,
}

impl<const N: usize> Coordinates<N> {
    pub(super) fn bind(&mut self, parameters: &mut Parameters<'_>) -> Result<(), Unbound> {
        for (place, formula) in self.formulas.drain(..) {
            self.rows.as_flattened_mut()[place] = parameters.number(&formula)?;
        }
        Ok(())
    }

    fn push(&mut self, value: &Value) -> Result<(), Misfit> {
        let wrong = || match N {
            2 => value.expected_like("a point of two numbers", ["0.5,0.25", "[0.5, 0.25]", "(0.5, 0.25)"]),
            _ => value.expected_like(
                "x and y of two opposite corners",
                ["-1,0,1,2", "[-1, 0, 1, 2]", "(-1, 0, 1, 2)"],
            ),
        };
        let (parts, mut row) = (<[Value; N]>::try_from(value.parts(N)).map_err(|_| wrong())?, [0.0; N]);
        for (place, part) in parts.iter().enumerate() {
            match f64::read(part) {
                Ok(number) => {
                    row[place] = Some(number).filter(|number| number.is_finite()).ok_or_else(wrong)?
                }
                Err(_) => self
                    .formulas
                    .push((N * self.rows.len() + place, Expression::read(part).map_err(|_| wrong())?)),
            }
        }
        self.rows.push(row);
        Ok(())
    }
}

impl<const N: usize> FromValue for Coordinates<N> {
    const IS_LIST: bool = N == 2;

    fn read(value: &Value) -> Result<Self, Misfit> {
        let is_row = |item: &Value| item.flag_text().is_some() || matches!(item.kind, Kind::List(_));
        let rows = if Self::IS_LIST && value.items().first().is_none_or(is_row) {
            value.items()
        } else {
            std::slice::from_ref(value)
        };
        let mut all = Self::from(Vec::new());
        rows.iter().try_for_each(|row| all.push(row)).map(|()| all)
    }
}

impl<const N: usize> From<Vec<[f64; N]>> for Coordinates<N> {
    fn from(rows: Vec<[f64; N]>) -> Self {
        Self { rows, formulas: Vec::new() }
    }
}

impl<const N: usize> Deref for Coordinates<N> {
    type Target = [[f64; N]];

    fn deref(&self) -> &Self::Target {
        &self.rows
    }
}
