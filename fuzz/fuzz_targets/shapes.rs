//! Shapes on a grid, parted by zero bytes. The first byte of each picks its form, its name and its rounding.
#![no_main]

use kondra_fuzz::{checked, grid_points};
use kondra_io::{Model, Shape};

fn shape(bytes: &[u8]) -> Option<Shape> {
    let (&choice, rest) = bytes.split_first()?;
    let points = grid_points(rest);
    let shape = match (choice & 3, &points[..]) {
        (_, &[at]) => Shape::point(at),
        (0, &[corner, opposite, ..]) => Shape::rectangle(corner, opposite),
        (1, &[centre, [radius, _], ..]) => Shape::circle(centre, radius),
        (2, _) => Shape::polygon(points),
        _ => Shape::line(points),
    };
    let shape = shape.name(["a", "b", "<c>", ""][usize::from(choice >> 2 & 3)]);
    let shape = if choice & 16 == 0 { shape } else { shape.hole() };
    let shape = if choice & 32 == 0 { shape } else { shape.edges(["side"]) };
    Some(if choice >> 6 == 0 { shape } else { shape.radii([0.05 * f64::from(choice >> 6)]) })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let shapes: Vec<_> = bytes.split(|&byte| byte == 0).take(8).filter_map(shape).collect();
    checked(Model::from_shapes(&shapes));
});
