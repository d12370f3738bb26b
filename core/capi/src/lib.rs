//! The C interface of `kondra-core`, and the only part of kondra with `unsafe`.
//!
//! It is built to grow: the solver is opaque, the two structs carry their sizes and take zero for
//! every default, and kinds and quantities are plain numbers. Numbers cross it as `double` in
//! both precisions, so that only creation and bounds exist twice, and a program links just the solver that it makes.

#![no_std]

mod bound;
mod buffer;
mod built;
mod create;
mod engine;
mod handle;
mod part;
mod pointer;
mod problem;
mod quantity;
mod restore;
mod results;
mod solve;
mod status;

/// Optimised builds cannot reach this, as `tests/link-proof` shows, and so do not need `abort`.
#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn abort() -> !;
    }
    abort()
}
