//! Builds a solver inside the caller's buffer.

use crate::buffer::{self, KONDRA_HANDLE_WORDS, after, words_of};
use crate::built::{self, built_with};
use crate::engine::{Number, Precise};
use crate::handle::Handle;
use crate::pointer::Output;
use crate::problem::{KONDRA_POINTS, Problem};
use crate::status::Refusal;
use crate::status::Status::{self, *};
use core::{ptr, slice};
use kondra_core::{self as kernel, Plan, Settings, Solver, Word, Workspace};

/// A bend and the maps of the triangles beside it take fewer words than this in a plan.
const PLANNED_BEND_WORDS: usize = 192;

/// Like `kondra_create_f64`, in single precision and from `points_f32`.
///
/// # Safety
/// As for `kondra_create_f64`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_create_f32(
    problem: *const Problem,
    buffer: *mut u64,
    words: usize,
    solver: *mut *mut Handle,
    detail: *mut usize,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe { report(solver, detail, || create::<f32>(problem, buffer, words)) }
}

/// Checks a problem and sets up a solver for it in `buffer`, whose contents do not matter.
///
/// On failure `*solver` is null, and `*detail`, unless `detail` is null, is what the status names.
/// To size a buffer at run time, start with null and 0, and on `KONDRA_SHORT_BUFFER` try again with
/// `*detail` words. The third call at the latest has enough.
///
/// # Safety
/// While the solver is in use, the buffer must stay in place and be left alone, and the members of
/// the terms, their fields and contexts must stay valid. The rest of the problem is not needed
/// again. Nothing else that is passed may lie inside the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_create_f64(
    problem: *const Problem,
    buffer: *mut u64,
    words: usize,
    solver: *mut *mut Handle,
    detail: *mut usize,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe { report(solver, detail, || create::<f64>(problem, buffer, words)) }
}

/// # Safety
/// As for `kondra_create_f64`.
unsafe fn create<T: Number>(
    problem: *const Problem,
    buffer: *mut Word,
    words: usize,
) -> Result<*mut Handle, Refusal> {
    built_with(built::PLANNER && built::CYCLE && built::has_precision::<T>())?;
    // Enough to plan in, with whatever curves and points the terms turn out to have.
    let guess = |problem: &Problem| {
        // SAFETY: promised by the caller.
        let (plain, term) =
            (unsafe { problem.translate::<T>(&[], &[]) }?, |index| unsafe { problem.term(index) });
        let points = (0..problem.term_count)
            .map(term)
            .map(|term| if term.group == KONDRA_POINTS { term.member_count } else { 1 });
        let bends = problem.bend_count.saturating_mul(PLANNED_BEND_WORDS);
        Ok(points.fold(Plan::words(&plain).saturating_add(bends), usize::saturating_add))
    };
    // SAFETY: promised by the caller. The plan copies what it needs of the mesh and keeps no reference to it.
    unsafe {
        build::<T>(problem, buffer, words, guess, |problem, settings, workspace| {
            Solver::new(&Plan::new(problem, workspace)?, settings, workspace)
        })
    }
}

/// Hands the caller a new solver, or the reason why there is none.
///
/// # Safety
/// `solver` must be writable, and `detail` too unless it is null.
pub(crate) unsafe fn report(
    solver: *mut *mut Handle,
    detail: *mut usize,
    make: impl FnOnce() -> Result<*mut Handle, Refusal>,
) -> Status {
    // SAFETY: promised by the caller.
    let (solver, detail) = unsafe { (Output::new(solver), Output::optional(detail)) };
    solver.iter().for_each(|solver| solver.set(ptr::null_mut()));
    let (solver, detail) = match (solver, detail) {
        (Ok(solver), Ok(detail)) => (solver, detail),
        (Err(status), _) | (_, Err(status)) => return status,
    };
    let Refusal(status, number) = make().map(|handle| solver.set(handle)).err().unwrap_or(KondraOk.into());
    detail.set(number);
    status
}

/// `guess` gives the workspace to try next, if the buffer does not even hold the problem.
///
/// # Safety
/// As for `kondra_create_f64`.
pub(crate) unsafe fn build<T: Number>(
    problem: *const Problem,
    buffer: *mut Word,
    words: usize,
    guess: impl FnOnce(&Problem) -> Result<usize, Status>,
    make: impl FnOnce(
        &kernel::Problem<'static, T>,
        Settings,
        &mut Workspace<'static>,
    ) -> Result<Solver<'static, T>, kernel::Error>,
) -> Result<*mut Handle, Refusal> {
    const { assert!(words_of::<Handle>() + words_of::<Precise<T>>() <= KONDRA_HANDLE_WORDS) };
    // SAFETY: promised by the caller.
    let problem = unsafe { buffer::clear(buffer, words).and_then(|()| Problem::read(problem)) }?;
    let own = KONDRA_HANDLE_WORDS + problem.copy_words();
    if words < own {
        return Err(after(own, Refusal(KondraShortBuffer, guess(&problem)?)));
    }
    // SAFETY: by the assertion above and `words >= own`, the parts are aligned, apart and inside the buffer, and the
    // caller leaves them alone.
    unsafe {
        let (handle, engine) = (buffer.cast::<Handle>(), buffer.add(const { words_of::<Handle>() }).cast());
        let copy = problem.copy(buffer.add(KONDRA_HANDLE_WORDS))?;
        let mut workspace = Workspace::new(slice::from_raw_parts_mut(buffer.add(own), words - own));
        let solver = make(&copy, problem.settings()?, &mut workspace).map_err(|error| after(own, error))?;
        ptr::write::<Precise<T>>(engine, Precise { solver, term_count: problem.term_count });
        handle.write(Handle::new(handle, engine));
        Ok(handle)
    }
}
