//! Finds the plane that a mesh lies in, and its coordinates there.

use crate::diagnostic::{Cause, Spot};
use crate::geometry::{Point, bounds, rounding};
use crate::model::Plane;
use std::array::from_fn;

type Vector = [f64; 3];

/// How far a node may lie off the plane, relative to the mesh's width. It admits coordinates
/// printed with six digits, and changes lengths only by its square.
const FLATNESS: f64 = 1e-5;

/// `nodes` must not be empty.
pub(super) fn flatten(nodes: &[Vector]) -> Result<(Plane, Vec<Point>), Cause> {
    let [low, high] = bounds(nodes);
    let extent = minus(high, low);
    let noise = rounding(&[low, high]);
    for (normal, [x, y]) in [(2, [0, 1]), (1, [0, 2]), (0, [1, 2])] {
        if extent[normal] <= FLATNESS * extent[x].min(extent[y]) + noise {
            let plane = Plane { origin: scaled(basis(normal), nodes[0][normal]), axes: [basis(x), basis(y)] };
            return Ok((plane, nodes.iter().map(|node| [node[x], node[y]]).collect()));
        }
    }
    let plane = tilted_plane(nodes, noise)?;
    let project = |&node| plane.axes.map(|axis| dot(axis, minus(node, plane.origin)));
    Ok((plane, nodes.iter().map(project).collect()))
}

/// The plane through three nodes far apart, with the origin and x axis nearest the file's own.
fn tilted_plane(nodes: &[Vector], noise: f64) -> Result<Plane, Cause> {
    let (start, _) = farthest(nodes, |node| length(minus(node, nodes[0])));
    let (end, _) = farthest(nodes, |node| length(minus(node, start)));
    let along = unit(minus(end, start));
    let (third, width) = farthest(nodes, |node| length(cross(along, minus(node, start))));
    if width <= noise {
        return Err(Cause::Degenerate(Spot::Space(start)));
    }
    let mut normal = unit(cross(along, minus(third, start)));
    let (node, distance) = farthest(nodes, |node| dot(normal, minus(node, start)).abs());
    if distance > FLATNESS * width + 4.0 * noise {
        let spot = Spot::Space(node);
        return Err(Cause::Bent { spot, distance });
    }

    let first_axis = usize::from(normal[0].abs() > 0.9);
    let x = unit(minus(basis(first_axis), scaled(normal, normal[first_axis])));
    // Of the two choices for y, take the one that leads up, or else along the file's y.
    let y = cross(normal, x);
    if y[1] + 2.0 * y[2] < 0.0 {
        normal = scaled(normal, -1.0);
    }
    Ok(Plane { origin: scaled(normal, dot(normal, start)), axes: [x, cross(normal, x)] })
}

fn farthest(nodes: &[Vector], distance: impl Fn(Vector) -> f64) -> (Vector, f64) {
    (nodes.iter().map(|&node| (node, distance(node))))
        .fold((nodes[0], 0.0), |best, next| if next.1 > best.1 { next } else { best })
}

fn basis(axis: usize) -> Vector {
    from_fn(|k| f64::from(k == axis))
}

fn minus(a: Vector, b: Vector) -> Vector {
    from_fn(|k| a[k] - b[k])
}

fn scaled(a: Vector, factor: f64) -> Vector {
    a.map(|value| value * factor)
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

fn unit(a: Vector) -> Vector {
    scaled(a, length(a).recip())
}
