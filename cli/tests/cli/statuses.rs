use crate::{Folder, text};

#[test]
fn each_fault_has_its_status_and_message() {
    let folder = Folder::new();
    let (l, line) = ("solve examples/lshape.msh --levels 3", "solve examples/stripline.msh --levels 1");
    for (arguments, status, wanted) in [
        (format!("{l} --kappa 0.7"), 1, "at most 0.5"),
        (format!("{l} --kappa -1"), 1, "above 0"),
        (format!("{l} --tol 0"), 1, "tolerance is 0"),
        (format!("{l} --levels 20"), 1, "the highest level that fits is"),
        (format!("{l} --levels 4000000000"), 1, "the highest level that fits is"),
        (
            format!("{l} --levels 9 --max-memory 10MB"),
            1,
            "but 10.0 MB is allowed; the highest level that fits is 8",
        ),
        (format!("{l} --source sqrt(x)"), 1, "f = sqrt(x): its value is not finite at (-"),
        (format!("{l} --source 1/0"), 1, "not finite"),
        (format!("{l} --source 2*sin(x"), 1, "^"),
        (format!("{l} --conductivity -2"), 1, "k = -2: a conductivity must be a positive"),
        (format!("{l} --conductivity 1+x"), 1, "must be a constant"),
        (format!("{l} --robin all=-1,0"), 1, "not negative"),
        (format!("{l} --probe 0.5,-0.5"), 1, "outside the domain"),
        (format!("{l} --exact log(x)"), 1, "not finite"),
        (format!("{l} --neumann all=1"), 1, "do not balance"),
        (format!("{l} -o nowhere/u.vtu"), 1, "cannot write nowhere/u.vtu"),
        (format!("{line} --neumann dielectric=1"), 1, "is a region, but this needs a curve"),
        (format!("{line} --robin strip=1,0"), 1, "inside the domain"),
        (format!("{line} --source ground=1"), 1, "is a curve, but this needs a region"),
        ("solve missing.msh".into(), 1, "missing.msh"),
        (format!("{l} --accuracy 1e-3"), 2, "cannot be used with"),
        (format!("{l} --kappa 0.1,0.2"), 2, "for study"),
        (format!("{l} --dirichlet 0"), 2, "such as left=0"),
        (format!("{l} -o u.jpg"), 2, ".vtu, .vtk, .png, .svg, .csv or .msh"),
        (format!("{l} --max-iterations 1"), 3, "did not converge in 1 iterations"),
        (format!("{l} --tol 1e-17"), 0, "warning: rounding limits"),
        (format!("{l} --tol 1e-20"), 3, "rounding limits"),
        (
            "solve examples/lshape.msh --accuracy 1e-9 --max-memory 3MB".into(),
            3,
            "accuracy 1e-9 was not reached",
        ),
    ] {
        let output = folder.run(&arguments);
        assert_eq!(output.status.code(), Some(status), "{arguments}");
        assert!(text(&output.stderr).contains(wanted), "{arguments}: {}", text(&output.stderr));
    }
    assert_eq!(folder.files(), [""; 0]);
}

#[test]
fn the_later_condition_holds_whatever_its_kind() {
    let max = |flags: &str| {
        Folder::new().json(&format!("solve examples/lshape.txt --levels 2 {flags}"))["max"].as_f64().unwrap()
    };
    assert_eq!(max("--robin all=1,-5 --dirichlet all=-2"), -2.0);
    assert!((max("--dirichlet all=-2 --robin all=1,-5") + 5.0).abs() < 1e-9);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        Folder::new().command("study examples/lshape.msh --levels 3").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), String::new()));
}

#[test]
fn help_man_page_and_completions_share_the_options() {
    for arguments in ["solve --help", "man", "completions bash", "completions zsh", "completions fish"] {
        assert!(
            text(&Folder::new().run(arguments).stdout).replace('\\', "").contains("max-memory"),
            "{arguments}"
        );
    }
}

#[test]
fn an_unresolved_gradient_says_how_far_off_it_may_be() {
    // Exactly, it is (0, -0.13) there, and its triangle's is (1.65, -1.54).
    let summary = text(&Folder::new().run("solve examples/bridge.toml --levels 4 --probe 0,0").stdout);
    let (_, gradient) = summary.split_once("u(0, 0) = 16.76").unwrap().1.split_once("gradient (").unwrap();
    let numbers: Vec<f64> =
        gradient.split([',', ')', ' ', '\n']).filter_map(|word| word.parse().ok()).collect();
    assert!(numbers[0].abs() <= numbers[2] && (numbers[1] + 0.13).abs() <= numbers[2], "{summary}");
}
