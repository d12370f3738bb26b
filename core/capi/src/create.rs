//! Builds a solver inside the caller's buffer:
//!
//! ```text
//! | handle, solver | a callback for each term | the kernel's terms | its curves | its workspace |
//! ```

use crate::engine::{Number, Precise};
use crate::handle::Handle;
use crate::pointer::{Output, array, check_array};
use crate::problem::{Callback, KONDRA_POINTS, Problem};
use crate::status::Refusal;
use crate::status::Status::{self, *};
use core::{ptr, slice};
use kondra_core::{Curve, Mesh, Plan, Solver, Term, Word, Workspace};

/// The words of a buffer that hold the solver itself. See `KONDRA_WORDS`.
pub const KONDRA_HANDLE_WORDS: usize = 160;
/// The words of a buffer that each term takes. See `KONDRA_WORDS`.
pub const KONDRA_TERM_WORDS: usize = 11;
/// The words of a buffer that each bend takes. Add them to the workspace in `KONDRA_WORDS`.
pub const KONDRA_BEND_WORDS: usize = 4;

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
    unsafe { create(problem, |problem| problem.points_f32, buffer, words, solver, detail) }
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
    unsafe { create(problem, |problem| problem.points_f64, buffer, words, solver, detail) }
}

/// # Safety
/// As for `kondra_create_f64`.
unsafe fn create<T: Number>(
    problem: *const Problem,
    points: fn(&Problem) -> *const T,
    buffer: *mut Word,
    words: usize,
    solver: *mut *mut Handle,
    detail: *mut usize,
) -> Status {
    // SAFETY: promised by the caller.
    let (solver, detail) = unsafe { (Output::new(solver), Output::optional(detail)) };
    solver.iter().for_each(|solver| solver.set(ptr::null_mut()));
    let (solver, detail) = match (solver, detail) {
        (Ok(solver), Ok(detail)) => (solver, detail),
        (Err(status), _) | (_, Err(status)) => return status,
    };
    // SAFETY: promised by the caller.
    let outcome = unsafe { build(problem, points, buffer, words) }.map(|handle| solver.set(handle));
    let Refusal(status, number) = outcome.err().unwrap_or(KondraOk.into());
    detail.set(number);
    status
}

const fn words_of<X>() -> usize {
    assert!(align_of::<X>() <= align_of::<Word>());
    size_of::<X>().div_ceil(size_of::<Word>())
}

/// # Safety
/// As for `kondra_create_f64`.
unsafe fn build<T: Number>(
    problem: *const Problem,
    points: fn(&Problem) -> *const T,
    buffer: *mut Word,
    words: usize,
) -> Result<*mut Handle, Refusal> {
    const {
        assert!(words_of::<Handle>() + words_of::<Precise<T>>() <= KONDRA_HANDLE_WORDS);
        assert!(words_of::<Callback>() + words_of::<Term<'_, T>>() <= KONDRA_TERM_WORDS);
        assert!(words_of::<Curve<'_>>() <= KONDRA_BEND_WORDS);
    }
    check_array(buffer, words)?;
    if words > 0 {
        // SAFETY: the caller's to write. Rust may not see uninitialised words, and this also breaks
        // the seal of an earlier solver.
        unsafe { buffer.write_bytes(0, words) };
    }
    // SAFETY: promised by the caller. The plan copies what it needs of the mesh and keeps no
    // reference to it, so the mesh need not outlive this call.
    let (problem, mesh, bends) = unsafe {
        let problem = Problem::read(problem)?;
        let points = array(points(&problem).cast(), problem.point_count)?;
        let triangles = array(problem.triangles.cast(), problem.triangle_count)?;
        let bends = array(problem.bends, problem.bend_count)?;
        (problem, Mesh::new(points, triangles), bends)
    };
    // Terms and bends take more bytes in C than words here, and their bytes have been bounded.
    let before_curves = KONDRA_HANDLE_WORDS + KONDRA_TERM_WORDS * problem.term_count;
    let own = before_curves + KONDRA_BEND_WORDS * bends.len();
    let with_own = |refusal| match refusal {
        Refusal(KondraShortBuffer, workspace) => match own.checked_add(workspace) {
            Some(all) if all <= isize::MAX as usize / size_of::<Word>() => Refusal(KondraShortBuffer, all),
            _ => KondraTooLarge.into(),
        },
        other => other,
    };
    if words < own {
        // Enough to plan in, with whatever curves and points the terms turn out to have.
        let plain = Plan::words(&problem.translate(mesh, &[], &[])?);
        let points = (0..problem.term_count).map(|index| {
            // SAFETY: promised by the caller.
            let term = unsafe { problem.term(index) };
            if term.group == KONDRA_POINTS { term.member_count } else { 1 }
        });
        let words = points.fold(
            plain.saturating_add(bends.len().saturating_mul(PLANNED_BEND_WORDS)),
            usize::saturating_add,
        );
        return Err(with_own(Refusal(KondraShortBuffer, words)));
    }

    // SAFETY: by the assertions above and `words >= own`, the parts are aligned, apart and inside
    // the buffer. Each is written before it is borrowed, and the caller leaves them alone after.
    unsafe {
        let (handle, engine) = (buffer.cast::<Handle>(), buffer.add(const { words_of::<Handle>() }).cast());
        let callbacks = buffer.add(KONDRA_HANDLE_WORDS).cast::<Callback>();
        let terms = buffer.add(KONDRA_HANDLE_WORDS + const { words_of::<Callback>() } * problem.term_count);
        let terms = terms.cast::<Term<'static, T>>();
        for index in 0..problem.term_count {
            let term = problem.term(index);
            callbacks.add(index).write(term.callback());
            let term = term.translate(&*callbacks.add(index)).map_err(|status| Refusal(status, index))?;
            terms.add(index).write(term);
        }
        let curves = buffer.add(before_curves).cast::<Curve<'static>>();
        for (index, bend) in bends.iter().enumerate() {
            curves.add(index).write(bend.translate().map_err(|status| Refusal(status, index))?);
        }
        let (curves, terms) =
            (slice::from_raw_parts(curves, bends.len()), slice::from_raw_parts(terms, problem.term_count));
        let translated = problem.translate(mesh, curves, terms)?;
        let mut workspace = Workspace::new(slice::from_raw_parts_mut(buffer.add(own), words - own));
        let solver = Plan::new(&translated, &mut workspace)
            .and_then(|plan| Solver::new(&plan, problem.settings(), &mut workspace))
            .map_err(|error| with_own(error.into()))?;
        ptr::write::<Precise<T>>(engine, Precise { solver, term_count: problem.term_count });
        handle.write(Handle::new(handle, engine));
        Ok(handle)
    }
}
