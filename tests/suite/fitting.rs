//! Fitted meshes: the same limits for less, data that a coarse mesh would miss, and the written mesh.

use crate::{assert_near, assert_true_energy, json};
use kondra_io::{Job, Model};
use kondra_tests::{formula, open};
use std::f64::consts::PI;

fn square() -> Job {
    Job::new(Model::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap())
}

fn microstrip() -> Job {
    let job = open("tests/data/drawn/microstrip.msh").conductivity(Some("fr4"), 4.4);
    job.dirichlet("strip", 1.0).dirichlet("ground", 0.0)
}

/// The truths are from NGSolve's hp elements.
#[test]
fn thin_metal_and_a_foil_converge_in_few_iterations() {
    let report = assert_true_energy(&microstrip(), 13.702_233_35, 1e-5);
    assert!(report["iterations"].as_u64().unwrap() <= 12);
    assert!(report["unknowns"].as_u64().unwrap() < 1_000_000);

    let materials = [("gypsum", 0.25), ("foil", 200.0), ("wool", 0.035), ("board", 0.13), ("steel", 50.0)];
    let wall = materials
        .iter()
        .fold(open("tests/data/drawn/foil.msh"), |job, &(name, k)| job.conductivity(Some(name), k));
    let wall = wall.robin("in", 7.69, 20.0).robin("out", 25.0, 0.0).remesh(true).levels(3);
    let report = json(wall.solve().unwrap().to_json());
    assert_near(report["extrapolated"]["flux"]["in"].clone(), 5.845_84, 3e-4);
    assert!(report["iterations"].as_u64().unwrap() <= 12 && report["unknowns"].as_u64().unwrap() < 100_000);
}

#[test]
fn a_fitted_mesh_has_the_limit_of_the_mesh_as_read() {
    for seed in 1..=12_u32 {
        let random = |k: u32| (f64::from(seed * 131 + k * 17).sin() * 1e4).rem_euclid(1.0);
        let corner = |k: u32| {
            let (radius, angle) = (0.4 + random(k), 2.0 * PI * f64::from(k) / f64::from(4 + seed));
            [radius * angle.cos(), radius * angle.sin()]
        };
        let mut ring: Vec<_> = (0..4 + seed).map(corner).collect();
        ring.extend([ring[0], [0.2, 0.0]].into_iter().filter(|_| seed % 2 == 0));
        let job = Job::new(Model::polygon(&ring).unwrap())
            .dirichlet("2", 0.0)
            .robin("4", 3.0, 1.0)
            .source(None, 1.0);
        let [fitted, as_read] = [true, false].map(|remesh| {
            let report = json(job.clone().remesh(remesh).accuracy(1e-4).solve().unwrap().to_json());
            ["extrapolated", "estimated_error"].map(|part| report[part]["energy"].as_f64().unwrap())
        });
        assert_near(fitted[0], as_read[0], fitted[1] + as_read[1]);
    }
}

/// What flows out is the integral of the data, which is known in closed form.
#[test]
fn narrow_and_broken_data_are_integrated_in_full() {
    let outflow = |job: Job, group: &str| {
        let report = job.remesh(true).levels(4).solve().unwrap();
        assert!(report.warnings().is_empty(), "{:?}", report.warnings());
        -report.flux(group).unwrap()
    };
    for (source, integral) in [
        ("exp(-((x-0.37)^2 + (y-0.61)^2) / 1e-12)", PI * 1e-12),
        ("100*x + 1e4*exp(-((x-0.7)^2 + (y-0.2)^2) / 1e-6)", 50.0 + PI * 1e-2),
        ("100*x + tanh((x-0.5)/3e-3) - tanh((x-0.52)/3e-3)", 50.04),
        ("exp(-((x-0.3)^2 + 1.6*(x-0.3)*(y-0.4) + (y-0.4)^2) / 1e-8)", PI * 1e-8 / 0.6),
        ("hypot(x-0.33, y-0.61) < 1e-5", PI * 1e-10),
        ("x^2 - 0.66*x + y^2 - 1.22*y + 0.481 < 1e-6", PI * 1e-6),
        ("((x-0.4)/0.2)^2 + ((y-0.5)/0.05)^2 < 1", PI * 0.01),
        ("hypot(x-0.5, y-0.25) < 0.25", PI / 16.0),
        ("(abs(x-0.4) < 0.1) * (abs(y-0.6) < 0.001)", 4e-4),
        ("(x-0.3) * (y-0.6) > 0", 0.46),
        ("floor(4*x) + max(0, 0.1 - hypot(x-0.3, y-0.3))", 1.5 + PI / 3e3),
    ] {
        let found = outflow(square().dirichlet("all", 0.0).source(None, formula(source)), "all");
        assert!((found / integral - 1.0).abs() < 2.5e-4, "{source}: {found}");
    }
    for (inflow, integral) in [("abs(x-0.4) < 1e-4", 2e-4), ("exp(-((x-0.3)/1e-5)^2)", PI.sqrt() * 1e-5)] {
        let found = outflow(square().dirichlet("1", 0.0).neumann("3", formula(inflow)), "1");
        assert!((found / integral - 1.0).abs() < 1e-5, "{inflow}: {found}");
    }
}

#[test]
fn what_cannot_be_resolved_is_told_with_its_place() {
    let warnings = |job: Job| job.remesh(true).info().unwrap().warnings().join("\n");
    let wild = warnings(square().dirichlet("1", 0.0).neumann("3", formula("sin(1 / (x - 0.25)^2)")));
    assert!(wild.contains("faster than the mesh can follow") && wild.contains("at (0.2"), "{wild}");
    assert!(warnings(square().dirichlet("3", formula("x < 0.3"))).contains("step at (0.3, 1)"));
}

#[test]
fn only_a_solve_that_does_not_count_on_levels_fits_by_default() {
    let is_fitted = |job: Job| job.solve().unwrap().to_string().contains("fitted to the problem");
    let job = square().accuracy(1e-2);
    assert!(is_fitted(job.clone()) && is_fitted(square().levels(1).remesh(true)));
    assert!(
        !is_fitted(job.clone().remesh(false))
            && !is_fitted(job.output_level(1))
            && !is_fitted(square().levels(1))
    );
    assert!(microstrip().info().unwrap().to_string().contains("A solve would fit it"));
}

#[test]
fn the_users_nodes_stay_where_the_data_are_expressions() {
    let triangles = |job: Job| json(job.info().unwrap().to_json())["fitted_triangles"].as_u64().unwrap();
    let disc = open("tests/data/drawn/disc.msh");
    let as_read = disc.model().triangles().len() as u64;
    assert!(triangles(disc.clone()) < as_read && triangles(disc.source(None, formula("1 + x"))) >= as_read);
}

#[test]
fn a_written_mesh_is_read_back_as_the_same_problem() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("fitted.msh");
    for (job, fixed) in [(microstrip(), "strip"), (open("tests/data/drawn/enamel.msh"), "wire")] {
        let state = |job: Job| job.dirichlet(fixed, 0.0).source(None, 1.0).levels(2);
        let job = Job::new(job.model().clone());
        let written = json(state(job).remesh(true).outputs([&file]).solve().unwrap().to_json());
        let again = Job::open(&file).unwrap();
        assert!(again.model().warnings().is_empty());
        let read = json(state(again).solve().unwrap().to_json());
        let energy = written["energy"].as_f64().unwrap();
        assert_near(read["energy"].clone(), energy, 1e-6 * energy);
        assert_eq!(
            (&read["unknowns"], &read["groups"][0]["name"]),
            (&written["unknowns"], &written["groups"][0]["name"])
        );
    }
}
