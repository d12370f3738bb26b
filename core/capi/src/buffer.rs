//! The caller's buffer, and the kernel's copy of a problem in it:
//!
//! ```text
//! | handle, solver | a callback for each term | the kernel's terms | its curves | its workspace |
//! ```

use crate::engine::Number;
use crate::pointer::{array, check_array};
use crate::problem::{Callback, Problem};
use crate::status::Refusal;
use crate::status::Status::{self, *};
use core::slice;
use kondra_core::{self as kernel, Curve, Term, Word};

/// The words of a buffer that hold the solver itself. See `KONDRA_WORDS`.
pub const KONDRA_HANDLE_WORDS: usize = 160;
/// The words of a buffer that each term takes. See `KONDRA_WORDS`.
pub const KONDRA_TERM_WORDS: usize = 11;
/// The words of a buffer that each bend takes. Add them to the workspace in `KONDRA_WORDS`.
pub const KONDRA_BEND_WORDS: usize = 4;

pub(crate) const fn words_of<X>() -> usize {
    assert!(align_of::<X>() <= align_of::<Word>());
    size_of::<X>().div_ceil(size_of::<Word>())
}

/// Rust may not see uninitialised words, and this also breaks the seal of an earlier solver.
///
/// # Safety
/// If it passes the checks, the buffer must be the caller's to write.
pub(crate) unsafe fn clear(buffer: *mut Word, words: usize) -> Result<(), Status> {
    check_array(buffer, words)?;
    if words > 0 {
        // SAFETY: promised by the caller.
        unsafe { buffer.write_bytes(0, words) };
    }
    Ok(())
}

/// Turns a workspace that is too short into a buffer that is, which has so many words before it.
pub(crate) fn after(own: usize, refusal: impl Into<Refusal>) -> Refusal {
    match refusal.into() {
        Refusal(KondraShortBuffer, workspace) => match own.checked_add(workspace) {
            Some(all) if all <= isize::MAX as usize / size_of::<Word>() => Refusal(KondraShortBuffer, all),
            _ => KondraTooLarge.into(),
        },
        other => other,
    }
}

impl Problem {
    /// Terms and bends take more bytes in C than words here, and `read` has bounded their bytes.
    pub(crate) fn copy_words(&self) -> usize {
        KONDRA_TERM_WORDS * self.term_count + KONDRA_BEND_WORDS * self.bend_count
    }

    /// # Safety
    /// `place` must have [`copy_words`](Self::copy_words) that are left alone while the result is in use, and all
    /// that the problem points to must stay valid as long.
    pub(crate) unsafe fn copy<T: Number>(
        &self,
        place: *mut Word,
    ) -> Result<kernel::Problem<'static, T>, Refusal> {
        const {
            assert!(words_of::<Callback>() + words_of::<Term<'_, T>>() <= KONDRA_TERM_WORDS);
            assert!(words_of::<Curve<'_>>() <= KONDRA_BEND_WORDS);
        }
        // SAFETY: by the assertions above, the parts are aligned, apart and inside those words. Each is written
        // before it is borrowed.
        unsafe {
            let callbacks = place.cast::<Callback>();
            let terms =
                place.add(const { words_of::<Callback>() } * self.term_count).cast::<Term<'static, T>>();
            for index in 0..self.term_count {
                let term = self.term(index);
                callbacks.add(index).write(term.callback());
                let term = term.translate(&*callbacks.add(index)).map_err(|status| Refusal(status, index))?;
                terms.add(index).write(term);
            }
            let curves = place.add(KONDRA_TERM_WORDS * self.term_count).cast::<Curve<'static>>();
            for (index, bend) in array(self.bends, self.bend_count)?.iter().enumerate() {
                curves.add(index).write(bend.translate().map_err(|status| Refusal(status, index))?);
            }
            Ok(self.translate(
                slice::from_raw_parts(curves, self.bend_count),
                slice::from_raw_parts(terms, self.term_count),
            )?)
        }
    }
}
