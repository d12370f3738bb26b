//! Circular arcs, typed as WKT.

use std::f64::consts::PI;

use kondra_io::ReadErrorKind::{Geometry, Malformed, Unsupported};
use kondra_io::{Job, Model};

use crate::support::*;

const CIRCLE: &str = "CIRCULARSTRING (1 0, -1 0, 1 0)";
const LARGE: &str = "CIRCULARSTRING (2 0, 0 2, -2 0, 0 -2, 2 0)";

fn read(text: &str) -> Model {
    let model = Model::parse(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert!(model.warnings().is_empty(), "{:?}\n{text}", model.warnings());
    model
}

/// With u = 1 all round and no source, the integral of u is the area.
fn solved_area(model: Model) -> f64 {
    Job::new(model).dirichlet("all", 1.0).levels(5).solve().unwrap().extrapolated_integral().unwrap().0
}

#[test]
fn each_arc_is_one_edge_of_the_shape_that_was_typed() {
    let half = "COMPOUNDCURVE (CIRCULARSTRING (1 0, 0 1, -1 0), (-1 0, 1 0))";
    let cases: [(String, &[f64], f64); 8] = [
        (CIRCLE.into(), &[2.0 * PI], PI),
        (format!("CURVEPOLYGON ({CIRCLE})"), &[2.0 * PI], PI),
        (half.into(), &[PI, 2.0], PI / 2.0),
        (format!("CURVEPOLYGON ({LARGE}, {CIRCLE})"), &[2.0 * PI; 3], 3.0 * PI),
        (format!("MULTICURVE ({CIRCLE}, {LARGE})"), &[2.0 * PI; 3], 3.0 * PI),
        (format!("MULTISURFACE (CURVEPOLYGON ({half}), ((2 0, 6 0, 2 3, 2 0)))"), &[PI, 2.0, 4.0, 5.0, 3.0], PI / 2.0 + 6.0),
        ("CurvePolygonZ (CompoundCurveZ (LineString Z (-1 0 5, 1 0 5), CircularStringZ (1 0 5, 0 -1 5, -1 0 5)))".into(), &[2.0, PI], PI / 2.0),
        ("COMPOUNDCURVE (CIRCULARSTRING (0 0, 1 0, 4 0), (4 0, 0 3, 0 0))".into(), &[4.0, 5.0, 3.0], 6.0),
    ];
    for (text, lengths, enclosed) in cases {
        let model = read(&text);
        assert_eq!(model.groups().len(), lengths.len(), "{text}");
        measures(&model).into_iter().zip(lengths).for_each(|(found, &length)| assert_close(found, length));
        assert!((solved_area(model) / enclosed - 1.0).abs() < 1e-6, "{text}");
    }
}

#[test]
fn faulty_curves_are_refused() {
    for (text, kind, words) in [
        ("CIRCULARSTRING (1 0, 0 1, -1 0, 1 0)", Malformed, "odd number"),
        ("CIRCULARSTRING (1 0, 0 1, -1 0)", Unsupported, "stops at (-1, 0)"),
        ("CURVEPOLYGON (CIRCULARSTRING (1 0, 0 1, -1 0))", Geometry, "not closed"),
        (
            "COMPOUNDCURVE (CIRCULARSTRING (1 0, 0 1, -1 0),\n(-2 0, 1 0))",
            Geometry,
            "line 1: the outline is not closed",
        ),
        ("COMPOUNDCURVE (COMPOUNDCURVE ((0 0, 1 0, 0 1, 0 0)))", Malformed, "a line or an arc"),
        ("CURVEPOLYGON (POLYGON ((0 0, 1 0, 0 1, 0 0)))", Malformed, "a curve"),
        ("MULTISURFACE (CIRCULARSTRING (1 0, -1 0, 1 0))", Malformed, "a polygon"),
        (
            "CURVEPOLYGON (CIRCULARSTRING (1 0, -1 0, 1 0), CIRCULARSTRING (0 0, 2 0, 0 0))",
            Geometry,
            "crosses",
        ),
    ] {
        assert_refused(text, kind, words);
    }
}

/// The points of a CIRCULARSTRING, turned about the origin and then moved.
fn arcs(points: &[[f64; 2]], (angle, shift): (f64, f64)) -> String {
    let (sin, cos) = angle.sin_cos();
    let listed: Vec<_> =
        points.iter().map(|[x, y]| format!("{} {}", shift + cos * x - sin * y, sin * x + cos * y)).collect();
    format!("CIRCULARSTRING ({})", listed.join(", "))
}

fn circle(x: f64, radius: f64, start: f64, motion: (f64, f64)) -> String {
    let at = |way: f64| [x + way * radius * start.cos(), way * radius * start.sin()];
    arcs(&[at(1.0), at(-1.0), at(1.0)], motion)
}

#[test]
fn arcs_that_touch_or_end_in_cusps_are_solved_however_they_are_turned() {
    let mut random = Random(23);
    for seed in 0..24 {
        let motion = (7.0 * random.fraction() * f64::from(seed % 4), if seed % 3 == 0 { 500.0 } else { 0.0 });
        let (r, start) = (0.1 + 0.8 * random.fraction(), 7.0 * random.fraction() * f64::from(seed % 2));
        let circle = |x, radius| circle(x, radius, start * radius, motion);
        let arbelos = [
            [1.0, 0.0],
            [0.0, 1.0],
            [-1.0, 0.0],
            [r - 1.0, r],
            [2.0 * r - 1.0, 0.0],
            [r, 1.0 - r],
            [1.0, 0.0],
        ];
        let cases = [
            (format!("CURVEPOLYGON ({})", arcs(&arbelos, motion)), PI * r * (1.0 - r)),
            (format!("CURVEPOLYGON ({}, {})", circle(0.0, 1.0), circle(1.0 - r, r)), PI * (1.0 - r * r)),
            (format!("MULTICURVE ({}, {})", circle(1.0 - r, r), circle(0.0, 1.0)), PI * (1.0 - r * r)),
            (
                format!("MULTICURVE ({}, {}, {})", circle(0.0, 4.0), circle(-1.0, 1.0), circle(r, r)),
                PI * (15.0 - r * r),
            ),
            (format!("MULTICURVE ({}, {})", circle(-1.0, 1.0), circle(r, r)), PI * (1.0 + r * r)),
        ];
        for (text, enclosed) in cases {
            let report = Job::new(read(&text)).source(None, 1.0).dirichlet("all", 0.0).accuracy(1e-3).solve();
            let (outflow, error) =
                report.unwrap_or_else(|error| panic!("{error}\n{text}")).extrapolated_flux("all").unwrap();
            assert!((outflow + enclosed).abs() <= error, "{outflow} ± {error} for {enclosed}: {text}");
        }
    }
}

#[test]
fn discs_that_overlap_by_a_sliver_are_refused() {
    let mut random = Random(5);
    for depth in [1e-2, 1e-4, 1e-6, 1e-8].repeat(8) {
        let (motion, start) = ((7.0 * random.fraction(), 0.0), 7.0 * random.fraction());
        let discs = [0.0, 2.0 - depth].map(|x| format!("CURVEPOLYGON ({})", circle(x, 1.0, start, motion)));
        assert_refused(format!("MULTISURFACE ({})", discs.join(", ")), Geometry, "crosses");
    }
}
