//! The command line, which also gives the help, the man page and completions. `kondra-io` defines the options.

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use kondra_io::front_end::{Heading, Key, Kind, Spelling, Value};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  kondra solve shape.txt -o u.png
      u = 0 on the boundary of a list of corner points, and f = 1
  kondra solve coax.msh --dirichlet inner=1 --dirichlet outer=0 --accuracy 1e-6
      a capacitance to six digits: the flux through \"inner\"
  kondra solve microstrip.toml --set w=2.5 --bounds --show field -o field.png
      a problem file that draws a trace from shapes: its guaranteed impedance, and its field
  kondra solve shaft.geo --set radius=0.25 --torsion
      a drawing, which Gmsh meshes; a script can run commands, so open only those that you trust
  kondra solve wall.msh --conductivity brick=0.8 --robin in=1/0.13,20 --robin out=25,0 -o wall.vtu
      heat flow with surface resistances, for ParaView
  kondra study lshape.msh --kappa 0.2,0.5 --levels 8 -o rates.svg
      graded against uniform refinement
  kondra info wall.toml
      groups, singular vertices, and the memory of each level

GROUP is a physical group's name or number, a .poly marker or region attribute, or the number of a
polygon's edge; `all` is the whole boundary. EXPR is mathematics in x, y, r, theta and pi.
In place of a file, - is standard input or output.

Exit status: 0 solved; 1 input refused; 2 wrong usage; 3 not converged or accuracy not reached.";

pub fn command() -> Command {
    let output = |help| flag(Key::Outputs).help(help);
    let solve = job("solve", "Solve once, print a summary, and write files")
        .args(Key::ALL.iter().copied().filter(|key| key.spec().heading == Heading::Files).map(flag));
    let study = job("study", "Solve every level, for one kappa or several, and show errors and rates")
        .arg(output("Write a plot (.svg, .png) or the table (.csv); repeatable"));
    let info =
        job("info", "Show groups, singular vertices, and unknowns and memory per level, without solving");
    let embed = job(
        "embed",
        "Write the mesh, the problem and their exact sizes as Rust or C constants, for firmware",
    )
    .mut_arg("levels", |levels| {
        levels.help("Refinements of the coarse mesh [default: the fewest that give 500 nodes]")
    })
    .arg(output("Write Rust (.rs) or a C header (.h); repeatable").required(true));
    let shell = Arg::new("shell")
        .value_name("SHELL")
        .required(true)
        .value_parser(value_parser!(clap_complete::Shell));
    Command::new("kondra")
        .about("Solves -div(k grad u) = f on a 2D domain, grading the mesh toward its singular points")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([solve.after_help(EXAMPLES), study.after_help(EXAMPLES), info, embed])
        .subcommand(Command::new("completions").about("Print a completion script for a shell").arg(shell))
        .subcommand(Command::new("man").about("Print the man page"))
}

/// A command that runs a job, with all the options but those of files.
fn job(name: &'static str, about: &'static str) -> Command {
    let input = Arg::new("input").value_name("INPUT").required(true).value_parser(value_parser!(PathBuf));
    let inputs = "A Gmsh mesh or .geo script, a polygon (.poly, WKT, a list of points), or a .toml problem file, \
                  which flags override";
    let json = Arg::new("json").long("json").action(ArgAction::SetTrue).help_heading(title(Heading::Results));
    Command::new(name)
        .about(about)
        .args_override_self(true)
        .arg(input.value_hint(ValueHint::FilePath).help(inputs))
        .args(Key::ALL.iter().copied().filter(|key| key.spec().heading != Heading::Files).map(flag))
        .mut_arg("accuracy", |accuracy| accuracy.conflicts_with("levels"))
        .arg(json.help("Print one JSON object in place of the summary"))
}

fn flag(key: Key) -> Arg {
    let spec = key.spec();
    let arg = Arg::new(spec.flag).long(spec.flag).help(key.help()).help_heading(title(spec.heading));
    let parser: ValueParser = match spec.value {
        "" => return arg.action(ArgAction::SetTrue),
        "FILE" => value_parser!(PathBuf),
        _ if !spec.choices.is_empty() => PossibleValuesParser::new(spec.choices).into(),
        _ => {
            (move |text: &str| key.check(&value(Kind::Text(text.into()), 0)).map(|()| text.to_owned())).into()
        }
    };
    arg.short((key == Key::Outputs).then_some('o'))
        .value_name(spec.value)
        .value_parser(parser)
        .allow_hyphen_values(spec.value != "FILE")
        .action(if key.is_repeatable() { ArgAction::Append } else { ArgAction::Set })
}

fn value(kind: Kind, offset: usize) -> Value {
    Value { kind, spelling: Spelling::Flag, offset }
}

/// The options that are given, each value with its place among the arguments.
pub fn options(flags: &ArgMatches) -> Vec<(Key, Value)> {
    let given = |&key: &Key| {
        let spec = key.spec();
        let kinds: Vec<_> = match spec.value {
            "" => flags
                .try_get_one::<bool>(spec.flag)
                .ok()?
                .filter(|&&is_on| is_on)
                .map(|_| vec![Kind::Truth(true)])?,
            "FILE" => flags.try_get_many(spec.flag).ok()??.cloned().map(Kind::Path).collect(),
            _ => flags.try_get_many(spec.flag).ok()??.cloned().map(Kind::Text).collect(),
        };
        let mut values =
            kinds.into_iter().zip(flags.indices_of(spec.flag)?).map(|(kind, place)| value(kind, place));
        Some((key, if key.is_repeatable() { value(Kind::List(values.collect()), 0) } else { values.next()? }))
    };
    Key::ALL.iter().filter_map(given).collect()
}

/// Whether a file goes to standard output, so that the summary must go elsewhere.
pub fn streams_to_standard_output(flags: &ArgMatches) -> bool {
    let files = Key::ALL.iter().filter_map(|key| flags.try_get_many::<PathBuf>(key.spec().flag).ok()?);
    files.flatten().any(|path| matches!(path.to_str(), Some("-" | "/dev/stdout" | "/dev/fd/1")))
}

fn title(heading: Heading) -> &'static str {
    match heading {
        Heading::Problem => "The problem (each may be repeated; where groups overlap, the later holds)",
        Heading::Mesh => "The mesh",
        Heading::Accuracy => "Accuracy",
        Heading::Limits => "Limits",
        Heading::Results => "Results",
        Heading::Files => "Files",
    }
}
