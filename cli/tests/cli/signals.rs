use crate::Folder;
use nix::sys::signal::Signal::{self, *};
use nix::unistd::Pid;
use std::fs::File;
use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{ExitStatus, Stdio};

/// Signals a run that has written `u.vtu` but not put it in place, since a full pipe holds it up.
fn signalled(prelude: &str, signal: Signal) -> (ExitStatus, Vec<String>) {
    let folder = Folder::new();
    assert!(folder.shell("mkfifo examples/pipe").status().unwrap().success());
    let solve = "kondra solve examples/lshape.txt --levels 6 -o u.vtu --matrix examples/pipe";
    let mut child =
        folder.shell(&format!("ulimit -c 0; {prelude} exec {solve}")).stdout(Stdio::null()).spawn().unwrap();
    let mut pipe = File::open(folder.path("examples/pipe")).unwrap();
    nix::sys::signal::kill(Pid::from_raw(child.id() as i32), signal).unwrap();
    if !prelude.is_empty() {
        pipe.read_to_end(&mut Vec::new()).unwrap();
    }
    (child.wait().unwrap(), folder.files())
}

/// A signal that the tests were started with ignored, as in the background, would stay so.
fn is_fatal_here(signal: Signal) -> bool {
    let script = format!("ulimit -c 0; kill -{} $$", signal as i32);
    !Folder::new().shell(&script).status().unwrap().success()
}

#[test]
fn a_run_dies_by_its_signal_and_leaves_no_file() {
    for signal in
        [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGXCPU].into_iter().filter(|&one| is_fatal_here(one))
    {
        let (status, files) = signalled("", signal);
        assert_eq!((status.signal(), files), (Some(signal as i32), Vec::new()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn even_a_kill_leaves_no_file() {
    let (status, files) = signalled("", SIGKILL);
    assert_eq!((status.signal(), files), (Some(SIGKILL as i32), Vec::new()));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    for signal in [SIGHUP, SIGINT] {
        let (status, files) = signalled("trap '' HUP INT;", signal);
        assert_eq!((status.code(), files), (Some(0), vec!["u.vtu".to_owned()]));
    }
}
