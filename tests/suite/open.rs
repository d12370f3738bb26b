//! Models that go on without end, against closed forms.

use crate::{assert_limit, assert_near, json};
use kondra_io::{Goal, Job, Model};
use kondra_tests::{formula, open};
use std::f64::consts::{PI, TAU};

fn beyond(name: &str) -> Job {
    open(&format!("tests/data/open/{name}.msh")).open_beyond(["far"]).accuracy(1e-5)
}

#[track_caller]
fn assert_flux(job: Job, group: &str, truth: f64) {
    let job = job.goals([Goal::Flux(group.into())]);
    assert_limit(job.solve().unwrap().extrapolated_flux(group), truth, 1e-5);
    let [lower, upper] = job.bounds(true).solve().unwrap().bounds().unwrap().flux(group).unwrap();
    assert!(lower <= truth && truth <= upper && upper - lower < 2e-5 * truth.abs(), "{lower} {upper}");
}

#[test]
fn wires_have_the_capacitance_of_free_space() {
    assert_flux(open("examples/wires.toml").accuracy(1e-5), "a", PI / 3_f64.acosh());
}

/// The strips' value is from a conformal map.
#[test]
fn a_ground_plane_and_a_substrate_go_on() {
    assert_flux(
        beyond("overhead").dirichlet("wire", 1.0).dirichlet("ground", 0.0),
        "ground",
        -TAU / 50_f64.acosh(),
    );
    let strips = beyond("strips").conductivity(Some("alumina"), 9.8).dirichlet("a", 1.0).dirichlet("b", 0.0);
    assert_flux(strips, "a", 8.442_370_382_559);
}

#[test]
fn a_sphere_has_the_field_of_free_space() {
    let report = beyond("ball")
        .axisymmetric(true)
        .dirichlet("ball", 1.0)
        .probes([[1.2, 1.6], [30.0, 40.0]])
        .solve()
        .unwrap();
    assert_limit(report.extrapolated_energy(), 4.0 * PI, 1e-5);
    assert_limit(report.extrapolated_probe(0)[0], 0.5, 1e-3);
    assert_limit(report.extrapolated_probe(1)[0], 0.02, 1e-2);
}

/// In a channel that goes on, u is 3 + cos(pi x) exp(-pi y).
#[test]
fn integrals_and_fields_hold_only_what_was_drawn() {
    let square = Job::new(Model::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap());
    for degree in [1, 2] {
        let job = square
            .clone()
            .dirichlet("1", formula("3 + cos(pi*x)"))
            .open_beyond(["3"])
            .means(["all"])
            .degree(degree)
            .levels(6 - degree);
        let report = job.keep_field(true).solve().unwrap();
        let (data, field) = (json(report.to_json()), report.field().unwrap());
        for (found, truth) in [(&data["area"], 1.0), (&data["integral"], 3.0), (&data["mean"]["all"], 3.0)] {
            assert_near(found.clone(), truth, 1e-3);
        }
        assert_limit(report.extrapolated_energy(), 0.5 * PI, 1e-3);
        let area = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|node| field.points()[node as usize]);
            0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
        };
        assert_near(field.triangles().iter().map(area).sum::<f64>(), 1.0, 1e-12);
        assert!(field.points().as_flattened().iter().all(|x| (0.0..=1.0).contains(x)));
    }
}

#[test]
fn what_cannot_go_on_is_refused_with_its_cause() {
    let polygon = |points: &[[f64; 2]]| Job::new(Model::polygon(points).unwrap());
    let square = || polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).open_beyond(["3"]);
    let narrowing =
        polygon(&[[0.0, 0.0], [3.0, 0.0], [2.0, 1.0], [1.0, 1.0]]).open_beyond(["3"]).dirichlet("1", 1.0);
    for (job, cause) in [
        (open("examples/wires.toml").open_beyond(["b"]), "bounds a hole"),
        (narrowing, "would cross"),
        (square().dirichlet("1", 0.0).source(None, 1.0), "would go on without end"),
        (square().dirichlet("1", 0.0).neumann("2", 1.0), "would go on without end"),
        (square().dirichlet("2", 0.0).dirichlet("4", 1.0), "flux between them is infinite"),
        (square().dirichlet("3", 0.0), "holds only on the open curve"),
        (beyond("currents").source(Some("go"), 1.0), "nothing takes that net source"),
    ] {
        let error = job.solve().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
