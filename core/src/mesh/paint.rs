//! Checks the terms and records on each cell and side the one that holds there.

use super::cells::{Cell, Half, Side, position};
use super::edges::EdgeTable;
use crate::problem::{Error, Fault, Kind, MaybeTerm, Members, Problem, Term, TermId, Terms};
use crate::support::access::Access;
use crate::support::linked::SEAMS;
use crate::support::real::{Real, is_positive};

pub(crate) fn paint<T: Real>(
    problem: &Problem<'_, T>,
    cells: &mut [Cell],
    ranks: &[u32],
    edges: &EdgeTable<'_>,
) -> Result<(), Error> {
    let is_axis =
        |ends: [u32; 2]| problem.has_axis() && ends.iter().all(|&end| position(&problem.mesh, end)[0] == 0.0);
    for (id, term) in problem.terms.iter() {
        check(problem.terms, id, term)
            .and_then(|()| paint_term(term, MaybeTerm::of(id), cells, ranks, edges, &is_axis))
            .map_err(|fault| Error::Term { term: id, fault })?;
    }
    if cells.iter().any(|cell| cell.fixed.is_some()) {
        fix_sides(cells);
    }
    Ok(())
}

fn check<T: Real>(terms: Terms<'_, T>, id: TermId, term: &Term<'_, T>) -> Result<(), Fault> {
    let suits = match term.members() {
        Members::Domain | Members::Triangles(_) => !matches!(term.kind, Kind::Neumann | Kind::Robin),
        Members::Boundary | Members::Edges(_) => !term.is_material() && term.kind != Kind::Source,
        Members::Points(_) => term.kind == Kind::Source,
    };
    let is_empty =
        matches!(term.members(), Members::Edges([]) | Members::Triangles([]) | Members::Points([]));
    let (id, has_field) = (MaybeTerm::of(id), term.field.is_some());
    if SEAMS.is_linked() && term.is_seam() {
        return check_seam(term);
    }
    match term.kind {
        _ if !suits => Err(Fault::WrongDimension),
        _ if term.has_second_field => Err(Fault::SecondField),
        _ if is_empty => Err(Fault::EmptyGroup),
        _ if term.is_material() && (has_field || !is_positive(terms.conductivity(id).size)) => {
            Err(Fault::Conductivity)
        }
        Kind::Robin if terms.transfer(id) != 0.0 && !is_positive(terms.transfer(id)) => {
            Err(Fault::TransferCoefficient)
        }
        Kind::Floating if has_field => Err(Fault::Conductor),
        _ => Ok(()),
    }
}

fn check_seam<T: Real>(term: &Term<'_, T>) -> Result<(), Fault> {
    match term.members() {
        Members::Edges([]) => Err(Fault::EmptyGroup),
        Members::Edges(edges) => match term.kind {
            Kind::Periodic if term.field.is_some() || edges.len() % 2 == 1 => Err(Fault::Periodic),
            Kind::Contact if term.field.is_some() || !is_positive(term.coefficients[0].wide()) => {
                Err(Fault::Contact)
            }
            _ => Ok(()),
        },
        _ => Err(Fault::WrongDimension),
    }
}

fn paint_term<T: Real>(
    term: &Term<'_, T>,
    id: MaybeTerm,
    cells: &mut [Cell],
    ranks: &[u32],
    edges: &EdgeTable<'_>,
    is_axis: &dyn Fn([u32; 2]) -> bool,
) -> Result<(), Fault> {
    let paint_cell = |cell: &mut Cell| match term.kind {
        Kind::Conductivity | Kind::Anisotropic => cell.conductivity = id,
        Kind::Source => cell.source = id,
        _ => cell.fixed = id,
    };
    let condition = match term.kind {
        Kind::Dirichlet | Kind::Floating => Side { natural: MaybeTerm::NONE, fixed: id },
        _ => Side { natural: id, fixed: MaybeTerm::NONE },
    };
    match term.members() {
        Members::Domain => cells.iter_mut().for_each(paint_cell),
        Members::Triangles(triangles) => {
            for &triangle in triangles {
                let rank = ranks.get(triangle as usize).ok_or(Fault::MissingMember)?;
                cells.edit(*rank, paint_cell);
            }
        }
        Members::Boundary => {
            for cell in cells {
                for side in 0..3 {
                    if cell.twins.at(side) == Half::NONE && !is_axis(cell.ends(side)) {
                        cell.sides.put(side, condition);
                    }
                }
            }
        }
        Members::Edges(members) => {
            let mut outcome = Err(Fault::OnAxis);
            for &ends in members {
                let half = edges.find(cells, ends).ok_or(Fault::MissingMember)?;
                let twin = half.twin(cells);
                if SEAMS.is_linked() && term.is_seam() {
                    outcome = Ok(());
                    continue;
                }
                if twin.is_some() && term.kind == Kind::Robin {
                    return Err(Fault::InteriorEdge);
                }
                if !is_axis(ends) {
                    outcome = Ok(());
                    for half in [half, twin.unwrap_or(half)] {
                        cells.edit(half.cell(), |cell| cell.sides.put(half.side(), condition));
                    }
                }
            }
            return outcome;
        }
        Members::Points(_) => {}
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
