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
