//! Models with many groups, junctions or steps.

use crate::assert_near;
use kondra_io::{Expression, Job, Model};
use std::f64::consts::PI;
use std::fmt::Write;

const SIDE: usize = 6;

/// Unit squares, each a region of its own from 1 on. The line x = i is the curve 100 + i.
fn tiles() -> Model {
    let node = |i: usize, j: usize| 1 + i + j * (SIDE + 1);
    let (mut nodes, mut elements) = (String::new(), Vec::new());
    for (i, j) in (0..=SIDE).flat_map(|i| (0..=SIDE).map(move |j| (i, j))) {
        writeln!(nodes, "{} {i} {j} 0", node(i, j)).unwrap();
        let [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
        elements.extend((j < SIDE).then(|| format!("1 2 {0} {0} {a} {d}", 100 + i)));
        let tile = 1 + i + j * SIDE;
        elements.extend((i.max(j) < SIDE).then(|| format!("3 2 {tile} {tile} {a} {b} {c} {d}")));
    }
    let mut text = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n{nodes}", node(SIDE, SIDE));
    writeln!(text, "$EndNodes\n$Elements\n{}", elements.len()).unwrap();
    (1..).zip(&elements).for_each(|(tag, element)| writeln!(text, "{tag} {element}").unwrap());
    Model::parse((text + "$EndElements\n").as_bytes()).unwrap()
}

#[test]
fn each_of_many_groups_has_its_own_mean_and_peak() {
    let names = Vec::from_iter((1..=SIDE * SIDE).chain(100..=100 + SIDE).map(|tag| tag.to_string()));
    // Quadratic elements hold u = x^2 exactly.
    let job = Job::new(tiles()).source(None, -2.0).dirichlet("100", 0.0).dirichlet("106", 36.0);
    let report = job.means(&names).peaks(&names).degree(2).levels(3).solve().unwrap();
    for name in &names {
        let (mean, peak) = match name.parse::<usize>().unwrap() {
            curve @ 100.. => (((curve - 100) as f64).powi(2), 2.0 * (curve - 100) as f64),
            tile => {
                let left = ((tile - 1) % SIDE) as f64;
                (left * left + left + 1.0 / 3.0, 2.0 * (left + 1.0))
            }
        };
        assert_near(1.0 + report.extrapolated_mean(name).unwrap().0, 1.0 + mean, 1e-5);
        assert_near(1.0 + report.extrapolated_peak(name).unwrap().0, 1.0 + peak, 1e-4);
    }
}

#[test]
fn the_halves_of_bisected_triangles_and_edges_count_in_their_groups() {
    let black = (0..SIDE * SIDE).filter(|tile| (tile % SIDE + tile / SIDE).is_multiple_of(2));
    let board =
        black.fold(Job::new(tiles()), |job, tile| job.conductivity(Some(&(tile + 1).to_string()), 4.0));
    let job = board.dirichlet("100", 0.0).dirichlet("106", 1.0).means(["15", "22", "103"]);
    let report = job.levels(5).solve().unwrap();
    // Half a turn maps the board to itself, u to 1 - u, and the tile 15 to the tile 22.
    let mean = |group| report.extrapolated_mean(group).unwrap().0;
    assert_near(mean("15") + mean("22"), 1.0, 1e-4);
    assert_near(mean("103"), 0.5, 1e-4);
}

/// Held at zero all round.
fn unit_square() -> Job {
    Job::new(Model::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap()).dirichlet("all", 0.0)
}

#[test]
fn a_source_of_seventy_discs_is_followed_exactly() {
    let disc = |k: u32| format!("((x-0.{}3)^2+(y-0.{}6)^2<1e-4)", 1 + k % 9, 1 + k / 9);
    let source: Expression = Vec::from_iter((0..70).map(disc)).join("+").parse().unwrap();
    let report = unit_square().source(None, source).remesh(true).levels(3).solve().unwrap();
    assert_eq!(report.warnings(), [""; 0]);
    assert_near(report.extrapolated_flux("all").unwrap().0, -70.0 * PI * 1e-4, 1e-5);
}

#[test]
fn the_warning_about_too_many_steps_names_the_limit_and_is_short() {
    let far_away = (2..258).map(|k| format!("+(x>{k})"));
    let value: Expression = format!("(r<0.3){}", String::from_iter(far_away)).parse().unwrap();
    let report = unit_square().dirichlet("all", value).remesh(true).levels(0).solve().unwrap();
    let warning = &report.warnings()[0];
    assert!(
        warning.contains("257 steps") && warning.contains("at most 256") && warning.len() < 400,
        "{warning}"
    );
}
