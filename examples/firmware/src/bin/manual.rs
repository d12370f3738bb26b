//! The snippets of `docs/embedding.md`, one after the other. The script `run` copies them out.

#![cfg_attr(target_os = "none", no_std, no_main)]

use firmware::generated::manual as bracket;
use firmware::{Outcome, expect, show};
use kondra_core::*;

/// What the page's `?` may pass up.
struct Failure;

impl<E: core::error::Error> From<E> for Failure {
    fn from(_: E) -> Self {
        Self
    }
}

firmware::main!(run());

fn run() -> Outcome {
    let snippets = || Ok::<_, Failure>(include!("../generated/snippets.rs"));
    let (heat, [lower, upper]) = snippets().map_err(|Failure| "a snippet fails")?;
    show("f32", "heat", heat.to_bits());
    // All that the chip feeds in leaves through the foot.
    expect(heat, -100.0, 1e-3, "the heat flow is wrong")?;
    expect(lower, upper, 1e-3, "the interval is wide")
}
