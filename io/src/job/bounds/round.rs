//! Bounds some answers on one level of one mesh.

use super::stage::{Bench, Climber, Values};
use crate::job::error::{Cause, Result};
use crate::job::kernel::Planner;
use crate::job::resolve::{Measure, Questions};
use crate::model::{Members, Model, Support};
use hashbrown::HashMap;
use kondra_core::internal::{Check, Data, Pair, Partner, Product, Share};
use kondra_core::{Bounded, Refusal};
use kondra_core::{Group, Quantity, TermId};
use std::rc::Rc;

/// A rough adjoint's algebraic error is this share of the solution's gap.
const ROUGH_SHARE: f64 = 0.3;

/// How much a round spends on a question.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    Skip,
    /// It is answered if that takes no further solve.
    IfCheap,
    /// Its adjoint need be no better than the gap that the solution has.
    Rough,
    Any,
}

/// What the product of two pairs shows.
pub(super) struct Gap {
    product: Product,
    /// The half-width that it causes, over the product of the two norms.
    pub(super) relative: f64,
    /// The lesser of the two gaps' squares, over that of its norm.
    pub(super) least: f64,
    /// For each triangle; they add up to 1.
    pub(super) shares: Vec<Share>,
}

#[derive(Clone)]
pub(super) struct Enclosure {
    pub(super) interval: [f64; 2],
    /// `None` if the data alone tell the answer.
    pub(super) gap: Option<Rc<Gap>>,
}

pub(super) struct Round {
    /// For each question of all solves, if it was answered.
    pub(super) found: Vec<Option<Result<Enclosure, Refusal>>>,
    /// Each triangle's share of the square of the main solve's gap; or of all, if there are terminals.
    pub(super) field: Vec<f64>,
}

type Normed<'a> = (Pair<'a, f64>, f64);

fn normed<'a>(
    check: &mut Check<'_, f64>,
    data: Data<'a>,
    values: &'a mut Values,
) -> Result<Normed<'a>, Refusal> {
    let energy = values.energy;
    Ok((check.admit(data, values.candidate())?, energy))
}

fn gap(bench: &Bench<'_, '_, '_, '_, '_>, [one, other]: [&Normed<'_>; 2]) -> Result<Rc<Gap>, Refusal> {
    let mut both = vec![[Share::default(); 2]; bench.flows().len()];
    let product =
        bench.check.product([&one.0, &other.0], &mut |triangle, shares| both[triangle as usize] = shares)?;
    let weights = product.gaps.map(|gap| if gap > 0.0 { 0.5 / gap } else { 0.0 });
    let mean = |[own, its]: [Share; 2]| Share {
        whole: weights[0] * own.whole + weights[1] * its.whole,
        corners: [0, 1, 2]
            .map(|k| (own.corners[k].0, weights[0] * own.corners[k].1 + weights[1] * its.corners[k].1)),
    };
    // A constant has no norm, and no error but rounding.
    let [first, second] = [(0, one), (1, other)].map(|(k, (_, energy))| {
        if *energy > product.gaps[k] {
            product.gaps[k] / energy
        } else if *energy > 0.0 {
            1.0
        } else {
            0.0
        }
    });
    Ok(Rc::new(Gap {
        product,
        relative: 0.5 * (first * second).sqrt(),
        least: first.min(second),
        shares: both.into_iter().map(mean).collect(),
    }))
}

