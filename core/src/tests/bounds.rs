//! Whatever is done to a candidate, the check refuses it or holds the truth.

use super::sample::garbage;
use crate::bounds::ball::Ball;
use crate::internal::{Apex, Candidate, Check, Data, Flow, Partner};
use crate::support::linked::live::lower_flags;
use crate::*;
use fastrand::Rng;
use std::vec;
use std::vec::Vec;

/// Four squares round the middle point, of two triangles each.
const POINTS: [[f64; 2]; 9] = [
    [0.0, 0.0],
    [1.0, 0.0],
    [2.0, 0.0],
    [0.0, 1.0],
    [1.0, 1.0],
    [2.0, 1.0],
    [0.0, 2.0],
    [1.0, 2.0],
    [2.0, 2.0],
];
const TRIANGLES: [[u32; 3]; 8] =
    [[0, 1, 4], [0, 4, 3], [1, 2, 4], [2, 5, 4], [3, 4, 6], [4, 7, 6], [4, 5, 8], [4, 8, 7]];
const LEFT: Group = Group::curve(&[[0, 3], [3, 6]]);
const RIGHT: Group = Group::curve(&[[2, 5], [5, 8]]);
const BOTTOM: Group = Group::curve(&[[0, 1], [1, 2]]);
const TOP: Group = Group::curve(&[[6, 7], [7, 8]]);
const BLACK: Group = Group::region(&[0, 1, 6, 7]);
const FIRST: &[TermId] = &[TermId::new(0)];

struct Case<T: 'static> {
    terms: Vec<Term<'static, T>>,
    conjugate: Vec<Term<'static, T>>,
    truths: Vec<(Bounded<'static>, f64)>,
}

