//! Where a fault lies: in the file, or in the model.

use super::number::short;
use crate::geometry::Point;
use crate::model::Plane;
use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub(crate) enum Location {
    /// From 1.
    #[error("line {0}")]
    Line(usize),
    /// From 0.
    #[error("byte {0}")]
    Byte(usize),
    /// From 1, in a polygon that came from no file.
    #[error("corner {0}")]
    Corner(usize),
    /// From 0, in an array of such things.
    #[error("{0} {1}")]
    Item(&'static str, usize),
}

impl Location {
    pub(crate) fn line_of(text: &[u8], offset: usize) -> Self {
        let before = text.iter().take(offset);
        Self::Line(1 + before.filter(|&&byte| byte == b'\n').count())
    }
}

/// A position in a message, in the file's coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Spot {
    Flat(Point),
    Space([f64; 3]),
}

impl Spot {
    /// A point of the plane as the user knows it from the file.
    pub(crate) fn on(plane: &Plane, point: Point) -> Self {
        if plane.axes == Plane::XY.axes { Self::Flat(point) } else { Self::Space(plane.point(point)) }
    }
}

impl fmt::Display for Spot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let coordinates: &[f64] = match self {
            Self::Flat(point) => point,
            Self::Space(point) => point,
        };
        let words: Vec<_> = coordinates.iter().map(|&part| short(part, 10)).collect();
        write!(f, "({})", words.join(", "))
    }
}
