//! The methods that set a job's options.

use super::Job;
use super::options::{Definition, Goal, Kappa, Options, Statement, Subject};
use super::progress::Progress;
use crate::expression::Expression;
use crate::write::Show;
use bytesize::ByteSize;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

fn all<T>(items: impl IntoIterator<Item = impl Into<T>>) -> Vec<T> {
    items.into_iter().map(Into::into).collect()
}

impl Job {
    fn set(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }

    fn state(self, subject: Subject, group: Option<&str>, value: Expression) -> Self {
        self.set(|options| {
            options.statements.push(Statement { subject, group: group.map(str::to_owned), value })
        })
    }

    /// Whether a solve proves [intervals](crate::Report::bounds) that hold the true values. The accuracy is then
    /// their half-width, and 1e-4 unless it or the levels are given. The degree is 2 unless it is given.
    pub fn bounds(self, bounds: bool) -> Self {
        self.set(|options| options.bounds = bounds)
    }

    /// Gives this value to a parameter of the problem file or the `.geo` script that the job was [opened](Self::open)
    /// from. The model is made again when the job is run, if it depends on the parameter.
    pub fn parameter(self, name: &str, value: f64) -> Self {
        self.set(|options| {
            options.parameters.push(Definition {
                name: name.to_owned(),
                formula: value.into(),
                is_stored: false,
            })
        })
    }

    /// f, in a region or everywhere; or the strength of a source at each point of a group of points.
    pub fn source(self, region: Option<&str>, f: impl Into<Expression>) -> Self {
        self.state(Subject::Source, region, f.into())
    }

    /// k, a positive constant, in a region or everywhere. The default is 1.
    pub fn conductivity(self, region: Option<&str>, k: impl Into<Expression>) -> Self {
        self.state(Subject::Conductivity, region, k.into())
    }

    /// `u = value` on a boundary curve, an interior curve or a region.
    pub fn dirichlet(self, group: &str, value: impl Into<Expression>) -> Self {
        self.state(Subject::Dirichlet, Some(group), value.into())
    }

    /// `k du/dn = inflow` on a boundary curve, with n the outward normal. On an interior curve it is
    /// a source for each length.
    pub fn neumann(self, curve: &str, inflow: impl Into<Expression>) -> Self {
        self.state(Subject::Neumann, Some(curve), inflow.into())
    }

    /// `k du/dn = h (ambient - u)` on a boundary curve, with h a constant that is not negative.
    pub fn robin(self, curve: &str, h: impl Into<Expression>, ambient: impl Into<Expression>) -> Self {
        self.state(Subject::Robin { h: h.into() }, Some(curve), ambient.into())
    }

    /// u on the boundary curve `second` is u on `first` plus a constant jump, and what flows out of one flows
    /// into the other. The second is the first, shifted or turned.
    pub fn periodic(self, first: &str, second: &str, jump: impl Into<Expression>) -> Self {
        self.state(Subject::Periodic { first: first.to_owned() }, Some(second), jump.into())
    }

    /// u jumps across an interior curve, and the flux through it is the positive constant `h` times the jump.
    pub fn contact(self, curve: &str, h: impl Into<Expression>) -> Self {
        self.state(Subject::Contact, Some(curve), h.into())
    }

    /// k is `along` in the direction so many degrees anticlockwise from x, and `across` at right
    /// angles to that, in a region or everywhere. All three are constants.
    pub fn anisotropic(
        self,
        region: Option<&str>,
        along: impl Into<Expression>,
        across: impl Into<Expression>,
        degrees: impl Into<Expression>,
    ) -> Self {
        self.state(
            Subject::Anisotropic { across: across.into(), degrees: degrees.into() },
            region,
            along.into(),
        )
    }

    /// u is one unknown constant on a curve or a region, and the flux in through it is `inflow`.
    pub fn floating(self, group: &str, inflow: impl Into<Expression>) -> Self {
        self.state(Subject::Floating, Some(group), inflow.into())
    }

