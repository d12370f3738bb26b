//! The load of a source that is a function of position.
//!
//! It is sampled at six inner points of each element of the level before, and the quadratic through
//! them is integrated exactly, so the error is of order h^4 at three samples a node.

use super::data::Data;
use crate::lattice::Lattice;
use crate::lattice::element::Element;
use crate::lattice::patch::{Node, PatchView};
use crate::lattice::sweep::{Grid, Lines, Window};
use crate::problem::Error;
use crate::support::access::Access;
use crate::support::geometry::plus;
use crate::support::quadrature::{TRIANGLE, corner_loads, quadratic_loads, split_loads};
use crate::support::real::Real;
use crate::support::target::BATCH;

/// Adds the load of every source that has a field.
pub(crate) fn integrate_fields<T: Real>(
    data: &Data<'_, T>,
    grid: &Grid<'_>,
    out: &mut [T],
) -> Result<(), Error> {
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
                let view = PatchView::new(layout, lattice, patch as usize);
                let row = view.line(top).min(view.line(top + lattice.n.min(2)));
                let starts = [0, 1, 2].map(|below| view.slot([lattice.n.min(row + below), 0]));
                let mut add = |node: Node, load| out.add(starts.at(node[0] - row) + node[1], T::of(load));
                field_loads(data, &view, row, &mut add)?;
            }
        }
    }
    Ok(())
}

/// Visits the load of a patch's field, if it has one, from between an even row and the next.
#[inline]
pub(crate) fn field_loads<T: Real>(
    data: &Data<'_, T>,
    view: &PatchView<'_>,
    row: usize,
    visit: &mut impl FnMut(Node, f64),
) -> Result<(), Error> {
    let Some((term, field)) = view.patch.source.get().and_then(|term| Some((term, data.field(term)?))) else {
        return Ok(());
    };
    let (Lattice { level, n, .. }, is_halved) = (view.lattice, view.lattice.is_halved());
    // Where the four children are not halves of their parent, each is sampled itself.
    let is_split = is_halved || (n > 1 && !(view.strip.is_graded() && row == 0));
    let (sampled, bands) = match is_split {
        true => (view.on(Lattice::new(view.layout, level - 1)), row / 2..row / 2 + 1),
        false => (*view, row..n.min(row + 2)),
    };
    let factor = data.constant(term).wide();
    let (mut elements, mut measures) = ([Element::default(); BATCH], [[0.0; 6]; BATCH]);
    let [mut xs, mut ys, mut samples] = [[[T::ONE; 6]; BATCH]; 3];
    for band in bands.map(|band| sampled.band(band)) {
        for first in (0..band.len().div_ceil(BATCH)).map(|batch| batch * BATCH) {
            let count = BATCH.min(band.len() - first);
            let batch = elements.iter_mut().zip(&mut measures).zip(xs.iter_mut().zip(&mut ys));
            for (k, ((element, measures), (xs, ys))) in (first..first + count).zip(batch) {
                *element = sampled.element(&band, k);
                let curved = view.warp().filter(|_| is_split).map(|_| view.curved(element));
                let area = element.shape.area();
                for ((measure, (x, y)), (point, _)) in
                    measures.iter_mut().zip(xs.iter_mut().zip(ys)).zip(TRIANGLE)
                {
                    let (offset, area) = match &curved {
                        Some(curved) => (curved.at(point), curved.tangent(point).area()),
                        None => (element.shape.at(point), area),
                    };
                    let at = plus(view.apex, offset);
                    (*x, *y, *measure) =
                        (T::of(at[0]), T::of(at[1]), factor * area * view.layout.circumference(at[0]));
                }
            }
            let (xs, ys) = (xs.as_flattened().span(0, 6 * count), ys.as_flattened().span(0, 6 * count));
            field.fill(xs, ys, samples.as_flattened_mut().span_mut(0, 6 * count));
            let mut values = samples.as_flattened().iter().zip(xs.iter().zip(ys));
            if let Some((_, (x, y))) = values.find(|(value, _)| !(factor * value.wide()).is_finite()) {
                return Err(Error::NonFiniteValue { term, at: [x.wide(), y.wide()] });
            }
            for ((element, samples), mut values) in elements.iter().zip(&samples).zip(measures).take(count) {
                values.iter_mut().zip(samples).for_each(|(value, sample)| *value *= sample.wide());
                if is_split {
                    let loads = if is_halved { quadratic_loads(values) } else { split_loads(values) };
                    element.six_nodes().into_iter().zip(loads).for_each(|(node, load)| visit(node, load));
                } else {
                    element
                        .nodes
                        .into_iter()
                        .zip(corner_loads(values))
                        .for_each(|(node, load)| visit(node, load));
                }
            }
        }
    }
    Ok(())
}
