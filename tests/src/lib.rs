//! Problems whose answers are known from outside this project.

use kondra_io::{Expression, Job, Model, Report};
use std::f64::consts::{PI, TAU};
use std::path::{Path, PathBuf};

/// A path from the top of the repository.
pub fn path(from_top: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(from_top)
}

/// Opens a file, named from the top of the repository.
pub fn open(from_top: &str) -> Job {
    Job::open(path(from_top)).unwrap()
}

/// Parses an expression.
pub fn formula(text: &str) -> Expression {
    text.parse().unwrap()
}

/// A problem, and the true value of its energy or of one flux.
pub struct Known {
    /// What is solved.
    pub name: &'static str,
    /// Where the true value comes from.
    pub source: &'static str,
    /// The problem.
    pub job: Job,
    flux: Option<&'static str>,
    truth: f64,
}

impl Known {
    /// The true and the estimated relative error of the extrapolated value.
    pub fn errors(&self, report: &Report) -> Option<(f64, f64)> {
        let (value, error) =
            self.flux.map_or(report.extrapolated_energy(), |group| report.extrapolated_flux(group))?;
        Some(((value / self.truth - 1.0).abs(), error / self.truth.abs()))
    }
}

/// All of them.
pub fn known() -> Vec<Known> {
    let energy = |name, source, truth, job| Known { name, source, job, flux: None, truth };
    let flux = |name, source, (group, truth), job| Known { name, source, job, flux: Some(group), truth };
    let polygon = |corners: &[[f64; 2]]| Job::new(Model::polygon(corners).unwrap());
    let square = || polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    let triangle = polygon(&[[0.0, 0.0], [1.0, 0.0], [0.5, 0.75_f64.sqrt()]]);
    let corner = |k: i32| {
        format!(
            "{} {}",
            0.4 * (TAU * f64::from(k % 24) / 24.0).cos(),
            0.4 * (TAU * f64::from(k % 24) / 24.0).sin()
        )
    };
    let hole: Vec<_> = (0..=24).map(corner).collect();
    let plate = format!("POLYGON ((-1 -1, 1 -1, 1 1, -1 1, -1 -1), ({}))", hole.join(", "));
    let (exact, series, mapping, hp) = ("closed form", "series", "conformal map", "NGSolve, hp elements");
    vec![
        energy("torsion of a square", series, 0.140_577_014_955_154, square().source(None, 2.0)),
        energy("torsion of a triangle", exact, 3_f64.sqrt() / 80.0, triangle.source(None, 2.0)),
        energy("torsion of an angle", hp, 0.856_303_210_746, open("examples/torsion.toml")),
        energy(
            "plate with a 24-sided hole",
            hp,
            0.142_511_612_70,
            Job::new(Model::parse(plate.as_bytes()).unwrap()),
        ),
        energy(
            "re-entrant corner, r^(2/3)",
            exact,
            1.836_226_661_875_163,
            open("examples/lshape.msh").dirichlet("all", formula("r^(2/3) * sin(2*theta/3)")),
        ),
        energy(
            "mixed corner, r^(1/3)",
            exact,
            0.847_138_006_602_980,
            open("examples/lshape.txt").dirichlet("all", formula("r^(1/3) * sin(theta/3)")).neumann("2", 0.0),
        ),
        energy(
            "crack, r^(1/2)",
            exact,
            2.0 * 1_f64.asinh(),
            open("examples/slit.msh").dirichlet("all", formula("sqrt(r) * sin(theta/2)")),
        ),
        energy(
            "insulated square",
            exact,
            PI * PI / 2.0,
            square().neumann("all", 0.0).source(None, formula("2*pi^2 * cos(pi*x) * cos(pi*y)")),
        ),
        flux(
            "square coaxial line",
            mapping,
            ("inner", 10.234_092_569_368_05),
            open("tests/data/square_coax.msh").dirichlet("inner", 1.0).dirichlet("outer", 0.0),
        ),
        flux(
            "coaxial line",
            exact,
            ("inner", TAU * 2.25 / (1.475_f64 / 0.45).ln()),
            open("examples/coax.toml"),
        ),
        flux("stripline", mapping, ("strip", 5.764_489_924), open("examples/stripline.toml")),
        flux("sheet pile", mapping, ("ground", 1.734_080_491_17e-5), open("examples/pile.toml")),
        flux(
            "checkerboard, 4 to 1",
            "duality",
            ("left", 2.0),
            open("tests/data/checkerboard.msh")
                .conductivity(Some("black"), 4.0)
                .dirichlet("left", 1.0)
                .dirichlet("right", 0.0),
        ),
        flux(
            "NAFEMS T4",
            series,
            ("1", 10_287.949_164_15),
            open("tests/data/nafems_t4.poly")
                .conductivity(None, 52.0)
                .dirichlet("1", 100.0)
                .robin("2", 750.0, 0.0),
        ),
    ]
}
