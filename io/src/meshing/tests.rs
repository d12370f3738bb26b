//! Arrangements of figures whose meetings can be counted by hand, however they are turned and moved.

use super::arrangement::Arrangement;
use super::outline::{Corner, Outline, RingRole};
use super::triangulation::Triangulation;
use crate::diagnostic::Location;
use crate::geometry::{Point, moved, rotated};

enum Figure {
    Circle(Point, f64),
    Rectangle(Point, Point),
}

/// The vertices at which more than two pieces meet, and the length that two figures share.
fn meetings(figures: &[Figure], seed: u32) -> (usize, f64) {
    let (angle, origin) = (f64::from(seed), [f64::from(seed % 3).powi(9), 0.0]);
    let placed = |point| moved(origin, rotated(point, angle), 1.0);
    let corner = |point, via: Option<Point>| Corner {
        point: placed(point),
        via: via.map(placed),
        place: Location::Line(1),
    };
    let mut outline = Outline::default();
    for (figure, k) in figures.iter().zip(1..) {
        let ring = match *figure {
            Figure::Circle(centre, radius) => {
                let arm = rotated([radius, 0.0], f64::from(seed / 2 * k));
                vec![corner(moved(centre, arm, 1.0), Some(moved(centre, arm, -1.0)))]
            }
            Figure::Rectangle([a, b], [c, d]) => {
                [[a, b], [c, b], [c, d], [a, d]].map(|point| corner(point, None)).to_vec()
            }
        };
        outline.add_curved_ring(&ring, RingRole::Shell).unwrap();
    }
    let mut arrangement = Arrangement::of(&outline, |_| Ok(())).unwrap();
    arrangement.cut_into_chords().unwrap();
    assert!(Triangulation::of(&arrangement).is_ok(), "chords cross, with seed {seed}");
    let mut degrees = vec![0; arrangement.vertices.len()];
    arrangement.pieces.iter().flat_map(|piece| piece.ends).for_each(|end| degrees[end] += 1);
    let shared = arrangement.pieces.iter().filter(|piece| piece.uses.len() > 1);
    let lengths = shared
        .map(|piece| crate::model::Segment::arc(arrangement.positions(piece.ends), piece.turn).length());
    (degrees.iter().filter(|&&degree| degree > 2).count(), lengths.sum())
}

#[test]
fn crossings_touches_and_shared_stretches_are_found() {
    use Figure::*;
    let unit = || Circle([0.0, 0.0], 1.0);
    let cases = [
        (vec![unit(), Circle([1.0, 0.0], 1.0)], 2, 0.0),
        (vec![unit(), Circle([1.999, 0.0], 1.0)], 2, 0.0),
        (vec![unit(), Circle([2.0, 0.0], 1.0)], 1, 0.0),
        (vec![unit(), Circle([2.0 + 1e-7, 0.0], 1.0)], 0, 0.0),
        (vec![unit(), Circle([0.7, 0.0], 0.3), Circle([0.1, 0.0], 0.9), Circle([1.5, 0.0], 0.5)], 1, 0.0),
        (vec![unit(), Circle([0.0, 0.0], 0.1 + 0.2 + 0.7)], 0, std::f64::consts::TAU),
        (vec![unit(), Circle([0.0, 0.0], 0.9999)], 0, 0.0),
        (vec![unit(), Rectangle([-1.0, -1.0], [1.0, 1.0])], 4, 0.0),
        (vec![unit(), Rectangle([-0.6, -0.8], [0.6, 0.8])], 4, 0.0),
        (vec![unit(), Rectangle([-0.9, -0.9], [0.9, 0.9])], 8, 0.0),
        (vec![Rectangle([0.0, 0.0], [0.1 + 0.2, 1.0]), Rectangle([0.3, 0.5], [1.0, 2.0])], 2, 0.5),
    ];
    for (index, (figures, junctions, length)) in cases.iter().enumerate() {
        for seed in 0..60 {
            let (found, shared) = meetings(figures, seed);
            assert!(
                found == *junctions && (shared - length).abs() < 1e-9,
                "case {index}, seed {seed}: {found}, {shared}"
            );
        }
    }
}
