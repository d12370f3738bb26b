//! Tells a watcher how far a job has come.

use std::fmt;
use std::sync::Arc;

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
pub(super) struct Watcher(Option<Arc<dyn Fn(Progress) + Send + Sync>>);

impl Watcher {
    pub(super) fn new(watch: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(watch)))
    }

    pub(super) fn tell(&self, activity: fmt::Arguments<'_>, fraction: f64) {
        if let Some(watch) = &self.0 {
            watch(Progress { activity: activity.to_string(), fraction });
        }
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Watcher").finish_non_exhaustive()
    }
}
