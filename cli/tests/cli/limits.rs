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
        let (status, _, message) = limited("-d 30000", &format!("--levels 8 -o u.vtk {allowance}"));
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
