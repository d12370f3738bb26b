//! Turning, mirroring, scaling or shifting a model gives it another mesh, and leaves its answer.

use crate::Random;
use kondra_io::{Job, Model};
use std::f64::consts::TAU;

type Motion = dyn Fn([f64; 2]) -> [f64; 2];

/// A star with a bulging side and a round hole. The groups are its edges, and then the hole.
fn plate(mut random: Random, moved: &Motion) -> Job {
    let count = random.between(5.0, 9.0) as usize;
    let at = |radius: f64, turns: f64| [radius * (TAU * turns).cos(), radius * (TAU * turns).sin()];
    let mut star: Vec<_> =
        (0..count).map(|k| at(random.between(0.6, 1.5), k as f64 / count as f64)).collect();
    star.push(star[0]);
    let bulge = [0, 1].map(|k| 0.58 * (star[0][k] + star[1][k]));
    let (radius, turns) = (random.between(0.02, 0.3), random.between(0.0, 1.0));
    let hole = [turns, turns + 0.5, turns].map(|turns| at(radius, turns));
    let list = |points: &[[f64; 2]]| {
        points
            .iter()
            .map(|&point| moved(point))
            .map(|[x, y]| format!("{x} {y}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let [arc, rest, hole] = [&[star[0], bulge, star[1]], &star[1..], &hole].map(list);
    let text =
        format!("CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING ({arc}), ({rest})), CIRCULARSTRING ({hole}))");
    Job::new(Model::parse(text.as_bytes()).unwrap())
        .dirichlet("1", 0.0)
        .dirichlet("3", 0.0)
        .dirichlet(&(count + 1).to_string(), 1.0)
}

#[test]
fn a_moved_model_keeps_its_capacitance() {
    for seed in 0..10 {
        let mut random = Random(1000 + seed);
        let ((sin, cos), factor, shift) =
            (random.between(0.0, TAU).sin_cos(), random.between(-14.0, 9.0).exp(), random.between(10.0, 1e4));
        let motions: [&Motion; 5] = [
            &|point| point,
            &move |[x, y]| [cos * x - sin * y, sin * x + cos * y],
            &|[x, y]| [-x, y],
            &move |point| point.map(|part| factor * part),
            &move |[x, y]| [x + shift, y - 0.3 * shift],
        ];
        let limits = motions.map(|motion| {
            plate(Random(seed), motion).accuracy(1e-4).solve().unwrap().extrapolated_energy().unwrap()
        });
        for (value, error) in limits {
            assert!((value - limits[0].0).abs() <= error + limits[0].1, "seed {seed}: {limits:?}");
        }
    }
}
