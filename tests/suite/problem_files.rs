use crate::{assert_near, json};
use kondra_io::Job;
use kondra_tests::path;
use std::fs;

#[test]
fn format_1_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("format-1/everything.toml");
    fs::create_dir(file.parent().unwrap()).unwrap();
    fs::copy(path("tests/data/format-1/everything.toml"), &file).unwrap();
    fs::copy(path("tests/data/checkerboard.msh"), folder.path().join("checkerboard.msh")).unwrap();
    let report = json(Job::open(&file).unwrap().solve().unwrap().to_json());
    // The later condition on `left` holds, and u = 3 - x solves the problem exactly.
    assert_eq!(report["levels"], 2);
    assert_near(report["h1_error"].clone(), 0.0, 1e-8);
    assert_near(report["probes"][1]["u"].clone(), 4.0, 1e-8);
    assert_near(report["flux"]["right"].clone(), -4.0, 1e-8);
    assert!(String::from_utf8_lossy(&fs::read(file.with_file_name("u.vtu")).unwrap()).contains("ZLib"));
    assert!(fs::read_to_string(file.with_file_name("u.svg")).unwrap().contains("mesh of level 0"));
}

fn open(bytes: &[u8]) -> Result<Job, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(path("examples/stripline.msh"), folder.path().join("line.msh")).unwrap();
    fs::write(folder.path().join("problem"), bytes).unwrap();
    Job::open(folder.path().join("problem")).map_err(|error| error.to_string())
}

#[test]
fn content_decides_and_windows_encodings_are_read() {
    let text = "\u{feff}# é\r\nformat = 1\r\nmesh = 'line.msh'\r\nlevels = 1\r\n";
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        assert_eq!(open(bytes).unwrap().solve().unwrap().levels(), 1);
    }
}

#[test]
fn later_calls_override_the_file() {
    let job = open(b"format = 1\nmesh = 'line.msh'\naccuracy = 1e-9\n[dirichlet]\nstrip = 1\nground = 0")
        .unwrap()
        .levels(1);
    let flux = |job: Job| job.solve().unwrap().flux("strip").unwrap();
    assert_near(flux(job.clone().dirichlet("strip", 2.0)), 2.0 * flux(job), 1e-6);
}

#[test]
fn faults_are_named_with_their_line() {
    let head = "format = 1\nmesh = 'line.msh'\n";
    for (text, wanted) in [
        (format!("{head}level = 3"), "line 3: unknown key \"level\" (did you mean \"levels\"?)"),
        (format!("{head}levels = -1"), "line 3: expected a whole number"),
        (format!("{head}levels = 1\naccuracy = 1e-3"), "line 4: `levels` and `accuracy` exclude each other"),
        (
            format!("{head}[robin]\nground = {{ h = 1, ambiant = 0 }}"),
            "line 4: unknown key \"ambiant\" (did you mean \"ambient\"?)",
        ),
        (format!("{head}source = 'sin(x'"), "line 3: "),
        (format!("{head}source = "), "line 3: this is not valid TOML"),
        (format!("{head}[dirichlet]\nstrp = 1"), "no group \"strp\" (did you mean \"strip\"?)"),
        (
            "format = 2\nmesh = 'line.msh'\norder = 2".into(),
            "line 1: format 2 is not one that this kondra reads",
        ),
        ("mesh = 'line.msh'".into(), "add `format = 1`"),
    ] {
        let message =
            open(text.as_bytes()).and_then(|job| job.solve().map_err(|error| error.to_string())).unwrap_err();
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn a_message_names_an_option_as_it_was_given() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bar.toml");
    std::fs::write(folder.path().join("bar.txt"), "0 0\n1 0\n0 1").unwrap();
    std::fs::write(&path, "format = 1\nmesh = 'bar.txt'\ntorsion = true\npeak = 'all'").unwrap();
    let job = kondra_io::Job::open(path).unwrap();
    let message = job.clone().axisymmetric(true).solve().unwrap_err().to_string();
    assert!(message.starts_with("`torsion` cannot go with `Job::axisymmetric`"), "{message}");
    assert!(job.levels(2).solve().unwrap().peak_position("all").is_some());
}
