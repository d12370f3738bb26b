use crate::{Folder, text};
use std::fs;

const SOLVE: &str = "kondra solve examples/lshape.txt --levels 2";

fn succeed(folder: &Folder, script: &str) -> String {
    let output = folder.shell(script).output().unwrap();
    assert!(output.status.success(), "{script}: {}", text(&output.stderr));
    text(&output.stdout)
}

#[test]
fn a_log_is_appended_to_and_not_replaced() {
    let folder = Folder::new();
    let matrix = succeed(&folder, &format!("{SOLVE} --matrix m >/dev/null; cat m"));
    for target in ["/dev/stdout >>", "- >>", "/dev/stderr 2>>", "/dev/fd/3 3>>"] {
        let log = succeed(
            &folder,
            &format!("echo old >log; {{ {SOLVE} --matrix {target} log; }} >/dev/null; cat log"),
        );
        assert_eq!(log, format!("old\n{matrix}"), "{target}");
    }
}

#[test]
fn a_dash_is_standard_input_and_output() {
    let folder = Folder::new();
    let table = succeed(&folder, "printf '0 0\\n1 0\\n0 1' | kondra solve - --levels 0 -o -");
    assert!(table.starts_with("x,y,u\n") && table.lines().count() == 4, "{table}");
    assert_eq!(folder.run("solve examples/lshape.txt -o - --json").status.code(), Some(2));
    assert_eq!(folder.files(), [""; 0]);
}

#[test]
fn a_named_pipe_gets_what_a_file_gets() {
    let script = format!(
        "mkfifo p.vtu; cat p.vtu >got & {SOLVE} -o p.vtu -o u.vtu --load /dev/null; wait; cmp got u.vtu"
    );
    succeed(&Folder::new(), &script);
}

#[test]
fn a_reader_may_leave_early() {
    let script = format!(
        "{{ {SOLVE} --levels 6 --matrix - -o u.csv; echo $? >status; }} | head -n 1; cat status; head -n 1 u.csv"
    );
    assert!(succeed(&Folder::new(), &script).ends_with("symmetric\n0\nx,y,u\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_redirection_does_not_hide_an_input() {
    let (folder, points) = (Folder::new(), "0,0\n1,0\n0,1\n");
    fs::write(folder.path("s.csv"), points).unwrap();
    for script in ["kondra solve - -o s.csv <s.csv", "kondra solve s.csv -o - >>s.csv"] {
        assert!(text(&folder.shell(script).output().unwrap().stderr).contains("is an input"), "{script}");
        assert_eq!(fs::read_to_string(folder.path("s.csv")).unwrap(), points);
    }
}
