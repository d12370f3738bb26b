//! An L D L' factorisation that is exact if it has the room, and incomplete if not.
//!
//! The size of each dropped entry is added to the two diagonals that it joined. The factored
//! matrix is therefore never smaller than the true one: it is positive definite, and as a smoother
//! it converges.

use crate::support::access::{Access, NONE};
use crate::support::real::{Real, larger, smaller};
use crate::support::workspace::{Arena, Words};
use bytemuck::{Pod, Zeroable};

/// A symmetric positive semidefinite matrix to factor.
pub(crate) trait Columns {
    /// The diagonal entry, and the size up to which an entry beside it is not worth keeping.
    fn diagonal(&self, column: usize) -> (f64, f64);
    /// The entries below the diagonal; those of one row add up.
    fn below(&self, column: usize, visit: impl FnMut(u32, f64));
}

#[derive(Debug)]
pub(crate) struct Cholesky<'a, S> {
    used: &'a mut [u32],
    /// The column and row of each entry, in that order. One flat list keeps solves free of branches.
    places: &'a mut [[u32; 2]],
    values: &'a mut [S],
    inverse_pivots: &'a mut [S],
}

/// What is kept for each row while factoring.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Pending {
    pivot: f64,
    diagonal: f64,
    negligible: f64,
    /// The entry in the column in hand, which is `column`.
    value: f64,
    column: u32,
    /// The first finished column whose next entry is in this row.
    waiting: u32,
    /// For a finished column: its next entry, and the next column that waits for the same row.
    cursor: u32,
    link: u32,
}

impl<'a, S: Real> Cholesky<'a, S> {
    pub(crate) const fn words(rows: u64, entries: u64) -> Words {
        Words::of::<u32>(1).array::<[u32; 2]>(entries).array::<S>(entries).array::<S>(rows)
    }

    pub(crate) const fn scratch(rows: u64) -> Words {
        Words::of::<Pending>(rows).array::<u32>(rows)
    }

