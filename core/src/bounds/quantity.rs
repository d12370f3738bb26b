//! How each quantity follows from a product of two solutions.

use super::admit::{Check, Pair};
use super::balance::{Flow, paint_loads};
use super::ball::{Ball, Number};
use super::data::{Data, Refusal, is_potential};
use super::product::Product;
use crate::mesh::cells::Half;
use crate::problem::{Group, Kind, MaybeTerm, TermId};
use crate::support::access::Access;
use crate::support::real::Real;

/// What can be bounded.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Bounded<'a> {
    /// The integral of k grad u . grad u.
    Energy,
    /// The integral of u over a region.
    Integral(Group<'a>),
    /// The mean of u in a region or along a curve.
    Mean(Group<'a>),
    /// The flux in through some conditions together.
    Flux(&'a [TermId]),
    /// u on a floating conductor.
    Potential(TermId),
}

/// The pair that the problem's own is to be multiplied with.
#[derive(Debug, Clone, Copy)]
pub enum Partner<'a> {
    /// None: the data tell the quantity.
    Needless,
    /// That pair itself, since the adjoint problem is the problem but for a factor and a constant.
    Itself,
    /// One for these data.
    Adjoint(Data<'a>),
}

/// A quantity is `scale` times the product less `shift` times the sum of all loads, and then `known`.
#[derive(Debug, Clone, Copy)]
pub struct Route<'a> {
    /// What the product is taken with.
    pub partner: Partner<'a>,
    scale: Ball,
    shift: f64,
    known: Ball,
}

impl Route<'_> {
    /// The lower and the upper bound. The product must be that of `pair` with the partner.
    pub fn enclose<T>(&self, pair: &Pair<'_, T>, product: Option<&Product>) -> [f64; 2] {
        let product = product.map(|product| product.value).or((self.shift != 0.0).then_some(Ball::default()));
        product
            .map_or(self.known, |product| (product - pair.load.times(self.shift)) * self.scale + self.known)
            .ends()
    }
}

/// The value that all have, if they have one; zero if there are none.
fn common(mut values: impl Iterator<Item = f64>) -> Option<f64> {
    let first = values.next().unwrap_or(0.0);
    values.all(|value| value == first).then_some(first)
}

