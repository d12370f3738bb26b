//! Builds a solver from a stored plan, with none of the planner's code.

use crate::built::{self, built_with};
use crate::create::{build, report};
use crate::engine::Number;
use crate::handle::Handle;
use crate::pointer::{array, check};
use crate::problem::Problem;
use crate::status::{Refusal, Status};
use kondra_core::{Plan, Solver, Word};

/// A problem with what planning has found for it, in one precision. `kondra embed` writes it.
#[repr(C)]
pub struct StoredPlan {
    /// Only the values and fields of its sources and conditions may differ from those that were planned.
    pub problem: *const Problem,
    /// The plan.
    pub words: *const u64,
    /// How many words those are.
    pub word_count: usize,
}

impl StoredPlan {
    /// # Safety
    /// If it is aligned and not null, `plan` must be readable, and its words must stay valid and unchanged.
    pub(crate) unsafe fn read(plan: *const Self) -> Result<(*const Problem, &'static [Word]), Status> {
        check(plan)?;
        // SAFETY: promised by the caller.
        unsafe { Ok(((*plan).problem, array((*plan).words, (*plan).word_count)?)) }
    }
}

/// Like `kondra_restore_f64`, in single precision.
///
/// # Safety
/// As for `kondra_restore_f64`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_restore_f32(
    plan: *const StoredPlan,
    buffer: *mut u64,
    words: usize,
    solver: *mut *mut Handle,
    detail: *mut usize,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe { report(solver, detail, || restore::<f32, false>(plan, buffer, words)) }
}

/// Like `kondra_create_f64`, from a stored plan. It takes less flash and a shorter buffer.
///
/// # Safety
/// As for `kondra_create_f64`. The plan's words too must stay valid while the solver is in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_restore_f64(
    plan: *const StoredPlan,
    buffer: *mut u64,
    words: usize,
    solver: *mut *mut Handle,
    detail: *mut usize,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe { report(solver, detail, || restore::<f64, false>(plan, buffer, words)) }
}

/// Like `kondra_restore_plain_f64`, in single precision.
///
/// # Safety
/// As for `kondra_restore_f64`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_restore_plain_f32(
    plan: *const StoredPlan,
    buffer: *mut u64,
    words: usize,
    solver: *mut *mut Handle,
    detail: *mut usize,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe { report(solver, detail, || restore::<f32, true>(plan, buffer, words)) }
}

/// Like `kondra_restore_f64`, with the matrix's diagonal in place of the multigrid cycle. It takes the least memory
/// and many more iterations. Only the last level is solved, so nothing can be extrapolated.
///
/// # Safety
/// As for `kondra_restore_f64`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_restore_plain_f64(
    plan: *const StoredPlan,
    buffer: *mut u64,
    words: usize,
    solver: *mut *mut Handle,
    detail: *mut usize,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe { report(solver, detail, || restore::<f64, true>(plan, buffer, words)) }
}

/// # Safety
/// As for `kondra_restore_f64`.
unsafe fn restore<T: Number, const IS_PLAIN: bool>(
    plan: *const StoredPlan,
    buffer: *mut Word,
    words: usize,
) -> Result<*mut Handle, Refusal> {
    built_with(if IS_PLAIN { cfg!(feature = "plain") } else { built::CYCLE })?;
    built_with(built::has_precision::<T>())?;
    // SAFETY: promised by the caller.
    unsafe {
        let (problem, stored) = StoredPlan::read(plan)?;
        build::<T>(
            problem,
            buffer,
            words,
            |_| Ok(0),
            |problem, settings, workspace| {
                let plan = &Plan::restore(problem, stored, workspace)?;
                if IS_PLAIN {
                    Solver::plain(plan, settings, workspace)
                } else {
                    Solver::new(plan, settings, workspace)
                }
            },
        )
    }
}
