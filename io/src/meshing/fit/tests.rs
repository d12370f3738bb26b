//! What fitting keeps and what it achieves, on random models.

use super::metric::Metric;
use super::{Demands, Fitter};
use crate::geometry::{
    Point, corners, distance, minus, moved, rotated, sides, signed_area, turn, undirected,
};
use crate::model::{Group, LEAST_JACOBIAN, Members, Model, Walls, least_jacobian};
use hashbrown::HashSet;
use std::f64::consts::TAU;
use std::fmt::Write;

/// Knuth's linear congruential generator.
struct Random(u64);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        low + (high - low) * (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Evenly in the logarithm.
    fn size(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }
}

/// Layers of very different thickness, each cut in two by a slanted wall, turned and moved far away.
fn stack(random: &mut Random) -> String {
    let (angle, origin) = (random.between(0.0, TAU), [random.size(1e-3, 1e4), 0.0]);
    let (mut vertices, mut segments, mut seeds, mut y) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
    for layer in 0..random.between(1.0, 5.0) as usize {
        let (top, x) = (y + random.size(2e-3, 0.5), random.between(0.1, 0.9));
        let first = vertices.len();
        vertices.extend([
            [0.0, y],
            [1.0, y],
            [1.0, top],
            [0.0, top],
            [x, y],
            [x + random.between(-0.05, 0.05), top],
        ]);
        let own = [[1, 2], [2, 3], [3, 0], [4, 5], [0, 1]].into_iter().take(if layer == 0 { 5 } else { 4 });
        segments.extend(own.map(|ends| ends.map(|end| first + end)));
        seeds.extend([0.02, 0.98].map(|x| [x, 0.5 * (y + top)]));
        y = top;
    }
    let placed = |&point: &Point| moved(origin, rotated(point, angle), 1.0);
    let mut text = format!("{} 2 0 0\n", vertices.len());
    vertices.iter().map(placed).enumerate().for_each(|(k, [x, y])| writeln!(text, "{k} {x} {y}").unwrap());
    writeln!(text, "{} 1", segments.len()).unwrap();
    segments.iter().enumerate().for_each(|(k, [a, b])| writeln!(text, "{k} {a} {b} {}", 1 + k % 3).unwrap());
    writeln!(text, "0\n{}", seeds.len()).unwrap();
    seeds
        .iter()
        .map(placed)
        .enumerate()
        .for_each(|(k, [x, y])| writeln!(text, "{k} {x} {y} {} -1", 1 + k % 5).unwrap());
    text
}

/// A star with a crack that runs in from its first corner, and bends.
fn cracked_star(random: &mut Random) -> String {
    let count = random.between(4.0, 30.0) as u32;
    let corner = |k: u32| rotated([random.between(0.5, 1.5), 0.0], TAU * f64::from(k) / f64::from(count));
    let mut ring: Vec<_> = (0..count).map(corner).collect();
    let tip = [random.between(0.0, 0.2), random.between(-0.1, 0.1)];
    ring.extend([ring[0], [0.3, 0.0], tip, [0.3, 0.0]]);
    ring.iter().map(|[x, y]| format!("{x} {y}\n")).collect()
}

/// A disc with a small hole, and a large one that leaves a thin wall.
fn holed_disc(random: &mut Random) -> String {
    let (radius, wall, side) = (random.between(0.3, 0.8), random.size(1e-4, 0.1), random.between(0.0, TAU));
    let small = random.size(1e-3, 0.05);
    let circles = [(0.0, 1.0), (1.0 - wall - radius, radius), (-0.9, small)].map(|(offset, radius)| {
        let (centre, arm) = (rotated([offset, 0.0], side), rotated([radius, 0.0], random.between(0.0, TAU)));
        let [[x, y], [u, v]] = [1.0, -1.0].map(|way| moved(centre, arm, way));
        format!("CIRCULARSTRING ({x} {y}, {u} {v}, {x} {y})")
    });
    format!("CURVEPOLYGON ({})", circles.join(", "))
}

fn edges(model: &Model) -> HashSet<[u32; 2]> {
    model.triangles.iter().flat_map(|&nodes| sides(nodes)).collect()
}

