//! How an option is spelled and shown.

/// An option's names, and its place in the help.
#[derive(Debug, Clone, Copy)]
pub struct Spec {
    /// Without its dashes. With `_` for `-` it is Python's keyword.
    pub flag: &'static str,
    /// In a problem file. Files and Python take both names.
    pub key: &'static str,
    /// What stands for its value in the help; empty for a switch.
    pub value: &'static str,
    /// The words that it takes, if it takes no others.
    pub choices: &'static [&'static str],
    /// The part of the help that shows it.
    pub heading: Heading,
    /// Whether a problem file may hold it.
    pub is_stored: bool,
}

/// A part of the help.
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "their names tell")]
pub enum Heading {
    Problem,
    Mesh,
    Accuracy,
    Limits,
    Results,
    Files,
}

impl Heading {
    pub(super) fn flag(self, flag: &'static str, value: &'static str) -> Spec {
        Spec { flag, key: flag, value, choices: &[], heading: self, is_stored: true }
    }
}

impl Spec {
    pub(super) fn key(self, key: &'static str) -> Self {
        Self { key, ..self }
    }

    pub(super) fn choices(self, choices: &'static [&'static str]) -> Self {
        Self { choices, ..self }
    }

    /// For a file of any name, which someone else's problem file must not be able to replace.
    pub(super) fn unstored(self) -> Self {
        Self { is_stored: false, ..self }
    }
}
