//! Passes over the lines of a level, cut into jobs that write disjoint slots.

use super::census::{Census, divisions};
use super::layout::{Layout, Strip};
use super::{Lattice, Line, slots};
use crate::support::access::{Access, cut};
use crate::support::real::Real;
use crate::support::runner::{MAX_JOBS, MIN_JOB, Runner};
use crate::support::target::IS_BARE_METAL;
use crate::support::vector::Along;
use bytemuck::{Pod, Zeroable};

/// Where a job starts: always at an even line.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Cursor {
    strip: u32,
    line: u32,
}

/// A job has room for at least so many of the longest line, which bounds the scratch of all jobs.
const LINES_PER_JOB: u64 = 16;

pub(crate) const fn longest_line(census: &Census, level: u32) -> u64 {
    divisions(level).saturating_mul(census.longest_strip as u64).saturating_add(1)
}

/// Enough scratch for a line in each job of a level, and of every coarser one.
pub(crate) const fn scratch_len(census: &Census, level: u32) -> u64 {
    let (one, several) = (longest_line(census, level), slots(census, level) / LINES_PER_JOB);
    if several > one { several } else { one }
}

/// The most cursors that a level can need.
pub(crate) const fn cursor_room(census: &Census, level: u32) -> u64 {
    match slots(census, level) / MIN_JOB as u64 {
        0 => 2,
        jobs if jobs > MAX_JOBS as u64 => MAX_JOBS as u64 + 1,
        jobs => jobs + 1,
    }
}

pub(crate) fn job_count(census: &Census, level: u32) -> usize {
    // A level in use has fewer than 2^32 slots, and a 64-bit division would cost firmware flash.
    let lines = (slots(census, level) as usize).checked_div(longest_line(census, level) as usize);
    (lines.unwrap_or(0) / LINES_PER_JOB as usize).min(cursor_room(census, level) as usize - 1).max(1)
}

/// Cuts a level into jobs of about equal size; the last cursor marks the end.
pub(crate) fn divide(layout: &Layout<'_>, lattice: &Lattice, cursors: &mut [Cursor]) {
    let share = lattice.slots.checked_div(cursors.len().saturating_sub(1)).unwrap_or(0);
    cursors.fill(Cursor { strip: layout.strips.len() as u32, line: 0 });
    let (mut done, mut job) = (0, 0);
    for (index, strip) in layout.strips.iter().enumerate() {
        for line in 0..=lattice.n {
            if line % 2 == 0 && done >= job * share && job + 1 < cursors.len() {
                let (strip, line) = (index as u32, line as u32);
                cursors.put(job, Cursor { strip, line });
                job += 1;
            }
            done += lattice.line_len(strip, line);
        }
    }
}

/// Slots to read: a whole vector, or one colour of it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Vector<'a, S> {
    pub(crate) lattice: Lattice,
    values: &'a [S],
    first_slot: usize,
}

impl<'a, S: Real> Vector<'a, S> {
    pub(crate) fn new(lattice: Lattice, values: &'a [S], first_slot: usize) -> Self {
        Self { lattice, values, first_slot }
    }

