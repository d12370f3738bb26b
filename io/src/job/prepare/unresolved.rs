//! The warning about data that the fitted mesh does not follow.

use crate::diagnostic::number::point;
use crate::job::resolve::Term;
use crate::meshing::fit::{MOST_SWITCHES, Unresolved};

/// So many characters of a long formula tell which one it is.
const SHOWN: usize = 48;

pub(super) fn warning(term: &Term, Unresolved { at, doubt, .. }: &Unresolved) -> String {
    let formula = term.statement.value.to_string();
    let name = match formula.char_indices().nth(SHOWN) {
        Some((end, _)) => term.describe().replacen(&formula, &format!("{}...", &formula[..end]), 1),
        None => term.describe(),
    };
    let (at, steps) = (point(*at), term.statement.value.switches().len());
    let doubt = format!("about {doubt:.0e} of it is in doubt, which the ± includes");
    if steps > MOST_SWITCHES {
        format!(
            "{name} has {steps} steps or kinks, and the mesh follows at most {MOST_SWITCHES} in one formula, so \
             {doubt}, most of all at {at}; draw them in the model as regions or curves"
        )
    } else {
        format!(
            "{name} varies at {at} faster than the mesh can follow, so {doubt}; if it steps there, draw that \
             line or point in the model"
        )
    }
}
