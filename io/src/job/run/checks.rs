//! Refuses values that are out of range, and options that mean nothing together.

use crate::job::error::{Cause, Result};
use crate::job::statement::{Statement, Subject};
use crate::job::{Job, Kappa};
use hashbrown::HashSet;

impl Job {
    pub(super) fn check(&self) -> Result<()> {
        for &kappa in &self.kappas {
            if let Kappa::Fixed(kappa) = kappa
                && !(kappa > 0.0 && kappa <= 0.5)
            {
                return Err(Cause::Kappa(kappa).into());
            }
        }
        for (name, value) in [("tolerance", self.tolerance), ("accuracy", self.wanted_accuracy())] {
            if let Some(value) = value.filter(|&value| !(value > 0.0 && value < 1.0)) {
                return Err(Cause::Tolerance(name, value).into());
            }
        }
        if !matches!(self.degree, 1 | 2) {
            return Err(Cause::Degree(self.degree).into());
        }
        let mut seen = HashSet::new();
        if let Some(group) = self.terminals.iter().find(|&group| !seen.insert(group)) {
            return Err(Cause::TerminalTwice(group.clone()).into());
        }
        self.clash().map_or(Ok(()), |cause| Err(cause.into()))
    }

    fn clash(&self) -> Option<Cause> {
        let (files, has_terminals) = (&self.files, !self.terminals.is_empty());
        let has_data = has_terminals || !self.statements.iter().all(Statement::is_material);
        let floats = self.statements.iter().any(|statement| matches!(statement.subject, Subject::Floating));
        let exports = files.matrix.is_some() || files.load.is_some();
        let clashes = [
            (
                self.is_torsion && self.is_axisymmetric,
                "--torsion",
                "--axisymmetric",
                "it is for the section of a straight bar",
            ),
            (
                self.is_torsion && has_data,
                "--torsion",
                "a source, a condition or a terminal",
                "it states its own",
            ),
            (
                exports && (floats || self.is_torsion),
                "--matrix or --load",
                "--floating or --torsion",
                "the files have a row for each node, and a conductor's nodes are one unknown",
            ),
            (
                files.terminal_csv.is_some() && !has_terminals,
                "--terminal-csv",
                "no --terminal",
                "there is no matrix to write",
            ),
        ];
        clashes.into_iter().find(|clash| clash.0).map(|(_, one, other, why)| Cause::Clash(one, other, why))
    }
}
