//! A list of points, typed or exported.
//!
//! A line that might be a point is never dropped, and one that might be none never becomes a point,
//! without a word. The `dialect` and the `header` are decided once for the whole file. Then `table`
//! finds the rows of points among `comments` and `titles`, and `columns` finds x and y in them. The
//! points are one ring, the two surfaces of an `airfoil`, or several `parts`.

mod airfoil;
mod columns;
mod comments;
mod dialect;
mod header;
mod numerals;
mod parts;
mod table;
mod titles;

use crate::diagnostic::{Allowance, Cause, Limit, Result};
use crate::meshing::outline::Outline;
use crate::meshing::{nesting, triangulate};
use crate::model::Model;
use parts::Reading;
use table::Table;

/// Takes the first reading that is sound, or else gives the fault of the likeliest.
pub(super) fn read(text: &str, allowance: Allowance) -> Result<Model> {
    let mut outcomes = parse(text)?.map(|outline| triangulate(outline?, allowance));
    let likeliest = outcomes.next().ok_or(Cause::NoArea)?;
    likeliest.or_else(|error| outcomes.find_map(Result::ok).ok_or(error))
}

/// The outlines that the file may mean, the likeliest first.
fn parse(text: &str) -> Result<impl Iterator<Item = Result<Outline>>> {
    Limit::PolygonItems.check(text.lines().filter(|line| !line.trim().is_empty()).count() as u64)?;
    let mut warnings = Vec::new();
    let table = Table::of(text, &mut warnings)?;
    let corners = columns::corners(&table, &mut warnings)?;
    titles::check(&table, &corners, &mut warnings)?;
    let readings = airfoil::ranked_among(parts::readings(&table, &corners)?, &corners);
    Ok(readings.into_iter().map(move |Reading { rings, warning }| {
        let rings: Vec<_> = rings.iter().map(Vec::as_slice).collect();
        let mut outline = Outline::default();
        outline.warnings.extend(warnings.iter().cloned().chain(warning));
        for (ring, role) in rings.iter().zip(nesting::roles(&rings)?) {
            outline.add_curved_ring(ring, role)?;
        }
        Ok(outline)
    }))
}
