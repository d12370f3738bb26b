//! The stencils along a line, one run at a time.
//!
//! In a patch a row lies between a shorter and a longer one. Its node j meets their nodes j along the
//! left side, and the shorter's j - 1 and the longer's j + 1 along the right side. Such an edge has
//! two elements of the run, except at the run's ends.

use super::runs::{Run, Runs};
use super::varying::BandWeights;
use crate::lattice::Line;
use crate::lattice::sweep::Vector;
use crate::support::access::Access;
use crate::support::real::Real;
use crate::support::runner::Runner;
use crate::support::vector::{Along, Around, Has, Nodes};
use core::hint::select_unpredictable;

/// The one or two bands beside a line, with the values of their other lines.
#[derive(Clone, Copy)]
pub(crate) struct Bands<'a, I, S> {
    runs: Runs<'a, S>,
    values: &'a [I],
    /// Where the other line of `runs` starts, and the one across from it.
    starts: [usize; 2],
    /// Whether the band across has the same shapes, and is taken in the same pass.
    is_pair: bool,
}

/// What a run's row has on its shorter and on its longer side.
struct Sides<'a, I, S> {
    rows: [Along<'a, I>; 2],
    /// 1 if that side is in this pass, and 0 if not.
    shares: [S; 2],
}

impl<'a, I: Real, S: Real> Bands<'a, I, S> {
    #[inline(always)]
    pub(crate) fn new(runs: Runs<'a, S>, x: &Vector<'a, I>, [other, across]: [Line<'_>; 2]) -> Self {
        let ((values, near), (_, far)) = (x.along(other), x.along(across));
        Self { runs, values, starts: [near, far], is_pair: other.index != across.index }
    }

    /// Runs a kernel. Short rows cost mostly bookkeeping, so the usual bands get copies that have less.
    #[inline(always)]
    pub(crate) fn run(self, runner: Runner, out: &mut [S], kernel: impl Fn(Self, &mut [S])) {
        runner.call(
            #[inline(always)]
            move || match self.runs.constant() {
                Some(runs) if self.is_pair => kernel(Self { runs, is_pair: true, ..self }, out),
                Some(runs) => kernel(Self { runs, is_pair: false, ..self }, out),
                None => kernel(self, out),
            },
        );
    }

    #[inline(always)]
    fn sides(&self, run: &Run<S>) -> Sides<'a, I, S> {
        let across = if self.is_pair { 2 * run.own.0 - run.other.0 } else { run.other.0 };
        let (near, far) = (self.starts[0] + run.other.0, self.starts[1] + across);
        let short = select_unpredictable(run.is_short, far, near);
        // A table, since a choice of numbers would be a branch that cannot be predicted.
        let share = |is_near: bool| S::RAMP.at(if is_near | self.is_pair { 0 } else { S::RAMP.len() - 1 });
        Sides {
            rows: [(self.values, short), (self.values, near + far - short)],
            shares: [share(!run.is_short), share(run.is_short)],
        }
    }

    /// The stored weights toward the shorter and the longer row, if they vary.
    #[inline(always)]
    fn weights(&self, run: &Run<S>) -> Option<[BandWeights<'a, S>; 2]> {
        let (near, far) = (self.runs.weights(run)?, self.runs.weights_across(run, self.is_pair));
        Some(if run.is_short { [far, near] } else { [near, far] })
    }

    /// Adds the neighbouring lines' values, each times the weight of its edge.
    #[inline(always)]
    pub(crate) fn couple(&self, out: &mut [S]) {
        for run in self.runs.iter() {
            let (Sides { rows: inputs, shares }, edges) = (self.sides(&run), run.own.1 - 1);
            let out = (&mut *out, run.own.0);
            match self.weights(&run) {
                Some([short, long]) => {
                    let weights = [short.right, short.left, long.left, long.right];
                    Nodes { edges, inputs, weights }.add_to(
                        out,
                        #[inline(always)]
                        move |has, rows, weights| combine(stored(has, shares, weights), neighbours(rows)),
                    );
                }
                None => {
                    let weights = spokes(run.shape, shares);
                    Nodes { edges, inputs, weights: [] }.add_to(
                        out,
                        #[inline(always)]
                        move |has, rows, []| combine(counted(has, weights), neighbours(rows)),
                    );
                }
            }
        }
    }

