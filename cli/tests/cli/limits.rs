use crate::{Folder, text};

/// The status, standard output and standard error of a solve under `ulimit`, which must leave no file.
fn limited(limit: &str, options: &str) -> (Option<i32>, String, String) {
    let folder = Folder::new();
    let script = format!("ulimit {limit}; exec kondra solve examples/lshape.msh --threads 1 {options}");
    let output = folder.shell(&script).output().unwrap();
    assert_eq!(folder.files(), [""; 0]);
    (output.status.code(), text(&output.stdout), text(&output.stderr))
}

#[test]
fn free_memory_is_within_the_limits_of_the_process() {
    for limit in ["-v 300000", "-d 300000"] {
        let (status, _, message) = limited(limit, "--levels 12");
        assert!(status == Some(1) && message.contains("MB is free; the highest level"), "{message}");
    }
}

#[test]
fn an_accuracy_beyond_the_limit_gives_the_best_results() {
    for allowance in ["", "--max-memory 1TB"] {
        let (status, summary, message) = limited("-d 30000", &format!("--accuracy 1e-12 {allowance}"));
        assert!(status == Some(3) && summary.contains("energy") && message.contains("memory"), "{message}");
    }
}

#[test]
fn a_vtk_file_beyond_the_limit_is_refused() {
    for allowance in ["", "--max-memory 1TB"] {
        let (status, _, message) = limited("-d 22000", &format!("--levels 8 -o u.vtk {allowance}"));
        assert!(status == Some(1) && message.contains("memory"), "{message}");
    }
}

#[test]
fn a_picture_beyond_the_limit_is_refused() {
    let (status, _, message) = limited("-d 20000", "--levels 2 -o u.png");
    assert!(status == Some(1) && message.contains("memory"), "{message}");
}

#[test]
fn a_file_beyond_the_size_limit_is_an_error() {
    let (status, _, message) = limited("-f 8", "--levels 5 -o u.vtu");
    assert!(status == Some(1) && message.contains("cannot write u.vtu"), "{message}");
}

#[test]
fn an_input_beyond_the_memory_is_called_too_large() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge.msh")).unwrap().set_len(1 << 30).unwrap();
    let message = text(&folder.shell("ulimit -v 300000; kondra info huge.msh").output().unwrap().stderr);
    assert!(message.contains("too large for the memory"), "{message}");
}

/// The corners of a wavy ring, with `between` after each but the last.
fn ring(count: u32, between: &str) -> String {
    let corner = |k| {
        let angle = std::f64::consts::TAU * f64::from(k) / f64::from(count);
        let radius = 1.0 + 0.1 * (7.0 * angle).sin();
        format!("{:.9} {:.9}", radius * angle.cos(), radius * angle.sin())
    };
    (0..count).chain([0]).map(corner).collect::<Vec<_>>().join(between)
}

fn assert_too_large(folder: &Folder, script: &str, wanted: &str) {
    let output = folder.shell(script).output().unwrap();
    let message = text(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{script}: {message}");
    assert!(message.contains("too large for the memory") && message.contains(wanted), "{script}: {message}");
}

#[test]
fn a_polygon_beyond_the_memory_is_refused_before_it_is_parsed() {
    let folder = Folder::new();
    std::fs::write(folder.path("ring.txt"), ring(100_000, "\n")).unwrap();
    std::fs::write(folder.path("ring.wkt"), format!("POLYGON (({}))", ring(100_000, ","))).unwrap();
    std::fs::write(folder.path("ring.toml"), "format = 1\nmesh = 'ring.txt'\nmax-memory = '4MB'").unwrap();
    for (arguments, wanted) in [
        ("ring.txt", "is free"),
        ("ring.txt --max-memory 1TB", "is free"),
        ("ring.wkt --max-memory 4MB", "meshing 100,000 points"),
        ("ring.toml", "4.0 MB is allowed"),
        ("ring.toml --max-memory 1MB", "loading"),
        ("- --max-memory 1MB < ring.txt", "loading"),
    ] {
        // The process would abort if it went on.
        assert_too_large(&folder, &format!("ulimit -d 30000; exec kondra solve {arguments}"), wanted);
    }
}

#[test]
fn each_task_before_the_solve_is_held_to_the_limit() {
    let folder = Folder::new();
    std::fs::write(folder.path("ring.txt"), ring(2000, "\n")).unwrap();
    let probes = "[-0.5, 0.5],".repeat(5000);
    let problem = format!("format = 1\nmesh = 'examples/lshape.msh'\nprobes = [{probes}]");
    std::fs::write(folder.path("probes.toml"), problem).unwrap();
    let nodes: String = (1..=20_000).map(|tag| format!("{tag} {tag} 0 0\n")).collect();
    let mesh = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n20000\n{nodes}$EndNodes\n");
    std::fs::write(folder.path("nodes.msh"), mesh).unwrap();
    for (arguments, wanted) in [
        ("ring.txt --max-memory 4.5MB", "meshing 2,000 points needs more than"),
        ("nodes.msh --max-memory 1MB", "nodes and elements"),
        ("examples/lshape.msh --source 'sin(90*x)*sin(90*y)' --max-memory 500kB", "fitting"),
        ("probes.toml --max-memory 1MB", "values"),
        ("probes.toml --max-memory 10MB", "5,000 probes"),
    ] {
        assert_too_large(&folder, &format!("kondra solve {arguments}"), wanted);
    }
    assert!(folder.run("solve ring.txt --max-memory 20MB --levels 1").status.success());
}
