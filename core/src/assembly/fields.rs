//! The load of a source that is a function of position.
//!
//! It is sampled at six inner points of each element of the level before, and the quadratic through
//! them is integrated exactly, so the error is of order h^4 at three samples a node.

use super::boundary::Data;
use crate::lattice::Lattice;
use crate::lattice::patch::{Element, PatchView};
use crate::lattice::sweep::{Grid, Lines, Window};
use crate::problem::{Error, Field, Term, TermId};
use crate::support::access::Access;
use crate::support::geometry::plus;
use crate::support::linked::Linked;
use crate::support::quadrature::{TRIANGLE, corner_loads, split_loads};
use crate::support::real::Real;
use crate::support::target::BATCH;

impl<'a, T: Real> Term<'a, T> {
    /// Multiplies the source, value, inflow or ambient by a function of position.
    #[must_use]
    pub const fn times(mut self, field: &'a dyn Field<T>) -> Self {
        self.field = Some(field);
        self.integrator = Some(Linked(|| const { &(integrate_fields as Integrator<T>) }));
        self
    }
}

pub(crate) type Integrator<T> = fn(&Data<'_, T>, &Grid<'_>, &mut [T]) -> Result<(), Error>;

/// Adds the load of every source that has a field.
fn integrate_fields<T: Real>(data: &Data<'_, T>, grid: &Grid<'_>, out: &mut [T]) -> Result<(), Error> {
    let work = |lines, out: Window<'_, T>, _: &mut [T]| add_fields(data, lines, out);
    grid.fold(Window::whole(grid.lattice, out), &mut [], work, Ok(()), Result::and)
}

/// A job samples every band that touches its lines; the window drops what falls outside them.
#[inline(never)]
fn add_fields<T: Real>(data: &Data<'_, T>, lines: Lines<'_>, mut out: Window<'_, T>) -> Result<(), Error> {
    let (layout, lattice) = (&data.system.layout, out.lattice);
    let mut is_first = true;
    for line in lines.filter(|line| line.index % 2 == 0) {
        let above = line.index.checked_sub(2).filter(|_| is_first);
        is_first = false;
        for top in above.into_iter().chain((line.index < lattice.n).then_some(line.index)) {
            for patch in line.strip.first..line.strip.first + line.strip.len {
                let source = layout.patches.at(patch).source;
                let has_field = data.system.terms.get(source).is_some_and(|term| term.field.is_some());
                if let Some(term) = source.get().filter(|_| has_field) {
                    let view = PatchView::new(layout, lattice, patch as usize);
                    add_bands(data, term, &view, top, &mut out)?;
                }
            }
        }
    }
    Ok(())
}

/// Adds a patch's load from between line `top` and the next even line.
fn add_bands<T: Real>(
    data: &Data<'_, T>,
    term: TermId,
    view: &PatchView<'_>,
    top: usize,
    out: &mut Window<'_, T>,
) -> Result<(), Error> {
    let bands = view.lattice.n.min(2);
    let row = view.line(top).min(view.line(top + bands));
    // Where the four children are not halves of their parent, each is sampled itself.
    let is_split = bands == 2 && !(view.strip.is_graded() && row == 0);
    let (sampled, range) = match is_split {
        true => (view.on(Lattice::new(view.layout, view.lattice.level - 1)), row / 2..row / 2 + 1),
        false => (*view, row..row + bands),
    };
    let start = |below: usize| if below <= bands { view.slot([row + below, 0]) } else { 0 };
    let starts = [start(0), start(1), start(2)];
    for band in range {
        sample(data, term, &sampled, band, &mut |element, values| {
            let area = element.shape.area();
            if !is_split {
                let loads = element.slots.iter().zip(corner_loads(values));
                return loads.for_each(|(&slot, load)| out.add(slot, T::of(area * load)));
            }
            let [a, b, c] = element.nodes;
            for ((a, b), load) in
                [(a, a), (b, b), (c, c), (b, c), (a, c), (a, b)].into_iter().zip(split_loads(values))
            {
                out.add(starts.at(a[0] + b[0] - row) + a[1] + b[1], T::of(area * load));
            }
        })?;
    }
    Ok(())
}

/// Visits each element of a band with a source's values at the points of [`TRIANGLE`].
#[inline]
pub(crate) fn sample<T: Real>(
    data: &Data<'_, T>,
    term: TermId,
    view: &PatchView<'_>,
    band: usize,
    visit: &mut impl FnMut(&Element, [f64; 6]),
) -> Result<(), Error> {
    let field = data.system.terms.0.get(term.index()).and_then(|term| term.field);
    let (factor, band) = (data.constant(term).wide(), view.band(band));
    let mut elements = [Element::default(); BATCH];
    let [mut xs, mut ys, mut samples] = [[[T::ONE; 6]; BATCH]; 3];
    for first in (0..band.len().div_ceil(BATCH)).map(|batch| batch * BATCH) {
        let count = BATCH.min(band.len() - first);
        for (k, ((element, xs), ys)) in
            (first..first + count).zip(elements.iter_mut().zip(&mut xs).zip(&mut ys))
        {
            *element = view.element(&band, k);
            for ((x, y), (point, _)) in xs.iter_mut().zip(ys).zip(TRIANGLE) {
                let point = plus(view.apex, element.shape.at(point));
                (*x, *y) = (T::of(point[0]), T::of(point[1]));
            }
        }
        let (xs, ys) = (xs.as_flattened().span(0, 6 * count), ys.as_flattened().span(0, 6 * count));
        if let Some(field) = field {
            field.fill(xs, ys, samples.as_flattened_mut().span_mut(0, 6 * count));
        }
        let values = samples.as_flattened().iter().zip(xs.iter().zip(ys));
        if let Some((_, (x, y))) = values.into_iter().find(|(value, _)| !(factor * value.wide()).is_finite())
        {
            let at = [x.wide(), y.wide()];
            return Err(Error::NonFiniteValue { term, at });
        }
        for (element, samples) in elements.iter().zip(&samples).take(count) {
            visit(element, samples.map(|value| factor * value.wide()));
        }
    }
    Ok(())
}
