//! Problems on which an estimate is easily too small, or an accuracy given up for a false cause.

use crate::{Random, assert_limit, json};
use kondra_io::{Goal, Job, Model};
use kondra_tests::{formula, open};
use std::f64::consts::PI;

/// Its edges are numbered from the bottom on.
fn square() -> Job {
    polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
}

fn polygon(points: &[[f64; 2]]) -> Job {
    Job::new(Model::polygon(points).unwrap())
}

/// The truths are from NGSolve's hp elements.
#[test]
fn the_algebraic_error_is_iterated_away_or_named() {
    let yoke = open("tests/data/faults/iron_yoke.msh").source(Some("coil"), 1.0).dirichlet("wall", 0.0);
    let yoke =
        yoke.conductivity(None, 1.0).conductivity(Some("iron"), 1e-3).accuracy(1e-5).max_memory(100_000_000);
    assert_limit(yoke.solve().unwrap().extrapolated_integral(), 1.238_427_841_75, 1e-5);
    let error = yoke.tolerance(1e-8).solve().unwrap_err();
    assert!(error.to_string().contains("give a smaller"), "{error}");
    assert!(error.report().unwrap().unknowns() < 1_000_000);

    let air = open("tests/data/faults/air_box_integral.msh")
        .axisymmetric(true)
        .dirichlet("in", 1.0)
        .dirichlet("g", 0.0);
    let report = air.accuracy(1e-3).max_memory(100_000_000).solve().unwrap();
    assert_limit(report.extrapolated_flux("in"), 16.852_254_63, 1e-3);
}

