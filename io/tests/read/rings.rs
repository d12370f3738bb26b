//! Lists of points that are not one ring in order: several rings, and airfoils.

use crate::support::*;

const SHELL: &str = "0 0\n4 0\n4 4\n0 4\n";
const HOLE: &str = "1 3\n3 3\n3 1\n1 1\n";
const BESIDE: &str = "5 0\n6 0\n6 1\n5 1\n";

fn closed(ring: &str) -> String {
    format!("{ring}{}\n", ring.lines().next().unwrap())
}

fn labelled(label: &str, ring: &str) -> String {
    ring.lines().map(|line| format!("{label},{}\n", line.replace(' ', ","))).collect()
}

#[track_caller]
fn assert_read(text: &str, wanted: f64, warning: Option<&str>) {
    let model = parse(text);
    assert_close(area(&model), wanted);
    match warning {
        Some(words) => assert_warns(&model, words),
        None => assert_eq!(model.warnings(), [""; 0], "{text}"),
    }
}

#[test]
fn closed_blocks_are_rings_that_may_nest() {
    let [shell, hole, beside, island] = [SHELL, HOLE, BESIDE, "1.5 1.5\n2.5 1.5\n1.5 2.5\n"].map(closed);
    assert_read(&format!("{island}\n{hole}\n{beside}\n{shell}"), 13.5, None);
    assert_read(&format!("{shell}# the hole\n{hole}"), 12.0, None);
    assert_read(&format!("{shell}\n{hole}").replace('\n', "\r\r\n"), 12.0, None);
    assert_read(&(labelled("plate", &shell) + &labelled("cut", &hole)), 12.0, None);
    assert_read(
        &format!(
            "LINESTRING ({})\nLINESTRING ({})",
            hole.trim().replace('\n', ","),
            shell.trim().replace('\n', ",")
        ),
        12.0,
        None,
    );
}

#[test]
fn open_blocks_are_never_joined_or_parted_without_a_word() {
    assert_read(&format!("{SHELL}\n{HOLE}"), 12.0, Some("separate rings, the second from line 6"));
    assert_read(&format!("{SHELL}\n{BESIDE}"), 17.0, Some("separate rings"));
    assert_read(
        &format!("part,x,y\n{}{}", labelled("1", SHELL), labelled("2", HOLE)),
        12.0,
        Some("separate rings"),
    );
    assert_read("0 0\n1 -1\n2 0\n\n2 1\n1 2\n0 1\n", 4.0, Some("one outline"));
}

#[test]
fn blank_lines_and_labels_that_part_no_rings_are_passed_over() {
    assert_read(&SHELL.replace('\n', "\n\n"), 16.0, None);
    assert_read("0 0\n4 0\n\n4 4\n0 4\n", 16.0, None);
    assert_read("0 0\n4 0\n4 4\n\n4 4\n0 4\n0 0\n", 16.0, None);
    assert_read("side,x,y\nlow,0,0\nlow,1,-1\nlow,2,0\ntop,2,1\ntop,1,2\ntop,0,1\n", 4.0, None);
    assert_read("id,x,y\n1,0,0\n2,4,0\n3,4,4\n4,0,4\n", 16.0, None);
}

#[test]
fn an_airfoil_may_give_each_surface_from_the_nose() {
    let (upper, lower) = ("0 0\n0.2 0.06\n0.5 0.06\n1 0\n", "0 0\n0.5 -0.02\n1 0\n");
    assert_read(&format!("NACA 0012\n 4. 3.\n\n{upper}\n{lower}"), 0.049, None);
    assert_read(&format!("17. 17.\n{upper}{lower}"), 0.049, Some("line 1 was skipped as the counts"));
    assert_read(&format!("{upper}\n{lower}"), 0.049, Some("airfoil"));
    assert_read(&format!("{upper}0 0\n0.5 0\n1 0\n"), 0.039, Some("airfoil"));
    assert_read(&format!("{upper}0.01 0\n0.5 -0.02\n1 0\n"), 0.0489, Some("airfoil"));
    assert_read("2 2\n1 0\n0.3 0.06\n0 0\n0.3 -0.06\n", 0.06, Some("counts"));
}

#[test]
fn an_outline_that_only_resembles_an_airfoil_is_read_in_order() {
    assert_read("NACA 0012\n1 0\n0.3 0.06\n0 0\n0.3 -0.06\n", 0.06, None);
    assert_read("2 2\n0 2\n0 0\n1 0\n2 0\n", 4.0, None);
    assert_read("0 0\n50 50\n100 100\n4 0\n100 -100\n", 400.0, None);
}
