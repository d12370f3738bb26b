use crate::{assert_limit, assert_near};
use kondra_io::LineQuantity::*;
use kondra_io::{Job, Model, Shape};
use kondra_tests::open;
use std::f64::consts::TAU;

/// The impedance of free space, by CODATA 2022.
const OHMS: f64 = 376.730_313_412;

#[test]
fn a_coaxial_line_has_the_constants_of_its_formulas() {
    let job = open("examples/coax.msh").conductivity(None, 2.25).dirichlet("outer", 0.0).terminals(["inner"]);
    let (report, shape) =
        (job.impedance(true).accuracy(1e-6).solve().unwrap(), (1.475_f64 / 0.45).ln() / TAU);
    for (quantity, truth) in [
        (Impedance, OHMS * shape / 1.5),
        (Permittivity, 2.25),
        (Capacitance(0, 0), 2.25 * 8.854_187_818_8e-12 / shape),
        (Inductance(0, 0), 1.256_637_061_27e-6 * shape),
    ] {
        assert_limit(report.extrapolated_line(quantity), truth, 1e-6);
    }
}

/// The microstrip's values are from NGSolve's hp elements, and the pair's from Cohn's conformal map.
#[test]
fn estimates_and_bounds_hold_for_traces() {
    for (file, truths) in [
        ("examples/microstrip.toml", [(Impedance, 50.160_161), (Permittivity, 3.302_728_8)]),
        ("tests/data/shapes/pair.toml", [(Differential, 96.352_620_2), (Common, 38.173_162_3)]),
    ] {
        let job = open(file).accuracy(1e-4);
        let (estimated, proved) = (job.solve().unwrap(), job.bounds(true).solve().unwrap());
        for (quantity, truth) in truths {
            assert_limit(estimated.extrapolated_line(quantity), truth, 1e-4);
            let [lower, upper] = proved.bounds().unwrap().line(quantity).unwrap();
            assert!(lower <= truth && truth <= upper && upper - lower < 2e-4 * truth, "{lower} {upper}");
        }
    }
}

/// Two lines that do not couple are in series for opposite currents, and in parallel for equal voltages.
#[test]
fn unlike_conductors_have_both_impedances() {
    let cable = |x, name: &str, radius| {
        let filling = Shape::circle([x, 0.0], 1.0).name(format!("round {name}")).edges(["shield"]);
        [filling, Shape::circle([x, 0.0], radius).name(name).hole()]
    };
    let model = Model::from_shapes(&[cable(0.0, "a", 0.2), cable(3.0, "b", 0.5)].concat()).unwrap();
    let job =
        Job::new(model).conductivity(Some("round b"), 4.0).dirichlet("shield", 0.0).terminals(["a", "b"]);
    let report = job.impedance(true).accuracy(1e-5).solve().unwrap();
    let [a, b] = [5_f64.ln(), 0.5 * 2_f64.ln()].map(|shape| OHMS * shape / TAU);
    assert_limit(report.extrapolated_line(Differential), a + b, 1e-5);
    assert_limit(report.extrapolated_line(Common), a * b / (a + b), 1e-5);
    assert_near(report.extrapolated_line(Inductance(0, 1)).unwrap().0, 0.0, 1e-15);
}

#[test]
fn what_is_no_line_is_refused() {
    let line = || open("examples/coax.msh").impedance(true).dirichlet("outer", 0.0).terminals(["inner"]);
    let spheres = open("examples/spheres.toml").terminals(["inner"]).impedance(true);
    for (job, words) in [
        (spheres, "axisymmetric"),
        (line().source(None, 1.0), "f = 1"),
        (line().conductivity(None, 2e-11), "relative"),
        (line().terminals(["inner", "outer"]), "return"),
    ] {
        let message = job.solve().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
