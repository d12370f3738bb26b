//! The solver: its memory, and how it is set up.

mod levels;
mod loaded;
mod preconditioner;
mod progress;
mod settings;
mod state;

pub(crate) use loaded::Enough;
pub use settings::{Settings, Status};

use crate::assembly::equations::Store;
use crate::assembly::ungrounded::{Part, Ungrounded};
use crate::lattice::census::Census;
use crate::lattice::layout::Layout;
use crate::lattice::slots;
use crate::multigrid::diagonal::Diagonal;
use crate::multigrid::{Context, Multigrid};
use crate::multigrid::{frame, frame_setup};
use crate::plan::Plan;
use crate::plan::build;
use crate::problem::{Error, Fault, Kind, MaybeTerm, TermId};
use crate::solution::Solution;
use crate::solution::history::History;
use crate::support::access::{Access, Watch};
use crate::support::linked::{CYCLE, DIAGONAL};
use crate::support::real::{Real, is_positive, smaller};
use crate::support::workspace::{Arena, Word, Words, Workspace};
use core::fmt;
use preconditioner::{Method, Preconditioner};
use state::Progress;

/// Solves a [`Plan`] level by level, each started from the one before, by CG with a multigrid cycle.
///
/// `T` is the precision of the solution. `P` is that of the preconditioner, and does not limit the
/// accuracy: `f32` is faster and smaller, while `f64` keeps the iterations few when conductivities
/// are more than about 1e6 apart.
pub struct Solver<'a, T, P = f32> {
    plan: Plan<'a, T>,
    settings: Settings,
    tolerance: f64,
    /// Present if an accuracy is asked for.
    estimator: Option<Estimator<T>>,
    /// The present constant of each term.
    constants: &'a mut [T],
    driven: MaybeTerm,
    store: Store<'a, T>,
    preconditioner: Preconditioner<'a, T, P>,
    /// The lattices below this one are set up.
    ready: u8,
    /// Those of CG on the level in hand, and scratch while a level is set up.
    vectors: &'a mut [Word],
    ungrounded: Ungrounded<'a>,
    history: History<'a>,
    progress: Progress,
    is_corrupt: bool,
}

