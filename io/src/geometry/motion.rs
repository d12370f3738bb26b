//! A shift, or a turn and a shift.

use super::{Point, minus, moved, rotated};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Motion {
    /// It takes this point to the next, and turns about it by the angle.
    pub(crate) from: Point,
    pub(crate) to: Point,
    pub(crate) angle: f64,
}

impl Motion {
    pub(crate) fn of(&self, point: Point) -> Point {
        moved(self.to, rotated(minus(point, self.from), self.angle), 1.0)
    }

    pub(crate) fn back(&self) -> Self {
        Self { from: self.to, to: self.from, angle: -self.angle }
    }
}