/// The Euler characteristic, and the length of the boundary, in which a crack counts twice.
fn topology(model: &Model) -> (i64, f64) {
    let edges = edges(model);
    assert_eq!(edges.len(), 3 * model.triangles.len(), "two triangles lie on one side of an edge");
    let count = edges.iter().copied().map(undirected).collect::<HashSet<_>>().len();
    let boundary = edges.iter().filter(|&&[a, b]| !edges.contains(&[b, a]));
    (
        (model.points.len() + model.triangles.len()) as i64 - count as i64,
        boundary.map(|&edge| model.segment(edge).length()).sum(),
    )
}

fn angles([a, b, c]: [Point; 3]) -> [f64; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
        .map(|[apex, b, c]| turn(minus(b, apex), minus(c, apex)).abs().to_degrees())
}

fn assert_same_model(read: &Model, fitted: &Model) {
    let is_close = |one: f64, other: f64| (one - other).abs() <= 1e-8 * one;
    let ((euler, boundary), (fitted_euler, fitted_boundary)) = (topology(read), topology(fitted));
    assert!(
        euler == fitted_euler && is_close(boundary, fitted_boundary) && is_close(read.area(), fitted.area())
    );
    for (old, new) in read.groups.iter().zip(&fitted.groups) {
        assert!(old.tag == new.tag && is_close(old.measure, new.measure), "group {}", old.tag);
        if let (Members::Points(old), Members::Points(new)) = (&old.members, &new.members) {
            assert_eq!(read.points[old[0] as usize], fitted.points[new[0] as usize]);
        }
    }
}

#[test]
fn fitting_keeps_the_model_and_gives_few_sound_triangles() {
    for seed in 0..240 {
        let mut random = Random(seed);
        let text = [stack, cracked_star, holed_disc][seed as usize % 3](&mut random);
        println!("seed {seed}");
        let mut read = Model::parse(text.as_bytes()).unwrap();
        let named = random.between(0.0, read.points.len() as f64) as u32;
        read.groups.insert(0, Group::new(None, 1, Members::Points(vec![named])));
        let fitter = Fitter::new(&read, &Demands::default());
        let needed: Vec<_> = fitter.mesh.vertex_ids().map(|vertex| fitter.mesh[vertex].point).collect();
        let singular: Vec<_> = needed.iter().copied().step_by(3).collect();
        let fitted = fitter.fit(&singular, &[], &[]);
        assert!(fitted.is_complete);
        let fitted = fitted.model;

        assert_same_model(&read, &fitted);
        assert!(fitted.triangles.len() <= 150 * needed.len(), "{} triangles", fitted.triangles.len());
        let walls: HashSet<_> = Walls::of(&fitted).sides.iter().map(|side| side.ends).collect();
        for &nodes in &fitted.triangles {
            let shape = corners(&fitted.points, nodes);
            assert!(
                signed_area(shape) > 0.0 && angles(shape).iter().all(|&angle| angle < 124.1),
                "{shape:?}"
            );
            assert!(least_jacobian(&sides(nodes).map(|side| fitted.segment(side))) >= LEAST_JACOBIAN);
            let is_walled = sides(nodes).iter().any(|side| walls.contains(side));
            assert!(is_walled || angles(shape).iter().all(|&angle| angle > 27.9), "{shape:?}");
            assert!(shape.iter().filter(|corner| singular.contains(corner)).count() < 2, "{shape:?}");
        }
    }
}

#[test]
fn curves_stay_on_their_circles_with_a_node_for_every_thirty_degrees() {
    for seed in 0..40 {
        let mut random = Random(seed);
        let (centre, radius) =
            (rotated([random.between(0.0, 0.3), 0.0], random.between(0.0, TAU)), random.size(1e-3, 0.6));
        let [[x, y], [u, v]] = [1.0, -1.0].map(|way| moved(centre, rotated([radius, 0.0], seed as f64), way));
        let text = format!(
            "CURVEPOLYGON ((-1 -1, 1 -1, 1 1, -1 1, -1 -1), CIRCULARSTRING ({x} {y}, {u} {v}, {x} {y}))"
        );
        let fitted = Fitter::new(&Model::parse(text.as_bytes()).unwrap(), &Demands::default())
            .fit(&[], &[], &[])
            .model;
        let hole: Vec<_> = fitted.groups[4].edges().iter().map(|&edge| fitted.segment(edge)).collect();
        assert!((hole.iter().map(|arc| arc.turn().abs()).sum::<f64>() - TAU).abs() < 1e-9, "seed {seed}");
        for arc in hole {
            // The last node before an end gives way to that end.
            assert!(arc.turn().abs().to_degrees() < 30.0 * 1.41, "seed {seed}");
            assert!((distance(arc.at(0.37), centre) - radius).abs() < 1e-12, "seed {seed}");
        }
    }
}

