//! The one definition of the command line, which also gives the help, the man page and completions.

use crate::values::{self, Assignment};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use kondra_io::{Goal, Kappa};
use std::num::NonZero;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  kondra solve shape.txt -o u.png
      u = 0 on the boundary of a list of corner points, and f = 1
  kondra solve coax.msh --dirichlet inner=1 --dirichlet outer=0 --accuracy 1e-6
      a capacitance to six digits: the flux through \"inner\"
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

const EMBEDDED_LEVELS: &str = "Refinements; 0 is the mesh as read [default: the fewest that give 500 nodes]";

/// One of two words, of which the first is `true`.
fn either(yes: &'static str, no: &'static str) -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new([yes, no]).map(move |word| word == yes)
}

/// Solves -div(k grad u) = f on a 2D domain, grading the mesh toward its singular points
#[derive(Debug, Parser)]
#[command(name = "kondra", version, after_help = EXAMPLES, max_term_width = 110)]
pub enum Command {
    /// Solve once, print a summary, and write files
    #[command(after_help = EXAMPLES)]
    Solve {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        results: Results,
    },
    /// Solve every level, for one kappa or several, and show errors and rates
    #[command(after_help = EXAMPLES)]
    Study {
        #[command(flatten)]
        common: Common,
        /// Write a plot (.svg, .png) or the table (.csv); repeatable
        #[arg(short, long, value_name = "FILE", help_heading = "Files")]
        output: Vec<PathBuf>,
    },
    /// Show groups, singular vertices, and unknowns and memory per level, without solving
    Info {
        #[command(flatten)]
        common: Common,
    },
    /// Write the mesh, the problem and their exact sizes as Rust or C constants, for firmware
    #[command(mut_arg("levels", |levels| levels.help(EMBEDDED_LEVELS)))]
    Embed {
        #[command(flatten)]
        common: Common,
        /// Write Rust (.rs) or a C header (.h); repeatable
        #[arg(short, long, value_name = "FILE", required = true, help_heading = "Files")]
        output: Vec<PathBuf>,
    },
    #[command(flatten)]
    Manual(Manual),
}

impl Command {
    /// Whether a file goes to standard output, so that the summary must go elsewhere.
    pub fn streams_to_standard_output(&self) -> bool {
        let is_standard = |path: &PathBuf| matches!(path.to_str(), Some("-" | "/dev/stdout" | "/dev/fd/1"));
        match self {
            Self::Solve { results: Results { output, matrix, load, terminal_csv, .. }, .. } => {
                output.iter().chain(matrix).chain(load).chain(terminal_csv).any(is_standard)
            }
            Self::Study { output, .. } | Self::Embed { output, .. } => output.iter().any(is_standard),
            Self::Info { .. } | Self::Manual(_) => false,
        }
    }
}

#[derive(Debug, Subcommand)]
pub enum Manual {
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Debug, Args)]
pub struct Common {
    /// A Gmsh mesh, a polygon (.poly, WKT, a list of points), or a .toml problem file, which flags override
    #[arg(value_hint = ValueHint::FilePath)]
    pub input: PathBuf,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub run: Run,
    /// Report u and its gradient at a point (solve only); repeatable
    #[arg(long, value_name = "X,Y", value_parser = values::point, allow_hyphen_values = true, help_heading = "Results")]
    pub probe: Vec<[f64; 2]>,
    /// Report the greatest length of grad u on a curve or in a region, and where it is (solve only); repeatable
    #[arg(long, value_name = "GROUP", allow_hyphen_values = true, help_heading = "Results")]
    pub peak: Vec<String>,
    /// Report the mean of u on a curve or in a region (solve only); repeatable
    #[arg(long, value_name = "GROUP", allow_hyphen_values = true, help_heading = "Results")]
    pub mean: Vec<String>,
    /// Report the true H1 and L2 errors against this solution
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, help_heading = "Results")]
    pub exact: Option<String>,
    /// Print one JSON object in place of the summary
    #[arg(long, help_heading = "Results")]
    pub json: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "The problem (each may be repeated; where groups overlap, the later holds)")]
