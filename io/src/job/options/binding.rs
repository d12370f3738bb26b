//! Gives each formula among the options the values of its parameters.

use super::parameter::{Parameters, Unbound};
use super::statement::Subject;
use super::table::{Key, Options};

impl Options {
    /// A fault in a point or a window comes with that option.
    pub(crate) fn bound(&self, parameters: &mut Parameters<'_>) -> Result<Self, (Option<Key>, Unbound)> {
        let mut bound = self.clone();
        let stated = bound.statements.iter_mut().flat_map(|statement| {
            let others = match &mut statement.subject {
                Subject::Anisotropic { across, degrees } => vec![across, degrees],
                Subject::Robin { h } => vec![h],
                _ => Vec::new(),
            };
            others.into_iter().chain([&mut statement.value])
        });
        for formula in stated.chain(&mut bound.exact) {
            *formula = parameters.field(formula).map_err(|unbound| (None, unbound))?;
        }
        bound.probes.bind(parameters).map_err(|unbound| (Some(Key::Probes), unbound))?;
        bound.view.bind(parameters).map_err(|unbound| (Some(Key::View), unbound))?;
        bound.values = parameters.list();
        Ok(bound)
    }
}
