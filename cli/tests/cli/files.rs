use crate::{Folder, text};
use std::fs;

#[test]
fn a_failed_run_leaves_the_old_file() {
    let folder = Folder::new();
    fs::write(folder.path("u.vtu"), "old").unwrap();
    assert_eq!(
        folder.run("solve examples/lshape.msh --levels 3 --max-iterations 1 -o u.vtu").status.code(),
        Some(3)
    );
    assert_eq!((fs::read(folder.path("u.vtu")).unwrap(), folder.files().len()), (b"old".to_vec(), 1));
    assert!(folder.run("solve examples/lshape.msh --levels 3 -o u.vtu").status.success());
    assert!(text(&fs::read(folder.path("u.vtu")).unwrap()).trim_end().ends_with("</VTKFile>"));
}

#[test]
fn the_input_is_never_overwritten() {
    let (folder, points) = (Folder::new(), "x,y\n0,0\n1,0\n0,1\n");
    fs::write(folder.path("shape.csv"), points).unwrap();
    assert!(text(&folder.run("solve shape.csv -o examples/../shape.csv").stderr).contains("is an input"));
    assert_eq!(fs::read_to_string(folder.path("shape.csv")).unwrap(), points);
}

#[test]
fn a_coarser_level_holds_the_fine_values() {
    let folder = Folder::new();
    let report = folder.json("solve examples/lshape.msh --levels 5 --output-level 1 -o u.csv");
    assert_eq!(report["nodes"], 3201);
    let table = fs::read_to_string(folder.path("u.csv")).unwrap();
    assert_eq!(table.lines().count(), 1 + 21);
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
    let [x, y, u] = table.lines().skip(1).map(numbers).find(|row| row[2] > 0.0).unwrap()[..] else {
        panic!("{table}")
    };
    let probed = folder.json(&format!("solve examples/lshape.msh --levels 5 --probe {x},{y}"));
    assert!((probed["probes"][0]["u"].as_f64().unwrap() - u).abs() < 1e-14);
}

#[test]
fn a_study_writes_its_table() {
    let folder = Folder::new();
    let study = folder.json("study examples/lshape.msh --levels 3 --kappa auto,0.5 -o table.csv");
    let table = fs::read_to_string(folder.path("table.csv")).unwrap();
    assert!(table.starts_with("kappa,level,nodes,triangles,unknowns,iterations,energy,h1_step,h1_rate,"));
    let last: Vec<_> = table.lines().nth(8).unwrap().split(',').collect();
    assert_eq!((last[0], last[4]), ("0.5", "161"));
    assert!(
        (last[8].parse::<f64>().unwrap() - study["runs"][1]["levels"][3]["h1_rate"].as_f64().unwrap()).abs()
            < 1e-14
    );
}

#[test]
fn the_node_file_of_a_poly_file_is_an_input_too() {
    let (folder, nodes) = (Folder::new(), "3 2 0 0\n1 0 0\n2 1 0\n3 0 1\n");
    fs::write(folder.path("t.node"), nodes).unwrap();
    fs::write(folder.path("t.poly"), "0 2 0 0\n3 0\n1 1 2\n2 2 3\n3 3 1\n0\n").unwrap();
    assert!(text(&folder.run("solve t.poly --levels 2 --load t.node").stderr).contains("is an input"));
    assert_eq!(fs::read_to_string(folder.path("t.node")).unwrap(), nodes);
}

#[test]
fn a_quoted_number_is_told_about_its_quotes() {
    let folder = Folder::new();
    for setting in ["levels = '3'", "tol = '1e-6'", "kappa = '0.2'", "compress = 'true'"] {
        fs::write(folder.path("p.toml"), format!("format = 1\nmesh = 'examples/lshape.txt'\n{setting}"))
            .unwrap();
        let message = text(&folder.run("solve p.toml").stderr);
        assert!(message.contains("line 3") && message.contains("quotes"), "{message}");
    }
}

#[test]
fn a_problem_files_terminal_csv_replaces_only_a_csv() {
    let folder = Folder::new();
    fs::write(folder.path("square.txt"), "0 0\n1 0\n1 1\n0 1\n").unwrap();
    let solve = |name: &str, flags: &str| {
        let keys = "format = 1\nmesh = 'square.txt'\nlevels = 2\nterminals = ['1', '3']";
        fs::write(folder.path("pair.toml"), format!("{keys}\nterminal-csv = '{name}'")).unwrap();
        fs::write(folder.path(name), "old").unwrap();
        let status = folder.run(&format!("solve pair.toml {flags}")).status.code();
        (status, fs::read_to_string(folder.path(name)).unwrap() != "old")
    };
    for name in ["notes.txt", "Makefile", ".profile", "u.vtu"] {
        assert_eq!(solve(name, ""), (Some(2), false), "{name}");
    }
    assert_eq!(solve("matrix.CSV", ""), (Some(0), true));
    assert_eq!(solve("notes.txt", "--terminal-csv notes.txt"), (Some(0), true));
}