    /// Adds `factor` times the stiffness applied to a vector, as sums of w (u_i - u_j).
    #[inline(always)]
    pub(crate) fn apply(&self, factor: S, (values, start): Along<'_, I>, out: &mut [S]) {
        for run in self.runs.iter() {
            let (Sides { rows: [short, long], shares }, edges) = (self.sides(&run), run.own.1 - 1);
            let (inputs, shares) =
                ([(values, start + run.own.0), short, long], [factor * shares[0], factor * shares[1]]);
            let out = (&mut *out, run.own.0);
            match self.weights(&run) {
                Some([short, long]) => {
                    let weights = [short.base, short.right, short.left, long.left, long.right];
                    Nodes { edges, inputs, weights }.add_to(
                        out,
                        #[inline(always)]
                        move |has, rows, [[before, behind, _], spokes @ ..]| {
                            let bases =
                                [has.before * (shares[0] * before), has.behind * (shares[0] * behind)];
                            outflow(bases, stored(has, shares, spokes), rows)
                        },
                    );
                }
                None => {
                    let (base, weights) = ((shares[0] + shares[1]) * run.shape[0], spokes(run.shape, shares));
                    Nodes { edges, inputs, weights: [] }.add_to(
                        out,
                        #[inline(always)]
                        move |has, rows, []| {
                            outflow([has.before * base, has.behind * base], counted(has, weights), rows)
                        },
                    );
                }
            }
        }
    }
}

/// For a node's four edges to other rows: the shorter's right and left, the longer's left and right.
type Spokes<S> = [S; 4];

#[inline(always)]
fn neighbours<I: Real, S: Real>([[a, b, _], [_, c, d]]: [Around<I>; 2]) -> Spokes<S> {
    [a.cast(), b.cast(), c.cast(), d.cast()]
}

/// What one element gives each.
#[inline(always)]
fn spokes<S: Real>([_, right, left, _]: [S; 4], [short, long]: [S; 2]) -> Spokes<S> {
    [short * right, short * left, long * left, long * right]
}

/// The same, times the number of elements that have the edge.
#[inline(always)]
fn counted<S: Real>(Has { before, own, behind }: Has<S>, [a, b, c, d]: Spokes<S>) -> Spokes<S> {
    let both = before * behind;
    [(before + both) * a, (behind + both) * b, (own + before) * c, (own + behind) * d]
}

#[inline(always)]
fn stored<S: Real>(has: Has<S>, [short, long]: [S; 2], [a, b, c, d]: Spokes<Around<S>>) -> Spokes<S> {
    let long = has.own * long;
    [(has.before * short) * a[0], (has.behind * short) * b[1], long * c[1], long * d[1]]
}

#[inline(always)]
fn combine<S: Real>(w: Spokes<S>, x: Spokes<S>) -> S {
    (w[0] * x[0] + w[1] * x[1]) + (w[2] * x[2] + w[3] * x[3])
}

#[inline(always)]
fn outflow<I: Real, S: Real>(bases: [S; 2], weights: Spokes<S>, [own, short, long]: [Around<I>; 3]) -> S {
    let (u, [a, b, c, d]) = (own[1].cast::<S>(), neighbours::<I, S>([short, long]));
    (bases[0] * (u - own[0].cast()) + bases[1] * (u - own[2].cast()))
        + combine(weights, [u - a, u - b, u - c, u - d])
}

/// Adds to each of a run's nodes on one line what its elements give it, from what one element
/// gives its apex, its left and its right corner.
#[inline(always)]
pub(crate) fn spread<S: Real>(out: &mut [S], is_short: bool, [apex, left, right]: [S; 3]) {
    match out {
        [only] => *only += apex,
        [first, inner @ .., last] => {
            let all = apex + left + right;
            inner.iter_mut().for_each(|out| *out += all);
            *first += if is_short { apex + right } else { left };
            *last += if is_short { apex + left } else { right };
        }
        [] => {}
    }
}
