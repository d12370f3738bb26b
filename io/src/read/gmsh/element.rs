//! Gmsh's numbers for element types.

use super::scanner::Scanner;
use crate::diagnostic::{Cause, Result};

/// The outline of an element. Its value is the number of corners, which come first in its nodes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Point = 1,
    Line = 2,
    Triangle = 3,
    Quadrangle = 4,
}

#[derive(Clone, Copy)]
pub(super) struct ElementType {
    pub(super) shape: Shape,
    pub(super) nodes: usize,
    /// The nodes inside each edge, which follow the corners, edge by edge.
    pub(super) inner: usize,
}

impl ElementType {
    pub(super) fn read(scanner: &mut Scanner) -> Result<Self> {
        Self::from_number(scanner.int()?).map_err(|cause| scanner.error(cause))
    }

    /// Knows the complete and the incomplete elements up to order 10.
    fn from_number(number: i64) -> Result<Self, Cause> {
        let complete_triangle = |order| (order + 1) * (order + 2) / 2;
        let (shape, nodes) = match number {
            15 => (Shape::Point, 1),

            1 => (Shape::Line, 2),
            8 => (Shape::Line, 3),
            26..=28 => (Shape::Line, 4 + number - 26),
            62..=66 => (Shape::Line, 7 + number - 62),

            2 => (Shape::Triangle, 3),
            9 => (Shape::Triangle, 6),
            21 | 23 | 25 => (Shape::Triangle, complete_triangle(3 + (number - 21) / 2)),
            42..=46 => (Shape::Triangle, complete_triangle(6 + number - 42)),
            20 | 22 | 24 => (Shape::Triangle, 3 * (3 + (number - 20) / 2)),
            52..=56 => (Shape::Triangle, 3 * (6 + number - 52)),

            3 => (Shape::Quadrangle, 4),
            10 => (Shape::Quadrangle, 9),
            36..=38 => (Shape::Quadrangle, (4 + number - 36).pow(2)),
            47..=51 => (Shape::Quadrangle, (7 + number - 47).pow(2)),
            16 => (Shape::Quadrangle, 8),
            39..=41 => (Shape::Quadrangle, 4 * (3 + number - 39)),
            57..=61 => (Shape::Quadrangle, 4 * (6 + number - 57)),

            4..=7 | 11..=14 | 17..=19 | 29..=33 | 35 | 71..=83 | 87..=132 | 136 | 137 => {
                return Err(Cause::Volumes);
            }
            _ => return Err(Cause::ElementType(number)),
        };
        let nodes = nodes as usize;
        let has_face_nodes = matches!(number, 10 | 21 | 23 | 25 | 36..=38 | 42..=51);
        let inner = match shape {
            Shape::Point => 0,
            Shape::Line => nodes - 2,
            Shape::Triangle if has_face_nodes => (2 * nodes).isqrt() - 2,
            Shape::Quadrangle if has_face_nodes => nodes.isqrt() - 2,
            _ => nodes / shape as usize - 1,
        };
        Ok(Self { shape, nodes, inner })
    }
}
