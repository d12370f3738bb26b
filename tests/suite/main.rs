//! Whole jobs, checked against exact solutions and published figures.

mod layers;
mod method;
mod physics;
mod problem_files;

use serde_json::Value;

fn json(text: String) -> Value {
    serde_json::from_str(&text).unwrap()
}

#[track_caller]
fn assert_near(found: impl Into<Value>, wanted: f64, tolerance: f64) {
    let found = found.into();
    assert!(
        found.as_f64().is_some_and(|found| (found - wanted).abs() <= tolerance),
        "{found} is not {wanted} ± {tolerance:e}"
    );
}
