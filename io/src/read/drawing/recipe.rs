//! What decides the mesh of a script.

use super::parameters::Parameter;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Recipe {
    pub(crate) parameters: Vec<Parameter>,
    /// Curves get so many times the edges that the script asks for.
    pub(crate) fineness: u32,
}

impl Recipe {
    pub(crate) fn new(parameters: &[Parameter]) -> Self {
        Self { parameters: parameters.to_vec(), fineness: 1 }
    }
}