    pub(crate) fn new(rows: usize, entries: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            used: arena.take(1),
            places: arena.take(entries),
            values: arena.take(entries),
            inverse_pivots: arena.take(rows),
        }
    }

    /// Factors column by column, each with at most `longest` entries and leaving `reserve` for
    /// every later one. Returns whether nothing was dropped.
    pub(crate) fn factor(
        &mut self,
        matrix: &impl Columns,
        (longest, reserve): (usize, usize),
        mut scratch: Arena<'_>,
    ) -> bool {
        let len = self.inverse_pivots.len();
        let (rows, pattern) = (scratch.take::<Pending>(len), scratch.take::<u32>(len));
        for (index, row) in rows.iter_mut().enumerate() {
            let (diagonal, negligible) = matrix.diagonal(index);
            *row = Pending {
                // The shift outweighs the rounding of the stored entries.
                pivot: diagonal * (1.0 + 16.0 * S::ULP),
                diagonal,
                negligible,
                column: NONE,
                waiting: NONE,
                ..Pending::zeroed()
            };
        }
        let (mut used, mut is_exact) = (0, true);
        for column in 0..len {
            let found = self.gather(matrix, column, used, rows, pattern);
            let room = (self.places.len() - used).saturating_sub(reserve * (len - 1 - column));
            let kept = prune(column, pattern.span_mut(0, found), room.min(longest), rows);
            is_exact &= kept == found;

            let own = rows.at(column);
            let is_sound = own.pivot > S::ULP * own.diagonal;
            let inverse = 1.0 / if is_sound { own.pivot } else { own.diagonal };
            self.inverse_pivots.put(column, S::of(inverse));
            rows.edit(column, |own| own.pivot = 1.0 / inverse);
            for (offset, &row) in pattern.span(0, kept).iter().enumerate() {
                let value = rows.at(row).value;
                rows.edit(row, |row| row.pivot -= value * (value * inverse));
                self.places.put(used + offset, [column as u32, row]);
                self.values.put(used + offset, S::of(value * inverse));
            }
            self.wait(column as u32, used, used + kept, rows);
            used += kept;
        }
        self.used.put(0usize, used as u32);
        is_exact
    }

    /// Collects a column, less what the finished columns take from it. Returns its length.
    fn gather(
        &self,
        matrix: &impl Columns,
        column: usize,
        used: usize,
        rows: &mut [Pending],
        pattern: &mut [u32],
    ) -> usize {
        let mut found = 0;
        let mut add = |rows: &mut [Pending], index: u32, value: f64| {
            rows.edit(index, |row| {
                if row.column != column as u32 {
                    (row.column, row.value) = (column as u32, 0.0);
                    pattern.put(found, index);
                    found += 1;
                }
                row.value += value;
            });
        };
        matrix.below(column, |row, value| add(rows, row, value));
        let mut earlier = rows.at(column).waiting;
        for _ in 0..column {
            let Some(&Pending { pivot, cursor, link, .. }) = rows.get(earlier as usize) else {
                break;
            };
            let (next, factor) = (cursor as usize + 1, -pivot * self.values.at(cursor).wide());
            let rest = self.places.span(next, used - next).iter().zip(self.values.after(next));
            for (&[_, row], value) in rest.take_while(|([column, _], _)| *column == earlier) {
                add(rows, row, factor * value.wide());
            }
            self.wait(earlier, next, used, rows);
            earlier = link;
        }
        found
    }

    /// Queues a finished column at the row of its entry `cursor`, if it has one.
    fn wait(&self, column: u32, cursor: usize, used: usize, rows: &mut [Pending]) {
        if let Some(&[owner, row]) = self.places.span(0, used).get(cursor)
            && owner == column
        {
            let link = rows.at(row).waiting;
            rows.edit(column, |own| (own.cursor, own.link) = (cursor as u32, link));
            rows.edit(row, |row| row.waiting = column);
        }
    }

    pub(crate) fn solve(&self, x: &mut [S]) {
        let used = self.used.at(0usize) as usize;
        let entries = self.places.span(0, used).iter().zip(self.values.span(0, used));
        for (&[column, row], &value) in entries.clone() {
            x.add(row, -(value * x.at(column)));
        }
        for (x, &inverse) in x.iter_mut().zip(&*self.inverse_pivots) {
            *x = *x * inverse;
        }
        for (&[column, row], &value) in entries.rev() {
            x.add(column, -(value * x.at(row)));
        }
    }
}

/// Drops the weakest entries until at most `room` are left, and sorts those to the front.
fn prune(column: usize, pattern: &mut [u32], room: usize, rows: &mut [Pending]) -> usize {
    let own = rows.at(column);
    let is_kept = |row: &Pending, cutoff: f64| {
        let small = cutoff * smaller(own.diagonal, row.diagonal);
        row.value.abs() > larger(small, smaller(own.negligible, row.negligible))
    };
    let fits = |cutoff: f64| pattern.iter().filter(|&&row| is_kept(&rows.at(row), cutoff)).count() <= room;
    let mut cutoff = 0.0;
    if pattern.len() > room && !fits(cutoff) {
        // Bisects the exponent, between 2^-32 and 2^8.
        let (mut low, mut high) = (1.0 / 4_294_967_296.0, 256.0);
        cutoff = f64::INFINITY;
        for _ in 0..7 {
            let middle = libm::sqrt(low * high);
            match fits(middle) {
                true => (high, cutoff) = (middle, middle),
                false => low = middle,
            }
        }
    }
    let mut kept = 0;
    for index in 0..pattern.len() {
        let row = pattern.at(index);
        let entry = rows.at(row);
        if kept < room && is_kept(&entry, cutoff) {
            let mut place = kept;
            while place > 0 && pattern.at(place - 1) > row {
                pattern.put(place, pattern.at(place - 1));
                place -= 1;
            }
            pattern.put(place, row);
            kept += 1;
        } else {
            rows.edit(row, |row| row.pivot += entry.value.abs());
            rows.edit(column, |own| own.pivot += entry.value.abs());
        }
    }
    kept
}
