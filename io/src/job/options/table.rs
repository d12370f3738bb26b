//! Every option, defined once.

use super::coordinates::Coordinates;
use super::goal::Goal;
use super::parameter::Definition;
use super::spec::Heading::*;
use super::spec::Spec;
use super::statement::{self, Statement};
use super::value::{Fault, FromValue, Kappa, Misfit, Spelling, Value};
use crate::expression::Expression;
use crate::read::Parameter;
use crate::write::Show;
use bytesize::ByteSize;
use hashbrown::HashMap;
use std::fmt;
use std::num::NonZero;
use std::path::PathBuf;

/// Each row has the help, the key, the method of `Job`, and the spellings. A setting is also the field
/// of that name; a statement is read by the function of that name in `statement`.
macro_rules! options {
    (statements { $($(#[doc = $about:literal])+ $stated:ident $reader:ident = $form:expr;)* }
     settings { $($(#[doc = $help:literal])+ $key:ident $field:ident: $type:ty = $spec:expr;)* }) => {
        /// All that is asked of a model.
        #[derive(Debug, Clone, Default)]
        pub(crate) struct Options {
            pub(crate) statements: Vec<Statement>,
            $(pub(crate) $field: $type,)*
            pub(crate) keep_field: bool,
            /// Those of the parameters, once the formulas are bound.
            pub(crate) values: Vec<Parameter>,
            /// How the options were given that a front end has set, and who runs the job.
            given: HashMap<Key, Spelling>,
            pub(crate) caller: Spelling,
        }

        /// Names an option.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Key {
            $($(#[doc = $about])+ $stated,)*
            $($(#[doc = $help])+ $key,)*
        }

        impl Key {
            /// In the order of the help.
            pub const ALL: &[Self] = &[$(Self::$stated,)* $(Self::$key,)*];

            /// How it is spelled.
            pub fn spec(self) -> Spec {
                match self { $(Self::$stated => $form,)* $(Self::$key => $spec,)* }
            }

            /// What it means, in the command line's terms.
            pub fn help(self) -> &'static str {
                match self { $(Self::$stated => concat!($($about),+),)* $(Self::$key => concat!($($help),+),)* }.trim_start()
            }

            /// Whether its flag may be given several times, for a list of values.
            pub fn is_repeatable(self) -> bool {
                match self { $(Self::$stated => true,)* $(Self::$key => <$type>::IS_LIST,)* }
            }

            fn method(self) -> &'static str {
                match self { $(Self::$stated => stringify!($reader),)* $(Self::$key => stringify!($field),)* }
            }
        }

        impl Options {
            /// A statement goes to `stated` instead, with its place in the input.
            fn set(&mut self, key: Key, value: &Value, stated: &mut Vec<(usize, Statement)>) -> Result<(), Misfit> {
                match key {
                    $(Key::$stated => stated.extend(statement::$reader(value)?),)*
                    $(Key::$key => self.$field = FromValue::read(&value.chosen(key.spec().choices)?)?,)*
                }
                Ok(())
            }
        }
    };
}

options! {
    statements {
        /// f, or a source's strength at points [default: 1 with no boundary option, which also means
        /// u = 0 all round; otherwise 0]
        Source source = Problem.flag("source", "[GROUP=]EXPR");
        /// k, a positive constant [default: 1]
        Conductivity conductivity = Problem.flag("conductivity", "[GROUP=]K");
        /// k is K1 along the direction so many degrees from x [default: 0], and K2 across it
        Anisotropic anisotropic = Problem.flag("anisotropic", "[GROUP=]K1,K2[,DEGREES]");
        /// u = EXPR on a boundary curve, an interior curve or a region
        Dirichlet dirichlet = Problem.flag("dirichlet", "GROUP=EXPR");
        /// k du/dn = EXPR, with n the outward normal, or a source along an interior curve; a boundary
        /// that is not named is insulated
        Neumann neumann = Problem.flag("neumann", "GROUP=EXPR");
        /// k du/dn = H (EXPR - u)
        Robin robin = Problem.flag("robin", "GROUP=H,EXPR");
        /// u is an unknown constant on a curve or a region, and the flux in through it is Q [default: 0]
        Floating floating = Problem.flag("floating", "GROUP[=Q]");
        /// u on the boundary curve B is u on A plus JUMP [default: 0]; B is A shifted or turned
        Periodic periodic = Problem.flag("periodic", "A,B[=JUMP]");
        /// u jumps across an interior curve, and the flux through it is H times the jump
        Contact contact = Problem.flag("contact", "CURVE=H");
    }
    settings {
        /// A conductor of the capacitance or conductance matrix; at 0 unless --dirichlet names it
        Terminals terminals: Vec<String> = Problem.flag("terminal", "GROUP").key("terminals");
        /// The model goes on without end beyond this outer curve; repeatable
        Open open: Vec<String> = Problem.flag("open", "GROUP");
        /// Turn the domain about the y axis, with x the radius; results are those of the whole body
        Axisymmetric axisymmetric: bool = Problem.flag("axisymmetric", "");
        /// Twist a bar of this section, holes and all; the energy is then the torsion constant
        Torsion torsion: bool = Problem.flag("torsion", "");
        /// The terminals are the conductors of a transmission line, and k is the relative permittivity: report
        /// its capacitance, inductance and impedance (solve only)
        Impedance impedance: bool = Problem.flag("impedance", "");

        /// Give a parameter of the problem file, of a formula or of a .geo script this value; repeatable
        Parameters parameters: Vec<Definition> = Mesh.flag("set", "NAME=EXPR").key("parameters");
        /// Whether refinement follows the curves that the input describes [default: follow]
        Curves follow_curves: Option<bool> = Mesh.flag("curves", "HOW").choices(&["follow", "straight"]);
        /// Whether the coarse mesh is first fitted to the problem [default: yes for solve without
        /// --levels, --output-level, --matrix or --load; else no]
        Remesh remesh: Option<bool> = Mesh.flag("remesh", "WHETHER").choices(&["yes", "no"]);
        /// The elements' degree: 1, or 2 for a more exact field [default: 1]
        Degree degree: Option<u32> = Mesh.flag("degree", "N");
        /// Grading at the singular vertices: auto, or 0 < K <= 0.5; study takes a list [default: auto]
        Kappas kappas: Vec<Kappa> = Mesh.flag("kappa", "K");

        /// Refinements of the coarse mesh [default: the fewest that give 100,000 unknowns and an estimate]
        Levels levels: Option<u32> = Accuracy.flag("levels", "N");
        /// Refine until the goals have an estimated relative error under E
        Accuracy accuracy: Option<f64> = Accuracy.flag("accuracy", "E");
        /// Prove intervals that hold the true values; --accuracy is then their half-width, 1e-4 by default,
        /// and the degree 2. embed writes what firmware needs to prove them
        Bounds bounds: bool = Accuracy.flag("bounds", "");
        /// What --accuracy is for: energy, integral, flux:GROUP, probes, peak, mean, matrix, floating or
        /// line; repeatable [default: all but probes]
        Goals goals: Vec<Goal> = Accuracy.flag("goal", "Q").key("goals");
        /// The relative algebraic error, in the energy norm, at which CG stops [default: 1e-8, or what
        /// --accuracy needs]
        Tolerance tolerance: Option<f64> = Accuracy.flag("tol", "T");

        /// The most iterations on each level [default: 500]
        MaxIterations max_iterations: Option<u32> = Limits.flag("max-iterations", "N");
        /// The most memory, such as 500MB or 2GiB [default: what is free]
        MaxMemory max_memory: Option<ByteSize> = Limits.flag("max-memory", "SIZE");
        /// The most threads; results do not depend on it [default: all cores]
        Threads threads: Option<NonZero<usize>> = Limits.flag("threads", "N");

        /// Report u and its gradient at a point (solve only); repeatable
        Probes probes: Coordinates<2> = Results.flag("probe", "X,Y").key("probes");
        /// Report the greatest length of grad u on a curve or in a region, and where it is (solve only);
        /// repeatable
        Peaks peaks: Vec<String> = Results.flag("peak", "GROUP").key("peaks");
        /// Report the mean of u on a curve or in a region (solve only); repeatable
        Means means: Vec<String> = Results.flag("mean", "GROUP").key("means");
        /// Report the true H1 and L2 errors against this solution
        Exact exact: Option<Expression> = Results.flag("exact", "EXPR");

        /// Write a file, by its extension: .vtu, .vtk, .png, .svg, .csv, or .msh for the coarse mesh;
        /// repeatable
        Outputs outputs: Vec<PathBuf> = Files.flag("output", "FILE").key("outputs");
        /// Compress .vtu files
        Compress compress: bool = Files.flag("compress", "");
        /// Write the solution at the nodes of this coarser level only
        OutputLevel output_level: Option<u32> = Files.flag("output-level", "N");
        /// Draw the mesh of this level in pictures
        DrawMesh draw_mesh: Option<u32> = Files.flag("draw-mesh", "N");
        /// The window that pictures show [default: the model, or the part that the field fills]
        View view: Coordinates<4> = Files.flag("view", "X0,Y0,X1,Y1");
        /// Colour pictures by u, or by the length of its gradient [default: u]
        Show show: Show = Files.flag("show", "WHAT").choices(&["u", "field"]);
        /// Write the finest level's matrix in Matrix Market format
        Matrix export_matrix: Option<PathBuf> = Files.flag("matrix", "FILE").unstored();
        /// Write the right-hand side that goes with it
        Load export_load: Option<PathBuf> = Files.flag("load", "FILE").unstored();
        /// Write the terminals' matrix as CSV
        TerminalCsv export_terminals: Option<PathBuf> = Files.flag("terminal-csv", "FILE");
    }
}

impl Key {
    /// The option with this flag or key, in which `_` may stand for `-`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.replace('_', "-");
        Self::ALL.iter().copied().find(|key| [key.spec().flag, key.spec().key].contains(&&*name))
    }

    /// Says what is wrong with the form of a value. A formula is not judged before the model is known.
    ///
    /// # Errors
    /// If the value is of no form that the option takes.
    pub fn check(self, value: &Value) -> Result<(), String> {
        match Options::default().set(self, value, &mut Vec::new()) {
            Ok(()) | Err(Misfit { fault: Fault::Expression(_), .. }) => Ok(()),
            Err(misfit) => Err(misfit.fault.to_string()),
        }
    }
}

impl Options {
    pub(crate) fn given_memory(&self) -> Option<u64> {
        self.max_memory.map(|size| size.0)
    }

    /// Overrides the settings that are given, and adds the statements in the order of the input.
    pub(crate) fn fill(&mut self, entries: &[(Key, Value)]) -> Result<(), (Spelled, Misfit)> {
        let (mut stated, mut depth) = (Vec::new(), None);
        for (key, value) in entries {
            self.given.insert(*key, value.spelling);
            if matches!(key, Key::Levels | Key::Accuracy) {
                if let Some(other) = depth.replace(*key) {
                    let fault =
                        Fault::Excludes(self.spelled(other).to_string(), self.spelled(*key).to_string());
                    return Err((self.spelled(*key), value.misfit(fault)));
                }
                (self.levels, self.accuracy) = (None, None);
            }
            // Parameters add up, where other lists replace each other.
            let earlier = std::mem::take(&mut self.parameters);
            self.set(*key, value, &mut stated).map_err(|misfit| (self.spelled(*key), misfit))?;
            self.parameters.splice(..0, earlier);
        }
        stated.sort_by_key(|&(offset, _)| offset);
        self.statements.extend(stated.into_iter().map(|(_, statement)| statement));
        Ok(())
    }

    /// An option as it was given, or else as the caller would give it.
    pub(crate) fn spelled(&self, key: Key) -> Spelled {
        Spelled::new(key, self.given.get(&key).copied().unwrap_or(self.caller))
    }

    pub(crate) fn degree(&self) -> u32 {
        self.degree.unwrap_or(1)
    }

    pub(crate) fn exports_system(&self) -> bool {
        self.export_matrix.is_some() || self.export_load.is_some()
    }
}

/// An option in a message.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spelled {
    key: Key,
    spelling: Spelling,
    /// One of its choices, of which the first is true.
    value: Option<bool>,
}

impl Spelled {
    pub(crate) fn new(key: Key, spelling: Spelling) -> Self {
        Self { key, spelling, value: None }
    }

    pub(crate) fn set_to(self, value: bool) -> Self {
        Self { value: Some(value), ..self }
    }
}

impl fmt::Display for Spelled {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Spec { flag, key, choices, .. } = self.key.spec();
        let (keyword, method) = (flag.replace('-', "_"), self.key.method());
        match (self.spelling, self.value.map(|value| (value, choices[usize::from(!value)]))) {
            (Spelling::Flag, None) => write!(out, "--{flag}"),
            (Spelling::Flag, Some((_, word))) => write!(out, "--{flag} {word}"),
            (Spelling::File, None) => write!(out, "`{key}`"),
            (Spelling::File, Some((_, word))) => write!(out, "`{key} = {word:?}`"),
            (Spelling::Keyword, None) => write!(out, "`{keyword}`"),
            (Spelling::Keyword, Some((_, word))) => write!(out, "`{keyword}={word:?}`"),
            (Spelling::Method, None) => write!(out, "`Job::{method}`"),
            (Spelling::Method, Some((value, _))) => write!(out, "`Job::{method}({value})`"),
        }
    }
}
