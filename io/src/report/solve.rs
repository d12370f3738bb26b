//! The results of one solve.

use super::{Answer, NodalField, OwnedSolution, Setting, Topic};
use kondra_core::{Norms, Probe, Size};
use std::path::PathBuf;

/// The results of one solve. It displays as a summary that leads with the answer.
///
/// **The answers are the `extrapolated_` methods, or the [`bounds`](Self::bounds).** Those are what
/// [`Job::accuracy`](crate::Job::accuracy) pursues. [`energy`](Self::energy), [`integral`](Self::integral) and
/// [`flux`](Self::flux) are the finest level's own values, which often have two digits fewer.
///
/// ```
/// let square = kondra_io::Model::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let report = kondra_io::Job::new(square).torsion(true).accuracy(1e-6).solve()?;
/// let (constant, error) = report.extrapolated_energy().unwrap();
/// assert!((constant - 0.140_577_015).abs() <= error && error <= 1e-6 * constant);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Report {
    pub(crate) setting: Setting,
    pub(crate) level: u32,
    pub(crate) degree: u32,
    pub(crate) size: Size,
    pub(crate) area: f64,
    pub(crate) answers: Vec<Answer>,
    /// Present if bounds were asked for.
    pub(crate) is_proved: Option<bool>,
    pub(crate) probes: Vec<Probed>,
    pub(crate) terminals: Vec<String>,
    pub(crate) true_error: Option<Norms>,
    pub(crate) iterations: u32,
    pub(crate) is_converged: bool,
    pub(crate) workspace_bytes: u64,
    pub(crate) seconds: Seconds,
    /// Missing only for the command line, if it writes no file.
    pub(crate) solution: Option<OwnedSolution>,
    pub(crate) field: Option<NodalField>,
    pub(crate) written: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Probed {
    pub(crate) at: [f64; 2],
    pub(crate) found: Probe<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Seconds {
    pub(crate) read: f64,
    pub(crate) solve: f64,
    pub(crate) write: f64,
}

impl Report {
    /// The finest level.
    pub fn levels(&self) -> u32 {
        self.level
    }

    /// The unknowns on that level.
    pub fn unknowns(&self) -> u64 {
        self.size.unknowns
    }

    /// The integral of k grad u . grad u on the finest level. For all the digits that were asked for, use
    /// [`extrapolated_energy`](Self::extrapolated_energy).
    pub fn energy(&self) -> f64 {
        self.value(&Topic::Energy).unwrap_or_default()
    }

    /// The integral of u on the finest level. For all the digits, use
    /// [`extrapolated_integral`](Self::extrapolated_integral).
    pub fn integral(&self) -> f64 {
        self.value(&Topic::Integral).unwrap_or_default()
    }

    /// The flux into the domain through a group with a boundary condition, named as it was there.
    /// With no condition, `all` is the whole boundary. It is the finest level's; for all the digits, use
    /// [`extrapolated_flux`](Self::extrapolated_flux).
    pub fn flux(&self, group: &str) -> Option<f64> {
        self.value(&self.flux_topic(group))
    }

    /// The energy's limit under refinement, and the estimated error of that limit. `None` with
    /// fewer than three levels, or if it does not settle.
    pub fn extrapolated_energy(&self) -> Option<(f64, f64)> {
        self.limit(&Topic::Energy)
    }

    /// The same for the integral.
    pub fn extrapolated_integral(&self) -> Option<(f64, f64)> {
        self.limit(&Topic::Integral)
    }

    /// The same for a flux.
    pub fn extrapolated_flux(&self, group: &str) -> Option<(f64, f64)> {
        self.limit(&self.flux_topic(group))
    }

    pub(super) fn flux_topic(&self, group: &str) -> Topic {
        if group == "all" && self.answer(&Topic::RimFlux).is_some() {
            Topic::RimFlux
        } else {
            Topic::Flux(group.into())
        }
    }

    /// The same for u on a floating conductor.
    pub fn extrapolated_floating(&self, group: &str) -> Option<(f64, f64)> {
        self.limit(&Topic::Floating(group.into()))
    }

    /// The same for the mean of u on a group.
    pub fn extrapolated_mean(&self, group: &str) -> Option<(f64, f64)> {
        self.limit(&Topic::Mean(group.into()))
    }

    /// The same for the greatest length of grad u on a group. `None` also if that is infinite.
    pub fn extrapolated_peak(&self, group: &str) -> Option<(f64, f64)> {
        self.limit(&Topic::Peak(group.into()))
    }

    /// The same for the least and the greatest value of u.
    pub fn extrapolated_range(&self) -> [Option<(f64, f64)>; 2] {
        [Topic::Min, Topic::Max].map(|topic| self.limit(&topic))
    }

    /// The same for u, and for its derivatives by x and y, at one of the job's probes.
    pub fn extrapolated_probe(&self, index: usize) -> [Option<(f64, f64)>; 3] {
        [Topic::Probe(index), Topic::Slope(index, 0), Topic::Slope(index, 1)].map(|topic| self.limit(&topic))
    }

    /// The same for the flux in through the terminal `row` when the terminal `column` is at 1.
    pub fn extrapolated_matrix(&self, row: usize, column: usize) -> Option<(f64, f64)> {
        self.limit(&Topic::Matrix(row, column))
    }

    /// Where the length of grad u on a group is greatest.
    pub fn peak_position(&self, group: &str) -> Option<[f64; 2]> {
        self.answer(&Topic::Peak(group.into()))?.at
    }

    pub(super) fn answer(&self, topic: &Topic) -> Option<&Answer> {
        self.answers.iter().find(|answer| answer.topic == *topic)
    }

    fn value(&self, topic: &Topic) -> Option<f64> {
        self.answer(topic)?.value
    }

    fn limit(&self, topic: &Topic) -> Option<(f64, f64)> {
        self.answer(topic)?.limit
    }

    /// u and its gradient at each of the job's probes, in their order.
    pub fn probes(&self) -> impl ExactSizeIterator<Item = (f64, [f64; 2])> {
        self.probes.iter().map(|probe| (probe.found.value, probe.found.gradient))
    }

    /// The solution at the nodes, if the job was told to [keep it](crate::Job::keep_field).
    pub fn field(&self) -> Option<&NodalField> {
        self.field.as_ref()
    }

    /// The solution itself, for values at points, pictures and files. If CG did not converge, it is the last iterate.
    pub fn solution(&self) -> &OwnedSolution {
        self.solution.as_ref().expect("a caller's job keeps its solution")
    }

    /// What the user should know before trusting the results.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
