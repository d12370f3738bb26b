//! Where the rows of nodes lie in a refined triangle, in closed form.

/// Where a row lies: `radius` of the way from the apex to the base.
///
/// A graded row has closer nodes from `inner_from` to `inner_to`, in the middle triangle of its layer.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Row {
    pub(crate) radius: f64,
    index: usize,
    inner_from: usize,
    inner_to: usize,
    inner_step: f64,
    outer_step: f64,
}

#[inline]
pub(crate) fn power(base: f64, exponent: u32) -> f64 {
    (0..exponent).fold(1.0, |product, _| product * base)
}

/// 2^-exponent.
#[inline]
pub(crate) fn halved(exponent: u32) -> f64 {
    f64::from_bits(u64::from(1023 - exponent) << 52)
}

/// The size of the element at a graded vertex, over that of its coarse triangle.
pub(crate) fn core_size(kappa: f64, level: u32, is_halved: bool) -> f64 {
    if is_halved { 0.5 * power(kappa, level - 1) } else { power(kappa, level) }
}

impl Row {
    /// If `is_halved`, the last refinement put midpoints on all edges, as quadratic elements need.
    #[inline]
    pub(crate) fn new(kappa: f64, level: u32, is_halved: bool, index: usize) -> Self {
        let even = |step: f64| Self {
            radius: index as f64 * step,
            index,
            inner_from: 0,
            inner_to: index,
            inner_step: step,
            outer_step: 0.0,
        };
        if kappa >= 0.5 {
            return even(halved(level));
        }
        let Some(layer) = index.saturating_sub(1).checked_ilog2() else {
            return even(core_size(kappa, level, is_halved));
        };
        let (scale, bands) = (power(kappa, level - 1 - layer), 1 << layer);
        let step = scale * halved(layer);
        Self {
            radius: scale - (2 * bands - index) as f64 * step * (1.0 - kappa),
            index,
            inner_from: index - bands,
            inner_to: bands,
            inner_step: kappa * step,
            outer_step: 0.5 * step,
        }
    }

    /// The weight of the right corner at a node; the left corner has the rest of `radius`.
    #[inline]
    pub(crate) fn across(&self, column: usize) -> f64 {
        if column >= self.index {
            return self.radius;
        }
        let inner = column.min(self.inner_to).saturating_sub(self.inner_from);
        f64::from(inner as u32) * self.inner_step + f64::from((column - inner) as u32) * self.outer_step
    }
}
