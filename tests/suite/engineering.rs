//! Round bodies, layered materials, conductors and wells.

use crate::{assert_limit, assert_near, json};
use kondra_io::{ErrorKind, Job, Model};
use kondra_tests::open;
use std::f64::consts::PI;

#[test]
fn concentric_spheres_have_their_capacitance_in_either_degree() {
    for degree in [1, 2] {
        let report = open("examples/spheres.toml").degree(degree).solve().unwrap();
        assert_limit(report.extrapolated_flux("inner"), 4.0 * PI * 3.5 / 2.5, 1e-6);
    }
}

#[test]
fn fluxes_and_the_source_balance_about_an_axis() {
    let spot = open("tests/data/spot.msh").axisymmetric(true).conductivity(Some("body"), 3.0);
    let job = spot.dirichlet("contact", 1.0).robin("base", 20.0, 0.0).robin("side", 2.0, 0.5);
    let report = job.source(Some("body"), 4.0).means(["body"]).accuracy(1e-4).solve().unwrap();
    let inflow: f64 = ["contact", "base", "side"].map(|group| report.flux(group).unwrap()).iter().sum();
    assert_near(inflow, -4.0 * PI, 1e-4);
    // From NGSolve's hp elements.
    assert_limit(report.extrapolated_flux("contact"), 0.546_186_484_7, 1e-4);
    assert_limit(report.extrapolated_mean("body"), 0.600_039_966_3, 1e-4);
}

#[test]
fn a_pair_has_a_symmetric_matrix_that_explains_a_floating_trace() {
    let (own, mutual) = (11.816_959_88, -0.735_001_558);
    let report = open("examples/diffpair.toml").impedance(false).solve().unwrap();
    for (row, column, truth) in [(0, 0, own), (0, 1, mutual), (1, 0, mutual), (1, 1, own)] {
        assert_limit(report.extrapolated_matrix(row, column), truth, 1e-4);
    }
    let board = open("tests/data/diffpair.msh").conductivity(Some("fr4"), 4.2).dirichlet("ground", 0.0);
    let report = board.dirichlet("p", 1.0).floating("n", 0.0).accuracy(1e-3).solve().unwrap();
    assert_limit(report.extrapolated_floating("n"), -mutual / own, 1e-3);
    assert_limit(report.extrapolated_flux("p"), own - mutual * mutual / own, 1e-3);
}

#[test]
fn torsion_is_right_with_holes_and_in_several_parts() {
    assert_limit(open("examples/tube.toml").solve().unwrap().extrapolated_energy(), 7_709_340.88, 1e-5);
    // A ring, and a disc inside its hole. Each has pi / 2 (b^4 - a^4), and the greatest stress is b.
    let circle = |r: f64| format!("CIRCULARSTRING ({r} 0, -{r} 0, {r} 0)");
    let shapes = format!(
        "MULTISURFACE (CURVEPOLYGON ({}, {}), CURVEPOLYGON ({}))",
        circle(3.0),
        circle(2.0),
        circle(1.0)
    );
    let job = Job::new(Model::parse(shapes.as_bytes()).unwrap()).torsion(true);
    let report = job.accuracy(1e-5).solve().unwrap();
    assert_limit(report.extrapolated_energy(), PI / 2.0 * (81.0 - 16.0 + 1.0), 1e-5);
    assert_limit(report.extrapolated_peak("all"), 3.0, 1e-2);
}

#[test]
fn turning_a_model_with_its_material_changes_nothing() {
    let turned = |degrees: f64| {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let corners = [[-1.0, -1.0], [0.0, -1.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [-1.0, 1.0]];
        let model = Model::polygon(&corners.map(|[x, y]| [cos * x - sin * y, sin * x + cos * y])).unwrap();
        let report =
            Job::new(model).anisotropic(None, 3.0, 1.0, 45.0 + degrees).accuracy(1e-6).solve().unwrap();
        assert_near(json(report.to_json())["corners"][0]["exponent"].clone(), 0.6, 1e-9);
        report.extrapolated_energy().unwrap()
    };
    let (energy, error) = turned(0.0);
    for (other, other_error) in [17.0, 200.0].map(turned) {
        assert_near(other, energy, error + other_error);
    }
}

#[test]
fn a_well_leaves_fluxes_and_probes_accurate_and_the_energy_infinite() {
    let job = open("tests/data/well.msh").conductivity(None, 2.0).source(Some("well"), 5.0);
    let report = job.dirichlet("rim", 0.0).probes([[-0.3, 0.2]]).solve().unwrap();
    assert_limit(report.extrapolated_flux("rim"), -5.0, 1e-6);
    // By the method of images.
    assert_limit(report.extrapolated_probe(0)[0], 0.172_409_508_511_388, 1e-4);
    assert_eq!((report.extrapolated_energy(), report.extrapolated_range()[1]), (None, None));
}

#[test]
fn a_sheet_source_splits_by_the_conductances() {
    let layers =
        open("tests/data/sheet.msh").conductivity(Some("lower"), 2.0).conductivity(Some("upper"), 6.0);
    let job = layers.dirichlet("bottom", 0.0).dirichlet("top", 0.0).neumann("sheet", 3.0);
    let report = job.levels(2).solve().unwrap();
    assert_near(report.flux("bottom"), -1.0, 1e-7);
    assert_near(report.flux("top"), -2.0, 1e-7);
}

#[test]
fn forgotten_air_draws_a_warning() {
    let board = open("tests/data/diffpair.msh").dirichlet("p", 1.0).dirichlet("ground", 0.0).levels(1);
    let warns = |k: f64| {
        let report = board.clone().conductivity(Some("fr4"), k).solve().unwrap();
        report.warnings().iter().any(|warning| warning.contains("air"))
    };
    assert!(warns(3.7e-11) && !warns(4.2));
}

#[test]
fn what_has_no_meaning_is_refused() {
    let plate = || open("examples/lshape.txt").levels(1);
    let refused = [
        (plate().axisymmetric(true), "crosses the axis"),
        (plate().axisymmetric(true).torsion(true), "`Job::torsion`"),
        (plate().torsion(true).dirichlet("all", 1.0), "`Job::torsion`"),
        (plate().anisotropic(None, 1.0, 0.0, 0.0), "positive"),
        (plate().anisotropic(None, -1.0, -2.0, 30.0), "positive"),
        (plate().degree(3), "degree"),
    ];
    for (job, reason) in refused {
        let error = job.solve().unwrap_err();
        assert!(error.kind() != ErrorKind::Unfinished && error.to_string().contains(reason), "{error}");
    }
}
