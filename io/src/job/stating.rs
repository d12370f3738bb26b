//! The methods by which a job states its equation.

use super::Job;
use super::statement::{Statement, Subject};
use crate::expression::Expression;

impl Job {
    fn state(mut self, subject: Subject, group: Option<&str>, value: Expression) -> Self {
        self.statements.push(Statement { subject, group: group.map(str::to_owned), value });
        self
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
        Self { terminals: groups.into_iter().map(Into::into).collect(), ..self }
    }

    /// Whether the domain turns about the y axis, with x the radius. Energy, integral, fluxes and
    /// means are then those of the whole body.
    pub fn axisymmetric(self, is_axisymmetric: bool) -> Self {
        Self { is_axisymmetric, ..self }
    }

    /// Whether the domain is a bar's section under torsion: f = 2, u = 0 on each outer rim, and each
    /// hole floats with twice its area. The energy is the torsion constant, and the peak in `all` is
    /// the greatest shear stress over the shear modulus and the twist for each length.
    pub fn torsion(self, is_torsion: bool) -> Self {
        Self { is_torsion, ..self }
    }
}
