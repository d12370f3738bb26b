//! What every step of a command is given.

use crate::diagnostic::Allowance;
use crate::job::error::{Cause, Result};
use crate::job::options::Options;
use crate::job::progress::Watcher;
use kondra_core::Settings;

#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) options: &'a Options,
    pub(crate) watcher: &'a Watcher,
}

impl Run<'_> {
    pub(crate) fn on_threads<R: Send>(self, work: impl FnOnce() -> Result<R> + Send) -> Result<R> {
        let threads = self.options.threads.map_or(0, |threads| threads.get().min(Settings::MOST_THREADS));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Cause::Threads)?;
        // A thread takes address space as it starts, so what is free is known only once all have run.
        pool.broadcast(|_| ());
        pool.install(work)
    }

    /// The memory that may be taken from now on.
    pub(crate) fn limit(self) -> Allowance {
        Allowance::new(self.options.given_memory())
    }

    /// The same for what is not the kernel's.
    pub(crate) fn heap(self) -> Allowance {
        Allowance::on_heap(self.options.given_memory())
    }
}
