//! The firmware example and the C tests compile and run what is written; these check its edges.

use crate::expression::Expression;
use crate::job::{Error, ErrorKind, Job};
use crate::model::Model;
use crate::report::Embedding;

const SQUARE: &str = "0 0\n1 0\n1 1\n0 1";

fn job(text: &str) -> Job {
    Job::new(Model::parse(text.as_bytes()).unwrap())
}

fn embed(job: Job, name: &str) -> Result<(Embedding, String), Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let outcome = job.outputs([&path]).embed();
    assert_eq!(path.exists(), outcome.is_ok());
    Ok((outcome?, std::fs::read_to_string(path).unwrap()))
}

fn with_edge_names(names: [&str; 4]) -> Job {
    let mut model = Model::parse(SQUARE.as_bytes()).unwrap();
    let curves = model.groups.iter_mut().filter(|group| group.dimension() == crate::Dimension::Curve);
    curves.zip(names).for_each(|(group, name)| group.name = Some(name.into()));
    Job::new(model)
}

#[test]
fn names_that_collide_are_numbered() {
    let job = with_edge_names(["hot side", "Hot-Side", "hot_side_2", "热"]);
    let (_, text) = embed(job.dirichlet("Hot-Side", 1.0), "a.rs").unwrap();
    for name in ["HOT_SIDE", "HOT_SIDE_3", "HOT_SIDE_2", "4"] {
        assert_eq!(text.matches(&format!("pub const CURVE_{name}:")).count(), 1, "{name} in {text}");
    }
    assert!(text.contains("Term::dirichlet(mesh::CURVE_HOT_SIDE_3, 1.0)") && text.contains('热'));
}

#[test]
fn names_cannot_leave_their_comments() {
    let names = ["a\nint evil;", "b\\", "c\u{202e}", "d\r#evil??/"];
    let job = names.iter().fold(with_edge_names(names), |job, name| job.dirichlet(name, 0.0));
    for file in ["a.rs", "a.h"] {
        let (_, text) = embed(job.clone(), file).unwrap();
        assert!(!text.contains(['\r', '\u{202e}']));
        for line in text.lines() {
            let code = line.split("//").next().unwrap();
            assert!(!code.contains("evil;") && !line.ends_with('\\') && !line.ends_with("??/"), "{line}");
        }
    }
}

#[test]
fn a_header_takes_a_valid_prefix_from_its_file() {
    for (file, prefix) in
        [("My plate.h", "my_plate"), ("2d.h", "mesh_2d"), ("kondra.h", "mesh_kondra"), ("é.h", "mesh")]
    {
        assert!(embed(job(SQUARE), file).unwrap().1.contains(&format!(" {prefix}_problem_f64 ")));
    }
}

#[test]
fn an_expression_is_left_to_the_firmware() {
    let job = job(SQUARE).source(None, "x*y".parse::<Expression>().unwrap());
    let (embedding, text) = embed(job, "a.rs").unwrap();
    assert!(text.contains("terms<'a>(source: &'a dyn Field<f32>)") && !text.contains("const PROBLEM"));
    assert!(embedding.to_string().contains("Supply each"));
}

#[test]
fn a_chosen_level_is_small_and_announced() {
    let (chosen, _) = embed(job(SQUARE), "a.rs").unwrap();
    assert!((500..2000).contains(&chosen.size.nodes) && chosen.to_string().contains("default"));
    let (given, text) = embed(job(SQUARE).levels(2), "a.rs").unwrap();
    assert!(text.contains("LEVELS: u32 = 2;") && !given.to_string().contains("default"));
}

#[test]
fn f32_is_warned_of_and_then_left_out() {
    let square_at = |x: f64| job(&format!("{x} 0\n{0} 0\n{0} 1\n{x} 1", x + 1.0));
    for (job, warns, has_single) in [
        (square_at(10.0), false, true),
        (square_at(1e4), true, true),
        (square_at(5e6), true, false),
        (job(SQUARE).source(None, 1e50), true, false),
    ] {
        let (embedding, text) = embed(job, "a.rs").unwrap();
        assert_eq!(embedding.warnings().iter().any(|warning| warning.contains("f32")), warns);
        assert_eq!(text.contains("mod in_f32"), has_single);
    }
}

#[test]
fn what_cannot_be_solved_is_not_written() {
    let kind = |job, file| embed(job, file).unwrap_err().kind();
    assert_eq!(kind(job(SQUARE), "a.vtu"), ErrorKind::Usage);
    assert_eq!(kind(job(SQUARE).levels(40), "a.h"), ErrorKind::Refused);
    assert_eq!(kind(job(SQUARE).neumann("1", 1.0), "a.h"), ErrorKind::Refused);
    assert_eq!(
        kind(job(SQUARE).dirichlet("1", f64::INFINITY).dirichlet("all", 0.0), "a.h"),
        ErrorKind::Refused
    );
}

#[test]
fn bounds_bring_a_conjugate_or_say_why_not() {
    let (embedding, text) = embed(job(SQUARE).bounds(true), "a.h").unwrap();
    assert!(text.contains("kondra_plan a_conjugate_plan_f32") && text.contains(".degree = 2"), "{text}");
    assert!(embedding.to_string().contains("For bounds: "));
    let error = embed(job(SQUARE).axisymmetric(true).bounds(true), "a.rs").unwrap_err();
    assert!(error.to_string().contains("turns about an axis"), "{error}");
}
