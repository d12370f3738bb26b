//! The solver: its memory, and how it is set up.

mod progress;
mod settings;

pub use settings::{Settings, Status};

use crate::assembly::floating::{Floating, Part};
use crate::assembly::shapes;
use crate::assembly::shapes::Shape;
use crate::lattice::census::Census;
use crate::lattice::layout::Layout;
use crate::lattice::slots;
use crate::multigrid::{Multigrid, shape_count};
use crate::multigrid::{frame, frame_setup};
use crate::plan::Plan;
use crate::plan::build;
use crate::problem::{Error, Fault, Kind, TermId};
use crate::solution::Solution;
use crate::solution::history::History;
use crate::support::access::Access;
use crate::support::real::{Real, is_positive, smaller};
use crate::support::workspace::{Words, Workspace};
use progress::Progress;

/// Solves a [`Plan`] level by level, each started from the one before, by CG with a multigrid cycle.
///
/// `T` is the precision of the solution. `P` is that of the preconditioner, and does not limit the
/// accuracy: `f32` is faster and smaller, while `f64` keeps the iterations few when conductivities
/// are more than about 1e6 apart.
#[derive(Debug)]
pub struct Solver<'a, T, P = f32> {
    plan: Plan<'a, T>,
    settings: Settings,
    tolerance: f64,
    /// Present if an accuracy is asked for.
    estimator: Option<Estimator<T>>,
    /// The present constant of each term.
    constants: &'a mut [T],
    shapes: &'a [Shape<T>],
    multigrid: Multigrid<'a, T, P>,
    u: &'a mut [T],
    residual: &'a mut [T],
    direction: &'a mut [P],
    floating: Floating<'a>,
    history: History<'a>,
    progress: Progress,
}

type Estimator<T> = fn(&Solution<'_, T>) -> Option<f64>;

/// Beyond this level even one triangle has more slots than 32 bits can index.
const MAX_LEVELS: u32 = 16;

impl<'a, T: Real, P: Real> Solver<'a, T, P> {
    /// The words that [`new`](Self::new) takes, or `usize::MAX` if the target cannot address so many.
    pub const fn words(census: &Census, levels: u32) -> usize {
        Self::need(census, levels).get()
    }

    /// The vectors' memory serves as scratch while the levels are set up.
    const fn vector_words(census: &Census, levels: u32) -> Words {
        let slots = slots(census, levels);
        let vectors = Words::of::<T>(slots).times(2).array::<P>(if levels > 0 { slots } else { 0 });
        vectors.or(frame_setup::scratch(census, levels))
    }

    pub(crate) const fn need(census: &Census, levels: u32) -> Words {
        // Every size has saturated by then.
        let levels = if levels < 32 { levels } else { 32 };
        Words::of::<T>(census.terms as u64)
            .array::<Shape<T>>(shape_count(census))
            .array::<Part>(census.floating as u64)
            .array::<f64>(History::len(census.terms))
            .and(Self::vector_words(census, levels))
            .and(Multigrid::<T, P>::words(census, levels))
    }

    /// Sets up every level, in time linear in the finest.
    ///
    /// # Errors
    /// Too small a workspace, a level of more than about four billion nodes, or a tolerance or
    /// accuracy that is not positive.
    #[inline(always)]
    pub fn new(plan: &Plan<'a, T>, settings: Settings, workspace: &mut Workspace<'a>) -> Result<Self, Error> {
        // Decided where the caller's constants can be seen, so that firmware links it only if it is used.
        let estimator: Estimator<T> = |solution| solution.relative_error();
        Self::set_up(plan, settings, settings.accuracy.and(Some(estimator)), workspace)
    }

    fn set_up(
        plan: &Plan<'a, T>,
        settings: Settings,
        estimator: Option<Estimator<T>>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let (census, levels) = (&plan.system.layout.census, plan.levels);
        if !(settings.tolerance.is_none_or(is_positive) && settings.accuracy.is_none_or(is_positive)) {
            return Err(Error::Tolerance);
        }
        if levels > MAX_LEVELS
            || slots(census, levels) >= u64::from(u32::MAX - 1)
            || !frame::is_indexable(census, levels)
        {
            return Err(Error::TooLarge);
        }
        let mut arena = workspace.reserve(Self::need(census, levels))?;
        let constants = arena.take::<T>(plan.system.terms.0.len());
        constants.iter_mut().zip(plan.system.terms.0).for_each(|(constant, term)| *constant = term.value);
        let shapes = arena.take(shape_count(census) as usize);
        shapes::fill(&plan.system.layout, plan.system.terms, shapes);
        let mut vectors = arena.part(Self::vector_words(census, levels));
        let context = progress::context(plan, &settings);
        let multigrid = Multigrid::new(context, plan.coarsening, shapes, &mut arena, vectors.borrow());
        let (slots, usual) = (slots(census, levels) as usize, Settings::default_tolerance::<T>());
        let for_accuracy = settings.accuracy.map_or(usual, |accuracy| smaller(usual, 1e-3 * accuracy));
        Ok(Self {
            plan: *plan,
            settings,
            tolerance: settings.tolerance.unwrap_or(for_accuracy),
            estimator,
            constants,
            shapes,
            multigrid,
            u: vectors.take(slots),
            residual: vectors.take(slots),
            direction: vectors.take(if levels > 0 { slots } else { 0 }),
            floating: Floating::new(&plan.system, arena.take(plan.system.layout.floating.len())),
            history: History::new(arena.take(History::len(census.terms) as usize)),
            progress: Progress::default(),
        })
    }

    /// Changes a term's source, Dirichlet value, inflow or ambient, or the factor of its field.
    ///
    /// The next solve reads all fields anew and goes on from the last solution, on its level, with
    /// no new set-up. It has no extrapolated values, unless [`restart`](Self::restart) is called.
    ///
    /// # Errors
    /// The term does not exist, or is a conductivity: grading depends on those.
    pub fn set_value(&mut self, term: TermId, value: T) -> Result<(), Error> {
        let known = self.plan.system.terms.0.get(term.index());
        if known.is_none_or(|term| term.kind == Kind::Conductivity) {
            let fault = Fault::Unknown;
            return Err(Error::Term { term, fault });
        }
        self.constants.put(term, value);
        self.progress.data_changed();
        Ok(())
    }

    /// Makes the next solve start again from level 0, with no new set-up.
    pub fn restart(&mut self) {
        self.progress = Progress::default();
    }
}

impl Census {
    /// The words that a [`Plan`] and its [`Solver<T>`](Solver) take from one
    /// workspace, or `usize::MAX` if the target cannot address so many.
    pub const fn words<T: Real>(&self, levels: u32) -> usize {
        let solving = Layout::words(self).and(Solver::<T>::need(self, levels));
        solving.or(build::peak(self)).get()
    }
}

#[cfg(test)]
mod tests;
