//! The bytes of a file or a stream, within the limit on their number.

use crate::diagnostic::{Cause, Limit, Result};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub(crate) fn load_file(path: &Path) -> Result<Vec<u8>> {
    load(path, Cause::Io)
}

/// `name` is for messages.
pub(crate) fn load_standard_input(name: &Path) -> Result<Vec<u8>> {
    read_all(io::stdin().lock(), 0, Cause::Io).map_err(|error| error.in_file(name))
}

pub(super) fn load(path: &Path, failure: fn(io::Error) -> Cause) -> Result<Vec<u8>> {
    let open = || {
        let file = File::open(path).map_err(failure)?;
        let length = file.metadata().map_err(failure)?.len();
        read_all(file, length, failure)
    };
    open().map_err(|error| error.in_file(path))
}

/// A pipe states no length, so the limit is checked again at the end.
fn read_all(source: impl Read, stated_length: u64, failure: fn(io::Error) -> Cause) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(Limit::FileBytes.check(stated_length)?).map_err(|_| Cause::OutOfMemory)?;
    source.take(Limit::FileBytes.most() + 1).read_to_end(&mut bytes).map_err(|error| match error.kind() {
        io::ErrorKind::OutOfMemory => Cause::OutOfMemory,
        _ => failure(error),
    })?;
    Limit::FileBytes.check(bytes.len() as u64)?;
    Ok(bytes)
}
