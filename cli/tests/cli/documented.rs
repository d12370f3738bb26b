//! Runs the commands that the README and the walk-through show.
#![cfg(unix)]

use crate::{BINARY, Folder, has_gmsh, repository, text};
use std::fs;
use std::process::Command;

/// Stand-ins for the programs that a page names.
const PRELUDE: &str = r#"set -e
kondra() { "$KONDRA" "$@"; }
cargo() { if [ "$1" = run ]; then shift 3; kondra "$@"; fi; }
paraview() { test -s "$1"; }
"#;

/// Returns what the page's `sh` blocks print, and the files that they make.
fn run_page(page: &str) -> (String, Vec<String>) {
    let (folder, page) = (Folder::new(), fs::read_to_string(repository().join(page)).unwrap());
    let script: String = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    // Without Gmsh, an example's saved mesh serves.
    let script = if script.contains(".geo") && !has_gmsh() { script.replace(".geo", ".msh") } else { script };
    let mut shell = Command::new("sh");
    let output =
        shell.args(["-c", &format!("{PRELUDE}{script}")]).env("KONDRA", BINARY).current_dir(folder.path(""));
    let output = output.output().unwrap();
    assert!(output.status.success(), "{}", text(&output.stderr));
    (text(&output.stdout), folder.files())
}

#[test]
fn the_readme_works() {
    let (printed, files) = run_page("README.md");
    assert!(printed.contains("0.214075") && printed.contains("50.160"), "{printed}");
    assert!(files.contains(&"lshape.png".into()) && files.contains(&"lshape.vtu".into()), "{files:?}");
}

#[test]
fn the_walk_through_works() {
    let (printed, files) = run_page("docs/walkthrough.md");
    assert!(printed.contains("9.491"), "{printed}");
    assert!(files.contains(&"bridge.vtu".into()), "{files:?}");
}

#[test]
fn the_manual_has_every_option() {
    let page = fs::read_to_string(repository().join("docs/options.md")).unwrap();
    for spec in kondra_io::front_end::Key::ALL.iter().map(|key| key.spec()) {
        let row = page
            .lines()
            .find(|line| line.starts_with(&format!("| `--{}` | ", spec.flag)) && line.ends_with("` |"));
        let key = if spec.is_stored { format!("`{}` |", spec.key) } else { "|".into() };
        assert_eq!(row, Some(&*format!("| `--{}` | {key} `{}` |", spec.flag, spec.flag.replace('-', "_"))));
    }
}
