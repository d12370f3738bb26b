//! Guaranteed intervals, against closed forms and published figures.

use crate::{Random, json};
use kondra_io::{ErrorKind, Goal, Job, Model};
use kondra_tests::{formula, open};
use std::f64::consts::{LN_2, TAU};

const L_SHAPE: f64 = 0.214_075_802_686_6;

#[track_caller]
fn assert_holds(interval: Option<[f64; 2]>, truth: f64, within: f64) {
    let [lower, upper] = interval.expect("there is no bound");
    assert!(
        lower <= truth && truth <= upper && upper - lower <= 2.0 * within * truth.abs(),
        "{truth} and {interval:?}"
    );
}

fn rectangle(width: f64, height: f64) -> Job {
    Job::new(Model::polygon(&[[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]).unwrap())
        .bounds(true)
}

#[test]
fn the_l_shape_is_proved_on_every_level_and_to_an_accuracy() {
    let job = open("examples/lshape.msh").bounds(true);
    for (degree, level) in [(1, 0), (1, 1), (1, 4), (2, 0), (2, 3)] {
        let report = job.clone().degree(degree).levels(level).solve().unwrap();
        assert_holds(report.bounds().unwrap().energy(), L_SHAPE, if level > 2 { 0.02 } else { 2.0 });
    }
    let report = job.accuracy(1e-7).solve().unwrap();
    assert_holds(report.bounds().unwrap().integral(), L_SHAPE, 1e-7);
    assert!(report.bounds().unwrap().is_proved() && report.unknowns() < 200_000);
}

#[test]
fn a_run_that_falls_short_still_holds_the_truth() {
    let job = open("examples/lshape.msh").bounds(true);
    for job in [job.clone().levels(5).max_iterations(1), job.accuracy(1e-10).max_memory(5_000_000)] {
        let error = job.solve().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unfinished, "{error}");
        assert_holds(error.report().unwrap().bounds().unwrap().energy(), L_SHAPE, 1.0);
    }
}

/// Along a rod, u is a parabola.
#[test]
fn seeded_rods_have_their_fluxes_and_means() {
    let mut random = Random(25);
    for degree in [1, 2, 1, 2, 1, 2] {
        let [length, k, f, held, h, ambient] = [(); 6].map(|()| random.between(0.3, 3.0));
        let job = rectangle(length, 1.0)
            .conductivity(None, k)
            .source(None, f)
            .dirichlet("4", held)
            .robin("2", h, ambient);
        let slope = (f * length + h * (ambient - held + f * length * length / (2.0 * k))) / (k + h * length);
        let report = job.means(["1"]).degree(degree).accuracy(1e-3).solve().unwrap();
        let (bounds, mean) =
            (report.bounds().unwrap(), held + slope * length / 2.0 - f * length * length / (6.0 * k));
        // The closed forms have a rounding of their own.
        let widened =
            |interval: Option<[f64; 2]>| interval.map(|[lower, upper]| [lower - 1e-13, upper + 1e-13]);
        assert_holds(widened(bounds.flux("4")), -k * slope, 1e-3);
        assert_holds(widened(bounds.flux("2")), k * slope - f * length, 1e-3);
        assert_holds(widened(bounds.mean("1")), mean, 1e-3);
        assert_holds(widened(bounds.integral()), mean * length, 1e-3);
        assert!(bounds.energy().is_none() && report.extrapolated_energy().is_some());
        assert!(report.warnings().iter().any(|line| line.contains("energy") && line.contains("Robin")));
    }
}

/// Between radii 1 and 2 the capacitance is 2 pi / ln 2.
#[test]
fn curves_are_bounded_but_not_proved() {
    let ring =
        Model::parse(b"CURVEPOLYGON (CIRCULARSTRING (2 0, -2 0, 2 0), CIRCULARSTRING (1 0, -1 0, 1 0))")
            .unwrap();
    let job = Job::new(ring).dirichlet("1", 0.0).bounds(true).accuracy(1e-6);
    let report = job.clone().floating("2", 3.0).solve().unwrap();
    assert_holds(report.bounds().unwrap().floating("2"), 3.0 * LN_2 / TAU, 1e-6);
    assert!(!report.bounds().unwrap().is_proved() && report.to_string().contains("not proved"));
    assert_holds(job.terminals(["2"]).solve().unwrap().bounds().unwrap().matrix(0, 0), TAU / LN_2, 1e-6);
}

/// A strip of height 1 across the middle of a long channel of height 2 has the capacitance 4.
#[test]
fn a_conductor_of_no_thickness_is_bounded() {
    let job = open("tests/data/faults/crack.msh")
        .dirichlet("w", 0.0)
        .dirichlet("c", 1.0)
        .bounds(true)
        .accuracy(1e-5);
    assert_holds(job.goals([Goal::Flux("c".into())]).solve().unwrap().bounds().unwrap().flux("c"), 4.0, 1e-5);
}

#[test]
fn what_has_no_bound_says_why_and_keeps_its_estimate() {
    let touching = rectangle(1.0, 1.0).source(None, 1.0).dirichlet("1", 0.0).dirichlet("2", 0.0);
    for (job, why) in [
        (rectangle(1.0, 1.0).source(None, formula("exp(x)")), "formula"),
        (rectangle(1.0, 1.0).axisymmetric(true), "axis"),
        (rectangle(1.0, 1.0).probes([[0.3, 0.3]]).goals([Goal::Probes]), "at a point"),
        (touching, "touch at (1, 0)"),
    ] {
        let report = job.solve().unwrap();
        assert_eq!(
            report.warnings().iter().filter(|line| line.contains(why)).count(),
            1,
            "{:?}",
            report.warnings()
        );
        let (bounds, flux) = (json(report.to_json())["bounds"].take(), report.extrapolated_flux("1"));
        assert!(
            bounds["flux"]["1"].is_null()
                && bounds["max"].is_null()
                && report.extrapolated_energy().is_some()
        );
        assert!(flux.is_none_or(|(value, error)| (value + 0.5).abs() <= error && error < 1e-4));
        assert!(
            report.probes().len() == 0
                || report.extrapolated_probe(0)[0].is_some_and(|(u, error)| error < 1e-4 * u)
        );
    }
    assert!(json(open("examples/lshape.msh").levels(1).solve().unwrap().to_json())["bounds"].is_null());
}

#[test]
fn the_printed_digits_hold_the_interval() {
    let mut random = Random(3);
    for _ in 0..20 {
        let source = 10_f64.powf(random.between(-9.0, 9.0));
        let report = open("examples/lshape.msh").source(None, source).bounds(true).levels(2).solve().unwrap();
        let ([lower, upper], summary) = (report.bounds().unwrap().energy().unwrap(), report.to_string());
        let line = summary.lines().find(|line| line.contains("energy")).unwrap();
        let numbers: Vec<f64> = line.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        assert!(
            numbers[0] - numbers[1] <= lower
                && upper <= numbers[0] + numbers[1]
                && numbers[1] < 0.6 * (upper - lower),
            "{line}"
        );
    }
}