/// `effort` has an entry for each question of all solves.
pub(super) fn round(
    mut bench: Bench<'_, '_, '_, '_, '_>,
    questions: &Questions,
    efforts: &[Effort],
    tolerance: f64,
    has_field: bool,
    climber: Option<Climber<'_>>,
) -> Result<Round> {
    let Planner { problem, run, .. } = *bench.planner();
    let (model, is_adrift) = (&*problem.model, problem.open.as_ref().is_some_and(|open| open.is_adrift));
    let go_on = || if run.watcher.is_stopped() { Err(Cause::Stopped) } else { Ok(()) };
    let driven: Vec<_> = questions.solves().map(|(driven, _)| driven).collect();
    let data: Vec<_> = driven
        .iter()
        .map(|driven| if driven.is_some() { Data::Raised(driven.as_slice()) } else { Data::Stated })
        .collect();
    let (mut values, mut climbed) = (Vec::new(), vec![None; data.len()]);
    climber.map(|climber| bench.climb(climber, tolerance, &mut climbed)).transpose()?;
    for (data, v) in data.iter().zip(climbed) {
        go_on()?;
        values.push(bench.pair(data, v, tolerance));
    }
    let gaps = values.iter().flatten().map(|values| values.gap / values.energy);
    let rough = tolerance.max(ROUGH_SHARE * gaps.fold(1.0, f64::min).sqrt());
    let pairs: Vec<Result<Normed<'_>, Refusal>> = (values.iter_mut().zip(&data))
        .map(|(solved, &data)| normed(&mut bench.check, data, solved.as_mut().map_err(|refusal| *refusal)?))
        .collect();
    let (mut known, mut scratch) = (HashMap::new(), [bench.flows(), bench.flows()]);
    let mut between = |bench: &Bench<'_, '_, '_, '_, '_>, one: usize, other: usize| {
        let pair = |index: usize| pairs[index].as_ref().map_err(|refusal| *refusal);
        known
            .entry([one.min(other), one.max(other)])
            .or_insert_with(|| gap(bench, [pair(one)?, pair(other)?]))
            .clone()
    };
    let mut found = Vec::new();
    let asked = questions
        .solves()
        .enumerate()
        .flat_map(|(solve, (_, questions))| questions.iter().map(move |question| (solve, question)));
    for ((solve, question), &effort) in asked.zip(efforts) {
        go_on()?;
        let mut enclose = |quantity: Bounded<'_>| {
            if is_adrift && !matches!(quantity, Bounded::Energy | Bounded::Flux(_)) {
                return Err(Refusal::Adrift);
            }
            let own = pairs[solve].as_ref().map_err(|refusal| *refusal)?;
            let route =
                bench.check.route(&data[solve], quantity, scratch.each_mut().map(Vec::as_mut_slice))?;
            let terminal = |data: Data<'_>| match data {
                Data::Raised(&[term]) => driven.iter().position(|&driven| driven == Some(term)),
                _ => None,
            };
            let gap = match route.partner {
                Partner::Needless => None,
                Partner::Itself => Some(between(&bench, solve, solve)?),
                Partner::Adjoint(adjoint) => Some(match terminal(adjoint) {
                    Some(column) => between(&bench, solve, column)?,
                    None if effort == Effort::IfCheap => return Ok(None),
                    None => {
                        let mut values = bench.pair(
                            &adjoint,
                            None,
                            if effort == Effort::Rough { rough } else { tolerance },
                        )?;
                        let other = normed(&mut bench.check, adjoint, &mut values)?;
                        gap(&bench, [own, &other])?
                    }
                }),
            };
            Ok(Some(Enclosure { interval: route.enclose(&own.0, gap.as_ref().map(|gap| &gap.product)), gap }))
        };
        found.push(if effort == Effort::Skip {
            None
        } else {
            with_quantity(model, &question.measure, &mut enclose).transpose()
        });
    }
    let mut field = vec![0.0; model.triangles.len()];
    for solve in (0..pairs.len()).filter(|_| has_field) {
        for gap in between(&bench, solve, solve).into_iter() {
            field
                .iter_mut()
                .zip(&gap.shares)
                .for_each(|(sum, share)| *sum += share.whole * gap.product.gaps[0]);
        }
    }
    Ok(Round { found, field })
}

fn with_quantity(
    model: &Model,
    measure: &Measure,
    then: &mut dyn FnMut(Bounded<'_>) -> Result<Option<Enclosure>, Refusal>,
) -> Result<Option<Enclosure>, Refusal> {
    match measure {
        Measure::Sum(parts) => match parts[..] {
            [Quantity::Energy] => then(Bounded::Energy),
            [Quantity::Integral] => then(Bounded::Integral(Group::DOMAIN)),
            [Quantity::Potential(term)] => then(Bounded::Potential(term)),
            _ => {
                let term = |part: &Quantity| if let Quantity::Flux(term) = *part { Some(term) } else { None };
                then(Bounded::Flux(&parts.iter().filter_map(term).collect::<Vec<TermId>>()))
            }
        },
        Measure::Outflow(term) => {
            let negated =
                |found: Enclosure| Enclosure { interval: [-found.interval[1], -found.interval[0]], ..found };
            Ok(then(Bounded::Flux(&[*term]))?.map(negated))
        }
        Measure::Integral(supports) => {
            then(Bounded::Integral(Group::region(model.members(supports).triangles())))
        }
        Measure::Mean(supports) if supports[..] == [Support::Domain] => then(Bounded::Mean(Group::DOMAIN)),
        Measure::Mean(supports) => match model.members(supports) {
            Members::Edges(edges) => then(Bounded::Mean(Group::curve(&edges))),
            Members::Triangles(triangles) => then(Bounded::Mean(Group::region(&triangles))),
            Members::Points(_) => Ok(None),
        },
        _ => Ok(None),
    }
}