#[test]
fn a_singular_vertex_gets_nearly_isosceles_triangles() {
    for seed in 0..60 {
        let mut random = Random(seed);
        let read = Model::parse(cracked_star(&mut random).as_bytes()).unwrap();
        let tip =
            *read.points.iter().find(|point| (0.0..0.2).contains(&point[0]) && point[1].abs() < 0.1).unwrap();
        let fitted = Fitter::new(&read, &Demands::default()).fit(&[tip], &[], &[]).model;
        for mut shape in fitted.triangles.iter().map(|&nodes| corners(&fitted.points, nodes)) {
            let Some(place) = shape.iter().position(|&corner| corner == tip) else { continue };
            shape.rotate_left(place);
            let ratio = distance(tip, shape[1]) / distance(tip, shape[2]);
            assert!(angles(shape)[0] < 90.0 && (0.45..2.2).contains(&ratio), "seed {seed}: {shape:?}");
        }
    }
}

#[test]
fn a_thin_layer_takes_triangles_by_the_logarithm_of_its_length() {
    let strip = Model::polygon(&[[0.0, 0.0], [1e4, 0.0], [1e4, 1.0], [0.0, 1.0]]).unwrap();
    let fitted = Fitter::new(&strip, &Demands::default()).fit(&[], &[], &[]).model;
    assert!(fitted.triangles.len() < 60, "{}", fitted.triangles.len());
    assert!(
        fitted
            .triangles
            .iter()
            .flat_map(|&nodes| angles(corners(&fitted.points, nodes)))
            .all(|angle| angle < 90.001)
    );
    assert!(fitted.points.iter().all(|point| point[1] == 0.0 || point[1] == 1.0));
}

#[test]
fn triangles_are_well_shaped_in_the_metric_of_their_material() {
    let (along, across) = (rotated([1.0, 0.0], 0.5), rotated([0.0, 1.0], 0.5));
    let tensor = [[0, 0], [0, 1], [1, 1]].map(|[i, j]| 25.0 * along[i] * along[j] + across[i] * across[j]);
    let metric = Metric::of(tensor);
    assert!(
        (distance(metric.map(across), [0.0; 2]) / distance(metric.map(along), [0.0; 2]) - 5.0).abs() < 1e-12
    );

    let text = "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (4 4, 4.1 4, 4.1 4.1, 4 4.1, 4 4))";
    let read = Model::parse(text.as_bytes()).unwrap();
    let demands = Demands { tensors: vec![(None, tensor)], ..Demands::default() };
    let fitted = Fitter::new(&read, &demands).fit(&[[4.0, 4.0], [4.1, 4.1]], &[], &[]).model;
    assert_same_model(&read, &fitted);
    let mapped =
        |&nodes: &[u32; 3]| corners(&fitted.points, nodes).map(|point| metric.map(minus(point, [4.0; 2])));
    assert!(fitted.triangles.iter().map(mapped).flat_map(angles).all(|angle| angle < 124.1));
}

#[test]
fn a_perturbed_model_lies_farther_from_an_interpolated_curve_than_the_true_one_does() {
    let read =
        |name: &str| Model::read(format!("{}/../tests/data/drawn/{name}.msh", env!("CARGO_MANIFEST_DIR")));
    assert!(read("enamel").unwrap().perturbed(1.0).is_none());
    assert!(read("ellipse").unwrap().perturbed(1.0).is_none());
    let as_read = read("closed_spline").unwrap();
    for model in [Fitter::new(&as_read, &Demands::default()).fit(&[], &[], &[]).model, as_read] {
        let gained = model.perturbed(1.0).unwrap().area() - model.area();
        assert!(
            (model.area() - 1.946_326_617_2).abs() < gained && gained < 1e-2,
            "{} {gained}",
            model.area()
        );
    }
}
