//! Text out: results, messages and the progress bar. Nothing here panics on a closed pipe.

use indicatif::{ProgressBar, ProgressStyle};
use kondra_io::Progress;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;

const STEPS: u64 = 1000;
/// Work that is done sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// A reader that has seen enough and closed the pipe is no failure.
pub fn print(mut out: impl Write, text: &[u8]) -> io::Result<()> {
    match out.write_all(text).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

pub fn tell(label: &str, message: impl Display) {
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(io::stderr(), "{label}: {message}");
}

/// A bar on standard error, which is drawn only if that is a terminal.
pub fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {elapsed:>3}  {msg}");
    ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

pub fn show_on(bar: &ProgressBar) -> impl Fn(Progress) + use<> {
    let bar = bar.clone();
    move |progress| {
        if bar.elapsed() > PATIENCE {
            bar.set_message(progress.activity);
            bar.set_position((progress.fraction * STEPS as f64) as u64);
        }
    }
}
