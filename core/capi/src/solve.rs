//! Solving, at once or in a control loop.

use crate::handle::Handle;
use crate::status::Status::{self, KondraOk};

/// Solves to the end.
///
/// # Safety
/// `solver` must be null or point to readable memory. This holds for all functions that take one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_solve(solver: *mut Handle) -> Status {
    // SAFETY: promised by the caller.
    unsafe { kondra_advance(solver, u32::MAX) }
}

/// Like `kondra_solve`, but returns `KONDRA_PAUSED` after at most `iterations` over all levels.
/// The solution so far can be read, and the next call resumes.
///
/// # Safety
/// As for `kondra_solve`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_advance(solver: *mut Handle, iterations: u32) -> Status {
    // SAFETY: promised by the caller.
    unsafe { Handle::with(solver, |engine| Ok(engine.advance(iterations))) }
}

/// Changes the `value` of a term that is not a conductivity. The next solve reads all fields anew,
/// and goes on from the last solution with no new set-up. With an `accuracy`, it restarts.
///
/// # Safety
/// As for `kondra_solve`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_set_value(solver: *mut Handle, term: u32, value: f64) -> Status {
    // SAFETY: promised by the caller.
    unsafe { Handle::with(solver, |engine| engine.set_value(term, value).map(|()| KondraOk)) }
}

/// Makes the next solve start from level 0, so that it can be extrapolated, with no new set-up.
///
/// # Safety
/// As for `kondra_solve`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_restart(solver: *mut Handle) -> Status {
    // SAFETY: promised by the caller.
    unsafe {
        Handle::with(solver, |engine| {
            engine.restart();
            Ok(KondraOk)
        })
    }
}

/// For `kondra_drive`: no term.
pub const KONDRA_NO_TERM: u32 = 0xffff_ffff;

/// Restarts with the value of one term at 1, without its field, and all other data at 0; or, given
/// `KONDRA_NO_TERM`, with the problem's data again. If the term holds a terminal, the fluxes of the
/// next solve are a column of the capacitance or conductance matrix.
///
/// # Safety
/// As for `kondra_solve`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_drive(solver: *mut Handle, term: u32) -> Status {
    let term = Some(term).filter(|&term| term != KONDRA_NO_TERM);
    // SAFETY: promised by the caller.
    unsafe { Handle::with(solver, |engine| engine.drive(term).map(|()| KondraOk)) }
}
