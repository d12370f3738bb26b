//! The command line of kondra: flags in, calls to `kondra-io`, text out.
//!
//! It is a library only so that the Python package can hold the command. Programs use `kondra-io`.

mod args;
mod manual;
mod signals;
mod terminal;

use clap::ArgMatches;
use indicatif::ProgressBar;
use kondra_io::front_end::Spelling;
use kondra_io::{Error, ErrorKind, Job, Report};
use std::ffi::OsString;
use std::fmt::Display;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

const REFUSED: u8 = 1;
const WRONG_USAGE: u8 = 2;
const UNFINISHED: u8 = 3;

/// Set before the clean-up after a signal, which makes the job fail.
static IS_STOPPING: AtomicBool = AtomicBool::new(false);

/// What a command has to say.
#[derive(Default)]
struct Answer {
    text: Vec<u8>,
    warnings: Vec<String>,
    error: Option<Error>,
}

impl Answer {
    fn new(
        flags: &ArgMatches,
        summary: &dyn Display,
        json: impl FnOnce() -> String,
        warnings: &[String],
    ) -> Self {
        let text = if flags.get_flag("json") { json() + "\n" } else { summary.to_string() };
        Self { text: text.into_bytes(), warnings: warnings.to_vec(), error: None }
    }
}

/// Runs the command line as a process of its own would, and returns its exit status. The first
/// argument is the program's name. It takes over the signals that stop a process, and may exit.
#[doc(hidden)]
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = args::command().get_matches_from(arguments);
    let Some((command, flags)) = matches.subcommand() else { return WRONG_USAGE };
    let is_output_taken = args::streams_to_standard_output(flags);
    if is_output_taken && flags.get_flag("json") {
        terminal::tell("error", "--json and a file cannot share standard output; give the file a name");
        return WRONG_USAGE;
    }

    let bar = terminal::progress_bar();
    let interrupted_bar = bar.clone();
    signals::on_stop(move || {
        IS_STOPPING.store(true, Ordering::SeqCst);
        kondra_io::discard_pending_files();
        interrupted_bar.finish_and_clear();
    });
    let answer = run(command, flags, &bar).unwrap_or_else(|error| Answer {
        text: Vec::new(),
        warnings: error.warnings().to_vec(),
        error: Some(error),
    });
    // The signal is to end the process, and not the failure that it caused.
    while IS_STOPPING.load(Ordering::SeqCst) {
        std::thread::park();
    }
    bar.finish_and_clear();

    let printed = match is_output_taken {
        true => terminal::print(io::stderr(), &answer.text),
        false => terminal::print(io::stdout(), &answer.text),
    };
    answer.warnings.iter().for_each(|warning| terminal::tell("warning", warning));
    if let Some(error) = answer.error {
        terminal::tell("error", &error);
        return match error.kind() {
            ErrorKind::Usage => WRONG_USAGE,
            ErrorKind::Unfinished => UNFINISHED,
            _ => REFUSED,
        };
    }
    if let Err(error) = printed {
        terminal::tell("error", format_args!("cannot write to standard output: {error}"));
        return REFUSED;
    }
    0
}

fn run(command: &str, flags: &ArgMatches, bar: &ProgressBar) -> Result<Answer, Error> {
    let Ok(Some(input)) = flags.try_get_one::<PathBuf>("input") else {
        let shell = flags.try_get_one("shell").ok().flatten().copied();
        return Ok(Answer { text: manual::render(shell), ..Answer::default() });
    };
    let job = Job::open_filled(input, Spelling::Flag, &args::options(flags), None)?
        .on_progress(terminal::show_on(bar));
    match command {
        "study" => job.study().map(|study| Answer::new(flags, &study, || study.to_json(), study.warnings())),
        "info" => job.info().map(|info| Answer::new(flags, &info, || info.to_json(), info.warnings())),
        "embed" => job.embed().map(|done| Answer::new(flags, &done, || done.to_json(), done.warnings())),
        _ => {
            let answer = |report: &Report| Answer::new(flags, report, || report.to_json(), report.warnings());
            job.solve().map(|report| answer(&report)).or_else(|error| match error.report().map(answer) {
                Some(best) => Ok(Answer { error: Some(error), ..best }),
                None => Err(error),
            })
        }
    }
}
