//! Output files: opened before the work, so that a bad path fails at once, and replaced together.

use crate::job::Job;
use crate::job::error::{Cause, Result};
use crate::write::AtomicFile;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// The extensions that a command knows.
pub(super) struct Kinds<K: 'static> {
    pub(super) command: &'static str,
    pub(super) described: &'static str,
    pub(super) by_extension: &'static [(&'static str, K)],
}

impl<K: Copy> Kinds<K> {
    pub(super) fn classify(&self, paths: &[PathBuf]) -> Result<Vec<(PathBuf, K)>> {
        let classify = |path: &PathBuf| {
            let has =
                |extension: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
            match self.by_extension.iter().find(|(extension, _)| has(extension)) {
                Some(&(_, kind)) => Ok((path.clone(), kind)),
                None => {
                    Err(Cause::Extension { path: path.clone(), command: self.command, kinds: self.described }
                        .into())
                }
            }
        };
        paths.iter().map(classify).collect()
    }
}

pub(super) struct Pending<K>(Vec<(PathBuf, K, AtomicFile)>);

/// A name that two spellings of one path share, whether or not the file exists yet.
fn identity(path: &Path) -> Option<PathBuf> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    path.canonicalize().ok().or_else(|| Some(folder.canonicalize().ok()?.join(path.file_name()?)))
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> Cause {
    move |error| Cause::Write { path: path.to_owned(), error }
}

impl<K: Copy> Pending<K> {
    pub(super) fn open(job: &Job, outputs: &[(PathBuf, K)]) -> Result<Self> {
        let mut taken: Vec<_> =
            job.inputs.iter().filter_map(|path| Some((identity(path)?, "an input"))).collect();
        let mut files = Vec::new();
        for (path, kind) in outputs {
            let own = identity(path);
            if let Some(&(_, what)) = taken.iter().find(|(other, _)| Some(other) == own.as_ref()) {
                return Err(Cause::WouldClobber { path: path.clone(), what }.into());
            }
            taken.extend(own.map(|own| (own, "named twice")));
            files.push((path.clone(), *kind, AtomicFile::create(path).map_err(failed(path))?));
        }
        Ok(Self(files))
    }

    /// Writes every file, and only then puts them in place. Returns their paths.
    pub(super) fn write(
        mut self,
        job: &Job,
        mut write: impl FnMut(K, &mut File) -> io::Result<()>,
    ) -> Result<Vec<PathBuf>> {
        let count = self.0.len() as f64;
        for (index, (path, kind, file)) in self.0.iter_mut().enumerate() {
            job.watcher.tell(format_args!("writing {}", path.display()), index as f64 / count);
            write(*kind, file.file()).map_err(failed(path))?;
        }
        let commit = |(path, _, file): (PathBuf, K, AtomicFile)| {
            file.commit().map_err(failed(&path))?;
            Ok(path)
        };
        self.0.into_iter().map(commit).collect()
    }
}
