//! The size, shape and exactness of a polygon's coarse mesh.

use std::f64::consts::TAU;

use kondra_io::Model;

use crate::sound::{assert_sound, shapes, signed_area};
use crate::support::*;

/// Triangulates, and checks corners, edge lengths and area against the outline itself.
fn triangulate(corners: &[[f64; 2]]) -> Model {
    let model = Model::polygon(corners).unwrap();
    assert_sound(&model);
    assert_eq!(&model.points()[..corners.len()], corners);
    let mut enclosed = 0.0;
    for (k, curve) in model.groups().iter().enumerate() {
        let (a, b) = (corners[k], corners[(k + 1) % corners.len()]);
        assert_close(curve.measure(), (b[0] - a[0]).hypot(b[1] - a[1]));
        enclosed += signed_area([corners[0], a, b]);
    }
    assert_close(area(&model), enclosed.abs());
    model
}

/// The least and the greatest angle, in degrees.
fn angle_range(model: &Model) -> (f64, f64) {
    let angle = |[a, b, c]: [[f64; 2]; 3]| {
        let dot = (b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1]);
        (2.0 * signed_area([a, b, c])).atan2(dot).to_degrees()
    };
    shapes(model)
        .flat_map(|[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]].map(angle))
        .fold((180.0, 0.0), |(low, high), angle| (angle.min(low), angle.max(high)))
}

fn star(count: usize, mut radius: impl FnMut(f64) -> f64) -> Vec<[f64; 2]> {
    let turns = (0..count).map(|k| TAU * k as f64 / count as f64);
    turns.map(|turn| (turn, radius(turn))).map(|(turn, r)| [r * turn.cos(), r * turn.sin()]).collect()
}

#[test]
fn thin_layers_get_few_right_triangles_and_keep_their_sides_exact() {
    for (scale, x, y) in [(1.0, 0.1, 0.7), (1e-6, 0.0, 3e-7), (1.0, 512_270.3, 5_412_270.7)] {
        let (right, top) = (x + 300.0 * scale, y + scale);
        let model = triangulate(&[[x, y], [right, y], [right, top], [x, top]]);
        assert!(model.triangles().len() <= 40);
        assert!(angle_range(&model).1 <= 90.001);
        assert!(model.points().iter().all(|point| point[1] == y || point[1] == top));
    }
}

#[test]
fn spikes_end_in_few_triangles_and_none_obtuse() {
    for width in [0.3, 1e-2, 1e-4, 1e-7] {
        let model = triangulate(&[[0., 0.], [1., 0.], [0.63, width]]);
        assert!(model.triangles().len() <= 4);
        assert!(angle_range(&model).1 <= 124.0);
    }
}

#[test]
fn random_stars_are_filled_with_few_good_triangles() {
    let mut random = Random(7);
    for _ in 0..200 {
        let count = 3 + random.below(40);
        let model = triangulate(&star(count, |_| 0.2 + random.fraction()));
        assert!(model.triangles().len() <= 20 * count);
        assert!(angle_range(&model).1 <= 124.0);
    }
}

#[test]
fn a_long_outline_needs_a_few_triangles_for_each_vertex() {
    let model = triangulate(&star(10_000, |turn| 1.0 + 0.3 * (7.0 * turn).sin()));
    assert!(model.triangles().len() <= 50_000);
    assert!(angle_range(&model).0 >= 28.0);
}

#[test]
fn a_hair_gets_thin_right_triangles() {
    let model = triangulate(&[[0., 0.], [1e6, 0.], [9e5, 1.], [7e4, 1.]]);
    assert!(model.triangles().len() <= 10);
    assert!(angle_range(&model).1 <= 124.0);
}

#[test]
fn a_bad_corner_is_named() {
    let error = Model::polygon(&[[0., 0.], [f64::NAN, 0.], [0., 1.]]).unwrap_err();
    assert!(error.to_string().starts_with("corner 2: "));
}
