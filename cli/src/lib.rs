//! The command line of kondra: flags in, calls to `kondra-io`, text out.
//!
//! It is a library only so that the Python package can hold the command. Programs use `kondra-io`.

mod args;
mod job;
mod manual;
mod signals;
mod terminal;
mod values;

use args::{Command, Common};
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use indicatif::ProgressBar;
use kondra_io::{Error, ErrorKind, Report};
use std::ffi::OsString;
use std::fmt::Display;
use std::io;

const REFUSED: u8 = 1;
const WRONG_USAGE: u8 = 2;
const UNFINISHED: u8 = 3;

/// What a command has to say.
#[derive(Default)]
struct Answer {
    text: Vec<u8>,
    warnings: Vec<String>,
    error: Option<Error>,
}

impl Answer {
    fn new(
        common: &Common,
        summary: &dyn Display,
        json: impl FnOnce() -> String,
        warnings: &[String],
    ) -> Self {
        let text = if common.json { json() + "\n" } else { summary.to_string() };
        Self { text: text.into_bytes(), warnings: warnings.to_vec(), error: None }
    }
}

/// Runs the command line as a process of its own would, and returns its exit status. The first
/// argument is the program's name. It takes over the signals that stop a process, and may exit.
#[doc(hidden)]
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = Command::command().get_matches_from(arguments);
    let command = Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let flags = matches.subcommand().map_or(&matches, |(_, flags)| flags);
    let is_output_taken = command.streams_to_standard_output();
    if is_output_taken && flags.get_flag("json") {
        terminal::tell("error", "--json and a file cannot share standard output; give the file a name");
        return WRONG_USAGE;
    }

    let bar = terminal::progress_bar();
    let interrupted_bar = bar.clone();
    signals::on_stop(move || {
        kondra_io::discard_pending_files();
        interrupted_bar.finish_and_clear();
    });
    let answer =
        run(command, flags, &bar).unwrap_or_else(|error| Answer { error: Some(error), ..Answer::default() });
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

fn run(command: Command, flags: &ArgMatches, bar: &ProgressBar) -> Result<Answer, Error> {
    let open = |common: &Common| job::open(common, flags).map(|job| job.on_progress(terminal::show_on(bar)));
    Ok(match command {
        Command::Solve { common, results } => {
            let answer =
                |report: &Report| Answer::new(&common, report, || report.to_json(), report.warnings());
            match job::with_results(open(&common)?, results).solve() {
                Ok(report) => answer(&report),
                Err(error) => {
                    let best = error.report().map(answer).unwrap_or_default();
                    Answer { error: Some(error), ..best }
                }
            }
        }
        Command::Study { common, output } => {
            let study = job::with_outputs(open(&common)?, &output).study()?;
            Answer::new(&common, &study, || study.to_json(), study.warnings())
        }
        Command::Info { common } => {
            let info = open(&common)?.info()?;
            Answer::new(&common, &info, || info.to_json(), info.warnings())
        }
        Command::Embed { common, output } => {
            let embedding = job::with_outputs(open(&common)?, &output).embed()?;
            Answer::new(&common, &embedding, || embedding.to_json(), embedding.warnings())
        }
        Command::Manual(manual) => Answer { text: manual::render(&manual), ..Answer::default() },
    })
}
