//! Polygons with holes, regions and several parts.

use kondra_io::Dimension::{Curve, Region};
use kondra_io::Model;
use kondra_io::ReadErrorKind::{Empty, Geometry, Io, Limit, Malformed, Truncated, Unsupported};

use crate::support::*;

/// A 4 by 3 plate with a unit square in it.
const VERTICES: &str = "8 2 0 0\n1 0 0\n2 4 0\n3 4 3\n4 0 3\n5 1 1\n6 2 1\n7 2 2\n8 1 2\n";
const SEGMENTS: &str = "8 1\n1 1 2 1\n2 3 2 1\n3 3 4 1\n4 4 1 7\n5 5 6 2\n6 6 7 2\n7 7 8 2\n8 8 5 2\n";

fn plate(seeds: &str) -> String {
    format!("# plate\n{VERTICES}\n{SEGMENTS}{seeds}")
}

#[test]
fn a_ring_is_a_hole_only_with_a_hole_point() {
    let holed = parse(plate("1\n1 1.5 1.5\n"));
    assert_close(area(&holed), 11.0);
    assert_eq!(measures(&holed), [11.0, 4.0, 3.0]);

    let filled = parse(plate("0\n2\n1 0.5 0.5 10 -1\n2 1.5 1.5 20.0 0.001\n"));
    assert_close(group(&filled, Region, 10).measure(), 11.0);
    assert_close(group(&filled, Region, 20).measure(), 1.0);
    assert_close(group(&filled, Curve, 2).measure(), 4.0);
    assert!(filled.triangles().len() < 40);
}

#[test]
fn a_segment_that_ends_inside_is_no_crack() {
    let model = parse("4 2\n0 0 0\n1 4 0\n2 0 4\n3 1 1\n4 1\n0 0 1 1\n1 1 2 1\n2 2 0 1\n3 0 3 2\n0\n");
    assert_close(group(&model, Curve, 2).measure(), 2_f64.sqrt());
    assert_eq!(model.points().iter().filter(|&&point| point == [0.0, 0.0]).count(), 1);
}

#[test]
fn a_segment_given_twice_is_no_crack_either() {
    let text = "4 2\n0 0 0\n1 4 0\n2 0 4\n3 1 1\n5 0\n0 0 1\n1 1 2\n2 2 0\n3 0 3\n4 3 0\n";
    assert_warns(&parse(text), "not a crack");
}

#[test]
fn a_wall_that_ends_on_a_slanted_one_parts_the_regions() {
    for y in ["0.333333333333", "0.333333333334"] {
        let model = parse(format!(
            "5 2 0 0\n1 0 0\n2 3 0\n3 3 1\n4 1 0\n5 1 {y}\n4 0\n1 1 2\n2 2 3\n3 3 1\n4 4 5\n\
             0\n2\n1 0.9 0.1 1 0\n2 2 0.1 2 0\n"
        ));
        assert_close(group(&model, Region, 1).measure(), 1.0 / 6.0);
        assert_close(group(&model, Region, 2).measure(), 4.0 / 3.0);
    }
}

#[test]
fn vertices_may_lie_in_a_node_file() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("beside.poly");
    let text = format!("0 2 0 1\n{SEGMENTS}0\n");
    std::fs::write(&path, &text).unwrap();
    std::fs::write(path.with_extension("node"), VERTICES).unwrap();
    assert_close(area(&Model::read(&path).unwrap()), 12.0);

    std::fs::remove_file(path.with_extension("node")).unwrap();
    assert!(Model::read(&path).unwrap_err().to_string().contains("beside.node"));
    assert_refused(text, Io, ".node");
}

