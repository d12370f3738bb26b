//! The whole way from a problem to an interval, in memory that the caller lends.

use crate::bounds::admit::{Candidate, Check};
use crate::bounds::balance::Flow;
use crate::bounds::data::{Data, Refusal};
use crate::bounds::domain::Apex;
use crate::bounds::quantity::{Bounded, Partner, Route};
use crate::lattice::census::{Census, divisions};
use crate::plan::Plan;
use crate::problem::{Error, Fault, Kind, MaybeTerm, Problem, TermId};
use crate::solver::{Settings, Solver};
use crate::support::access::Watch;
use crate::support::real::{Real, larger, smaller};
use crate::support::workspace::{Arena, Word, Words, Workspace};

/// Proves intervals that hold a problem's true values, on the level of its plan.
///
/// `kondra embed --bounds` writes what this needs: the problem with a grading for each point, and its *conjugate*.
/// Only the problem is trusted. A wrong plan or conjugate can widen an interval or have it refused, and so can one
/// flipped bit in the workspace, but neither makes it false. Along curves the quadrature's error is measured, and not proved.
#[derive(Debug, Clone, Copy)]
pub struct Prover<'a, T> {
    problem: &'a Problem<'a, T>,
    plans: [&'a Plan<'a, T>; 2],
}

/// The arrays of a candidate, and then what the check and the solvers take.
struct Memory<'w, T> {
    candidates: [Candidate<'w, T>; 2],
    scratch: &'w mut [T],
    apexes: &'w mut [Apex],
    check: &'w mut [Word],
    solver: &'w mut [Word],
}

impl<'a, T: Real> Prover<'a, T> {
    /// The problem's values may differ from those that it was planned with.
    pub const fn new(problem: &'a Problem<'a, T>, plan: &'a Plan<'a, T>, conjugate: &'a Plan<'a, T>) -> Self {
        Self { problem, plans: [plan, conjugate] }
    }

    /// The words that [`find`](Self::find) needs, from the censuses of the two plans.
    pub const fn words(problem: &Problem<'_, T>, census: &Census, conjugate: &Census) -> usize {
        let (triangles, terms) = (problem.mesh.triangles.len() as u64, problem.terms.0.len() as u64);
        let solvers =
            Solver::<T>::need(census, problem.levels).or(Solver::<T>::need(conjugate, problem.levels));
        let rest = Words::of::<Flow>(triangles).array::<f64>(terms).times(2).array::<Apex>(triangles);
        rest.and(Words::of::<T>(Self::values(problem)).times(5))
            .array::<Word>(Check::words(problem) as u64)
            .and(solvers.or(Words::of::<Flow>(triangles).times(2)))
            .get()
    }

    const fn values(problem: &Problem<'_, T>) -> u64 {
        let rows = divisions(problem.levels).saturating_mul(problem.degree() as u64) + 1;
        (rows.saturating_mul(rows + 1) / 2).saturating_mul(problem.mesh.triangles.len() as u64)
    }

    /// The lower and the upper bound of a quantity. It takes up to four solves, and keeps nothing in `words`.
    ///
    /// # Errors
    /// If the quantity has no bound, the words are too few, the plans do not fit the problem, or the check finds a fault.
    pub fn find(&self, quantity: Bounded<'_>, words: &mut [Word]) -> Result<[f64; 2], Refusal> {
        let watch = Watch::start();
        self.verify(quantity)?;
        let memory = &mut self.share(words)?;
        let found = self.solve(quantity, memory).and_then(|()| {
            // A flipped bit can mislead the check that it falls into, but not the other.
            let ([a, b], [c, d]) = (self.enclose(quantity, memory)?, self.enclose(quantity, memory)?);
            (a + b + c + d).is_finite().then_some([smaller(a, c), larger(b, d)]).ok_or(Refusal::Rounding)
        });
        if watch.has_seen_strays() { Err(Refusal::Problem(Error::Corrupt)) } else { found }
    }

