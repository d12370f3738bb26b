//! Files that Gmsh wrote, against the geometry that they were meshed from.

use kondra_io::Dimension::{Curve, Point, Region};
use kondra_io::{Model, ReadErrorKind};

use crate::support::*;

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

fn read(name: &str) -> Model {
    parse(bytes(name))
}

#[test]
fn six_formats_give_one_mesh() {
    let reference = read("basic_v41_bin");
    for format in ["v1", "v22", "v22_bin", "v40", "v41", "v41_bin"] {
        let model = read(&format!("basic_{format}"));
        assert_eq!(model.triangles(), reference.triangles());
        assert_eq!(model.triangles().len(), 168);
        assert_close(group(&model, Curve, 11).measure(), 1.0);
        assert_close(group(&model, Curve, 12).measure(), 7.0);
        assert_close(group(&model, Region, 21).measure(), 3.0);
        assert_eq!(group(&model, Region, 21).name(), (format != "v1").then_some("plate"));
        assert!(model.warnings().is_empty());
    }
}

#[test]
fn options_of_the_format_leave_area_and_curves_alone() {
    for (name, triangles, expected_area, curve, length) in [
        ("data_and_comments_v22", 143, 2.76, 11, 2.4),
        ("negative_tags_v41", 168, 3.0, 7, 3.0),
        ("parametric_v22", 182, 2.1244679287, 1, 6.4),
        ("parametric_v41_bin", 182, 2.1244679287, 1, 6.4),
        ("partitioned_cuts_v41", 143, 2.76, 1, 4.0),
        ("sparse_tags_v41", 143, 2.76, 12, 6.2),
        ("two_groups_v22_bin", 168, 2.86, 6, 2.2),
    ] {
        let model = read(name);
        assert_eq!(model.triangles().len(), triangles, "{name}");
        assert_close(area(&model), expected_area);
        assert_close(group(&model, Curve, curve).measure(), length);
        assert!(model.warnings().is_empty(), "{name}");
    }
}

#[test]
fn groups_overlap_share_numbers_and_may_be_empty() {
    let model = read("two_groups_v22_bin");
    assert_close(group(&model, Region, 3).measure(), 1.495);
    assert_close(group(&model, Region, 5).measure(), 2.86);

    let model = read("partitioned_cuts_v41");
    let names = [Point, Curve, Region].map(|dimension| group(&model, dimension, 1).name().unwrap());
    assert_eq!(names, ["corner", "edge", "area"]);

    assert_eq!(measures(&read("saveall_v22")), [0.0, 0.0]);
    assert_eq!(group(&read("names_spaces_accents_v41_bin"), Region, 3).name(), Some("béton armé"));
}

#[test]
fn quadrangles_are_split_and_orphans_dropped() {
    assert_close(group(&read("tri_and_quad_v41_bin"), Region, 4).measure(), 1.365);
    assert_close(area(&read("orphan_inside_v41")), 1.1215055071);
}

#[test]
fn what_is_changed_or_suspect_is_told() {
    for (name, expected_area, words) in [
        ("crack_v41", 2.4, "kept open as a crack"),
        ("periodic_v41", 2.4, "periodic"),
        ("plane_xz_v22", 2.76, "along (1, 0, 0) and y along (0, 0, 1)"),
        ("saveall_v22", 2.76, "SaveAll"),
        ("unfragmented_v41", 2.64, "parts of the mesh touch"),
    ] {
        let model = read(name);
        assert_close(area(&model), expected_area);
        assert_warns(&model, words);
    }
    assert_close(group(&read("crack_v41"), Curve, 2).measure(), 2.0);
}

#[test]
fn windows_encodings_change_nothing() {
    let text = String::from_utf8(bytes("basic_v41")).unwrap().replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{text}");
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for model in [parse(&text), parse(&marked), parse(wide)] {
        assert_eq!(model.points(), read("basic_v41").points());
        assert_eq!(group(&model, Curve, 11).name(), Some("bottom"));
    }
}

#[test]
fn meshes_without_a_flat_surface_are_refused() {
    assert_refused(bytes("curves_only_v41"), ReadErrorKind::Empty, "Physical Surface");
    assert_refused(bytes("tetrahedra_one_face_v22"), ReadErrorKind::NotFlat, "3D");
}

#[test]
fn format_1_may_be_parametric() {
    let model = read("parametric_v1");
    assert_eq!((model.triangles().len(), model.points()[4]), (4, [0.5, 0.5]));
}

#[test]
fn errors_name_the_file() {
    for name in ["tetrahedra_one_face_v22", "absent"] {
        let message = Model::read(fixture(name)).unwrap_err().to_string();
        assert!(message.contains(&format!("{name}.msh")), "{message}");
    }
}
