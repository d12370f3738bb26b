//! A function of the caller's, in place of a formula. It can only be sampled.

use std::sync::Arc;

/// A box is sampled at so many points along each side.
const SIDE: usize = 5;

type Batch = dyn Fn(&[f64], &[f64], &mut [f64]) + Send + Sync;

#[derive(Clone)]
pub(super) struct Function(pub(super) Arc<Batch>);

impl Function {
    /// The least and the greatest sample.
    pub(super) fn range(&self, [low, high]: [[f64; 2]; 2]) -> [f64; 2] {
        let along =
            |axis: usize, step| low[axis] + (high[axis] - low[axis]) * step as f64 / (SIDE - 1) as f64;
        let x: [_; SIDE * SIDE] = std::array::from_fn(|index| along(0, index % SIDE));
        let y: [_; SIDE * SIDE] = std::array::from_fn(|index| along(1, index / SIDE));
        let mut values = [0.0; SIDE * SIDE];
        self.0(&x, &y, &mut values);
        let finite = values.into_iter().filter(|value| value.is_finite());
        finite.map(|value| [value; 2]).reduce(|[a, b], [c, d]| [a.min(c), b.max(d)]).unwrap_or_default()
    }

    /// By central differences, over a step that suits the coordinates' size.
    pub(super) fn derivative(&self, axis: usize, at: [&[f64]; 2], out: &mut [f64]) {
        let step = |index: usize| 1e-6 * at[0][index].hypot(at[1][index]).max(f64::MIN_POSITIVE.sqrt());
        let [behind, ahead] = [-1.0, 1.0].map(|sign| {
            let moved: Vec<_> = (0..out.len()).map(|index| at[axis][index] + sign * step(index)).collect();
            let (mut at, mut values) = (at, vec![0.0; out.len()]);
            at[axis] = &moved;
            self.0(at[0], at[1], &mut values);
            values
        });
        for (index, slope) in out.iter_mut().enumerate() {
            *slope = (ahead[index] - behind[index]) / (2.0 * step(index));
        }
    }
}
