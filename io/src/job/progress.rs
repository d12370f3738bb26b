//! Tells a watcher how far a job has come, and lets it stop the job.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// How far a job has come.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a few words.
    pub activity: String,
    /// About how much of that is done, from 0 to 1.
    pub fraction: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Watcher {
    pub(super) watch: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub(super) stop: Option<Arc<AtomicBool>>,
}

impl Watcher {
    pub(super) fn tell(&self, activity: fmt::Arguments<'_>, fraction: f64) {
        if let Some(watch) = &self.watch {
            watch(Progress { activity: activity.to_string(), fraction });
        }
    }

    /// For [`Pending::write`](crate::write::Pending::write).
    pub(super) fn writing(&self) -> impl Fn(&Path, f64) {
        |path, fraction| self.tell(format_args!("writing {}", path.display()), fraction)
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Watcher").finish_non_exhaustive()
    }
}
