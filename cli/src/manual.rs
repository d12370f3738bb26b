//! The man page and shell completions.

use crate::args::command;
use clap_complete::Shell;
use clap_mangen::Man;
use std::io;

/// The completions for a shell, or else the man page.
pub fn render(shell: Option<Shell>) -> Vec<u8> {
    let mut text = Vec::new();
    match shell {
        Some(shell) => clap_complete::generate(shell, &mut command(), "kondra", &mut text),
        None => man_page(&command(), &mut text).expect("writing to memory cannot fail"),
    }
    text
}

/// One page for all commands, since solve has every option that the others have.
fn man_page(command: &clap::Command, text: &mut Vec<u8>) -> io::Result<()> {
    let page = Man::new(command.clone());
    page.render_title(text)?;
    page.render_name_section(text)?;
    text.extend(
        b".SH SYNOPSIS\n\\fBkondra\\fR \\fICOMMAND\\fR \\fIINPUT\\fR [\\fIOPTIONS\\fR]\n.SH COMMANDS\n",
    );
    for subcommand in command.get_subcommands() {
        let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
        text.extend(format!(".TP\n\\fB{}\\fR\n{about}\n", subcommand.get_name()).bytes());
    }
    if let Some(solve) = command.find_subcommand("solve") {
        Man::new(solve.clone()).render_options_section(text)?;
    }
    page.render_extra_section(text)?;
    page.render_version_section(text)
}
