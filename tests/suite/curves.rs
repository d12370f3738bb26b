//! Curves that are found in meshes, against the closed forms of the shapes that were drawn.

use crate::{Random, assert_near, assert_true_energy, json};
use kondra_io::{Job, Model};
use kondra_tests::{formula, open};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

fn drawn(name: &str) -> Job {
    open(&format!("tests/data/drawn/{name}.msh"))
}

fn area(job: &Job) -> f64 {
    json(job.info().unwrap().to_json())["area"].as_f64().unwrap()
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
fn an_ellipse_is_exact_and_has_no_corners() {
    for name in ["ellipse", "ellipse_order3_v22"] {
        let job = drawn(name).source(None, 2.0);
        assert_near(job.model().groups().last().unwrap().measure(), TAU, 1e-10);
        let report = job.accuracy(1e-7).solve().unwrap();
        assert!(report.to_string().contains("edges on ellipses"));
        assert!(!report.to_string().contains("interpolated"));
        let report = json(report.to_json());
        assert_near(report["extrapolated"]["energy"].clone(), 1.6 * PI, 1e-6);
        assert_eq!(report["corners"].as_array().unwrap().len(), 0);
    }
}

#[test]
fn a_polygon_stays_one_and_the_user_is_told_where_it_may_not_be_meant() {
    assert_near(area(&drawn("dodecagon")), 3.0, 1e-12);
    assert!(drawn("dodecagon").model().warnings().is_empty());
    assert_near(area(&drawn("disc")), PI, 1e-12);
    assert_near(area(&drawn("disc").follow_curves(false)), 11.5 * (TAU / 23.0).sin(), 1e-12);
    for (name, words) in [("disc_v22", "look like points on a curve"), ("short_arc", "has a single edge")] {
        assert!(drawn(name).info().unwrap().warnings()[0].contains(words));
        assert!(drawn(name).follow_curves(false).info().unwrap().warnings().is_empty());
    }
}

/// The edge of a plate trims an insert's fillets. An interface cuts the end of a slot, whose sides have one edge
/// too, into four. Two holes leave a scrap of a round insert's rim between them, far from the rest.
#[test]
fn an_arc_of_one_edge_is_suspected() {
    for name in ["trimmed_fillet", "cut_slot", "scrap_of_rim"] {
        let warnings = drawn(name).info().unwrap().warnings().to_vec();
        assert!(warnings.iter().any(|warning| warning.contains("has a single edge")), "{name}: {warnings:?}");
    }
}

/// One node of a disc's rim is far off, and the curve through it swings across the whole disc.
#[test]
fn curves_that_cross_have_the_area_of_their_polygon_and_no_solution() {
    let job = drawn("stray_node");
    assert_eq!(area(&job), area(&job.clone().follow_curves(false)));
    assert!(job.solve().unwrap_err().to_string().contains("curves cross"));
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

#[test]
fn nodes_on_any_ellipse_are_that_ellipse() {
    let mut random = Random(23);
    for _ in 0..40 {
        let (long, count) = (random.between(1.1, 2.0), random.between(20.0, 90.0) as u32);
        let (sin, cos) = random.between(0.0, PI).sin_cos();
        let on_ellipse = |k: u32| {
            let angle = TAU * (f64::from(k) + random.between(-0.1, 0.1)) / f64::from(count);
            let [x, y] = [0.3 + long * angle.cos(), angle.sin()];
            [cos * x - sin * y, sin * x + cos * y]
        };
        let model = converted(&Vec::from_iter((0..count).map(on_ellipse)));
        assert_near(model.groups()[1].measure(), PI * long, 1e-10);
        assert!(model.warnings().is_empty());
    }
}

#[test]
fn a_chamfered_rectangle_is_no_ellipse_though_its_corners_lie_on_one() {
    let half = [[2.0, -0.5], [2.0, 0.5], [1.0, 1.5], [-1.0, 1.5]];
    let ring = [half, half.map(|[x, y]: [f64; 2]| [-x, -y])].concat();
    assert_near(converted(&ring).groups()[1].measure(), 10.0, 1e-12);
}

#[test]
fn a_curves_box_tells_an_arc_from_a_line_and_a_hexagon_from_a_circle() {
    let crowned = drawn("crowned_flat");
    let radius = 5.25_f64.sqrt().hypot(1.0);
    let angle = 2.0 * radius.recip().asin();
    assert_near(area(&crowned), 48.0 + radius * radius * (angle - angle.sin()), 1e-10);
    assert!(crowned.model().warnings().is_empty());
    assert_near(area(&drawn("polygon_as_circle")), 1.5 * 3_f64.sqrt(), 1e-12);
}

#[test]
fn a_curve_that_bends_is_followed_or_warned_of() {
    let report =
        json(drawn("closed_spline").dirichlet("rim", 0.0).source(None, 1.0).solve().unwrap().to_json());
    let estimate = report["estimated_error"]["flux"]["rim"].as_f64().unwrap();
    assert_near(report["extrapolated"]["flux"]["rim"].clone(), -1.946_326_617_2, estimate);
    let pentagon = (0..5).map(|k| TAU * f64::from(k) / 5.0).map(|angle| [angle.cos(), angle.sin()]);
    for model in [drawn("two_edge_arc").model(), &converted(&Vec::from_iter(pentagon))] {
        assert!(model.warnings()[0].contains("give the .geo"));
    }
    assert!(converted(&[[-1.0, -1.0], [2.0, -1.0], [2.0, 1.0], [-1.0, 1.0]]).warnings().is_empty());
}

#[test]
fn the_peak_is_finite_at_a_pole_and_in_a_cusp() {
    let tip = drawn("spheroid_tip").axisymmetric(true).dirichlet("tip", 1.0).dirichlet("out", 0.0);
    let report = json(tip.peaks(["tip"]).solve().unwrap().to_json());
    let estimate = report["estimated_error"]["peak"]["tip"].as_f64().unwrap();
    // Between confocal spheroids.
    assert_near(report["extrapolated"]["peak"]["tip"].clone(), 2.789_048_568_8, estimate);

    let wire = drawn("cusp_peak").dirichlet("in", 1.0).dirichlet("out", 0.0).conductivity(Some("slab"), 4.0);
    let report =
        json(wire.peaks(["in"]).probes([[0.0, -1e-3]]).levels(4).remesh(true).solve().unwrap().to_json());
    // The flux goes on from the slab into the gap.
    let in_gap = 4.0 * report["probes"][0]["gradient"][1].as_f64().unwrap();
    assert_near(report["peak"]["in"]["value"].clone(), in_gap, 0.05 * in_gap);
}
