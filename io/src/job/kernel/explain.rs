//! The kernel's errors, which speak of indices, in the words of the job.

use crate::job::error::{Cause, Error, OpenFault, StatementFault};
use crate::job::options::{Key, Options};
use crate::job::resolve::Problem;
use crate::model::Origin;

pub(super) fn explain(error: kondra_core::Error, problem: &Problem, options: &Options) -> Error {
    use kondra_core::Error as Kernel;
    let about = |term: kondra_core::TermId, fault| Cause::Statement {
        statement: problem.terms[term.index()].describe(),
        fault,
    };
    let model = &problem.model;
    let triangle = |index: u32, fault| Cause::Triangle {
        at: model.points[model.triangles[index as usize][0] as usize],
        fault,
    };
    Error::from(match error {
        Kernel::Term { term, fault, .. } => about(term, StatementFault::Kernel(fault)),
        Kernel::NonFiniteValue { term, at, .. } => about(term, StatementFault::NotFinite(at)),
        Kernel::Unbalanced { imbalance, .. } if problem.open.as_ref().is_some_and(|open| open.is_adrift) => {
            Cause::Open(OpenFault::NetSource(imbalance))
        }
        Kernel::Unbalanced { imbalance, at, .. } => Cause::Unbalanced { imbalance, at },
        Kernel::DegenerateTriangle { triangle: index, .. } => {
            triangle(index, "is degenerate: it has no area")
        }
        Kernel::Overlap { triangle: index, .. } => triangle(index, "overlaps a neighbour"),
        Kernel::Folded { triangle: index, .. } => Cause::Folded {
            at: model.points[model.triangles[index as usize][0] as usize],
            remesh: (!matches!(model.origin, Origin::Fitted { .. }))
                .then(|| options.spelled(Key::Remesh).set_to(true)),
            straight: options.spelled(Key::Curves).set_to(false),
        },
        Kernel::CrossesAxis { triangle: index, .. } => {
            let corners = model.triangles[index as usize].map(|point| model.points[point as usize]);
            Cause::CrossesAxis(corners.into_iter().fold(corners[0], |a, b| if b[0] < a[0] { b } else { a }))
        }
        other => Cause::Kernel(other),
    })
}