    fn verify(&self, quantity: Bounded<'_>) -> Result<(), Refusal> {
        let problem = self.problem;
        problem.can_be_bounded()?;
        let fits = |plan: &&Plan<'_, T>| {
            let Census { triangles, patches, extra_degree, .. } = plan.census();
            (triangles as usize, patches, plan.levels, 1 + extra_degree)
                == (problem.mesh.triangles.len(), triangles, problem.levels, problem.degree())
        };
        let unknown = match quantity {
            Bounded::Flux(terms) => {
                terms.iter().copied().find(|term: &TermId| term.index() >= problem.terms.0.len())
            }
            Bounded::Potential(term) => {
                Some(term).filter(|&term| !problem.terms.is(MaybeTerm::of(term), Kind::Floating))
            }
            _ => None,
        };
        match unknown {
            Some(term) => Err(Refusal::Problem(Error::Term { term, fault: Fault::Unknown })),
            None => self.plans.iter().all(fits).then_some(()).ok_or(Refusal::Mesh),
        }
    }

    fn share<'w>(&self, words: &'w mut [Word]) -> Result<Memory<'w, T>, Refusal> {
        let (problem, [own, conjugate]) = (self.problem, self.plans);
        let needed = Words::of::<Word>(Self::words(problem, &own.census(), &conjugate.census()) as u64);
        let mut arena =
            Workspace::new(words).reserve(needed).map_err(|shortage| Refusal::Problem(shortage.into()))?;
        let (values, triangles) = (Self::values(problem) as usize, problem.mesh.triangles.len());
        let candidate = |arena: &mut Arena<'w>| Candidate {
            v: arena.take(values),
            stream: arena.take(values),
            flows: arena.take(triangles),
            potentials: arena.take(problem.terms.0.len()),
        };
        arena.0.fill(0);
        let candidates = [candidate(&mut arena), candidate(&mut arena)];
        let (scratch, apexes, check) =
            (arena.take(values), arena.take(triangles), arena.take(Check::words(problem)));
        own.find_apexes(apexes);
        Ok(Memory { candidates, scratch, apexes, check, solver: arena.0 })
    }

    /// Fills the candidates for the problem, and for the quantity's adjoint if it has one.
    #[inline(never)]
    fn solve(&self, quantity: Bounded<'_>, memory: &mut Memory<'_, T>) -> Result<(), Refusal> {
        let Memory { candidates, scratch, apexes, check, solver } = memory;
        let mut check = Check::new(self.problem, apexes, &[], &mut Workspace::new(check))?;
        let adjoint = match route(&check, quantity, solver)?.partner {
            Partner::Adjoint(data) => Some(data),
            _ => None,
        };
        let tolerance = Settings::default_tolerance::<T>();
        for (plan, is_conjugate) in self.plans.into_iter().zip([false, true]) {
            let mut solver = Solver::<T>::new(plan, Settings::new(), &mut Workspace::new(solver));
            let solver = solver.as_mut().map_err(|error| Refusal::Problem(*error))?;
            for (data, candidate) in [Data::Stated].iter().chain(&adjoint).zip(&mut *candidates) {
                match is_conjugate {
                    false => check.solve(data, solver, tolerance, candidate)?,
                    true => drop(check.conjugate(data, solver, tolerance, candidate, scratch)?),
                }
            }
        }
        Ok(())
    }

    /// Reads the problem anew, and trusts nothing in the memory.
    #[inline(never)]
    fn enclose(&self, quantity: Bounded<'_>, memory: &mut Memory<'_, T>) -> Result<[f64; 2], Refusal> {
        let Memory { candidates: [own, other], apexes, check, solver, .. } = memory;
        let mut check = Check::new(self.problem, apexes, &[], &mut Workspace::new(check))?;
        let route = route(&check, quantity, solver)?;
        let own = check.admit(Data::Stated, own.borrow())?;
        let partner = match route.partner {
            Partner::Needless => return Ok(route.enclose(&own, None)),
            Partner::Itself => None,
            Partner::Adjoint(data) => Some(check.admit(data, other.borrow())?),
        };
        let product = check.product([&own, partner.as_ref().unwrap_or(&own)], &mut |_, _| {})?;
        Ok(route.enclose(&own, Some(&product)))
    }
}

fn route<'q, T: Real>(
    check: &Check<'_, T>,
    quantity: Bounded<'q>,
    spare: &mut [Word],
) -> Result<Route<'q>, Refusal> {
    let (mut spare, len) = (Arena(spare), check.domain.cells.len());
    check.route(&Data::Stated, quantity, [spare.take(len), spare.take(len)])
}
