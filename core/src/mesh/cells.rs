//! Validated triangles with their neighbours, in an order that keeps neighbours close in memory.

use crate::problem::{Error, MaybeTerm, Mesh};
use crate::support::access::{Access, Index, NONE, cut, next, previous};
use crate::support::geometry::{Point, Triangle};
use crate::support::real::{Real, larger, smaller};
use bytemuck::{Pod, Zeroable};

/// An anticlockwise triangle while the plan is made. Side k is opposite corner k.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Cell {
    pub(crate) vertices: [u32; 3],
    pub(crate) twins: [Half; 3],
    pub(crate) sides: [Side; 3],
    pub(crate) triangle: u32,
    pub(crate) conductivity: MaybeTerm,
    pub(crate) source: MaybeTerm,
    pub(crate) fixed: MaybeTerm,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Side {
    /// Its Neumann or Robin term.
    pub(crate) natural: MaybeTerm,
    /// Its Dirichlet term, which may be that of a region beside it.
    pub(crate) fixed: MaybeTerm,
}

impl Cell {
    #[inline]
    pub(crate) fn ends(&self, side: usize) -> [u32; 2] {
        [self.vertices.at(next(side)), self.vertices.at(previous(side))]
    }
}

/// A side of a cell, or the corner opposite that side.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Half(pub(crate) u32);

impl Half {
    pub(crate) const NONE: Self = Self(NONE);

    #[inline]
    pub(crate) fn new(cell: usize, side: usize) -> Self {
        Self((4 * cell + side) as u32)
    }

    /// Every side of so many cells.
    pub(crate) fn all(cells: usize) -> impl Iterator<Item = Self> {
        (0..3 * cells as u32).map(|index| Self(index + index / 3))
    }

    #[inline]
    pub(crate) fn cell(self) -> usize {
        self.0 as usize / 4
    }

    #[inline]
    pub(crate) fn side(self) -> usize {
        self.0 as usize % 4
    }

    #[inline]
    pub(crate) fn get(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }

    #[inline]
    pub(crate) fn next(self) -> Self {
        Self::new(self.cell(), next(self.side()))
    }

    #[inline]
    pub(crate) fn previous(self) -> Self {
        Self::new(self.cell(), previous(self.side()))
    }

    #[inline]
    pub(crate) fn terms(self, cells: &[Cell]) -> Side {
        cells.get(self.cell()).map_or_else(Side::zeroed, |cell| cell.sides.at(self.side()))
    }

    #[inline]
    pub(crate) fn ends(self, cells: &[Cell]) -> [u32; 2] {
        cells.get(self.cell()).map_or([0; 2], |cell| cell.ends(self.side()))
    }

    #[inline]
    pub(crate) fn twin(self, cells: &[Cell]) -> Option<Self> {
        cells.get(self.cell())?.twins.at(self.side()).get()
    }
}

impl Index for Half {
    #[inline]
    fn index(self) -> usize {
        self.0 as usize - self.cell()
    }
}

pub(crate) fn position<T: Real>(mesh: &Mesh<'_, T>, point: u32) -> Point {
    let [x, y] = mesh.points.at(point);
    // Adding zero turns -0.0 into 0.0, which leaves the sign free to tell a crack's lips apart.
    [x.wide() + 0.0, y.wide() + 0.0]
}

fn corners<T: Real>(mesh: &Mesh<'_, T>, [a, b, c]: [u32; 3]) -> Triangle {
    Triangle([position(mesh, a), position(mesh, b), position(mesh, c)])
}

/// Points are fetched for so many triangles at a time.
pub(crate) const BLOCK: usize = 256;

/// A triangle flatter than this, as height over length, is taken to have no area.
const FLATTEST: f64 = 1e-13;

