//! Output files: checked before the work, so that a bad path fails at once, and replaced together.

use super::atomic_file::AtomicFile;
use super::destination::{Destination, Output, STANDARD_STREAM};
use crate::diagnostic::number::count;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub(crate) enum FileError {
    #[error("cannot write {}: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error("{} is {what}, and would be overwritten; name another file", path.display())]
    WouldClobber { path: PathBuf, what: &'static str },
    #[error("{} triangles are too many for {}; {cure}", count(*triangles), path.display())]
    TooLarge { path: PathBuf, triangles: u64, cure: &'static str },
    #[error("cannot tell what to write to {}: {command} writes {kinds}", path.display())]
    Extension { path: PathBuf, command: &'static str, kinds: &'static str },
}

type Result<T> = std::result::Result<T, FileError>;

/// The extensions that a command knows.
pub(crate) struct Kinds<K: 'static> {
    pub(crate) command: &'static str,
    /// What goes to a device or a pipe whose name has no extension.
    pub(crate) for_streams: K,
    pub(crate) described: &'static str,
    pub(crate) by_extension: &'static [(&'static str, K)],
}

impl<K: Copy> Kinds<K> {
    pub(crate) fn classify(&self, paths: &[PathBuf]) -> Result<Vec<(PathBuf, K)>> {
        let classify = |path: &PathBuf| {
            let has =
                |extension: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
            match self.by_extension.iter().find(|(extension, _)| has(extension)) {
                Some(&(_, kind)) => Ok((path.clone(), kind)),
                None if path.extension().is_none() && Destination::of(path).is_stream() => {
                    Ok((path.clone(), self.for_streams))
                }
                None => Err(FileError::Extension {
                    path: path.clone(),
                    command: self.command,
                    kinds: self.described,
                }),
            }
        };
        paths.iter().map(classify).collect()
    }
}

/// Paths that can be written, and that spare the inputs.
pub(crate) struct Pending<K>(pub(crate) Vec<(PathBuf, K)>);

impl<K> Default for Pending<K> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// A name that two spellings of one file share, whether or not it exists yet. Devices and pipes have
/// none, as they hold nothing to lose. `standard` is what `-` stands for.
fn identity(path: &Path, standard: &str) -> Option<PathBuf> {
    let path = if path == Path::new(STANDARD_STREAM) { Path::new(standard) } else { path };
    if path.exists() {
        return path.canonicalize().ok().filter(|file| file.is_file());
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    Some(folder.canonicalize().ok()?.join(path.file_name()?))
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> FileError {
    move |source| FileError::Write { path: path.to_owned(), source }
}

impl<K: Copy> Pending<K> {
    pub(crate) fn new<'a>(
        inputs: impl Iterator<Item = &'a Path>,
        outputs: Vec<(PathBuf, K)>,
    ) -> Result<Self> {
        let mut taken: Vec<_> =
            inputs.filter_map(|path| Some((identity(path, "/dev/stdin")?, "an input"))).collect();
        for (path, _) in &outputs {
            let (own, destination) = (identity(path, "/dev/stdout"), Destination::of(path));
            if let Some(&(_, what)) = taken.iter().find(|(other, _)| Some(other) == own.as_ref()) {
                return Err(FileError::WouldClobber { path: path.clone(), what });
            }
            // A stream takes one output after another, and a pipe that is opened twice ends early.
            if !destination.is_stream() {
                taken.extend(own.map(|own| (own, "named twice")));
                destination.open().map_err(failed(path))?;
            }
        }
        Ok(Self(outputs))
    }

    /// Writes every file, and only then puts them in place. Returns their paths. `tell` is told
    /// each path, and the share of the files that are done.
    pub(crate) fn write(
        &self,
        tell: &impl Fn(&Path, f64),
        mut write: impl FnMut(K, &mut Output) -> io::Result<()>,
    ) -> Result<Vec<PathBuf>> {
        let mut written = Vec::new();
        for (index, (path, kind)) in self.0.iter().enumerate() {
            tell(path, index as f64 / self.0.len() as f64);
            let mut output = Destination::of(path).open().map_err(failed(path))?;
            match write(*kind, &mut output) {
                // A reader that has seen enough and closed the pipe is no failure.
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
                outcome => outcome.map_err(failed(path))?,
            }
            written.push((path, output.finish()));
        }
        let commit = |(path, file): (&PathBuf, Option<AtomicFile>)| {
            file.map_or(Ok(()), AtomicFile::commit).map_err(failed(path))?;
            Ok(path.clone())
        };
        written.into_iter().map(commit).collect()
    }
}
