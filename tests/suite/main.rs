//! Whole jobs, checked against exact solutions and published figures.

mod bounds;
mod curves;
mod engineering;
mod estimates;
mod faults;
mod fitting;
mod invariance;
mod layers;
mod library;
mod lines;
mod many;
mod method;
mod open;
mod physics;
mod problem_files;
mod seams;
mod shapes;

use serde_json::Value;

/// Knuth's linear congruential generator.
struct Random(u64);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        low + (high - low) * (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// Opens a problem file of this text, after its `format`.
fn written(text: &str) -> Result<kondra_io::Job, kondra_io::Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("problem.toml"), format!("format = 1\n{text}")).unwrap();
    kondra_io::Job::open(folder.path().join("problem.toml"))
}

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

/// Solves to an accuracy, whose estimate must cover the true energy. Returns the report.
#[track_caller]
fn assert_true_energy(job: &kondra_io::Job, energy: f64, accuracy: f64) -> Value {
    let report = json(job.clone().accuracy(accuracy).solve().unwrap().to_json());
    let estimate = report["estimated_error"]["energy"].as_f64().unwrap();
    assert_near(report["extrapolated"]["energy"].clone(), energy, estimate + 1e-9 * energy);
    report
}

/// Checks that an estimate holds, and is within a share of the truth.
#[track_caller]
fn assert_limit(limit: Option<(f64, f64)>, truth: f64, within: f64) {
    let (value, error) = limit.expect("there is no limit");
    assert!(
        (value - truth).abs() <= error && error <= 1.001 * within * truth.abs(),
        "{value} ± {error:e} for {truth}"
    );
}
