//! Guaranteed bounds, from the two plans that `kondra embed --bounds` writes.

use crate::buffer;
use crate::built::{self, built_with};
use crate::engine::Number;
use crate::pointer::Output;
use crate::problem::{KONDRA_CONTACT, Problem};
use crate::quantity::{KONDRA_ENERGY, KONDRA_FLUX, KONDRA_INTEGRAL, KONDRA_POTENTIAL};
use crate::restore::StoredPlan;
use crate::status::Refusal;
use crate::status::Status::{self, *};
use core::slice;
use kondra_core::{Bounded, Group, Plan, Prover, TermId, Word, Workspace};

/// Like `kondra_bound_f64`, from solves in single precision, for the problem as that rounds it.
///
/// # Safety
/// As for `kondra_bound_f64`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_bound_f32(
    plan: *const StoredPlan,
    conjugate: *const StoredPlan,
    quantity: u32,
    term: u32,
    buffer: *mut u64,
    words: usize,
    bounds: *mut f64,
) -> Status {
    // SAFETY: promised by the caller.
    let outcome = unsafe { bound::<f32>([plan, conjugate], (quantity, term), buffer, words, bounds) };
    outcome.map_or_else(|Refusal(status, _)| status, |()| KondraOk)
}

/// Proves a lower and an upper bound of the true energy, integral, flux or potential, for the values in the plan's problem.
///
/// It solves anew, and overwrites any solver in `buffer`. One bit that flips there meanwhile can widen the interval,
/// have it refused or crash the call, but cannot make it false.
///
/// # Safety
/// `bounds` must be writable for two numbers. Nothing else that is passed may lie inside the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_bound_f64(
    plan: *const StoredPlan,
    conjugate: *const StoredPlan,
    quantity: u32,
    term: u32,
    buffer: *mut u64,
    words: usize,
    bounds: *mut f64,
) -> Status {
    // SAFETY: promised by the caller.
    let outcome = unsafe { bound::<f64>([plan, conjugate], (quantity, term), buffer, words, bounds) };
    outcome.map_or_else(|Refusal(status, _)| status, |()| KondraOk)
}

/// # Safety
/// As for `kondra_bound_f64`.
unsafe fn bound<T: Number>(
    [plan, conjugate]: [*const StoredPlan; 2],
    (quantity, term): (u32, u32),
    buffer: *mut Word,
    words: usize,
    bounds: *mut f64,
) -> Result<(), Refusal> {
    built_with(built::BOUNDS && built::has_precision::<T>())?;
    let terms = [TermId::new(term)];
    let quantity = match quantity {
        KONDRA_ENERGY => Bounded::Energy,
        KONDRA_INTEGRAL => Bounded::Integral(Group::DOMAIN),
        KONDRA_FLUX => Bounded::Flux(&terms),
        KONDRA_POTENTIAL => Bounded::Potential(terms[0]),
        _ => return Err(KondraBadQuantity.into()),
    };
    // SAFETY: promised by the caller. The two copies and the workspace are apart, and inside the buffer.
    unsafe {
        let (bounds, (own, stored), (other, its)) =
            (Output::new(bounds.cast())?, StoredPlan::read(plan)?, StoredPlan::read(conjugate)?);
        let (own, other) = (Problem::read(own)?, Problem::read(other)?);
        buffer::clear(buffer, words)?;
        let (first, both) = (own.copy_words(), own.copy_words() + other.copy_words());
        let rest = words.checked_sub(both).filter(|_| words > 0).ok_or(KondraShortBuffer)?;
        let (problem, conjugate) = (own.copy::<T>(buffer)?, other.copy::<T>(buffer.add(first))?);
        let restore = |problem, stored| Plan::restore(problem, stored, &mut Workspace::new(&mut []));
        let (plan, conjugate) = (restore(&problem, stored)?, restore(&conjugate, its)?);
        let found = Prover::new(&problem, &plan, &conjugate)
            .find(quantity, slice::from_raw_parts_mut(buffer.add(both), rest))?;
        // The check trusts the copy of the problem, so that must still be what the caller stated.
        let is_kept = (0..own.term_count).zip(problem.values()).all(|(index, value)| {
            let stated = own.term(index);
            stated.kind == KONDRA_CONTACT || value == T::rounded(stated.value)
        });
        let is_intact = is_kept && restore(&problem, stored).is_ok();
        is_intact.then(|| bounds.set(found)).ok_or(KondraCorrupt.into())
    }
}
