//! Cleans up when the process is told to stop, and then stops as it would have without that.

/// What a shell reports for a process that died by a signal, less the signal's number.
const SIGNALLED: i32 = 128;

/// Must be called before any thread is started, since threads inherit which signals are blocked.
///
/// The signals are blocked and waited for, not handled, so what each would do stays as the parent set it.
#[cfg(unix)]
pub fn on_stop(clean_up: impl FnOnce() + Send + 'static) {
    use nix::sys::signal::Signal::*;
    use nix::sys::signal::{SigSet, raise};

    // A write past `ulimit -f` then fails with an error, like one to a full disk.
    let _ = SigSet::from(SIGXFSZ).thread_block();
    let ignored = ignored_signals();
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGVTALRM];
    let watched: SigSet =
        fatal.into_iter().filter(|&signal| (ignored >> (signal as i32 - 1)) & 1 == 0).collect();
    let watch = move || {
        let Ok(signal) = watched.wait() else { return };
        clean_up();
        // Only a death by the signal makes a shell leave its loop.
        let _ = watched.thread_unblock().and_then(|()| raise(signal));
        // The first process of a container survives that.
        std::process::exit(SIGNALLED + signal as i32);
    };
    // Without a watcher, an interrupted run could leave a temporary file, and nothing worse.
    if watched.thread_block().is_ok() && std::thread::Builder::new().spawn(watch).is_err() {
        let _ = watched.thread_unblock();
    }
}

/// A bit for each signal that must not be waited for: Linux delivers even an ignored one to a waiter.
#[cfg(unix)]
fn ignored_signals() -> u64 {
    if !cfg!(target_os = "linux") {
        return 0;
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(u64::MAX)
}

#[cfg(windows)]
pub fn on_stop(clean_up: impl Fn() + Send + 'static) {
    const INTERRUPT: i32 = 2;
    let _ = ctrlc::set_handler(move || {
        clean_up();
        std::process::exit(SIGNALLED + INTERRUPT);
    });
}