pub struct Problem {
    /// f, or a source's strength at points [default: 1 with no boundary option, which also means u = 0 all round; otherwise 0]
    #[arg(long, value_name = "[GROUP=]EXPR", value_parser = values::anywhere, allow_hyphen_values = true)]
    pub source: Vec<Assignment<Option<String>>>,
    /// k, a positive constant [default: 1]
    #[arg(long, value_name = "[GROUP=]K", value_parser = values::anywhere, allow_hyphen_values = true)]
    pub conductivity: Vec<Assignment<Option<String>>>,
    /// k is K1 along the direction so many degrees from x [default: 0], and K2 across it
    #[arg(long, value_name = "[GROUP=]K1,K2[,DEGREES]", value_parser = values::anisotropic, allow_hyphen_values = true)]
    pub anisotropic: Vec<(Option<String>, [String; 3])>,
    /// u = EXPR on a boundary curve, an interior curve or a region
    #[arg(long, value_name = "GROUP=EXPR", value_parser = values::on_group, allow_hyphen_values = true)]
    pub dirichlet: Vec<Assignment<String>>,
    /// k du/dn = EXPR, with n the outward normal, or a source along an interior curve; a boundary that is not named is insulated
    #[arg(long, value_name = "GROUP=EXPR", value_parser = values::on_group, allow_hyphen_values = true)]
    pub neumann: Vec<Assignment<String>>,
    /// k du/dn = H (EXPR - u)
    #[arg(long, value_name = "GROUP=H,EXPR", value_parser = values::robin, allow_hyphen_values = true)]
    pub robin: Vec<(Assignment<String>, String)>,
    /// u is an unknown constant on a curve or a region, and the flux in through it is Q [default: 0]
    #[arg(long, value_name = "GROUP[=Q]", value_parser = values::floating, allow_hyphen_values = true)]
    pub floating: Vec<Assignment<String>>,
    /// A conductor of the capacitance or conductance matrix; at 0 unless --dirichlet names it
    #[arg(long, value_name = "GROUP", allow_hyphen_values = true)]
    pub terminal: Vec<String>,
    /// Turn the domain about the y axis, with x the radius; results are those of the whole body
    #[arg(long)]
    pub axisymmetric: bool,
    /// Twist a bar of this section, holes and all; the energy is then the torsion constant
    #[arg(long)]
    pub torsion: bool,
}

#[derive(Debug, Args)]
#[command(args_override_self = true)]
pub struct Run {
    /// Whether refinement follows the curves that the input describes [default: follow]
    #[arg(long, value_name = "HOW", value_parser = either("follow", "straight"), help_heading = "The mesh")]
    pub curves: Option<bool>,
    /// Whether the coarse mesh is first fitted to the problem [default: yes for solve without --levels,
    /// --output-level, --matrix or --load; else no]
    #[arg(long, value_name = "WHETHER", value_parser = either("yes", "no"), help_heading = "The mesh")]
    pub remesh: Option<bool>,
    /// Refinements; 0 is the mesh as read [default: the fewest that give 100,000 unknowns]
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Accuracy")]
    pub levels: Option<u32>,
    /// Refine until the goals have an estimated relative error under E
    #[arg(
        long,
        value_name = "E",
        conflicts_with = "levels",
        allow_hyphen_values = true,
        help_heading = "Accuracy"
    )]
    pub accuracy: Option<f64>,
    /// What --accuracy is for: energy, integral, flux:GROUP, probes, peak, mean, matrix or floating; repeatable
    /// [default: all but probes]
    #[arg(long, value_name = "Q", help_heading = "Accuracy")]
    pub goal: Vec<Goal>,
    /// The elements' degree: 1, or 2 for a more exact field [default: 1]
    #[arg(long, value_name = "N", help_heading = "The mesh")]
    pub degree: Option<u32>,
    /// Grading at the singular vertices: auto, or 0 < K <= 0.5; study takes a list [default: auto]
    #[arg(long, value_name = "K", value_parser = values::kappa, value_delimiter = ',', allow_hyphen_values = true, help_heading = "The mesh")]
    pub kappa: Vec<Kappa>,
    /// The relative algebraic error, in the energy norm, at which CG stops [default: 1e-8, or what --accuracy needs]
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = "Accuracy")]
    pub tol: Option<f64>,
    /// The most iterations on each level [default: 500]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_iterations: Option<u32>,
    /// The most memory, such as 500MB or 2GiB [default: what is free]
    #[arg(long, value_name = "SIZE", help_heading = "Limits")]
    pub max_memory: Option<bytesize::ByteSize>,
    /// The most threads; results do not depend on it [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub threads: Option<NonZero<usize>>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Files")]
pub struct Results {
    /// Write a file, by its extension: .vtu, .vtk, .png, .svg, .csv, or .msh for the coarse mesh; repeatable
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Compress .vtu files
    #[arg(long)]
    pub compress: bool,
    /// Write the solution at the nodes of this coarser level only
    #[arg(long, value_name = "N")]
    pub output_level: Option<u32>,
    /// Draw the mesh of this level in pictures
    #[arg(long, value_name = "N")]
    pub draw_mesh: Option<u32>,
    /// Write the finest level's matrix in Matrix Market format
    #[arg(long, value_name = "FILE")]
    pub matrix: Option<PathBuf>,
    /// Write the right-hand side that goes with it
    #[arg(long, value_name = "FILE")]
    pub load: Option<PathBuf>,
    /// Write the terminals' matrix as CSV
    #[arg(long, value_name = "FILE")]
    pub terminal_csv: Option<PathBuf>,
}
