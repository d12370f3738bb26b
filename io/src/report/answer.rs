//! One number that a solve reports.

use crate::diagnostic::number::point;
use crate::diagnostic::printable;

/// What a number is. Groups are named as the user wrote them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Topic {
    Energy,
    Integral,
    Flux(String),
    /// The flux in through the whole boundary, where u is 0 by default. Nobody asked, so it is not shown.
    RimFlux,
    Floating(String),
    Mean(String),
    Peak(String),
    Min,
    Max,
    /// u at a probe.
    Probe(usize),
    /// The derivative at a probe along an axis.
    Slope(usize, usize),
    /// The flux in through the first terminal when the second is at 1.
    Matrix(usize, usize),
    Line(LineQuantity),
}

/// One of the constants of a [transmission line](crate::Job::impedance). Rows and columns count the terminals from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineQuantity {
    /// An entry of the capacitance matrix, in F/m. Those beside the diagonal are negative.
    Capacitance(usize, usize),
    /// An entry of the inductance matrix, in H/m.
    Inductance(usize, usize),
    /// Of one terminal, in ohms.
    Impedance,
    /// The effective relative permittivity of one terminal.
    Permittivity,
    /// Of two terminals with opposite currents, in ohms.
    Differential,
    /// Of two terminals with the same voltage, in ohms.
    Common,
}

impl Topic {
    pub(crate) fn label(&self, probes: &[[f64; 2]], terminals: &[String]) -> String {
        let entry = |what, row: usize, column: usize| {
            format!("{what} for {} and {}", printable(&terminals[row]), printable(&terminals[column]))
        };
        match self {
            Self::Energy => "energy".into(),
            Self::Integral => "integral of u".into(),
            Self::Flux(group) => format!("flux in through {}", printable(group)),
            Self::RimFlux => "flux in through the boundary".into(),
            Self::Floating(group) => format!("potential of {}", printable(group)),
            Self::Mean(group) => format!("mean of u on {}", printable(group)),
            Self::Peak(group) => format!("peak of |grad u| on {}", printable(group)),
            Self::Min => "least u".into(),
            Self::Max => "greatest u".into(),
            Self::Probe(index) => format!("value of u at {}", point(probes[*index])),
            Self::Slope(index, _) => format!("gradient at {}", point(probes[*index])),
            &Self::Matrix(row, column) => entry("matrix entry", row, column),
            &Self::Line(LineQuantity::Capacitance(row, column)) => entry("capacitance", row, column),
            &Self::Line(LineQuantity::Inductance(row, column)) => entry("inductance", row, column),
            Self::Line(LineQuantity::Impedance) => "impedance".into(),
            Self::Line(LineQuantity::Permittivity) => "effective permittivity".into(),
            Self::Line(LineQuantity::Differential) => "differential impedance".into(),
            Self::Line(LineQuantity::Common) => "common impedance".into(),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Answer {
    pub(crate) topic: Topic,
    /// What the summary calls it, if not by its topic.
    pub(crate) title: Option<&'static str>,
    /// On the finest level; `None` for a peak that is infinite.
    pub(crate) value: Option<f64>,
    /// The limit under refinement, and its estimated error.
    pub(crate) limit: Option<(f64, f64)>,
    /// An interval that holds the true value.
    pub(crate) bounds: Option<[f64; 2]>,
    /// Whether the error is too large for the limit to tell much.
    pub(crate) is_rough: bool,
    /// Where a peak is.
    pub(crate) at: Option<[f64; 2]>,
}