fn cases<T: Real>() -> [Case<T>; 3] {
    let n = T::of;
    let level = |group| Term::dirichlet(group, n(0.0));
    [
        // A checkerboard conducts as the root of its two conductivities (Dykhne, 1971).
        Case {
            terms: vec![Term::dirichlet(LEFT, n(1.0)), level(RIGHT), Term::conductivity(BLACK, n(4.0))],
            conjugate: vec![level(BOTTOM), Term::floating(TOP, n(0.0)), Term::conductivity(BLACK, n(0.25))],
            truths: vec![
                (Bounded::Flux(FIRST), 2.0),
                (Bounded::Energy, 2.0),
                (Bounded::Integral(Group::DOMAIN), 2.0),
            ],
        },
        // The square's torsion constant is 0.140577014955 times the fourth power of its side.
        Case {
            terms: vec![level(Group::BOUNDARY), Term::source(Group::DOMAIN, n(2.0))],
            conjugate: vec![],
            truths: vec![(Bounded::Energy, 16.0 * 0.140_577_014_955_153_7)],
        },
        // u = 1 + 2 x - x^2 / 2, which has no slope at the Robin edge, where it is 3.
        Case {
            terms: vec![
                Term::dirichlet(LEFT, n(1.0)),
                Term::robin(RIGHT, n(0.5), n(3.0)),
                Term::source(Group::DOMAIN, n(1.0)),
            ],
            conjugate: vec![level(BOTTOM), level(RIGHT), level(TOP)],
            truths: vec![
                (Bounded::Flux(FIRST), -4.0),
                (Bounded::Mean(TOP), 7.0 / 3.0),
                (Bounded::Integral(Group::DOMAIN), 28.0 / 3.0),
            ],
        },
    ]
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Harm {
    None,
    OneIteration,
    /// The same for equal values, so that it passes the check.
    SmoothNoise,
    Noise,
    NoStream,
    NoSolution,
    WildFlows,
}

fn spoil<T: Real>(harm: Harm, candidate: &mut Candidate<'_, T>, random: &mut Rng) {
    let (size, wave) = (libm::pow(10.0, -6.0 * random.f64()), 1e3 * random.f64());
    let bent = |value: f64| value + size * value * (1.0 - value) * libm::sin(wave * value);
    let values = candidate.v.iter_mut().chain(candidate.stream.iter_mut());
    match harm {
        Harm::None | Harm::OneIteration => {}
        Harm::SmoothNoise => values.for_each(|value| *value = T::of(bent(value.wide()))),
        Harm::Noise => values.for_each(|value| *value += T::of(size * (random.f64() - 0.5))),
        Harm::NoStream => candidate.stream.fill(T::ZERO),
        Harm::NoSolution => {
            values.for_each(|value| *value = T::ZERO);
            candidate.flows.fill(Flow::default());
        }
        Harm::WildFlows => {
            let inflows = candidate.flows.iter_mut().flat_map(|flow| &mut flow.inflows);
            inflows.for_each(|inflow| {
                *inflow = Ball { middle: inflow.middle + size * (random.f64() - 0.5), radius: -1.0 }
            });
        }
    }
}

/// Each truth with its interval, or `None` where the check refuses.
fn intervals<T: Real>(case: &Case<T>, harm: Harm, seed: u64, verifies: bool) -> Vec<(f64, Option<[f64; 2]>)> {
    lower_flags();
    let (mut random, points) = (Rng::with_seed(seed), POINTS.map(|point| point.map(T::of)));
    let kappas = core::array::from_fn::<_, 9, _>(|point| if point == 4 { 0.2 } else { 0.5 });
    let [own, other] = [&case.terms, &case.conjugate].map(|terms| {
        let problem = Problem::new(Mesh::new(&points, &TRIANGLES), terms)
            .levels(2 + (seed % 2) as u32)
            .graded_at(&kappas);
        if seed.is_multiple_of(3) { problem } else { problem.quadratic() }
    });
    let (mut memory, mut apexes) = (vec![0; 400_000], [Apex::default(); 8]);
    let workspace = &mut Workspace::new(&mut memory);
    let plans = [own, other].map(|problem| Plan::new(&problem, workspace).unwrap());
    plans[0].find_apexes(&mut apexes);
    let settings = Settings::new().max_iterations(if harm == Harm::OneIteration { 1 } else { 50 });
    let [mut solver, mut conjugate] = plans.map(|plan| Solver::<T>::new(&plan, settings, workspace).unwrap());
    let mut check = Check::new(&own, &apexes, &[], workspace).unwrap();
    let (len, mut scratch) = (check.values(), [[Flow::default(); 8]; 2]);
    let enclose = |&(quantity, truth): &(Bounded<'static>, f64)| {
        let route =
            check.route(&Data::Stated, quantity, scratch.each_mut().map(|flows| &mut flows[..])).unwrap();
        let adjoint = if let Partner::Adjoint(data) = route.partner { data } else { Data::Stated };
        let mut room = [Data::Stated, adjoint].map(|data| {
            (data, [(); 3].map(|()| vec![T::ZERO; len]), [Flow::default(); 8], vec![0.0; case.terms.len()])
        });
        let pairs = room.each_mut().map(|(data, [v, stream, spare], flows, potentials)| {
            let mut candidate = Candidate { v, stream, flows, potentials };
            check.solve(data, &mut solver, 1e-4, &mut candidate).unwrap();
            check.conjugate(data, &mut conjugate, 1e-4, &mut candidate, spare).unwrap();
            spoil(harm, &mut candidate, &mut random);
            if verifies { check.admit(*data, candidate) } else { check.complete(*data, candidate) }
        });
        let [Ok(one), Ok(other)] = &pairs else { return (truth, None) };
        (
            truth,
            check
                .product([one, other], &mut |_, _| {})
                .ok()
                .map(|product| route.enclose(one, Some(&product))),
        )
    };
    case.truths.iter().map(enclose).collect()
}

fn holds(&(truth, interval): &(f64, Option<[f64; 2]>)) -> bool {
    interval.is_none_or(|[lower, upper]| lower <= truth && truth <= upper)
}

fn harm_never_excludes_the_truth<T: Real>() {
    for (seed, case) in (0..6).flat_map(|seed| cases::<T>().map(|case| (seed, case))) {
        let width = |&(truth, interval): &(f64, Option<[f64; 2]>)| {
            interval.map(|[lower, upper]| (upper - lower) / truth.abs())
        };
        let sound = intervals(&case, Harm::None, seed, true);
        assert!(
            sound.iter().all(|found| holds(found) && width(found).is_some_and(|width| width < 0.2)),
            "{seed}: {sound:?}"
        );
        for harm in [
            Harm::OneIteration,
            Harm::SmoothNoise,
            Harm::Noise,
            Harm::NoStream,
            Harm::NoSolution,
            Harm::WildFlows,
        ] {
            let found = intervals(&case, harm, seed, true);
            assert!(found.iter().all(holds), "{seed} {harm:?}: {found:?}");
            assert!(found.iter().zip(&sound).all(|(own, sound)| width(own).is_none_or(|own| Some(
                1.1 * own + 1e-5
            ) > width(
                sound
            ))));
            match harm {
                Harm::Noise => assert!(found.iter().all(|found| found.1.is_none())),
                Harm::NoSolution => {}
                _ => assert!(found.iter().all(|found| found.1.is_some()), "{seed} {harm:?} is refused"),
            }
        }
    }
}

#[test]
fn a_spoiled_pair_widens_the_bounds_or_is_refused() {
    harm_never_excludes_the_truth::<f64>();
    harm_never_excludes_the_truth::<f32>();
}

#[test]
fn without_its_verification_the_check_is_fooled() {
    let [checkerboard, ..] = cases::<f64>();
    assert!(!intervals(&checkerboard, Harm::NoSolution, 1, false).iter().all(holds));
}

#[test]
fn the_whole_way_holds_the_truth_in_exactly_its_words() {
    let points = POINTS.map(|point| point.map(|x| x as f32));
    let kappas = core::array::from_fn::<_, 9, _>(|point| if point == 4 { 0.2 } else { 0.5 });
    for case in cases::<f32>() {
        lower_flags();
        let [own, other] = [&case.terms, &case.conjugate].map(|terms| {
            Problem::new(Mesh::new(&points, &TRIANGLES), terms).levels(3).graded_at(&kappas).quadratic()
        });
        let mut memory = vec![0; 100_000];
        let workspace = &mut Workspace::new(&mut memory);
        let [plan, conjugate] = [own, other].map(|problem| Plan::new(&problem, workspace).unwrap());
        let (bounds, mut words) = (
            Prover::new(&own, &plan, &conjugate),
            garbage(Prover::words(&own, &plan.census(), &conjugate.census())),
        );
        for &(quantity, truth) in &case.truths {
            let [lower, upper] = bounds.find(quantity, &mut words).unwrap();
            assert!(
                lower <= truth && truth <= upper && upper - lower < 0.03 * truth.abs(),
                "{lower} {upper} for {truth}"
            );
        }
        let refusal =
            |bounds: Prover<'_, f32>, quantity, words: &mut [Word]| bounds.find(quantity, words).unwrap_err();
        assert!(matches!(
            refusal(bounds, Bounded::Flux(FIRST), &mut words[1..]),
            Refusal::Problem(Error::Workspace { .. })
        ));
        assert!(matches!(
            refusal(bounds, Bounded::Potential(FIRST[0]), &mut words),
            Refusal::Problem(Error::Term { .. })
        ));
        let shallow = conjugate.with_levels(2).unwrap();
        assert_eq!(
            refusal(Prover::new(&own, &plan, &shallow), Bounded::Flux(FIRST), &mut words),
            Refusal::Mesh
        );
    }
}
