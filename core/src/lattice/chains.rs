//! Chooses each triangle's base, and chains triangles side to side into patches.
//!
//! Smoothing along lines copes with a thin triangle only if its rows follow its short edge and
//! its lines run on through its neighbours. So needles choose first, and well-shaped triangles
//! turn to suit them, or else to make chains long. What is left over becomes explicit.

use super::layout::{Marks, Patch};
use crate::grading::{Singularity, kappa_of};
use crate::mesh::cells::{Cell, Half};
use crate::mesh::vertex::{Vertex, triangle_of};
use crate::problem::Terms;
use crate::support::access::{Access, NONE, next, previous};
use crate::support::real::{Real, larger, smaller};
use bytemuck::{Pod, Zeroable};

/// A side may be chosen as the base if it is at most so many times as long as the shortest.
const EQUALLY_GOOD: f64 = 1.52;
/// A triangle is a needle if its longest side is over so many times its shortest.
const NEEDLE: f64 = 2.5;
/// The cosine of the widest angle that smoothing along lines copes with: 134 degrees.
const WIDEST: f64 = -0.7;
/// Chains of well-shaped triangles stop growing at so many each way, to stay within the cache.
const REACH: usize = 24;

/// What is known of a cell while chains grow.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Choice {
    /// A bit for each side that may be the base.
    allowed: u8,
    /// A bit for each side that no chain crosses: a boundary or a Dirichlet curve.
    closed: u8,
    /// The best base by shape alone, and then the chosen one.
    base: u8,
    traits: u8,
}

impl Choice {
    const NEEDLE: u8 = 1;
    const MISSHAPEN: u8 = 2;
    const GRADED: u8 = 4;
    const CHAINED: u8 = 8;

    fn is(self, traits: u8) -> bool {
        self.traits & traits != 0
    }

    fn allows(self, side: usize) -> bool {
        self.allowed >> side & 1 == 1
    }

    fn is_closed(self, side: usize) -> bool {
        self.closed >> side & 1 == 1
    }
}

/// Where a patch came from: its left side as a side of a cell, and whether a strip starts with it.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Origin {
    pub(crate) left_side: Half,
    pub(crate) base: u16,
    pub(crate) starts_strip: u16,
}

pub(crate) fn assess<T: Real>(
    terms: Terms<'_, T>,
    cells: &[Cell],
    vertices: &[Vertex],
    singularities: &[Singularity],
    choices: &mut [Choice],
) {
    for (cell, choice) in cells.iter().zip(choices) {
        let k = terms.conductivity(cell.conductivity);
        let squares @ [a, b, c] = triangle_of(vertices, cell.vertices).sides().map(|side| k.dot(side, side));
        let (least, most) = (smaller(a, smaller(b, c)), larger(a, larger(b, c)));
        *choice = Choice::zeroed();
        let mut graded = None;
        for (side, square) in squares.into_iter().enumerate() {
            let closed = cell.twins.at(side) == Half::NONE || cell.sides.at(side).fixed.is_some();
            choice.closed |= u8::from(closed) << side;
            choice.allowed |= u8::from(square <= EQUALLY_GOOD * EQUALLY_GOOD * least) << side;
            if square == least {
                choice.base = side as u8;
            }
            if kappa_of(&vertices.at(cell.vertices.at(side)), singularities) < 0.5 {
                graded = Some(side as u8);
            }
        }
        if let Some(apex) = graded {
            (choice.base, choice.allowed, choice.traits) = (apex, 1 << apex, Choice::GRADED);
        }
        let middle = a + b + c - least - most;
        let is_flat = least + middle - most < 2.0 * WIDEST * libm::sqrt(least) * libm::sqrt(middle);
        let is_thin = |square: f64| square > NEEDLE * NEEDLE * least;
        if is_flat || is_thin(squares.at(usize::from(choice.base))) {
            choice.traits |= Choice::MISSHAPEN;
        }
        if is_thin(most) {
            choice.traits |= Choice::NEEDLE;
        }
    }
}

pub(crate) struct Chains<'a> {
    pub(crate) cells: &'a [Cell],
    pub(crate) choices: &'a mut [Choice],
}