    /// The conductors of the capacitance or conductance matrix. Each is at 0 in the main solve,
    /// unless a Dirichlet condition names it.
    pub fn terminals(self, groups: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.set(|options| options.terminals = all(groups))
    }

    /// The outer curves beyond which the model goes on without end. Materials, and curves that end on them, go
    /// straight on with their conditions.
    pub fn open_beyond(self, curves: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.set(|options| options.open = all(curves))
    }

    /// Whether the domain turns about the y axis, with x the radius. Energy, integral, fluxes and
    /// means are then those of the whole body.
    pub fn axisymmetric(self, is_axisymmetric: bool) -> Self {
        self.set(|options| options.axisymmetric = is_axisymmetric)
    }

    /// Whether the domain is a bar's section under torsion: f = 2, u = 0 on each outer rim, and each
    /// hole floats with twice its area. The energy is the torsion constant, and the peak in `all` is
    /// the greatest shear stress over the shear modulus and the twist for each length.
    pub fn torsion(self, is_torsion: bool) -> Self {
        self.set(|options| options.torsion = is_torsion)
    }

    /// Whether the [terminals](Self::terminals) are the conductors of a transmission line, with k the relative
    /// permittivity. A solve then reports the [line's constants](crate::LineQuantity), and the accuracy is for those.
    ///
    /// ```
    /// use kondra_io::{Job, LineQuantity, Model, Shape};
    ///
    /// let air = Shape::circle([0.0, 0.0], 2.3).edges(["shield"]);
    /// let core = Shape::circle([0.0, 0.0], 1.0).name("core").hole();
    /// let coax = Job::new(Model::from_shapes(&[air, core])?).dirichlet("shield", 0.0).terminals(["core"]);
    /// let (ohms, _) = coax.impedance(true).accuracy(1e-4).solve()?.extrapolated_line(LineQuantity::Impedance).unwrap();
    /// assert!((ohms - 49.94).abs() < 0.01);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn impedance(self, is_line: bool) -> Self {
        self.set(|options| options.impedance = is_line)
    }

    /// Whether refinement follows the curves that the input describes, as it does by default.
    /// If not, the problem is solved on the polygon that the nodes make.
    pub fn follow_curves(self, follow: bool) -> Self {
        self.set(|options| options.follow_curves = Some(follow))
    }

    /// Whether the coarse mesh is first fitted to the problem. By default only [`solve`](Self::solve)
    /// fits it, and not if levels, an output level, a matrix or a load are asked for.
    pub fn remesh(self, remesh: bool) -> Self {
        self.set(|options| options.remesh = Some(remesh))
    }

    /// The number of refinements, in place of an accuracy. The default is the fewest that give
    /// 100,000 unknowns.
    pub fn levels(self, levels: u32) -> Self {
        self.set(|options| (options.levels, options.accuracy) = (Some(levels), None))
    }

    /// Refines until the [goals](Self::goals) have an estimated relative error under `accuracy`, in
    /// place of a number of levels.
    pub fn accuracy(self, accuracy: f64) -> Self {
        self.set(|options| (options.levels, options.accuracy) = (None, Some(accuracy)))
    }

    /// What the accuracy is for. The default is all that is reported and finite, except the probes,
    /// the range of u, and the peak that [`torsion`](Self::torsion) adds.
    pub fn goals(self, goals: impl IntoIterator<Item = Goal>) -> Self {
        self.set(|options| options.goals = all(goals))
    }

    /// The degree of the elements: 1, the default, or 2.
    pub fn degree(self, degree: u32) -> Self {
        self.set(|options| options.degree = Some(degree))
    }

    /// The grading: one kappa to solve, or several to study. The default is [`Kappa::Auto`].
    pub fn kappas(self, kappas: impl IntoIterator<Item = Kappa>) -> Self {
        self.set(|options| options.kappas = all(kappas))
    }

    /// The relative algebraic error, in the energy norm, at which CG stops. The default is 1e-8, or
    /// with an accuracy as little as that needs.
    pub fn tolerance(self, tolerance: f64) -> Self {
        self.set(|options| options.tolerance = Some(tolerance))
    }

    /// Bounds the iterations on each level. The default is 500.
    pub fn max_iterations(self, iterations: u32) -> Self {
        self.set(|options| options.max_iterations = Some(iterations))
    }

    /// Bounds the memory, in bytes. The default is what the machine has free.
    pub fn max_memory(self, bytes: u64) -> Self {
        self.set(|options| options.max_memory = Some(ByteSize(bytes)))
    }

    /// Bounds the threads. The default is one for each core.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        self.set(|options| options.threads = Some(threads))
    }

    /// The points at which to report u and its gradient.
    pub fn probes(self, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.set(|options| options.probes = all(points).into())
    }

    /// The curves or regions on which to report the greatest length of grad u; `all` is the domain.
    pub fn peaks(self, groups: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.set(|options| options.peaks = all(groups))
    }

    /// The curves or regions on which to report the mean of u; `all` is the domain.
    pub fn means(self, groups: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.set(|options| options.means = all(groups))
    }

    /// A known solution, against which the true errors are reported.
    pub fn exact(self, u: impl Into<Expression>) -> Self {
        self.set(|options| options.exact = Some(u.into()))
    }

    /// The files to write, by their extensions. A solve writes `.vtu`, `.vtk`, `.png`, `.svg`, `.csv`
    /// and, for the coarse mesh, `.msh`; a study `.png`, `.svg` and `.csv`; and
    /// [`embed`](Self::embed) `.rs` and `.h`.
    ///
    /// Devices and pipes are streamed to, and `-` is standard output. Without an extension they get
    /// `.csv`, or `.rs` from `embed`.
    pub fn outputs(mut self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.input.outputs.clear();
        self.set(|options| options.outputs = all(paths))
    }

    /// Whether `.vtu` files are compressed.
    pub fn compress(self, compress: bool) -> Self {
        self.set(|options| options.compress = compress)
    }

    /// Writes the solution at the nodes of a coarser level only.
    pub fn output_level(self, level: u32) -> Self {
        self.set(|options| options.output_level = Some(level))
    }

    /// Draws the mesh of a level in pictures.
    pub fn draw_mesh(self, level: u32) -> Self {
        self.set(|options| options.draw_mesh = Some(level))
    }

    /// The window that pictures show, by two opposite corners. The default is the model, or the part that the field
    /// fills if that is small.
    pub fn view(self, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Self {
        self.set(|options| options.view = vec![[x0, y0, x1, y1]].into())
    }

    /// What pictures are coloured by. The default is u.
    pub fn show(self, show: Show) -> Self {
        self.set(|options| options.show = show)
    }

    /// Makes a solve write the finest level's matrix in Matrix Market format.
    pub fn export_matrix(self, path: impl Into<PathBuf>) -> Self {
        self.set(|options| options.export_matrix = Some(path.into()))
    }

    /// Makes a solve write the right-hand side that goes with that matrix.
    pub fn export_load(self, path: impl Into<PathBuf>) -> Self {
        self.set(|options| options.export_load = Some(path.into()))
    }

    /// Makes a solve write the [terminals'](Self::terminals) matrix as CSV.
    pub fn export_terminals(self, path: impl Into<PathBuf>) -> Self {
        self.set(|options| options.export_terminals = Some(path.into()))
    }

    /// Whether the report holds the [solution at the nodes](crate::Report::field), at 48 bytes for each.
    /// [`Report::solution`](crate::Report::solution) can make it later in any case.
    pub fn keep_field(self, keep: bool) -> Self {
        self.set(|options| options.keep_field = keep)
    }

    /// A flag that is looked at after each level. Once it is set, the job ends as
    /// [unfinished](crate::ErrorKind::Unfinished), and writes no file.
    pub fn stop_when(mut self, flag: Arc<AtomicBool>) -> Self {
        self.watcher.stop = Some(flag);
        self
    }

    /// Calls `watch` now and then while the job runs.
    pub fn on_progress(mut self, watch: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.watcher.watch = Some(Arc::new(watch));
        self
    }
}
