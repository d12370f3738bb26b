//! Output files that appear whole or not at all.
//!
//! Where the system allows, a file has no name until it is complete, so that even a process that is
//! killed leaves nothing. Elsewhere it has a temporary name, which an interruption removes.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// As in Linux.
const MAX_LINKS: usize = 40;

static PENDING: Pending = Pending::new();

/// The temporaries, by path; `None` once the process is being stopped. They are created, renamed
/// and removed only under this lock, so none can slip past an interruption.
#[derive(Debug)]
struct Pending(Mutex<Option<Temporaries>>);

type Temporaries = BTreeMap<PathBuf, TempPath>;

impl Pending {
    const fn new() -> Self {
        Self(Mutex::new(Some(BTreeMap::new())))
    }

    fn lock(&self) -> MutexGuard<'_, Option<Temporaries>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn discard(&self) {
        *self.lock() = None;
    }

    /// Lets `make` create a file under a temporary name beside `target`.
    fn add<T>(&self, target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, PathBuf)> {
        let mut guard = self.lock();
        let temporaries = guard.as_mut().ok_or(ErrorKind::Interrupted)?;
        let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
        let (made, remover) =
            tempfile::Builder::new().prefix(".kondra-").suffix(".part").make_in(folder, make)?.into_parts();
        let name = remover.to_path_buf();
        temporaries.insert(name.clone(), remover);
        Ok((made, name))
    }
}

/// Removes the temporary files of all outputs that are not yet complete, and ends any Gmsh that is
/// meshing a script, for a program that is about to exit on Ctrl-C.
/// No job can write a file afterwards.
///
/// It takes a lock, so call it from a thread, not a raw signal handler.
pub fn discard_pending_files() {
    crate::read::end_gmsh();
    PENDING.discard();
}

/// A temporary file beside its target. Dropping it uncommitted leaves the target as it was.
#[derive(Debug)]
pub(crate) struct AtomicFile {
    file: File,
    /// `None` while the file has no name.
    temporary: Option<PathBuf>,
    target: PathBuf,
    pending: &'static Pending,
}

impl AtomicFile {
    /// Fails now if `path` cannot be written, or is there already as anything but a file.
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        Self::create_among(path, &PENDING, nameless::create)
    }

    fn create_among(
        path: &Path,
        pending: &'static Pending,
        nameless: fn(&Path) -> Option<File>,
    ) -> io::Result<Self> {
        let permissions = existing_permissions(path)?;
        let target = chain_of_links(path).last().unwrap_or_default();
        let (file, temporary) = match target.parent().and_then(nameless) {
            Some(file) => (file, None),
            // Opened here so that a new file gets the usual mode, not tempfile's private one.
            None => {
                pending.add(&target, |name| File::create_new(name)).map(|(file, name)| (file, Some(name)))?
            }
        };
        let created = Self { file, temporary, target, pending };
        permissions.map_or(Ok(()), |permissions| created.file.set_permissions(permissions))?;
        Ok(created)
    }

    /// The temporary, unbuffered.
    pub(crate) fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// Puts what was written in the target's place.
    pub(crate) fn commit(mut self) -> io::Result<()> {
        let temporary = match self.temporary.take() {
            Some(name) => name,
            // A link cannot replace a file, so a rename has to follow.
            None => self.pending.add(&self.target, |name| nameless::link(&self.file, name))?.1,
        };
        let mut guard = self.pending.lock();
        let remover = guard.as_mut().and_then(|temporaries| temporaries.remove(&temporary));
        remover.ok_or(ErrorKind::Interrupted)?.persist(&self.target).map_err(|failure| failure.error)
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        if let (Some(temporaries), Some(name)) = (self.pending.lock().as_mut(), &self.temporary) {
            temporaries.remove(name);
        }
    }
}

fn existing_permissions(path: &Path) -> io::Result<Option<Permissions>> {
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => {
            // Renaming would replace even a file that its owner has protected.
            File::options().write(true).open(path)?;
            Ok(Some(metadata.permissions()))
        }
        Ok(metadata) if metadata.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(_) => Err(io::Error::new(ErrorKind::InvalidInput, "not a regular file")),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
            Err(ErrorKind::IsADirectory.into())
        }
        Err(_) => Ok(None),
    }
}

/// The path, and then each that its symbolic links lead to. The last may not exist yet.
pub(super) fn chain_of_links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(std::path::absolute(path).ok(), follow).take(MAX_LINKS + 1)
}

#[cfg(target_os = "linux")]
mod nameless {
    use super::{File, Path, io};
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use std::os::fd::AsRawFd;

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    /// `None` if the file system has no such files, or they could not be given a name later.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{ErrorKind, File, Path, io};

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn written(path: &Path, text: &str) -> AtomicFile {
        let mut output = AtomicFile::create(path).unwrap();
        output.file().write_all(text.as_bytes()).unwrap();
        output
    }

    fn entries(folder: &Path) -> usize {
        fs::read_dir(folder).unwrap().count()
    }

    #[test]
    fn only_a_commit_replaces_the_target() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("u.vtu");
        fs::write(&path, "old").unwrap();
        drop(written(&path, "abandoned"));
        let output = written(&path, "new");
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        output.commit().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(entries(folder.path()), 1);
    }

    #[test]
    fn a_named_temporary_is_committed_or_removed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("u.vtu");
        let create = || AtomicFile::create_among(&path, &PENDING, |_| None).unwrap();
        drop(create());
        assert_eq!(entries(folder.path()), 0);
        create().commit().unwrap();
        assert!(path.exists() && entries(folder.path()) == 1);
    }

    #[test]
    fn a_bad_path_fails_at_once() {
        let folder = tempfile::tempdir().unwrap();
        let kind = |name| AtomicFile::create(&folder.path().join(name)).unwrap_err().kind();
        assert_eq!(kind("missing/u.vtu"), ErrorKind::NotFound);
        assert_eq!(kind("."), ErrorKind::IsADirectory);
        assert_eq!(kind("u.vtu/"), ErrorKind::IsADirectory);
    }

    #[test]
    fn nothing_is_left_or_made_after_an_interruption() {
        static OWN: Pending = Pending::new();
        let folder = tempfile::tempdir().unwrap();
        let create = || AtomicFile::create_among(&folder.path().join("u.vtu"), &OWN, |_| None);
        let output = create().unwrap();
        assert_eq!(entries(folder.path()), 1);
        OWN.discard();
        assert_eq!(entries(folder.path()), 0);
        assert_eq!(output.commit().unwrap_err().kind(), ErrorKind::Interrupted);
        assert_eq!(create().unwrap_err().kind(), ErrorKind::Interrupted);
        assert_eq!(entries(folder.path()), 0);
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_and_permissions_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let [link, real, plain] = ["link", "real", "plain"].map(|name| folder.path().join(name));
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        symlink("real", &link).unwrap();
        written(&link, "first").commit().unwrap();
        fs::write(&plain, "").unwrap();
        assert_eq!(mode(&real), mode(&plain));

        fs::set_permissions(&real, Permissions::from_mode(0o640)).unwrap();
        written(&link, "second").commit().unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&real).unwrap(), "second");
        assert_eq!(mode(&real), 0o640);
    }
}