impl<T: Real> Check<'_, T> {
    /// The way to a quantity of the solution for some data. Each `scratch` has an entry for each triangle.
    ///
    /// # Errors
    /// If the quantity has no bound.
    pub fn route<'q>(
        &self,
        data: &Data<'_>,
        quantity: Bounded<'q>,
        [loads, marks]: [&mut [Flow]; 2],
    ) -> Result<Route<'q>, Refusal> {
        let (domain, terms) = (&self.domain, self.domain.problem.terms);
        paint_loads(domain, data, loads)?;
        let values = |is_meant: &dyn Fn(TermId, Kind) -> bool| {
            common(
                terms
                    .iter()
                    .filter(|(id, term)| is_meant(*id, term.kind))
                    .map(|(id, _)| data.value(terms, MaybeTerm::of(id))),
            )
        };
        let densities = |flow: &Flow| [flow.source.middle, flow.sheets[0], flow.sheets[1], flow.sheets[2]];
        let is_uncharged = values(&|_, kind| kind == Kind::Floating) == Some(0.0);
        let is_unloaded = is_uncharged && loads.iter().all(|flow| densities(flow) == [0.0; 4]);
        let (common_value, has_jump) =
            (values(&|_, kind| is_potential(kind)), values(&|_, kind| kind == Kind::Periodic) != Some(0.0));
        let level = common_value.filter(|_| !has_jump);
        let route = |partner, scale: Ball, shift| Route { partner, scale, shift, known: Ball::default() };
        let one = Ball::exact(1.0);
        Ok(match quantity {
            _ if is_unloaded && level == Some(0.0) => route(Partner::Needless, one, 0.0),
            Bounded::Potential(term) => route(Partner::Adjoint(Data::Charged(term)), one, 0.0),
            Bounded::Energy if domain.sides().any(|side| domain.transfer(side) > 0.0) => {
                return Err(Refusal::RobinEnergy);
            }
            Bounded::Energy => match (level, data) {
                _ if is_unloaded => route(Partner::Itself, -one, 0.0),
                (Some(level), _) => route(Partner::Itself, one, 2.0 * level),
                (None, Data::Stated) => route(Partner::Adjoint(Data::Mirrored), one, 0.0),
                (None, _) => return Err(Refusal::Mesh),
            },
            Bounded::Flux(through @ &[pair]) if terms.is(MaybeTerm::of(pair), Kind::Periodic) => {
                let (jump, others) = (
                    data.value(terms, MaybeTerm::of(pair)),
                    values(&|id, kind| kind == Kind::Periodic && id != pair),
                );
                match is_unloaded && common_value.is_some() && others == Some(0.0) && jump != 0.0 {
                    true => route(Partner::Itself, -reciprocal(Ball::exact(jump)), 0.0),
                    false => route(Partner::Adjoint(Data::Raised(through)), -one, 0.0),
                }
            }
            Bounded::Flux(through) => {
                let [own, others] = [true, false]
                    .map(|is_own| values(&|id, kind| is_potential(kind) && through.contains(&id) == is_own));
                let has = |is_own| {
                    terms.iter().any(|(id, term)| is_potential(term.kind) && through.contains(&id) == is_own)
                };
                let route = match own.zip(others) {
                    _ if !has(true) => route(Partner::Needless, one, 0.0),
                    // All loads leave here.
                    _ if !has(false) => route(Partner::Needless, one, 1.0),
                    Some((own, others)) if is_unloaded && !has_jump && own != others => {
                        route(Partner::Itself, -reciprocal(Ball::step(others, own)), 0.0)
                    }
                    _ => route(Partner::Adjoint(Data::Raised(through)), -one, 0.0),
                };
                Route { known: self.given_flux(data, through, loads), ..route }
            }
            Bounded::Integral(group) | Bounded::Mean(group) => {
                let unit = Data::Unit(group);
                paint_loads(domain, &unit, marks)?;
                let scale = if let Bounded::Mean(_) = quantity { self.measure(marks).inverse() } else { one };
                let both = || loads.iter().flat_map(densities).zip(marks.iter().flat_map(densities));
                // A mark is 1 or 1/2, so the quotients are exact.
                let factor = common(both().filter(|&(_, mark)| mark != 0.0).map(|(load, mark)| load / mark));
                match factor
                    .zip(level)
                    .filter(|_| is_uncharged && both().all(|(load, mark)| (load == 0.0) == (mark == 0.0)))
                {
                    Some((factor, level)) => {
                        route(Partner::Itself, scale * reciprocal(Ball::exact(factor)), level)
                    }
                    None => route(Partner::Adjoint(unit), scale, 0.0),
                }
            }
        })
    }

    /// What flows in through the Neumann conditions and the floating conductors among some terms.
    fn given_flux(&self, data: &Data<'_>, through: &[TermId], loads: &[Flow]) -> Ball {
        let (domain, terms) = (&self.domain, self.domain.problem.terms);
        let floating =
            through.iter().map(|&term| MaybeTerm::of(term)).filter(|&term| terms.is(term, Kind::Floating));
        let is_meant =
            |side: &Half| side.terms(domain.cells).natural.get().is_some_and(|term| through.contains(&term));
        let sheets =
            domain.sides().filter(is_meant).map(|side| (side, loads.at(side.cell()).sheets.at(side.side())));
        let sheets =
            sheets.filter(|&(_, sheet)| sheet != 0.0).map(|(side, sheet)| domain.length(side).times(sheet));
        floating
            .map(|term| Ball::exact(data.value(terms, term)))
            .chain(sheets)
            .reduce(|sum, part| sum + part)
            .unwrap_or_default()
    }

    /// The area or the length of what is marked.
    fn measure(&self, marks: &[Flow]) -> Ball {
        let of_side =
            |side: Half| self.domain.length(side).times(marks.at(side.cell()).sheets.at(side.side()));
        let areas = marks.iter().enumerate().map(|(cell, mark)| mark.source * self.domain.area(cell));
        areas.chain(self.domain.sides().map(of_side)).fold(Ball::default(), |sum, part| sum + part)
    }
}

/// Of either sign.
fn reciprocal(number: Ball) -> Ball {
    if number.middle < 0.0 { -(-number).inverse() } else { number.inverse() }
}