/// Steers a solve toward an accuracy.
type Estimator<T> = fn(&Solution<'_, T>, f64) -> Option<f64>;

/// Inlined to where the caller's settings are constants, so that firmware links the estimates only if it asks for them.
#[inline(always)]
fn estimator<T: Real>(settings: &Settings) -> Option<Estimator<T>> {
    settings.accuracy.and(Some(|solution, accuracy| solution.pursue(accuracy)))
}

fn context<'s, T>(plan: &'s Plan<'s, T>, settings: &Settings) -> Context<'s, T> {
    let finest = plan.system.layout.census.lattice_level(plan.levels);
    Context { system: &plan.system, finest, runner: settings.runner }
}

/// Beyond this level even one triangle has more slots than 32 bits can index.
const MAX_LEVELS: u32 = 16;

impl<'a, T: Real, P: Real> Solver<'a, T, P> {
    /// The words that [`new`](Self::new) takes, or `usize::MAX` if the target cannot address so many.
    ///
    /// ```
    /// use kondra_core::*;
    ///
    /// let (points, triangles) = ([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], [[0, 1, 2]]);
    /// let terms = [Term::dirichlet(Group::BOUNDARY, 7.0)];
    /// let problem = Problem::new(Mesh::new(&points, &triangles), &terms).levels(5);
    ///
    /// let mut for_plan = vec![0; Plan::words(&problem)];
    /// let plan = Plan::new(&problem, &mut Workspace::new(&mut for_plan))?;
    /// let mut for_solver = vec![0; Solver::<f64>::words(&plan.census(), plan.levels())];
    /// let mut solver = Solver::<f64>::new(&plan, Settings::new(), &mut Workspace::new(&mut for_solver))?;
    /// assert!((solver.solve()?.integral() - 3.5).abs() < 1e-9);
    /// # Ok::<(), Error>(())
    /// ```
    pub const fn words(census: &Census, levels: u32) -> usize {
        Self::need(census, levels).get()
    }

    /// The words that [`plain`](Self::plain) takes.
    pub const fn plain_words(census: &Census, levels: u32) -> usize {
        let [vectors, rest] = Self::needs(census, levels, Method::Diagonal);
        vectors.and(rest).get()
    }

    #[inline(always)]
    const fn vector_words(census: &Census, levels: u32, method: Method) -> Words {
        let slots = slots(census, levels);
        if let Method::Diagonal = method {
            return Words::of::<T>(slots).times(2);
        }
        let vectors = Words::of::<T>(slots).times(2).array::<P>(if levels > 0 { slots } else { 0 });
        vectors.or(frame_setup::scratch(census, levels))
    }

    /// For CG's vectors, and for all else.
    #[inline(always)]
    const fn needs(census: &Census, levels: u32, method: Method) -> [Words; 2] {
        // Every size has saturated by then.
        let levels = if levels < 32 { census.lattice_level(levels) } else { 32 };
        let rest = Words::of::<T>(census.terms as u64)
            .and(Store::<T>::words(census, levels))
            .array::<Part>(census.ungrounded as u64)
            .array::<f64>(History::len(census.terms))
            .and(method.words::<T, P>(census, levels));
        [Self::vector_words(census, levels, method), rest]
    }

    pub(crate) const fn need(census: &Census, levels: u32) -> Words {
        let [vectors, rest] = Self::needs(census, levels, Method::Cycle);
        vectors.and(rest)
    }

    /// The words of each of the two workspaces that [`apart`](Self::apart) takes.
    #[doc(hidden)]
    pub fn words_apart(census: &Census, levels: u32) -> [usize; 2] {
        Self::needs(census, levels, Method::Cycle).map(Words::get)
    }

    /// Like [`new`](Self::new), with a first workspace that the solution is left at the start of. So the second can be
    /// freed before the solution is copied.
    #[doc(hidden)]
    pub fn apart(
        plan: &Plan<'a, T>,
        settings: Settings,
        [first, second]: [&'a mut [Word]; 2],
    ) -> Result<Self, Error> {
        let [vectors, rest] = Self::check(plan, &settings, Method::Cycle)?;
        let arenas = [Workspace::new(first).reserve(vectors)?, Workspace::new(second).reserve(rest)?];
        Ok(Self::set_up(plan, settings, estimator(&settings), Method::Cycle, arenas))
    }

    /// Takes the memory for all levels. Each is set up when a solve first reaches it, in linear time,
    /// and its memory is not touched before.
    ///
    /// # Errors
    /// Too small a workspace, a level of more than about four billion nodes, or a tolerance or
    /// accuracy that is not positive.
    #[inline(always)]
    pub fn new(plan: &Plan<'a, T>, settings: Settings, workspace: &mut Workspace<'a>) -> Result<Self, Error> {
        Self::within::<false>(plan, settings, estimator(&settings), workspace)
    }

    /// Like [`new`](Self::new), with the matrix's diagonal in place of the multigrid cycle, whose code firmware then
    /// does not link. It takes less memory, and `P` is not used. But the iterations double with each level, so it
    /// suits some thousands of unknowns at most. Only the last level is solved, so nothing can be extrapolated.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or a part of the domain that has only Neumann data.
    #[inline(always)]
    pub fn plain(
        plan: &Plan<'a, T>,
        settings: Settings,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        Self::within::<true>(plan, settings, estimator(&settings), workspace)
    }

    /// The method is a constant, and what takes it is inlined, so that the linker can drop the other one.
    fn within<const IS_PLAIN: bool>(
        plan: &Plan<'a, T>,
        settings: Settings,
        estimator: Option<Estimator<T>>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let method = if IS_PLAIN { Method::Diagonal } else { Method::Cycle };
        let [vectors, rest] = Self::check(plan, &settings, method)?;
        let mut arena = workspace.reserve(vectors.and(rest))?;
        Ok(Self::set_up(plan, settings, estimator, method, [arena.part(vectors), arena]))
    }

    /// Returns the [`needs`](Self::needs).
    #[inline(always)]
    fn check(plan: &Plan<'a, T>, settings: &Settings, method: Method) -> Result<[Words; 2], Error> {
        let (census, levels) = (&plan.system.layout.census, context(plan, settings).finest);
        if !(settings.tolerance.is_none_or(is_positive) && settings.accuracy.is_none_or(is_positive)) {
            return Err(Error::Tolerance);
        }
        if method == Method::Diagonal && census.ungrounded > 0 {
            return Err(Error::Ungrounded);
        }
        let is_too_large = levels > MAX_LEVELS
            || slots(census, levels) >= u64::from(u32::MAX - 1)
            || (method == Method::Cycle && !frame::is_indexable(census, levels));
        if is_too_large { Err(Error::TooLarge) } else { Ok(Self::needs(census, plan.levels, method)) }
    }

    #[inline(always)]
    fn set_up(
        plan: &Plan<'a, T>,
        settings: Settings,
        estimator: Option<Estimator<T>>,
        method: Method,
        [Arena(vectors), mut arena]: [Arena<'a>; 2],
    ) -> Self {
        let (context, watch) = (context(plan, &settings), Watch::start());
        let (census, levels) = (&plan.system.layout.census, context.finest);
        let constants = arena.take::<T>(plan.system.terms.0.len());
        constants.iter_mut().zip(plan.system.terms.0).for_each(|(constant, term)| *constant = term.value);
        let store = Store::new(&plan.system, levels, &mut arena);
        let preconditioner = match method {
            Method::Cycle => {
                CYCLE.raise();
                Preconditioner::Cycle(Multigrid::new(context, plan.coarsening, store.shapes, &mut arena))
            }
            Method::Diagonal => {
                DIAGONAL.raise();
                Preconditioner::Diagonal(Diagonal::new(census, levels, &mut arena))
            }
        };
        let usual = Settings::default_tolerance::<T>();
        let for_accuracy = settings.accuracy.map_or(usual, |accuracy| smaller(usual, 1e-3 * accuracy));
        Self {
            plan: *plan,
            settings,
            tolerance: settings.tolerance.unwrap_or(for_accuracy),
            estimator,
            constants,
            driven: MaybeTerm::NONE,
            preconditioner,
            store,
            ready: 0,
            vectors,
            ungrounded: Ungrounded::new(arena.take(census.ungrounded as usize)),
            history: History::new(arena.take(History::len(census.terms) as usize)),
            progress: Progress::default(),
            is_corrupt: watch.has_seen_strays(),
        }
    }

    /// Changes a term's source, Dirichlet value, inflow, ambient or jump, or the factor of its field.
    ///
    /// The next solve reads all fields anew and goes on from the last solution, on its level, with
    /// no new set-up. It has no extrapolated values, unless [`restart`](Self::restart) is called.
    /// With an [accuracy](Settings::accuracy), which needs them, it always restarts.
    ///
    /// # Errors
    /// The term does not exist, or is a conductivity or a contact: the set-up depends on those.
    pub fn set_value(&mut self, term: TermId, value: T) -> Result<(), Error> {
        self.check_value(term)?;
        self.constants.put(term, value);
        match self.estimator {
            Some(_) => self.restart(),
            None => self.progress.data_changed(),
        }
        Ok(())
    }

    /// Restarts with the value of one term at 1, without its field, and all other data at 0; or, given
    /// `None`, with the problem's data again. If the term holds a terminal, the fluxes of the next
    /// solve are a column of the capacitance or conductance matrix.
    ///
    /// # Errors
    /// As for [`set_value`](Self::set_value).
    pub fn drive(&mut self, term: Option<TermId>) -> Result<(), Error> {
        term.into_iter().try_for_each(|term| self.check_value(term))?;
        self.driven = term.map_or(MaybeTerm::NONE, MaybeTerm::of);
        self.restart();
        Ok(())
    }

    fn check_value(&self, term: TermId) -> Result<(), Error> {
        let is_unknown = self
            .plan
            .system
            .terms
            .0
            .get(term.index())
            .is_none_or(|term| term.is_material() || term.kind == Kind::Contact);
        if is_unknown { Err(Error::Term { term, fault: Fault::Unknown }) } else { Ok(()) }
    }

    /// Makes the next solve start again from level 0, with no new set-up.
    pub fn restart(&mut self) {
        self.progress = Progress::default();
    }
}

impl<T, P> fmt::Debug for Solver<'_, T, P> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver")
            .field("levels", &self.plan.levels)
            .field("settings", &self.settings)
            .field("progress", &self.progress)
            .finish_non_exhaustive()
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
