//! Periodic pairs and contacts, against closed forms and hp elements.

use crate::{Random, assert_limit, assert_near, json};
use kondra_io::{Goal, Job, Model};
use kondra_tests::{formula, open};
use std::f64::consts::PI;

fn polygon(points: &[[f64; 2]]) -> Job {
    Job::new(Model::polygon(points).unwrap())
}

#[track_caller]
fn assert_flux(job: Job, group: &str, truth: f64) {
    let job = job.goals([Goal::Flux(group.into())]).accuracy(1e-4);
    for degree in [1, 2] {
        let report = job.clone().degree(degree).solve().unwrap();
        assert_limit(report.extrapolated_flux(group), truth, 1e-4);
        assert!(json(report.to_json())["iterations"].as_u64() <= Some(20));
    }
    let [lower, upper] = job.bounds(true).solve().unwrap().bounds().unwrap().flux(group).unwrap();
    assert!(lower <= truth && truth <= upper && upper - lower < 2e-4 * truth.abs(), "{lower} {upper}");
}

/// The fibre crosses both seams, whose sides are meshed unlike.
fn cut_fibre() -> Job {
    let cell = open("tests/data/seams/fibre.msh").conductivity(Some("fibre"), 10.0);
    cell.periodic("left", "right", 1.0).periodic("bottom", "top", 0.0)
}

#[test]
fn composites_have_their_effective_conductivities() {
    for cell in [open("examples/fibre.toml"), cut_fibre()] {
        assert_flux(cell, "left", -1.925_241_164_69);
    }
    // A checkerboard has the root of its two conductivities, and singular vertices on both seams.
    let board = open("tests/data/seams/board.msh").conductivity(Some("black"), 10.0);
    assert_flux(board.periodic("left", "right", 1.0).periodic("bottom", "top", 0.0), "right", 10_f64.sqrt());
}

#[test]
fn a_sector_repeats_round_its_centre() {
    let sector = open("tests/data/seams/sector.msh").dirichlet("inner", 1.0).dirichlet("outer", 0.0);
    assert_flux(sector.periodic("first", "second", 0.0), "inner", PI / 3.0 / 2_f64.ln());
}

/// In a parallelogram with a jump along each side, u is linear.
#[test]
fn seeded_cells_keep_a_linear_solution() {
    let mut random = Random(26);
    for degree in [1, 2, 1, 2] {
        let [width, height, lean, by_x, by_y] = [(); 5].map(|()| random.between(0.4, 2.0));
        let cell = polygon(&[[0.0, 0.0], [width, 0.0], [width + lean, height], [lean, height]]);
        let job = cell.periodic("4", "2", by_x * width).periodic("1", "3", by_x * lean + by_y * height);
        let report = job.degree(degree).remesh(true).levels(2).tolerance(1e-11).solve().unwrap();
        assert_near(report.energy(), (by_x * by_x + by_y * by_y) * width * height, 1e-8);
        assert_near(report.flux("3").unwrap(), by_y * width, 1e-8);
        assert_near(report.flux("4").unwrap(), by_y * lean - by_x * height, 1e-8);
        assert_near(report.integral(), 0.0, 1e-8);
    }
}

/// Half of the bottom is held, and ends on one side of the seam. The same cell begun elsewhere has no such end.
#[test]
fn a_conductor_may_end_on_a_seam() {
    let cell = |cuts: [f64; 2]| {
        polygon(&[[0.0, 0.0], [cuts[0], 0.0], [cuts[1], 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
            .periodic("6", "4", 0.0)
            .dirichlet("5", 0.0)
    };
    let inside = cell([0.25, 0.75]).dirichlet("2", 1.0).accuracy(1e-8).goals([Goal::Energy]).solve().unwrap();
    assert_flux(cell([0.25, 0.5]).dirichlet("3", 1.0), "3", inside.extrapolated_energy().unwrap().0);
}

#[test]
fn a_chip_on_paste_has_its_temperature() {
    for (h, truth) in [(0.5, 3.418_696_184_5), (1000.0, 1.369_467_282)] {
        let job = open("examples/chip.toml").contact("paste", h);
        assert_limit(job.solve().unwrap().extrapolated_mean("chip"), truth, 1e-5);
        let [lower, upper] =
            job.bounds(true).accuracy(1e-4).solve().unwrap().bounds().unwrap().mean("chip").unwrap();
        assert!(lower <= truth && truth <= upper && upper - lower < 2e-4 * truth, "{lower} {upper}");
    }
}

/// A loose contact across the middle half of a channel is all but a crack.
#[test]
fn a_loose_contact_that_ends_inside_is_bounded() {
    let job = open("tests/data/faults/crack.msh").dirichlet("l", 1.0).dirichlet("r", 0.0).contact("c", 1e-9);
    // A conformal map gives the length that the crack adds to the channel's 20.
    assert_flux(job.max_memory(200_000_000), "l", 2.0 / (20.0 + 2.0 * 2_f64.ln() / PI));
}

/// In a round insert of conductivity 10 and radius 1, within a rim of radius 2 where u = x, u is c x.
#[test]
fn a_round_contact_holds_for_any_h() {
    for h in [1e-6, 3.0, 1e9] {
        let job = open("tests/data/seams/insert.msh")
            .conductivity(Some("insert"), 10.0)
            .dirichlet("rim", formula("x"));
        let (outer, flux) = (1.0 + 10.0 / h, 10.0);
        let slope = 1.0 / (0.5 * (outer + flux) + 0.125 * (outer - flux));
        let report = job.contact("seat", h).probes([[0.5, 0.2]]).solve().unwrap();
        let (value, error) = report.extrapolated_probe(0)[0].unwrap();
        assert!((value - 0.5 * slope).abs() <= error && error < 1e-4, "{h}: {value} ± {error}");
    }
}

#[test]
fn what_is_no_seam_is_refused_with_its_cause() {
    let trapezium = || polygon(&[[0.0, 0.0], [3.0, 0.0], [2.0, 1.0], [0.0, 1.0]]);
    for (job, cause) in [
        (trapezium().periodic("1", "3", 0.0), "do not match at"),
        (trapezium().periodic("1", "1", 0.0), "two different curves"),
        (
            polygon(&[[1.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0]])
                .axisymmetric(true)
                .periodic("4", "2", 1.0),
            "same radii",
        ),
        (trapezium().contact("1", 1.0), "interior curve"),
        (open("examples/chip.toml").contact("paste", 0.0), "positive"),
        (cut_fibre().remesh(false), "not meshed alike at"),
    ] {
        let error = job.solve().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
