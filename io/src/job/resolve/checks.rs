//! Refuses values that are out of range, and options that mean nothing together.

use crate::job::error::{Cause, Result};
use crate::job::options::{Kappa, Key, Options, Statement, Subject};
use hashbrown::HashSet;

pub(crate) fn check(options: &Options) -> Result<()> {
    if let Some(kappa) =
        options.kappas.iter().filter_map(|kappa| kappa.fixed()).find(|&kappa| !(kappa > 0.0 && kappa <= 0.5))
    {
        return Err(Cause::Kappa(kappa).into());
    }
    for (name, value) in [("tolerance", options.tolerance), ("accuracy", options.accuracy)] {
        if let Some(value) = value.filter(|&value| !(value > 0.0 && value < 1.0)) {
            return Err(Cause::Tolerance(name, value).into());
        }
    }
    if !matches!(options.degree(), 1 | 2) {
        return Err(Cause::Degree(options.degree()).into());
    }
    let mut seen = HashSet::new();
    if let Some(group) = options.terminals.iter().find(|&group| !seen.insert(group)) {
        return Err(Cause::TerminalTwice(group.clone()).into());
    }
    clash(options).map_or(Ok(()), |cause| Err(cause.into()))
}

pub(crate) fn only_kappa(options: &Options) -> Result<Kappa> {
    match options.kappas[..] {
        [] => Ok(Kappa::Auto),
        [kappa] => Ok(kappa),
        _ => Err(Cause::SeveralKappas.into()),
    }
}

/// For a command that takes the whole mesh as the model.
pub(crate) fn check_closed(options: &Options, command: &str) -> Result<()> {
    let why = "only a solve tells the drawing from the space beyond it";
    if options.open.is_empty() {
        Ok(())
    } else {
        Err(Cause::Clash(options.spelled(Key::Open).to_string(), command.into(), why).into())
    }
}

fn clash(options: &Options) -> Option<Cause> {
    let name = |key| options.spelled(key).to_string();
    let has_terminals = !options.terminals.is_empty();
    let has_data = has_terminals || !options.statements.iter().all(Statement::is_material);
    let floats = options.statements.iter().any(|statement| matches!(statement.subject, Subject::Floating));
    let (is_open, export) =
        (!options.open.is_empty(), if options.export_matrix.is_some() { Key::Matrix } else { Key::Load });
    let (one, other, why) = if options.torsion && options.axisymmetric {
        (name(Key::Torsion), name(Key::Axisymmetric), "it is for the section of a straight bar")
    } else if options.torsion && has_data {
        (name(Key::Torsion), "a source, a condition or a terminal".into(), "it states its own")
    } else if is_open && options.torsion {
        (name(Key::Open), name(Key::Torsion), "a section has an outline")
    } else if is_open && options.exports_system() {
        (name(Key::Open), name(export), "the system has rows for nodes that are in no file")
    } else if is_open && options.remesh == Some(false) {
        (
            name(Key::Open),
            options.spelled(Key::Remesh).set_to(false).to_string(),
            "the space beyond the model is meshed by fitting",
        )
    } else if options.exports_system()
        && options
            .statements
            .iter()
            .any(|one| matches!(one.subject, Subject::Periodic { .. } | Subject::Contact))
    {
        (
            name(export),
            "a periodic pair or a contact".into(),
            "the files have no rows for what joins two curves",
        )
    } else if options.exports_system() && (floats || options.torsion) {
        let why = "the files have a row for each node, and a conductor's nodes are one unknown";
        (name(export), name(if floats { Key::Floating } else { Key::Torsion }), why)
    } else if options.export_terminals.is_some() && !has_terminals {
        (name(Key::TerminalCsv), format!("no {}", name(Key::Terminals)), "there is no matrix to write")
    } else {
        return None;
    };
    Some(Cause::Clash(one, other, why))
}
