//! Reading a solution. A call that is refused leaves its outputs as they were.

use crate::engine::precisely;
use crate::handle::Handle;
use crate::pointer::Output;
use crate::status::Status::{self, KondraNullPointer, KondraOk};
use core::ffi::c_void;

/// Takes a node's position and value. It must return, and not leave by `longjmp` or an exception.
pub type NodeVisitor = Option<unsafe extern "C" fn(context: *mut c_void, x: f64, y: f64, u: f64)>;

/// Reads a quantity of the last solution. `term` counts only for `KONDRA_FLUX` and `KONDRA_POTENTIAL`.
///
/// # Safety
/// `value` must be writable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_get(
    solver: *mut Handle,
    quantity: u32,
    term: u32,
    value: *mut f64,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe {
        Handle::with(solver, |engine| {
            Output::new(value)?.set(engine.get(quantity, term)?);
            Ok(KondraOk)
        })
    }
}

/// Estimates the limit of the energy, the integral, a flux or a potential under refinement, and how
/// far off that may be in its own units.
///
/// # Safety
/// `value` must be writable, and `error` too unless it is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_extrapolate(
    solver: *mut Handle,
    quantity: u32,
    term: u32,
    value: *mut f64,
    error: *mut f64,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe {
        Handle::with(solver, |engine| {
            let (value, error) = (Output::new(value)?, Output::optional(error)?);
            let estimate = precisely!(engine, |own| own.extrapolate(quantity, term))?;
            value.set(estimate.value);
            error.set(estimate.error);
            Ok(KondraOk)
        })
    }
}

/// Reads u and its gradient at a point of the closed domain.
///
/// # Safety
/// `value` must be writable, and `gradient` null or writable for two numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_probe(
    solver: *mut Handle,
    x: f64,
    y: f64,
    value: *mut f64,
    gradient: *mut f64,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe {
        Handle::with(solver, |engine| {
            let (value, gradient) = (Output::new(value)?, Output::optional(gradient.cast::<[f64; 2]>())?);
            let probe = engine.probe([x, y])?;
            value.set(probe.0);
            gradient.set(probe.1);
            Ok(KondraOk)
        })
    }
}

/// Calls `visit` once for each node of the level that was reached, always in the same order.
///
/// # Safety
/// `visit` must be callable with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_visit_nodes(
    solver: *mut Handle,
    visit: NodeVisitor,
    context: *mut c_void,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe {
        Handle::with(solver, |engine| {
            let visit = visit.ok_or(KondraNullPointer)?;
            precisely!(engine, |own| own.visit_nodes(&mut |[x, y], u| visit(context, x, y, u)))
                .map(|()| KondraOk)
        })
    }
}
