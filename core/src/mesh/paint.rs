//! Checks the terms and records on each cell and side the one that holds there.

use super::cells::{Cell, Half, Side};
use super::edges::EdgeTable;
use crate::problem::{Error, Fault, Kind, MaybeTerm, Members, Term, Terms};
use crate::support::access::Access;
use crate::support::real::{Real, is_positive};

pub(crate) fn paint<T: Real>(
    terms: Terms<'_, T>,
    cells: &mut [Cell],
    ranks: &[u32],
    edges: &EdgeTable<'_>,
) -> Result<(), Error> {
    for (id, term) in terms.iter() {
        check(term)
            .and_then(|()| paint_term(term, MaybeTerm::of(id), cells, ranks, edges))
            .map_err(|fault| Error::Term { term: id, fault })?;
    }
    if cells.iter().any(|cell| cell.fixed.is_some()) {
        fix_sides(cells);
    }
    Ok(())
}

fn check<T: Real>(term: &Term<'_, T>) -> Result<(), Fault> {
    let on_region = matches!(term.group.0, Members::Domain | Members::Triangles(_));
    match term.kind {
        Kind::Conductivity | Kind::Source if !on_region => Err(Fault::WrongDimension),
        Kind::Neumann | Kind::Robin { .. } if on_region => Err(Fault::WrongDimension),
        _ if matches!(term.group.0, Members::Edges([]) | Members::Triangles([])) => Err(Fault::EmptyGroup),
        Kind::Conductivity if term.field.is_some() || !is_positive(term.value.wide()) => {
            Err(Fault::Conductivity)
        }
        Kind::Robin { transfer } if transfer != T::ZERO && !is_positive(transfer.wide()) => {
            Err(Fault::TransferCoefficient)
        }
        _ => Ok(()),
    }
}

fn paint_term<T: Real>(
    term: &Term<'_, T>,
    id: MaybeTerm,
    cells: &mut [Cell],
    ranks: &[u32],
    edges: &EdgeTable<'_>,
) -> Result<(), Fault> {
    let paint_cell = |cell: &mut Cell| match term.kind {
        Kind::Conductivity => cell.conductivity = id,
        Kind::Source => cell.source = id,
        _ => cell.fixed = id,
    };
    let condition = match term.kind {
        Kind::Dirichlet => Side { natural: MaybeTerm::NONE, fixed: id },
        _ => Side { natural: id, fixed: MaybeTerm::NONE },
    };
    match term.group.0 {
        Members::Domain => cells.iter_mut().for_each(paint_cell),
        Members::Triangles(triangles) => {
            for &triangle in triangles {
                let rank = ranks.get(triangle as usize).ok_or(Fault::MissingMember)?;
                cells.edit(*rank, paint_cell);
            }
        }
        Members::Boundary => {
            for cell in cells {
                for (side, twin) in cell.sides.iter_mut().zip(cell.twins) {
                    if twin == Half::NONE {
                        *side = condition;
                    }
                }
            }
        }
        Members::Edges(members) => {
            for &ends in members {
                let half = edges.find(cells, ends).ok_or(Fault::MissingMember)?;
                let twin = half.twin(cells);
                if twin.is_some() && term.kind != Kind::Dirichlet {
                    return Err(Fault::InteriorEdge);
                }
                for half in [half, twin.unwrap_or(half)] {
                    cells.edit(half.cell(), |cell| cell.sides.put(half.side(), condition));
                }
            }
        }
    }
    Ok(())
}

/// Hands each fixed region's term to the sides in and around it.
fn fix_sides(cells: &mut [Cell]) {
    for half in Half::all(cells.len()) {
        let term = cells.at(half.cell()).fixed;
        for half in [half, half.twin(cells).unwrap_or(half)] {
            let fix = |side: &mut Side| side.fixed = side.fixed.max(term);
            cells.edit(half.cell(), |cell| cell.sides.edit(half.side(), fix));
        }
    }
}
