//! Points in tables, whose labels and headings hold what could pass for separators and comments.

use kondra_io::Model;
use kondra_io::ReadErrorKind::{Limit, Malformed};

use crate::support::*;

const LABELS: [&str; 30] = [
    "A",
    "",
    "BM #1",
    "#3",
    "# 4",
    "#N/A",
    "#DIV/0!",
    "http://a.b/c",
    "// top",
    "% 5",
    "!",
    "a;b",
    "1;2",
    "a,b",
    "1,5",
    "1.5",
    "7",
    "a\tb",
    "a|b",
    "two\nlines",
    "5\" pipe",
    "\"",
    "'t Hoekje",
    "(1)",
    "(1 2)",
    "f=(1,2)",
    "Pt 1 2",
    "x",
    "nan",
    "a # b",
];
const HEADINGS: [&str; 7] = ["name", "Point #", "#", "", "No.; label", "a, b", "note\n(free)"];
const AXES: [[&str; 2]; 4] =
    [["x", "y"], ["X (mm)", "Y (mm)"], ["Easting", "Northing"], ["POINT_X", "POINT_Y"]];

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())]
}

/// A star-shaped outline with two decimals, and its area.
fn outline(random: &mut Random) -> (Vec<[f64; 2]>, f64) {
    let (count, size) = (4 + random.below(6), pick(random, &[3.0, 40.0, 2000.0]));
    let corner = |k| {
        let angle = std::f64::consts::TAU * (k as f64 + 0.5 * random.fraction()) / count as f64;
        let radius = size * (0.4 + random.fraction());
        [angle.cos(), angle.sin()].map(|share| (100.0 * (size + radius * share)).round() / 100.0)
    };
    let corners: Vec<_> = (0..count).map(corner).collect();
    let twice =
        (0..count).map(|k| (corners[k], corners[(k + 1) % count])).map(|(a, b)| a[0] * b[1] - a[1] * b[0]);
    let area = 0.5 * twice.sum::<f64>();
    (corners, area)
}

/// As a spreadsheet would save the corners, with up to two columns of labels anywhere.
fn table(random: &mut Random, corners: &[[f64; 2]], has_header: bool) -> String {
    let (separator, decimal) = (pick(random, &[",", ";", "\t", "|"]), pick(random, &[".", ".", ","]));
    let (quotes_all, axes, line_end) =
        (random.below(5) == 0, pick(random, &AXES), pick(random, &["\n", "\r\n"]));
    let mut columns =
        if has_header && random.below(3) == 0 { vec![Some(1), Some(0)] } else { vec![Some(0), Some(1)] };
    for _ in 0..random.below(3) {
        columns.insert(random.below(columns.len() + 1), None);
    }
    let mut text = String::new();
    for corner in has_header.then_some(None).into_iter().chain(corners.iter().map(Some)) {
        let cell = |column: &Option<usize>| {
            let content = match (corner, *column) {
                (Some(corner), Some(axis)) => corner[axis].to_string().replace('.', decimal),
                (Some(_), None) => pick(random, &LABELS).into(),
                (None, Some(axis)) => axes[axis].into(),
                (None, None) => pick(random, &HEADINGS).into(),
            };
            let needs_quotes = quotes_all || content.contains(separator) || content.contains(['"', '\n']);
            if needs_quotes { format!("\"{}\"", content.replace('"', "\"\"")) } else { content }
        };
        text += &(columns.iter().map(cell).collect::<Vec<_>>().join(separator) + line_end);
    }
    text
}

/// The share of random tables that are read. None may give another area.
fn share_read(has_header: bool) -> f64 {
    const TABLES: u32 = 5000;
    let (mut random, mut read) = (Random(17), 0);
    for _ in 0..TABLES {
        let (corners, wanted) = outline(&mut random);
        let text = table(&mut random, &corners, has_header);
        if let Ok(model) = Model::parse(text.as_bytes()) {
            assert!((area(&model) / wanted - 1.0).abs() < 1e-9, "{:?}\n{text}", model.warnings());
            read += 1;
        }
    }
    f64::from(read) / f64::from(TABLES)
}

#[test]
fn a_table_with_a_header_gives_its_area() {
    // Refused are those whose last column has no name, between commas.
    assert!(share_read(true) > 0.98);
}

#[test]
fn a_table_without_a_header_gives_its_area_or_is_refused() {
    assert!(share_read(false) > 0.4);
}

#[test]
fn a_comment_is_told_from_a_label() {
    for text in [
        "name,x,y\nBM #1,0,0\nB,4,0 # far, 2\n# left out: 9,9\nC // top,4,3\nD,0,3,# last, 1\n",
        "# y,x\n0,0\n0,4\n#9,9\n3,4\n3,0\n",
        "# x y\nBM#1 0 0\nB 4 0 # 1 2\nC 4 3\nD 0 3\n",
        "Point #;X;Y\n-;mm;mm\n#1;0;0\n#2;4;0\n#3;4;3\n#4;0;3\n",
        "#,POINT_Y,POINT_X\n7,0,0\n3,0,4\n9,3,4\n1,3,0\n",
        "# y up, x right\n0,0\n4,0\n4,3\n0,3\n",
        "Plot of x and y\nA | 0 | 0\nB | 4 | 0\nC | 4 | 3\nD | 0 | 3\n",
        "x error,x,y\n1,0,0\n2,4,0\n1,4,3\n5,0,3\n",
        "1\t'0'\t'0',\n2\t'4'\t'0' # 1, 2\n3\t4\t3; % 3\n4\t0\t3;\n",
        "0 0\n4,0\n4.0, 3\n0\t3\n",
    ] {
        let model = parse(text);
        assert_eq!(model.points()[..4], [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]], "{text}");
        assert_eq!((model.groups().len(), model.warnings()), (4, &[][..]), "{text}");
    }
    assert_warns(&parse("name,x,y\nA,0,0\nB,4,0\n#3,4,3\nD,0,3\n"), "line 4 begins like a comment");
}

#[test]
fn a_first_row_with_a_fault_is_not_skipped_in_silence() {
    for first in ["A,#DIV/0!,0", "A,#N/A,#N/A", "#1,#WERT!,0", "A,,0", "A,2,5,0", "\",0,0\n\",1,0"] {
        assert_refused(format!("name,x,y\n{first}\nB,4,0\nC,4,3\nD,0,3\n"), Malformed, "line 2");
    }
    for first in ["#DIV/0!,0", "#N/A,#N/A", "#####,0", "0 O"] {
        assert_refused(format!("{first}\n4,0\n4,3\n0,3\n"), Malformed, "line 1");
    }
    assert_refused("name,x,y,note\nA,0,0,\nB,1,4,0,\nC,4,3,\n", Malformed, "line 3: this row has 5 cells");
    assert_warns(&parse("name,x,y\nA,n/a,n/a\nB,4,0\nC,4,3\nD,0,3\n"), "line 2");
    assert_refused("1,0,0m\n2,4,0m\n3,4,3m\n4,0,3m\n", Malformed, "line 1");
    assert_warns(&parse("0m 0m\n4 0\n4 3\n0 3\n"), "line 1");
}

#[test]
fn a_row_of_totals_is_no_point_without_a_word() {
    assert_warns(&parse("name,x,y\nA,4,0\nB,1,1\nC,0,3\nTotal,5,4\n"), "line 5 is read as a point");
}

#[test]
fn too_many_points_are_refused_before_they_are_read() {
    // The fault in the first row is never reached.
    assert_refused(format!("\"0 0\n0 0\n\"\n{}", "0 0\n".repeat(2_000_000)), Limit, "over the limit");
}