    #[inline]
    pub(crate) fn line(&self, line: Line<'_>) -> &'a [S] {
        (self.values).span(line.start(&self.lattice) - self.first_slot, line.len(&self.lattice))
    }

    #[inline]
    pub(crate) fn along(&self, line: Line<'_>) -> Along<'a, S> {
        (self.values, line.start(&self.lattice) - self.first_slot)
    }
}

/// Slots to write: of the even lines, of the odd lines, or of both.
#[derive(Debug)]
pub(crate) struct Window<'a, S> {
    pub(crate) lattice: Lattice,
    even: &'a mut [S],
    odd: &'a mut [S],
    even_start: usize,
    odd_start: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Colour {
    Even = 0,
    Odd = 1,
}

impl<'a, S: Real> Window<'a, S> {
    pub(crate) fn whole(lattice: Lattice, mut values: &'a mut [S]) -> Self {
        Self {
            lattice,
            even: cut(&mut values, lattice.even_slots),
            odd: cut(&mut values, lattice.slots - lattice.even_slots),
            even_start: 0,
            odd_start: lattice.even_slots,
        }
    }

    /// For a pass that writes nothing.
    pub(crate) fn none(lattice: Lattice) -> Self {
        Self::whole(lattice, &mut [])
    }

    /// One colour to write, and the other to read.
    pub(crate) fn colour(lattice: Lattice, values: &'a mut [S], colour: Colour) -> (Self, Vector<'a, S>) {
        let mut window = Self::whole(lattice, values);
        let other = match colour {
            Colour::Even => Vector::new(lattice, &*core::mem::take(&mut window.odd), lattice.even_slots),
            Colour::Odd => Vector::new(lattice, &*core::mem::take(&mut window.even), 0),
        };
        (window, other)
    }

    #[inline]
    pub(crate) fn line(&mut self, line: Line<'_>) -> &mut [S] {
        let len = line.len(&self.lattice);
        self.onward(line).span_mut(0, len)
    }

    /// A line's slots, and the later ones of its colour.
    #[inline]
    pub(crate) fn onward(&mut self, line: Line<'_>) -> &mut [S] {
        let start = line.start(&self.lattice);
        match start.checked_sub(self.odd_start) {
            Some(start) => self.odd.get_mut(start..),
            None => self.even.get_mut(start - self.even_start..),
        }
        .unwrap_or_default()
    }

    /// Adds to a slot, if it is in this window.
    #[inline]
    pub(crate) fn add(&mut self, slot: usize, value: S) {
        let even = self.even.get_mut(slot.wrapping_sub(self.even_start));
        if let Some(slot) = even.or(self.odd.get_mut(slot.wrapping_sub(self.odd_start))) {
            *slot += value;
        }
    }

    pub(crate) fn clear(&mut self) {
        self.even.fill(S::ZERO);
        self.odd.fill(S::ZERO);
    }

    /// Cuts off the lines before `line` of a strip.
    fn cut_before(&mut self, layout: &Layout<'_>, index: usize, line: usize) -> Self {
        let past_the_end = Strip { first: layout.patches.len() as u32, ..Strip::zeroed() };
        let strip = layout.strips.get(index).unwrap_or(&past_the_end);
        let start = |line| self.lattice.line_start(index, strip, line);
        let (even_end, odd_end) = match self.lattice.level {
            0 => (start(line), self.odd_start),
            _ => (start(line + line % 2), start(line | 1)),
        };
        Self {
            lattice: self.lattice,
            even: cut(&mut self.even, even_end - self.even_start),
            odd: cut(&mut self.odd, odd_end - self.odd_start),
            even_start: core::mem::replace(&mut self.even_start, even_end),
            odd_start: core::mem::replace(&mut self.odd_start, odd_end),
        }
    }
}

/// The lines of one job.
#[derive(Debug, Clone)]
pub(crate) struct Lines<'a> {
    strips: &'a [Strip],
    n: usize,
    strip: usize,
    line: usize,
    end: Cursor,
    first: usize,
    stride: usize,
}

impl Lines<'_> {
    #[inline]
    pub(crate) fn of_colour(self, colour: Colour) -> Self {
        Self { line: self.line + colour as usize, first: colour as usize, stride: 2, ..self }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        if self.line > self.n {
            (self.strip, self.line) = (self.strip + 1, self.first);
        }
        if (self.strip, self.line) >= (self.end.strip as usize, self.end.line as usize) {
            return None;
        }
        let line = Line { strip: self.strips.get(self.strip)?, strip_index: self.strip, index: self.line };
        self.line += self.stride;
        Some(line)
    }
}

/// Unlike `dyn Fn`, this does not bring a second copy of a closure's code, for calls by value.
trait Pass<'a, S>: Sync {
    fn run(&self, lines: Lines<'a>, out: Window<'_, S>);
}

impl<'a, S, F: Fn(Lines<'a>, Window<'_, S>) + Sync> Pass<'a, S> for F {
    #[inline(always)]
    fn run(&self, lines: Lines<'a>, out: Window<'_, S>) {
        self(lines, out);
    }
}

