//! Where an output goes: into a file that is replaced whole, or down a stream.

use super::atomic_file::{AtomicFile, chain_of_links};
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::Path;

/// In place of a path, standard input or output.
pub(crate) const STANDARD_STREAM: &str = "-";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Destination<'a> {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or a file that the shell has opened, as `/dev/fd/3`.
    Stream(&'a Path),
    File(&'a Path),
}

pub(crate) enum Output {
    Stream(Box<dyn Write>),
    File(AtomicFile),
}

impl<'a> Destination<'a> {
    pub(crate) fn of(path: &'a Path) -> Self {
        let is_descriptor = |link: &Path| {
            let folder = link.parent().and_then(|folder| folder.canonicalize().ok());
            folder.is_some_and(|folder| {
                folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
            })
        };
        // The standard streams are shared with the messages, so they must not be opened a second time.
        if path == Path::new(STANDARD_STREAM) || is_open_as(path, io::stdout()) {
            Self::StandardOutput
        } else if is_open_as(path, io::stderr()) {
            Self::StandardError
        } else if fs::metadata(path).is_ok_and(|found| {
            !found.is_dir() && (!found.is_file() || chain_of_links(path).any(|link| is_descriptor(&link)))
        }) {
            Self::Stream(path)
        } else {
            Self::File(path)
        }
    }

    pub(crate) fn is_stream(self) -> bool {
        !matches!(self, Self::File(_))
    }

    pub(crate) fn open(self) -> io::Result<Output> {
        Ok(match self {
            Self::StandardOutput => Output::Stream(Box::new(io::stdout())),
            Self::StandardError => Output::Stream(Box::new(io::stderr())),
            Self::Stream(path) => Output::Stream(Box::new(File::options().append(true).open(path)?)),
            Self::File(path) => Output::File(AtomicFile::create(path)?),
        })
    }
}

#[cfg(unix)]
fn is_open_as(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;

    let inode = |found: io::Result<fs::Metadata>| found.ok().map(|found| (found.dev(), found.ino()));
    let open = stream.as_fd().try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
    inode(open).is_some_and(|open| Some(open) == inode(fs::metadata(path)))
}

#[cfg(not(unix))]
fn is_open_as<S>(_: &Path, _: S) -> bool {
    false
}

impl Output {
    /// For a writer that goes back to fill in gaps. A stream gets its work through a temporary file.
    pub(crate) fn with_seeking(&mut self, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        match self {
            Self::File(file) => write(file.file()),
            Self::Stream(stream) => {
                let mut spool = tempfile::tempfile()?;
                write(&mut spool)?;
                spool.rewind()?;
                io::copy(&mut spool, stream)?;
                stream.flush()
            }
        }
    }

    /// Ends a stream, or hands over the file to be committed.
    pub(crate) fn finish(self) -> Option<AtomicFile> {
        if let Self::File(file) = self { Some(file) } else { None }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stream(stream) => stream,
            Self::File(file) => file.file(),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
