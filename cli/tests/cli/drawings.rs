//! Gmsh's scripts as input. What needs the real Gmsh is skipped without it.

use crate::{Folder, has_gmsh, text};
use std::f64::consts::PI;
use std::fs;

const ELLIPSE: &str = "SetFactory(\"OpenCASCADE\");
Include \"sizes.geo\";
DefineConstant[ b = 1 ];
Disk(1) = {0, 0, 0, a, b};
Mesh.ElementOrder = 1; Mesh.MshFileVersion = 2.2; Mesh.SecondOrderLinear = 1;
Mesh 2; Save \"own.msh\"; Exit;
";

fn with_ellipse() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("parts")).unwrap();
    fs::write(folder.path("parts/bar.geo"), ELLIPSE).unwrap();
    fs::write(folder.path("parts/sizes.geo"), "a = 2; // a = 5;\nspare = 1;\nc = 1;\nc = 2; d = c;").unwrap();
    folder
}

/// Saint-Venant's torsion constant of an ellipse must lie within the stated error.
fn assert_torsion(folder: &Folder, input: &str, [a, b]: [f64; 2]) {
    let output = folder.run(&format!("solve {input} --torsion --accuracy 1e-7 --max-memory 500MB"));
    assert!(output.status.success() && output.stderr.is_empty(), "{}", text(&output.stderr));
    let printed = text(&output.stdout);
    let line = printed.lines().find(|line| line.contains("torsion constant") && line.contains('±')).unwrap();
    let numbers: Vec<f64> = line.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert!((numbers[0] - PI * (a * b).powi(3) / (a * a + b * b)).abs() <= numbers[1], "{line}");
}

fn assert_refused(folder: &Folder, arguments: &str, words: &str) {
    let output = folder.run(arguments);
    assert_eq!(output.status.code(), Some(1), "{arguments}");
    assert!(text(&output.stderr).contains(words), "{}", text(&output.stderr));
}

#[test]
fn a_script_gives_its_true_shape_and_a_written_mesh_keeps_it() {
    if !has_gmsh() {
        return;
    }
    let folder = with_ellipse();
    assert_torsion(&folder, "parts/bar.geo -o bar.msh", [2.0, 1.0]);
    assert_torsion(&folder, "bar.msh", [2.0, 1.0]);
    assert!(!folder.path("parts/own.msh").exists());
    std::os::unix::fs::symlink("parts/sizes.geo", folder.path("link.csv")).unwrap();
    assert_refused(&folder, "solve parts/bar.geo -o link.csv", "is an input");
    assert_refused(&folder, "solve parts/bar.geo --matrix parts/bar.geo", "is an input");
}

#[test]
fn a_flag_overrides_one_parameter_of_a_problem_file() {
    if !has_gmsh() {
        return;
    }
    let folder = with_ellipse();
    fs::write(folder.path("bar.toml"), "format = 1\nmesh = 'parts/bar.geo'\n[parameters]\na = 9\nb = '1/2'")
        .unwrap();
    assert_torsion(&folder, "bar.toml --set a=sqrt(2)", [2f64.sqrt(), 0.5]);
}

#[test]
fn a_job_meshes_again_for_another_parameter() {
    if !has_gmsh() {
        return;
    }
    let folder = with_ellipse();
    let job = kondra_io::Job::open(folder.path("parts/bar.geo")).unwrap().parameter("a", 1.0).accuracy(1e-7);
    let report: serde_json::Value = serde_json::from_str(&job.solve().unwrap().to_json()).unwrap();
    assert!((report["max"].as_f64().unwrap() - 0.25).abs() < 1e-2, "{report}");
}

#[test]
fn gmsh_s_errors_name_the_user_s_file_and_line() {
    if !has_gmsh() {
        return;
    }
    let folder = with_ellipse();
    fs::write(folder.path("parts/sizes.geo"), "General.Verbosity\n= 0;\na = nothing;").unwrap();
    assert_refused(&folder, "solve parts/bar.geo", "'parts/sizes.geo', line 3");
}

#[test]
fn a_parameter_without_effect_is_refused() {
    let folder = with_ellipse();
    assert_refused(&folder, "solve parts/bar.geo --set spar=1", "did you mean \"spare\"");
    assert_refused(&folder, "solve parts/bar.geo --set spare=1", "never uses");
    assert_refused(&folder, "solve parts/bar.geo --set c=1", "parts/sizes.geo, line 4");
    assert_refused(&folder, "solve examples/bridge.msh --set h=1", "the shape is fixed");
    assert_eq!(folder.run("solve parts/bar.geo --set a=x").status.code(), Some(2));
}

#[test]
fn only_a_file_named_geo_is_run_and_that_needs_gmsh() {
    let folder = with_ellipse();
    let piped = folder.shell("kondra solve - < parts/bar.geo").output().unwrap();
    assert!(text(&piped.stderr).contains("only from a file named"));
    let alone = folder.command("solve parts/bar.geo").env("PATH", folder.path("parts")).output().unwrap();
    assert!(text(&alone.stderr).contains("apt install gmsh"));
}

#[test]
fn an_interruption_ends_gmsh_and_removes_its_folder() {
    // This stand-in interrupts its parent, and would then run for minutes.
    let script = r#"mkdir bin tmp
        printf '#!/bin/sh\necho $$ > pid; kill -TERM $PPID; exec sleep 300\n' > bin/gmsh; chmod +x bin/gmsh
        PATH=$PWD/bin:$PATH TMPDIR=$PWD/tmp kondra solve parts/bar.geo
        echo $?; ls tmp; kill -0 $(cat pid) || echo ended"#;
    let folder = with_ellipse();
    assert_eq!(text(&folder.shell(script).output().unwrap().stdout), "143\nended\n");
}

#[test]
fn a_refusal_keeps_the_warning_that_explains_it() {
    if !has_gmsh() {
        return;
    }
    let folder = Folder::new();
    let script =
        "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 4, 1}; Rectangle(2) = {1, 1, 0, 2, 0.5};
        Physical Surface(1) = {1}; Physical Surface(\"chip\") = {2}; Physical Curve(\"cold\") = {1};";
    fs::write(folder.path("chip.geo"), script).unwrap();
    assert_refused(&folder, "solve chip.geo --source chip=1 --dirichlet cold=0", "BooleanFragments");
}