impl Chains<'_> {
    /// Writes the patches in strip order, and returns the number of strips.
    pub(crate) fn grow(&mut self, patches: &mut [Patch], origins: &mut [Origin]) -> usize {
        let (mut done, mut strips) = (0, 0);
        for needles_only in [true, false] {
            for seed in 0..self.cells.len() {
                let choice = self.choices.at(seed);
                if choice.is(Choice::CHAINED) || (needles_only && !choice.is(Choice::NEEDLE)) {
                    continue;
                }
                let base = self.choose_base(seed, None, usize::from(choice.base));
                let (left_side, before) = self.extend(Half::new(seed, next(base)));
                let (right_side, after) = self.extend(Half::new(seed, previous(base)));
                let len = before + 1 + after;
                let (patches, origins) = (patches.span_mut(done, len), origins.span_mut(done, len));
                self.emit(left_side, patches, origins);
                let meets_frame = |end: Half| !self.choices.at(end.cell()).is_closed(end.side());
                spread_explicit(patches.iter_mut(), meets_frame(left_side));
                spread_explicit(patches.iter_mut().rev(), meets_frame(right_side));
                let mut cut = true;
                for (patch, origin) in patches.iter().zip(origins) {
                    let alone = patch.marks.has(Marks::EXPLICIT);
                    origin.starts_strip = u16::from(cut || alone);
                    strips += usize::from(cut || alone);
                    cut = alone;
                }
                done += len;
            }
        }
        strips
    }

    /// The side of the neighbour by which a chain can leave through `side`.
    fn way_on(&self, side: Half) -> Option<Half> {
        if self.choices.at(side.cell()).is_closed(side.side()) {
            return None;
        }
        let entry = side.twin(self.cells)?;
        let choice = self.choices.at(entry.cell());
        let can_turn = choice.allowed & !(1 << entry.side()) != 0;
        (can_turn && !choice.is(Choice::CHAINED)).then_some(entry)
    }

    /// Takes as the base the side that a chain would least like to cross. Among equals it keeps
    /// the chain straight: straight chains pack side by side, and their branches are predictable.
    fn choose_base(&mut self, cell: usize, entry: Option<usize>, straight: usize) -> usize {
        let choice = self.choices.at(cell);
        let (mut base, mut least) = (usize::from(choice.base), NONE);
        for side in (0..3).filter(|&side| choice.allows(side) && Some(side) != entry) {
            let worth = match self.way_on(Half::new(cell, side)) {
                Some(beyond) if self.choices.at(beyond.cell()).is(Choice::NEEDLE) => 4,
                Some(_) => 2,
                None => 0,
            } + u32::from(side != straight);
            if worth < least {
                (base, least) = (side, worth);
            }
        }
        self.choices.edit(cell, |choice| {
            choice.base = base as u8;
            choice.traits |= Choice::CHAINED;
        });
        base
    }

    /// Chains the cells beyond `side`. Returns the side where the chain ends, and their number.
    fn extend(&mut self, mut side: Half) -> (Half, usize) {
        let mut added = 0;
        while let Some(entry) = self.way_on(side) {
            let must_join = |half: Half| (self.choices.at(half.cell())).is(Choice::NEEDLE | Choice::GRADED);
            if added >= REACH && !must_join(side) && !must_join(entry) {
                break;
            }
            // Each round chains a cell, so there are no more rounds than cells.
            let apex_was_first = usize::from(self.choices.at(side.cell()).base) == next(side.side());
            let straight = if apex_was_first { next(entry.side()) } else { previous(entry.side()) };
            let base = self.choose_base(entry.cell(), Some(entry.side()), straight);
            side = Half::new(entry.cell(), third(base, entry.side()));
            added += 1;
        }
        (side, added)
    }

    fn emit(&self, mut left_side: Half, patches: &mut [Patch], origins: &mut [Origin]) {
        let (mut up, mut last_apex) = (false, NONE);
        for (patch, origin) in patches.iter_mut().zip(origins) {
            let (cell, choice) = (self.cells.at(left_side.cell()), self.choices.at(left_side.cell()));
            let (apex, right) = (usize::from(choice.base), left_side.side());
            let left = third(apex, right);
            let vertices = [apex, left, right].map(|corner| cell.vertices.at(corner));
            up ^= vertices[0] != last_apex;
            last_apex = vertices[0];
            let mut marks = Marks::NONE;
            marks.set_if(Marks::UP, up);
            marks.set_if(Marks::CLOCKWISE, left != next(apex));
            if !cell.fixed.is_some() {
                marks.set_if(Marks::NEEDLE, choice.is(Choice::NEEDLE));
                marks.set_if(Marks::EXPLICIT, choice.is(Choice::MISSHAPEN));
            }
            *patch = Patch {
                vertices,
                triangle: cell.triangle,
                conductivity: cell.conductivity,
                source: cell.source,
                fixed: cell.fixed,
                marks,
                ..Patch::zeroed()
            };
            *origin = Origin { left_side, base: apex as u16, starts_strip: 0 };
            left_side = cell.twins.at(left);
        }
    }
}

pub(crate) fn third(a: usize, b: usize) -> usize {
    if b == next(a) { previous(a) } else { next(a) }
}

/// A needle whose lines would end on the frame joins it, since its strong coupling crosses there.
fn spread_explicit<'a>(patches: impl Iterator<Item = &'a mut Patch>, mut beside_frame: bool) {
    for Patch { marks, .. } in patches {
        marks.set_if(Marks::EXPLICIT, beside_frame && marks.has(Marks::NEEDLE));
        beside_frame = marks.has(Marks::EXPLICIT);
    }
}