/// A level with its division into jobs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid<'a> {
    pub(crate) layout: &'a Layout<'a>,
    pub(crate) lattice: Lattice,
    pub(crate) cursors: &'a [Cursor],
    /// The level that the cursors were made for: this one, or the next.
    pub(crate) divided: u32,
    pub(crate) runner: Runner,
}

impl<'a> Grid<'a> {
    /// The level before, in the same jobs. Its passes cannot go by colour.
    pub(crate) fn coarser(&self) -> Self {
        Self { lattice: Lattice::new(self.layout, self.lattice.level - 1), ..*self }
    }

    /// Gives each job its lines, their slots of `out`, and an equal share of `scratch`.
    /// `out` may be on this level or on the one before, where even line 2i is line i.
    #[inline]
    pub(crate) fn fold<S: Real, R: Send>(
        &self,
        mut out: Window<'_, S>,
        mut scratch: &mut [S],
        work: impl Fn(Lines<'a>, Window<'_, S>, &mut [S]) -> R + Sync,
        start: R,
        merge: impl FnMut(R, R) -> R,
    ) -> R {
        let ends = self.cursors.after(1);
        let share = scratch.len().checked_div(ends.len()).unwrap_or(0);
        let coarser = self.divided - out.lattice.level;
        let jobs = self.cursors.iter().zip(ends).map(|(&from, &to)| {
            let window = out.cut_before(self.layout, to.strip as usize, to.line as usize >> coarser);
            (self.lines(from, to), window, cut(&mut scratch, share))
        });
        self.runner.fold(
            jobs,
            #[inline(always)]
            |(lines, out, scratch)| work(lines, out, scratch),
            start,
            merge,
        )
    }

    #[inline]
    pub(crate) fn each<S: Real>(&self, out: Window<'_, S>, work: impl Fn(Lines<'a>, Window<'_, S>) + Sync) {
        // Firmware gets one copy of the job loop for all passes.
        match IS_BARE_METAL {
            true => self.run(out, &work as &dyn Pass<'a, S>),
            false => self.run(out, &work),
        }
    }

    #[inline]
    fn run<S: Real>(&self, out: Window<'_, S>, pass: &(impl Pass<'a, S> + ?Sized)) {
        self.fold(
            out,
            &mut [],
            #[inline(always)]
            |lines, out, _| pass.run(lines, out),
            (),
            |(), ()| (),
        );
    }

    /// Like [`each`](Self::each), with two vectors to write.
    #[inline]
    pub(crate) fn each_pair<S: Real>(
        &self,
        mut out: [Window<'_, S>; 2],
        work: impl Fn(Lines<'a>, [Window<'_, S>; 2]) + Sync,
    ) {
        let jobs = self.cursors.iter().zip(self.cursors.after(1)).map(|(&from, &to)| {
            let (strip, line, [a, b]) = (to.strip as usize, to.line as usize, &mut out);
            let windows = [a.cut_before(self.layout, strip, line), b.cut_before(self.layout, strip, line)];
            (self.lines(from, to), windows)
        });
        self.runner.fold(
            jobs,
            #[inline(always)]
            |(lines, out)| work(lines, out),
            (),
            |(), ()| (),
        );
    }

    fn lines(&self, from: Cursor, end: Cursor) -> Lines<'a> {
        let coarser = self.divided - self.lattice.level;
        Lines {
            strips: self.layout.strips,
            n: self.lattice.n,
            strip: from.strip as usize,
            line: from.line as usize >> coarser,
            end: Cursor { line: end.line >> coarser, ..end },
            first: 0,
            stride: 1,
        }
    }

    /// Every line, on the calling thread.
    pub(crate) fn all_lines(&self) -> Lines<'a> {
        let strip = self.layout.strips.len() as u32;
        self.lines(Cursor::zeroed(), Cursor { strip, line: 0 })
    }

    /// The one or two lines beside a line.
    #[inline]
    pub(crate) fn neighbours(&self, line: Line<'_>) -> impl Iterator<Item = usize> + use<> {
        let n = self.lattice.n;
        [line.index.wrapping_sub(1), line.index + 1].into_iter().filter(move |&other| other <= n)
    }
}