#[test]
fn a_boundary_without_markers_is_group_1() {
    let marked = |markers: [&str; 3], regions: &str| {
        let [a, b, c] = markers;
        parse(format!(
            "4 2\n0 0 0\n1 4 0\n2 0 3\n3 1 1\n4 1\n0 0 1 {a}\n1 1 2 {b}\n2 2 0 {c}\n3 0 3\n0\n{regions}"
        ))
    };
    for (markers, length) in [(["", "", ""], 12.0), (["0", "0", "0"], 12.0), (["0", "7", ""], 7.0)] {
        let model = marked(markers, "");
        assert_close(group(&model, Curve, 1).measure(), length);
        assert!(model.warnings().is_empty());
    }
    let mixed = marked(["1", "0", "7"], "");
    assert_close(group(&mixed, Curve, 1).measure(), 4.0);
    assert_warns(&mixed, "marker 0");
    assert!(marked(["1", "1", "7"], "").warnings().is_empty());
    assert_eq!(measures(&marked(["", "", ""], "1\n1 2 0.5 1 0\n")).len(), 1, "1 stays the region");
}

#[test]
fn a_hairline_between_polygons_is_told_but_a_foil_is_none() {
    assert_warns(
        &parse("MULTIPOLYGON (((0 0,3 0,3 1,0 0)), ((0 0,2 0.666667,2 2,0 2,0 0)))"),
        "gap of 3.2e-7",
    );
    let strip = |low: f64, high: f64| format!("POLYGON ((0 {low}, 1 {low}, 1 {high}, 0 {high}, 0 {low}))\n");
    assert_warns(&parse(strip(0.0, 1.0) + &strip(1.00001, 2.0)), "gap");
    for text in
        [strip(0.0, 1.0) + &strip(1.01, 2.0), strip(0.0, 1.0) + &strip(1.0, 1.00009) + &strip(1.00009, 2.0)]
    {
        assert!(!parse(text).warnings().concat().contains("gap"));
    }
}

#[test]
fn doubtful_seeds_are_told() {
    assert_warns(&parse(plate("1\n1 9 9\n")), "outside");
    assert_warns(&parse(plate("1\n1 0.5 0.5\n")), "touches no triangle");
    assert_warns(&parse(plate("0\n2\n1 0.5 0.5 1 0\n2 3 2 2 0\n")), "later one holds");
}

#[test]
fn faulty_poly_files_are_refused() {
    let open = plate("0\n").replace("4 4 1 7", "4 1 2 7");
    assert_refused(open, Geometry, "not closed: it stops at (0, 0)");
    assert_refused(plate("2\n1 0.5 0.5\n2 1.5 1.5\n"), Empty, "holes");
    assert_refused(plate("1\n1 1.5 1\n"), Geometry, "lies on a segment");
    assert_refused(plate("2\n1 1.5 1.5\n"), Truncated, "the last hole");
    assert_refused(plate("0\n").replace("8 8 5", "8 8 9"), Malformed, "line 20: the segment uses vertex 9");
    assert_refused(plate("0\n").replace("\n8 1\n", "\n7 1\n"), Malformed, "the number of holes");
    assert_refused(VERTICES, Truncated, "segments");
    assert_refused("1000000000000 2 0 0\n1 0 0\n", Limit, "limit");
}

#[test]
fn wkt_is_read_as_gis_programs_write_it() {
    for text in [
        "POLYGON ((0 0, 4 0, 0 3, 0 0))",
        "polygon((0 0,4 0,0 3,0 0));",
        "SRID=25832;POLYGON Z (\n(0 0 9, 4 0 9,\n0 3 9, 0 0 9)\n)",
        "MultiPolygonZM (EMPTY, ((0 0 0 1, 4 0 0 2, 0 3 0 3, 0 0 0 4)))",
        "GEOMETRYCOLLECTION (POLYGON M ((0 0 1, 4 0 2, 0 3 3, 0 0 4)))",
        "LINESTRING (0 0, 4 0, 0 3, 0 0)",
        "LINEARRING (0 0, 4 0, 0 3, 0 0)",
        "POLYGON ((0 0, 4 0, 0 3, 0 0)) # was POLYGON ((7 7, 8 7, 7 8, 7 7))",
        "POLYGON ((0 0, 4 0, 0 3, 0 0)); # was; POLYGON ((7 7, 8 7, 7 8, 7 7))",
        "# was, POLYGON ((7 7, 8 7, 7 8, 7 7))\nPOLYGON ((0 0, // origin\n4 0, 0 3, 0 0))",
        "plot #1: POLYGON ((0 0, 4 0, 0 3, 0 0))",
        "shape = loads('POLYGON ((0 0, 4 0, 0 3, 0 0))')",
        "WKT,phone\n\"POLYGON ((0 0,4 0,0 3,0 0))\",Office (555 1234)",
        "id;WKT;note\n1;SRID=4326;POLYGON ((0 0,4 0,0 3,0 0));\"was POLYGON ((7 7,8 7,7 8,7 7))\nbefore\"",
        "centre\tshape\nPOINT (1 1)\tPOLYGON ((0 0,4 0,0 3,0 0))",
        "box,geom\n\"POLYGON ((0 0,4 0,4 3,0 3,0 0))\",\"POLYGON ((0 0,4 0,0 3,0 0))\"",
        "name,WKT\nplot #1,\"POLYGON ((0 0,4 0,0 3,0 0))\"\n",
    ] {
        let model = parse(text);
        assert_eq!(measures(&model), [4.0, 5.0, 3.0], "{text}");
        assert!(model.warnings().is_empty(), "{text}");
    }
}