/// Checks the triangles and stores them along a Z-curve. `ranks` gets each triangle's cell;
/// `scratch` is at least twice as long.
pub(crate) fn arrange<T: Real>(
    mesh: &Mesh<'_, T>,
    cells: &mut [Cell],
    ranks: &mut [u32],
    mut scratch: &mut [u32],
) -> Result<(), Error> {
    let curve = ZCurve::new(mesh);
    let (buckets, order) = (cut(&mut scratch, ranks.len()), scratch);
    buckets.fill(0);
    for ((triangle, &points), rank) in (0..NONE).zip(mesh.triangles).zip(&mut *ranks) {
        if (triangle as usize).is_multiple_of(BLOCK) {
            fetch(mesh.triangles.after(triangle as usize).iter().copied(), mesh.points);
        }
        for point in points {
            let [x, y] = mesh.points.get(point as usize).ok_or(Error::MissingPoint { triangle })?;
            if !(x.wide().is_finite() && y.wide().is_finite()) {
                return Err(Error::NonFinitePoint { point });
            }
        }
        let shape = corners(mesh, points);
        let ([a, b, c], area) = (shape.squared_sides(), shape.doubled_area());
        if !(area.is_normal() && area.abs() > FLATTEST * (a + b + c)) {
            return Err(Error::DegenerateTriangle { triangle });
        }
        let bucket = curve.bucket(shape.at([1.0 / 3.0; 3]));
        *rank = 2 * bucket + u32::from(area < 0.0);
        buckets.add(bucket, 1);
    }
    let mut start = 0;
    for bucket in &mut *buckets {
        start += core::mem::replace(bucket, start);
    }
    // Small entries are scattered and large cells written in order, which spares the cache.
    for (triangle, rank) in (0..NONE).zip(ranks) {
        let (bucket, clockwise) = (*rank / 2, *rank % 2);
        *rank = buckets.at(bucket);
        buckets.add(bucket, 1);
        order.put(*rank, 2 * triangle + clockwise);
    }
    for (cell, &entry) in cells.iter_mut().zip(&*order) {
        let [a, b, c] = mesh.triangles.at(entry / 2);
        let vertices = if entry % 2 == 1 { [a, c, b] } else { [a, b, c] };
        *cell = Cell { vertices, triangle: entry / 2, ..Cell::zeroed() };
    }
    Ok(())
}

/// Reads a block of triangles' entries in one tight loop, so that the cache misses overlap.
/// A mesher's numbering scatters them all over the table.
pub(crate) fn fetch<X: Pod>(triangles: impl Iterator<Item = [u32; 3]>, table: &[X]) {
    let first_byte =
        |point: u32| table.get(point as usize).and_then(|entry| bytemuck::bytes_of(entry).first());
    core::hint::black_box(
        triangles.take(BLOCK).flatten().filter_map(first_byte).fold(0, |all, byte| all ^ byte),
    );
}

/// Numbers the squares of a grid over the mesh, with a few triangles in each.
struct ZCurve {
    corner: Point,
    squares_per_length: f64,
    bits: u32,
}

impl ZCurve {
    fn new<T: Real>(mesh: &Mesh<'_, T>) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for [x, y] in mesh.points {
            low = [smaller(low[0], x.wide()), smaller(low[1], y.wide())];
            high = [larger(high[0], x.wide()), larger(high[1], y.wide())];
        }
        let bits = (mesh.triangles.len() / 4).checked_ilog2().unwrap_or(0) / 2;
        let extent = larger(high[0] - low[0], high[1] - low[1]);
        Self { corner: low, squares_per_length: f64::from(1u32 << bits) / extent, bits }
    }

    fn bucket(&self, point: Point) -> u32 {
        let spread = |offset: f64| {
            let mut bits = ((offset * self.squares_per_length) as u32).min((1 << self.bits) - 1);
            bits = (bits | bits << 8) & 0x00ff_00ff;
            bits = (bits | bits << 4) & 0x0f0f_0f0f;
            bits = (bits | bits << 2) & 0x3333_3333;
            (bits | bits << 1) & 0x5555_5555
        };
        spread(point[0] - self.corner[0]) | spread(point[1] - self.corner[1]) << 1
    }
}
