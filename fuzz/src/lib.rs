//! What the fuzz targets share.

#[path = "../../io/tests/read/sound.rs"]
mod sound;

use kondra_io::Model;

/// Reads the bytes, which must give a sound model or an error that can be printed.
pub fn read(bytes: &[u8]) -> Option<Model> {
    checked(Model::parse(bytes))
}

/// A model must be sound, and an error printable.
pub fn checked(result: Result<Model, kondra_io::ReadError>) -> Option<Model> {
    match &result {
        Ok(model) => sound::assert_sound(model),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    result.ok()
}

/// Points on a 16 by 16 grid, where edges often touch, overlap and cross at vertices.
///
/// Mutated text seldom gets past the parser; these reach the triangulation every time. The step
/// is not a power of two, so that points on a slanted edge miss it by a rounding.
pub fn grid_points(bytes: &[u8]) -> Vec<[f64; 2]> {
    let point = |byte: &u8| [byte >> 4, byte & 15].map(|steps| 0.1 * f64::from(steps));
    bytes.iter().take(40).map(point).collect()
}

/// The area of all triangles.
pub fn area(model: &Model) -> f64 {
    sound::shapes(model).map(sound::signed_area).sum()
}

/// The area that a closed outline encloses, by the shoelace formula.
pub fn enclosed_area(ring: &[[f64; 2]]) -> f64 {
    let fan = ring.windows(2).map(|pair| sound::signed_area([ring[0], pair[0], pair[1]]));
    fan.sum::<f64>().abs()
}

/// A ring as WKT. Each edge takes two points: it is an arc through the second, unless that repeats the first.
pub fn curved_ring(ring: &[u8]) -> String {
    let points: Vec<_> = grid_points(ring).iter().map(|[x, y]| format!("{x} {y}")).collect();
    let edges = points.as_chunks::<2>().0;
    let edge = |(k, [start, via]): (usize, &[String; 2])| {
        let end = &edges[(k + 1) % edges.len()][0];
        if start == via {
            format!("({start}, {end})")
        } else {
            format!("CIRCULARSTRING ({start}, {via}, {end})")
        }
    };
    format!("COMPOUNDCURVE ({})", Vec::from_iter(edges.iter().enumerate().map(edge)).join(", "))
}