#[test]
fn no_row_of_wkt_is_dropped_without_a_word() {
    let [one, two] = ["POLYGON ((0 0,2 0,0 1,0 0))", "POLYGON ((3 0,5 0,3 1,3 0))"];
    for text in [
        format!("name,WKT\nA,\"{one}\"\n#2 plot,\"{two}\""),
        format!("name,WKT\n#1,{one}\n#2,{two}"),
        format!("A;{one}\n// B;{two}"),
        format!("{one}, {two}"),
        format!("{one}, b = {two}"),
    ] {
        assert_close(area(&parse(text)), 2.0);
    }
    assert_warns(&parse(format!("name,WKT\nA,{one}\nB,\n")), "line 3 has no geometry");
    assert_refused(format!("name,WKT\nA,{one}\nB,#REF!\n"), Malformed, "line 3");
    assert_refused(format!("name,WKT\nA,{one}\nB,\"POLYGON ((3 0,5 0\"\n"), Truncated, "line 3");
    assert_refused(format!("old,new\n{one},{two}"), Malformed, "several columns");
}

#[test]
fn wkt_parts_may_nest_and_touch() {
    let island = parse(
        "MULTIPOLYGON (((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 8 1, 8 8, 1 8, 1 1)), ((2 2, 2 4, 4 2, 2 2)))",
    );
    assert_close(area(&island), 81.0 - 49.0 + 2.0);
    assert_close(group(&island, Curve, 9).measure(), 2.0);

    let joined = parse("POLYGON ((0 0, 1 0, 0 1, 0 0))\nPOLYGON ((1 0, 1 1, 0 1, 1 0))");
    assert_eq!(joined.points().len(), 4);
    assert_warns(&joined, "joined");
}

#[test]
fn faulty_wkt_is_refused() {
    for (text, kind, words) in [
        ("POLYGON ((0 0, 4 0, 4 3, 0 3))", Geometry, "not closed"),
        ("POLYGON ((0 0, 4 0, 0 3, 0 0), (7 7, 8 7, 7 8, 7 7))", Geometry, "holes inside"),
        ("MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0)), ((1 1, 2 1, 1 2, 1 1)))", Geometry, "overlaps"),
        ("POLYGON ((0 0, 9 0, 0 9, 0 0)), (1 1, 2 1, 1 2, 1 1))", Malformed, "each ring inside"),
        ("POLYGON (0 0, 4 0, 0 3, 0 0)", Malformed, "opening bracket"),
        ("POLYGON ((0 0,\n4,5 0, 0 3, 0 0))", Malformed, "line 2"),
        ("POLYGON ((0 0, 4 0, 0", Truncated, "ends early"),
        ("POLYGON EMPTY", Empty, "no area"),
        ("LINESTRING (0 0, 1 1)", Unsupported, "LINESTRING"),
        ("TIN (((0 0, 2 0, 0 2, 0 0)))", Unsupported, "TIN"),
    ] {
        assert_refused(text, kind, words);
    }
}