/// With u = y (1 - y) / 2, each stretch of the bottom takes half its length.
#[test]
fn a_flux_between_equal_values_converges_as_fast_as_any() {
    let job = polygon(&[[0.0, 0.0], [0.3, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).source(None, 1.0);
    let job = ["1", "2", "4"].into_iter().fold(job, |job, edge| job.dirichlet(edge, 0.0));
    let report = job.accuracy(1e-6).solve().unwrap();
    assert_limit(report.extrapolated_flux("1"), -0.15, 1e-6);
    assert!(report.unknowns() < 1_000_000, "{}", report.unknowns());
}

#[test]
fn a_robin_flux_counts_the_rounding_of_u() {
    let disc = Job::new(Model::parse(b"CURVEPOLYGON (CIRCULARSTRING (1 0, -1 0, 1 0))").unwrap());
    let job = disc.source(None, 1.0).robin("1", 1e9, 293.0).degree(2).goals([Goal::Flux("1".into())]);
    let error = job.accuracy(1e-6).solve().unwrap_err();
    assert!(error.to_string().contains("rounding allows no more"), "{error}");
    assert_limit(error.report().unwrap().extrapolated_flux("1"), -PI, 1e-3);
}

/// Between spheres of radii 1 and 3, u is 1.5 / r - 0.5.
#[test]
fn probes_beside_a_pole_are_within_their_estimates() {
    let mut random = Random(5);
    let near_pole = |_| {
        let (radius, angle) =
            (1.0 + 10_f64.powf(random.between(-4.0, -0.3)), 10_f64.powf(random.between(-3.5, -0.5)));
        [radius * angle.sin(), radius * angle.cos()]
    };
    let probes = Vec::from_iter((0..100).map(near_pole));
    let job = open("tests/data/faults/pole_probe.msh")
        .axisymmetric(true)
        .dirichlet("in", 1.0)
        .dirichlet("out", 0.0);
    for (degree, levels) in [(1, 6), (2, 3), (2, 5)] {
        let report =
            job.clone().probes(probes.clone()).remesh(true).degree(degree).levels(levels).solve().unwrap();
        for (index, &[x, y]) in probes.iter().enumerate() {
            let r = x.hypot(y);
            let truths = [1.5 / r - 0.5, -1.5 * x / r.powi(3), -1.5 * y / r.powi(3)];
            assert!(report.extrapolated_probe(index)[0].is_some());
            for (limit, truth) in report.extrapolated_probe(index).into_iter().zip(truths) {
                assert!(
                    limit.is_none_or(|(value, error)| (value - truth).abs() <= error),
                    "{limit:?} at {x}, {y}"
                );
            }
        }
    }
}

/// The energy is 0.01 times the integral of r^-1.8 over the square.
#[test]
fn a_slow_rate_of_the_data_is_counted() {
    let data = formula("r^0.1*cos(0.1*theta)");
    let job = ["1", "2", "3", "4"].into_iter().fold(square(), |job, edge| job.dirichlet(edge, data.clone()));
    assert_limit(job.solve().unwrap().extrapolated_energy(), 0.080_303_847_957_109_51, 0.5);
}

#[test]
fn an_infinite_energy_has_no_limit() {
    let job = square().dirichlet("1", formula("x < 0.3")).dirichlet("3", 0.0).degree(2);
    let report = job.solve().unwrap();
    assert!(report.extrapolated_energy().is_none() && report.extrapolated_integral().is_some());
    let error = job.accuracy(1e-3).solve().unwrap_err().to_string();
    assert!(error.contains("jump at (0.3, 0)"), "{error}");
}

#[test]
fn a_peak_is_infinite_just_where_the_data_do_not_fit_a_gradient() {
    let peak = |job: Job| {
        let report = job.peaks(["1"]).accuracy(1e-2).goals([Goal::Integral]).solve().unwrap();
        report.extrapolated_peak("1").ok_or(report.peak_position("1").unwrap())
    };
    let split = || polygon(&[[0.0, 0.0], [0.3, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).dirichlet("4", 0.0);
    assert_eq!(peak(square().dirichlet("4", 0.0).neumann("1", 1.0)), Err([0.0, 0.0]));
    assert_eq!(peak(square().dirichlet("2", 0.0).robin("1", 2.0, 1.0)), Err([1.0, 0.0]));
    assert_eq!(peak(split().neumann("1", 1.0)), Err([0.3, 0.0]));
    assert_eq!(peak(split().robin("2", 1.0, 1.0)), Err([0.3, 0.0]));
    assert_eq!(peak(split().dirichlet("1", formula("x^2 / 0.3")).dirichlet("2", 0.3)), Err([0.3, 0.0]));
    // In these u is 1 - y over k.
    assert_limit(peak(split().neumann("1", 1.0).neumann("2", 1.0)).ok(), 1.0, 1e-3);
    let held = square().conductivity(None, 2.0).dirichlet("4", formula("(1 - y) / 2")).dirichlet("3", 0.0);
    assert_limit(peak(held.neumann("1", 1.0)).ok(), 0.5, 1e-3);
}

/// A strip of height 1 across the middle of a channel of height 2 has the capacitance 4.
#[test]
fn quadratic_elements_need_few_unknowns_at_a_crack() {
    let job = open("tests/data/faults/crack.msh").dirichlet("w", 0.0).dirichlet("c", 1.0);
    let report = job.degree(2).accuracy(1e-6).goals([Goal::Energy]).solve().unwrap();
    assert_limit(report.extrapolated_energy(), 4.0, 1e-6);
    assert!(report.unknowns() < 600_000, "{}", report.unknowns());
}

#[test]
fn the_largest_solve_is_reported() {
    let job = open("tests/data/diffpair.msh").dirichlet("ground", 0.0).terminals(["p", "n"]).accuracy(1e-4);
    let [blank, driven] =
        [job.clone(), job.dirichlet("p", 1.0)].map(|job| json(job.solve().unwrap().to_json()));
    assert!(blank["levels"].as_u64() >= Some(4) && blank["levels"].as_u64() <= driven["levels"].as_u64());
    assert!(blank["workspace_bytes"].as_u64() > blank["unknowns"].as_u64().map(|unknowns| 16 * unknowns));
}

#[test]
fn a_large_model_has_an_estimate_unless_memory_forbids() {
    let teeth = (0..=8000).map(|k| [f64::from(k), f64::from(k % 2)]);
    let job = polygon(&Vec::from_iter(teeth.chain([[8000.0, 4.0], [0.0, 4.0]])))
        .source(None, 1.0)
        .dirichlet("8002", 0.0);
    let report = job.solve().unwrap();
    assert!(report.levels() == 2 && report.unknowns() > 400_000 && report.extrapolated_energy().is_some());
    let bytes = json(report.to_json())["workspace_bytes"].as_u64().unwrap();
    assert_eq!(job.max_memory(bytes - 1).solve().unwrap().levels(), 1);
}
