//! Gmsh as a child process in a temporary folder, neither of which outlives its use.

use crate::diagnostic::DrawingFault;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tempfile::TempDir;

/// Short beside the tenth of a second that Gmsh takes to start.
const BETWEEN_LOOKS: Duration = Duration::from_millis(3);

/// What the sessions hold, where another thread can reach it when the process is told to stop.
static HELD: Mutex<Vec<Held>> = Mutex::new(Vec::new());

struct Held {
    folder: TempDir,
    gmsh: Option<Child>,
}

impl Drop for Held {
    fn drop(&mut self) {
        if let Some(gmsh) = &mut self.gmsh {
            let _ = gmsh.kill().and_then(|()| gmsh.wait());
        }
    }
}

fn held() -> MutexGuard<'static, Vec<Held>> {
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends every Gmsh and removes its folder.
pub(crate) fn end_gmsh() {
    held().clear();
}

pub(super) struct Session(PathBuf);

impl Session {
    pub(super) fn new() -> Result<Self, DrawingFault> {
        let mut held = held();
        let folder = tempfile::Builder::new().prefix("kondra").tempdir().map_err(DrawingFault::Folder)?;
        let session = Self(folder.path().to_owned());
        held.push(Held { folder, gmsh: None });
        Ok(session)
    }

    pub(super) fn folder(&self) -> &Path {
        &self.0
    }

    fn with<R>(&self, work: impl FnOnce(&mut Held) -> Result<R, DrawingFault>) -> Result<R, DrawingFault> {
        held().iter_mut().find(|held| held.folder.path() == self.0).map_or(Err(DrawingFault::Stopped), work)
    }

    pub(super) fn write(&self, files: &[(PathBuf, String)]) -> Result<(), DrawingFault> {
        self.with(|_| {
            files.iter().try_for_each(|(path, text)| fs::write(path, text)).map_err(DrawingFault::Folder)
        })
    }

    /// Returns how Gmsh ended, and what it printed.
    pub(super) fn run(
        &self,
        script: &Path,
        is_stopped: &dyn Fn() -> bool,
    ) -> Result<(ExitStatus, String), DrawingFault> {
        let log = self.0.join("log");
        self.with(|held| {
            let out = File::create(&log).map_err(DrawingFault::Folder)?;
            let mut command = Command::new("gmsh");
            command.arg(script).args(["-v", "4", "-nopopup", "-parse_and_exit"]).stdin(Stdio::null());
            command.stderr(out.try_clone().map_err(DrawingFault::Folder)?).stdout(out);
            held.gmsh = Some(command.spawn().map_err(|error| match error.kind() {
                ErrorKind::NotFound => DrawingFault::NoGmsh,
                _ => DrawingFault::Launch(error),
            })?);
            Ok(())
        })?;
        while !is_stopped() {
            let look = |held: &mut Held| {
                held.gmsh.as_mut().map_or(Ok(None), Child::try_wait).map_err(DrawingFault::Launch)
            };
            if let Some(status) = self.with(look)? {
                let said = self.with(|_| fs::read(&log).map_err(DrawingFault::Folder))?;
                return Ok((status, String::from_utf8_lossy(&said).into_owned()));
            }
            std::thread::sleep(BETWEEN_LOOKS);
        }
        Err(DrawingFault::Stopped)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        held().retain(|held| held.folder.path() != self.0);
    }
}
