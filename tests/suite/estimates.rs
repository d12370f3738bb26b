//! The ± on each kind of number.

use crate::{assert_limit, assert_near, json};
use kondra_io::{ErrorKind, Goal, Job, Model};
use kondra_tests::{formula, open, path};
use std::f64::consts::{LN_2, TAU};

fn square() -> Job {
    Job::new(Model::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap())
}

/// In 74 Dirichlet groups share vertices; in 55 and 86 a limit stalls for a level. Each `.json`
/// has the values from NGSolve's hp elements, with their own doubt.
#[test]
fn estimates_hold_on_every_level_of_awkward_problems() {
    let mut checked = 0;
    for seed in [55, 74, 86] {
        let job = open(&format!("tests/data/random/seed{seed}.toml"));
        let truths =
            json(std::fs::read_to_string(path(&format!("tests/data/random/seed{seed}.json"))).unwrap());
        let by_level = (3..=5).map(|level| job.clone().levels(level));
        for job in by_level.chain([job.clone().accuracy(1e-3).goals([Goal::Energy])]) {
            let report = json(job.solve().unwrap().to_json());
            for (name, truth) in truths.as_object().unwrap() {
                let read = |part: &str| report[part].pointer(name).unwrap().as_f64();
                let [truth, doubt] = [0, 1].map(|index| truth[index].as_f64().unwrap());
                let Some((limit, estimate)) = read("extrapolated").zip(read("estimated_error")) else {
                    continue;
                };
                assert!(
                    (limit - truth).abs() <= estimate + doubt,
                    "{name} of {seed} is {limit} ± {estimate:e}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 170, "only {checked} values settle");
}

#[test]
fn a_square_bar_has_its_stress_and_height_from_the_series() {
    let report = square().source(None, 2.0).peaks(["all"]).means(["all"]).accuracy(1e-4).solve().unwrap();
    assert_limit(report.extrapolated_peak("all"), 0.675_314_483_313_6, 1e-4);
    assert_limit(report.extrapolated_mean("all"), 0.070_288_507_477_577, 1e-4);
    assert_limit(report.extrapolated_range()[1], 0.147_342_706_563_027_6, 1e-3);
    let [x, y] = report.peak_position("all").unwrap();
    assert_near((x - 0.5).hypot(y - 0.5), 0.5, 1e-3);
}

#[test]
fn probes_and_gradients_hold_wherever_they_are() {
    let spread = |index: u32| [0.618_034, 0.414_214].map(|step| (step * f64::from(index)).fract());
    let points: Vec<_> = (0..60).map(spread).chain([[1.0, 0.3], [0.5, 0.5]]).collect();
    let job = square().dirichlet("all", formula("exp(x) * sin(y)")).probes(points.clone());
    for degree in [1, 2] {
        let report = job.clone().degree(degree).levels(6 - degree).solve().unwrap();
        for (index, &[x, y]) in points.iter().enumerate() {
            let truths = [y.sin(), y.sin(), y.cos()].map(|factor| x.exp() * factor);
            for (limit, truth) in report.extrapolated_probe(index).into_iter().zip(truths) {
                let (value, error) = limit.unwrap();
                assert!((value - truth).abs() <= error && error < 0.1, "{value} ± {error:e} at {x}, {y}");
            }
        }
    }
}

#[test]
fn the_peak_at_a_singular_vertex_is_no_number() {
    let job = open("examples/lshape.msh").peaks(["all"]);
    let report = job.clone().levels(4).solve().unwrap();
    assert_eq!((report.extrapolated_peak("all"), report.peak_position("all")), (None, Some([0.0, 0.0])));
    assert!(json(report.to_json())["peak"]["all"]["value"].is_null());
    let error = job.accuracy(1e-3).goals([Goal::Peak]).solve().unwrap_err();
    assert!(error.kind() == ErrorKind::Unfinished && error.to_string().contains("(0, 0)"), "{error}");
}

#[test]
fn a_goal_spares_the_levels_that_others_would_need() {
    let job = open("tests/data/random/seed74.toml").accuracy(1e-4);
    let levels = |job: Job| job.solve().unwrap().levels();
    assert!(levels(job.clone().goals([Goal::Energy])) < levels(job.clone().goals([Goal::Flux("3".into())])));
    let error = job.accuracy(1e-9).max_memory(2_000_000).solve().unwrap_err().to_string();
    assert!(error.contains("flux in through") && error.contains("memory"), "{error}");
}

#[test]
fn a_rough_value_is_still_shown() {
    let summary = open("examples/lshape.msh").levels(3).solve().unwrap().to_string();
    let line = summary.lines().find(|line| line.contains("energy")).unwrap();
    assert!(line.contains(" 0.2") && line.contains("rough"), "{line}");
}

/// A round wall between a held bore and a Robin surface lets 2 pi dT / (ln(b/a) / k + 1 / (b H)) through.
#[test]
fn a_flux_between_two_values_takes_fewer_iterations_and_all_estimates_hold() {
    let ring = b"CURVEPOLYGON (CIRCULARSTRING (2 0, -2 0, 2 0), CIRCULARSTRING (1 0, -1 0, 1 0))";
    let job = Job::new(Model::parse(ring).unwrap())
        .conductivity(None, 3.0)
        .dirichlet("2", 90.0)
        .robin("1", 4.0, 20.0);
    let flux = TAU * 70.0 / (LN_2 / 3.0 + 1.0 / 8.0);
    let energy = flux * flux * LN_2 / (TAU * 3.0);
    let iterations = |goal: Goal| {
        let report = job.clone().accuracy(1e-7).goals([goal]).solve().unwrap();
        assert_limit(report.extrapolated_flux("2"), flux, 1e-7);
        assert_limit(report.extrapolated_flux("1"), -flux, 1e-7);
        assert_limit(report.extrapolated_energy(), energy, 1e-2);
        json(report.to_json())["iterations"].as_u64().unwrap()
    };
    assert!(iterations("flux:2".parse().unwrap()) + 2 <= iterations(Goal::Energy));
}

/// The dissipation gives no flux if the data have a third value, or a source.
#[test]
fn other_fluxes_are_not_taken_from_the_dissipation() {
    let plates = square().dirichlet("4", 1.0).dirichlet("2", 0.0).levels(4);
    assert_near(plates.clone().source(None, 2.0).solve().unwrap().flux("4"), 0.0, 1e-7);
    let report = plates.robin("1", 1.0, 0.5).solve().unwrap();
    assert_near(report.flux("1"), 0.0, 1e-3);
    assert_near(report.flux("4").unwrap() + report.flux("2").unwrap() + report.flux("1").unwrap(), 0.0, 1e-7);
}
