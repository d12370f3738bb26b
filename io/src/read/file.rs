//! The bytes of a file or a stream, within the limit on their number.

use crate::diagnostic::{Allowance, Cause, Limit, Result, Task};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub(crate) fn load_file(path: &Path, allowance: Allowance) -> Result<Vec<u8>> {
    load(path, allowance, Cause::Io)
}

/// `name` is for messages.
pub(crate) fn load_standard_input(name: &Path, allowance: Allowance) -> Result<Vec<u8>> {
    read_all(io::stdin().lock(), 0, allowance, Cause::Io).map_err(|error| error.in_file(name))
}

pub(super) fn load(path: &Path, allowance: Allowance, failure: fn(io::Error) -> Cause) -> Result<Vec<u8>> {
    let open = || {
        let file = File::open(path).map_err(failure)?;
        let length = file.metadata().map_err(failure)?.len();
        read_all(file, length, allowance, failure)
    };
    open().map_err(|error| error.in_file(path))
}

/// A pipe states no length, so the limit is checked again at the end.
fn read_all(
    source: impl Read,
    stated_length: u64,
    allowance: Allowance,
    failure: fn(io::Error) -> Cause,
) -> Result<Vec<u8>> {
    let (mut bytes, stated_length) = (Vec::new(), Limit::FileBytes.check(stated_length)?);
    allowance.afford(Task::Load, stated_length)?;
    bytes.try_reserve_exact(stated_length).map_err(|_| Cause::OutOfMemory)?;
    let most = Limit::FileBytes.most().min(allowance.bytes());
    source.take(most + 1).read_to_end(&mut bytes).map_err(|error| match error.kind() {
        io::ErrorKind::OutOfMemory => Cause::OutOfMemory,
        _ => failure(error),
    })?;
    Limit::FileBytes.check(bytes.len() as u64)?;
    allowance.afford(Task::Load, bytes.len()).map_err(|_| allowance.outgrown(Task::Load, bytes.len()))?;
    Ok(bytes)
}
