//! Curves that are found in meshes, against the closed forms of the shapes that were drawn.

use crate::{assert_near, assert_true_energy, json};
use kondra_io::{Job, Model};
use kondra_tests::{formula, open};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

fn drawn(name: &str) -> Job {
    open(&format!("tests/data/drawn/{name}.msh"))
}

#[test]
fn circles_are_followed_whether_the_mesh_is_fitted_or_not() {
    let coax = drawn("coax").dirichlet("inner", 1.0).dirichlet("outer", 0.0);
    let coated =
        drawn("enamel").conductivity(Some("enamel"), 0.05).dirichlet("wire", 1.0).dirichlet("shield", 0.0);
    for (job, energy) in [
        (coax, TAU / (1.475_f64 / 0.45).ln()),
        (coated, TAU / (1.02_f64.ln() / 0.05 + (3.0_f64 / 1.02).ln())),
        (drawn("disc"), PI / 8.0),
        // By duality, since the contacts are opposite quarters of the rim.
        (drawn("contacts").dirichlet("a", 1.0).dirichlet("b", 0.0), 1.0),
    ] {
        assert!(job.model().warnings().is_empty());
        for remesh in [true, false] {
            assert_true_energy(&job.clone().remesh(remesh), energy, 1e-5);
        }
    }
}

#[test]
fn the_rates_are_optimal_on_a_disc() {
    let study = json(drawn("disc").exact(formula("(1 - r^2) / 4")).levels(4).study().unwrap().to_json());
    assert_near(study["runs"][0]["levels"][4]["h1_rate"].clone(), 1.0, 0.03);
    assert_near(study["runs"][0]["levels"][4]["l2_rate"].clone(), 2.0, 0.03);
}

#[test]
fn an_ellipse_is_interpolated_without_corners() {
    for name in ["ellipse", "ellipse_order3_v22"] {
        let job = drawn(name).source(None, 2.0);
        assert_near(job.model().groups().last().unwrap().measure(), TAU, 1e-3);
        let report = job.remesh(true).levels(4).solve().unwrap();
        assert!(report.to_string().contains("interpolated to within"));
        let report = json(report.to_json());
        assert_near(report["extrapolated"]["energy"].clone(), 1.6 * PI, 1e-3);
        assert_eq!(report["corners"].as_array().unwrap().len(), 0);
    }
}

#[test]
fn a_polygon_stays_one_and_the_user_is_told_where_it_may_not_be_meant() {
    let area = |job: Job| json(job.info().unwrap().to_json())["area"].clone();
    assert_near(area(drawn("dodecagon")), 3.0, 1e-12);
    assert!(drawn("dodecagon").model().warnings().is_empty());
    assert_near(area(drawn("disc")), PI, 1e-12);
    assert_near(area(drawn("disc").follow_curves(false)), 11.5 * (TAU / 23.0).sin(), 1e-12);
    for (name, words) in [("disc_v22", "look like points on a curve"), ("short_arc", "has a single edge")] {
        assert!(drawn(name).info().unwrap().warnings()[0].contains(words));
        assert!(drawn(name).follow_curves(false).info().unwrap().warnings().is_empty());
    }
}

/// A fan of triangles from the origin to a ring whose lines all have one tag, as a converter writes them.
fn converted(ring: &[[f64; 2]]) -> Model {
    let count = ring.len();
    let nodes: String = ring.iter().zip(2..).map(|([x, y], tag)| format!("{tag} {x} {y} 0\n")).collect();
    let elements = |k: usize| {
        let (a, b) = (2 + k, 2 + (k + 1) % count);
        format!("{} 1 2 1 1 {a} {b}\n{} 2 2 2 2 1 {a} {b}\n", 2 * k + 1, 2 * k + 2)
    };
    let elements: String = (0..count).map(elements).collect();
    let text = format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n1 0 0 0\n{nodes}$EndNodes\n$Elements\n{}\n{elements}$EndElements\n",
        count + 1,
        2 * count
    );
    Model::parse(text.as_bytes()).unwrap()
}

#[test]
fn one_tag_for_a_whole_outline_keeps_its_kinks_lines_and_arcs() {
    let on_circle = |x: f64, angle: f64| [x + angle.cos(), angle.sin()];
    let half_turn = |x, from: f64| (0..=6).map(move |k| on_circle(x, from + PI * f64::from(k) / 6.0));
    let stadium =
        half_turn(1.0, -FRAC_PI_2).chain([[0.3, 1.0]]).chain(half_turn(-1.0, FRAC_PI_2)).chain([[0.0, -1.0]]);
    let bullet =
        half_turn(1.0, -FRAC_PI_2).chain([[0.3, 1.0], [-1.0, 1.0], [-1.2, 0.0], [-1.0, -1.0], [0.0, -1.0]]);
    let hexagon = (0..6).map(|k| on_circle(0.0, TAU * f64::from(k) / 6.0));
    for (ring, area) in [
        (Vec::from_iter(stadium), 4.0 + PI),
        (bullet.collect(), 4.2 + FRAC_PI_2),
        (hexagon.collect(), 1.5 * 3_f64.sqrt()),
        (vec![[-1.0, -1.0], [2.0, -1.0], [2.0, 1.0], [-1.0, 1.0]], 6.0),
    ] {
        assert_near(converted(&ring).groups()[1].measure(), area, 1e-12);
    }
}
