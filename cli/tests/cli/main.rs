//! The binary, run as a user runs it.

mod documented;
#[cfg(unix)]
mod drawings;
mod files;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(unix)]
mod signals;
mod statuses;
#[cfg(unix)]
mod streams;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_kondra");

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Says so if there is none, past the harness that captures `eprintln`.
#[cfg(unix)]
fn has_gmsh() -> bool {
    use std::io::Write;
    let works = Command::new("gmsh").arg("--version").output().is_ok_and(|output| output.status.success());
    if !works {
        _ = writeln!(
            std::io::stderr(),
            "note: there is no gmsh on the PATH, so a check that needs it is skipped"
        );
    }
    works
}

/// An empty folder but for a copy of the examples.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::create_dir(folder.path("examples")).unwrap();
        for file in fs::read_dir(repository().join("examples")).unwrap().map(Result::unwrap) {
            if file.path().is_file() {
                fs::copy(file.path(), folder.path("examples").join(file.file_name())).unwrap();
            }
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Everything but the examples, hidden files too.
    fn files(&self) -> Vec<String> {
        let names =
            fs::read_dir(self.0.path()).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
        names.filter(|name| name != "examples").collect()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// Runs a script in which `kondra` is the binary.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        let script = script.replace("kondra", "\"$0\"");
        command.current_dir(self.0.path()).args(["-c", &script, BINARY]);
        command
    }

    fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_slice(&self.run(&format!("{arguments} --json")).stdout).unwrap()
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
