//! Fits a mesh to a model, which must keep every group's measure and leave a problem that can be planned.
//!
//! The last byte picks the data. The rest is a file; or after a zero byte, rings on a grid that are
//! parted by zero bytes, and may be squeezed into thin layers; or after a byte 1, rings with arcs.
#![no_main]

use kondra_fuzz::{curved_ring, grid_points};
use kondra_io::{Expression, Job, Model};
use std::num::NonZero;

/// Larger meshes would only slow the search.
const MOST_TRIANGLES: usize = 3000;

const DATA: [&str; 4] =
    ["1", "hypot(x - 0.7, y - 0.5) < 0.3", "abs(x - y) + (x > 0.4)", "exp(-1e3 * ((x - 0.6)^2 + y^2))"];

fn model(bytes: &[u8], squeeze: f64) -> Option<Model> {
    let straight = |ring: &[u8]| {
        let points = grid_points(ring);
        let closed = points.iter().chain(points.first()).map(|[x, y]| format!("{x} {}", squeeze * y));
        format!("({})", Vec::from_iter(closed).join(", "))
    };
    let rings = |rest: &[u8], written: &dyn Fn(&[u8]) -> String| {
        Vec::from_iter(rest.split(|&byte| byte == 0).take(4).map(written)).join(", ")
    };
    match bytes {
        [0, rest @ ..] => Model::parse(format!("POLYGON ({})", rings(rest, &straight)).as_bytes()).ok(),
        [1, rest @ ..] => Model::parse(format!("MULTICURVE ({})", rings(rest, &curved_ring)).as_bytes()).ok(),
        file => Model::parse(file).ok(),
    }
}

/// The numbers that follow a key in a report's JSON.
fn numbers(json: &str, key: &str) -> Vec<f64> {
    let values = json.lines().filter_map(|line| line.trim().strip_prefix(key));
    values.map(|value| value.trim_matches([' ', ':', ',']).parse().unwrap_or(f64::NAN)).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_last() else { return };
    let squeeze = if choice & 16 == 0 { 1.0 } else { 0.02 };
    let Some(model) = model(bytes, squeeze).filter(|model| model.triangles().len() <= MOST_TRIANGLES) else {
        return;
    };
    let measures: Vec<_> = model.groups().iter().map(|group| group.measure()).collect();
    let [source, value] =
        [choice & 3, choice >> 2 & 3].map(|k| DATA[usize::from(k)].parse::<Expression>().unwrap());
    let job = Job::new(model).source(None, source).dirichlet("all", value).threads(NonZero::<usize>::MIN);
    match job.remesh(true).levels(1).info() {
        Ok(info) => {
            let (json, text) = (info.to_json(), info.to_string());
            // A spline is fitted anew, and so is the tip of a cusp.
            let slack = if text.contains("interpolated") { 1e-2 } else { 1e-6 };
            let size = measures.iter().fold(0.0, |most: f64, &measure| most.max(measure));
            for (fitted, read) in numbers(&json, "\"measure\"").into_iter().zip(measures) {
                assert!((fitted - read).abs() <= slack * size, "{read} became {fitted}");
            }
        }
        // Only curves can cross after the reader has let them pass.
        Err(error) => assert!(!error.to_string().contains("overlaps a neighbour"), "{error}"),
    }
});
