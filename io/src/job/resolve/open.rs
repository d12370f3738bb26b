//! Lets a model go on beyond its open edges: as more mesh, out to a rim that is too far away to matter.
//!
//! The user's groups stay as they were drawn, and a term that goes on gets a wider group of its own. u is held on the
//! rim. Letting it go errs the other way, so the two answers differ by more than either is off.

use super::groups::{Directory, Wanted};
use super::painted::Painted;
use super::problem::{Open, Problem};
use super::terms::Term;
use crate::diagnostic::printable;
use crate::geometry::{Point, distance, undirected};
use crate::job::error::{Cause, OpenFault, Result};
use crate::job::options::{Options, Statement, Subject};
use crate::meshing::exterior::{Exterior, Outlet, Ray, exterior};
use crate::model::{Dimension, Members, Model, Side, Support, TermKind};
use hashbrown::HashSet;
use std::sync::Arc;

/// The rim is put where it should cause this share of the accuracy, or of that which a default solve has.
const RIM_SHARE: f64 = 0.01;
const USUAL_ACCURACY: f64 = 1e-6;
/// In sizes of the model. Further out, a layer that goes on would be too thin for the arithmetic.
const REACHES: [f64; 2] = [1e3, 1e9];

pub(super) fn extend(problem: Problem, options: &Options) -> Result<Problem> {
    let (model, painted) = (&*problem.model, Painted::of(&problem));
    let open = open_sides(&painted, options)?;
    let rays = rays(&painted, &open);
    let (boundary, span) = (
        Vec::from_iter(painted.walls.sides.iter().copied().filter(|side| side.beyond.is_none())),
        model.span(),
    );
    let size = distance(span[0], span[1]).max(if problem.is_axisymmetric { span[1][0] } else { 0.0 });
    let reach = size * reach(&painted, &rays, options);
    let exterior = exterior(model, &boundary, &open, &rays, reach, problem.is_axisymmetric)
        .map_err(|obstruction| Cause::Open(OpenFault::Obstructed(obstruction)))?;

    let mut wider = model.clone();
    let drawn = wider.add_internal_group(Members::Triangles((0..model.triangles.len() as u32).collect()));
    wider.points.extend(&exterior.points);
    wider.triangles.extend(exterior.triangles.iter().map(|(nodes, _)| nodes));
    let extension = Extension {
        painted: &painted,
        open: open.iter().map(|side| undirected(side.ends)).collect(),
        rays: &rays,
        exterior: &exterior,
    };
    extension.check_sources()?;
    let mut terms = problem.terms.clone();
    for (index, term) in terms.iter_mut().enumerate() {
        if let Some(members) = extension.members(index)? {
            term.support = wider.add_internal_group(members);
        }
    }
    let (stated, mut loose, mut sealed) = (terms.len(), terms.clone(), Vec::new());
    let is_adrift = !terms.iter().any(|term| potential(term).is_some());
    for (index, outlet) in exterior.outlets.iter().enumerate() {
        let holder = extension.holder(outlet, options)?;
        let free = || outlet.rim.iter().filter(|&&(_, triangle)| painted.holder(triangle).is_none());
        let rim: Vec<_> = free().map(|&(edge, _)| edge).collect();
        sealed.extend(&rim);
        let mut on_rim = |subject, kind, group, value, edges| {
            let support = wider.add_internal_group(Members::Edges(edges));
            Term::new(Statement::constant(subject, group, value), kind, support, &wider)
        };
        match holder.map(|holder| (holder, terms[holder].clone())) {
            _ if rim.is_empty() => {}
            Some((holder, term)) if term.kind.fixes() && term.dimension == Dimension::Curve => {
                let edges = [wider.members(&[term.support]).edges(), &rim].concat();
                terms[holder].support = wider.add_internal_group(Members::Edges(edges));
            }
            // A term of a region cannot hold edges too, and a second one would touch it.
            Some((_, term)) if term.kind == TermKind::Floating || is_terminal(&term, options) => {
                return Err(Cause::Open(OpenFault::Region(term.describe())).into());
            }
            Some((_, term)) => {
                terms.push(on_rim(
                    Subject::Dirichlet,
                    TermKind::Dirichlet,
                    term.statement.group,
                    term.constant.unwrap_or(0.0),
                    rim,
                ));
            }
            None if problem.is_axisymmetric => {
                terms.push(on_rim(Subject::Dirichlet, TermKind::Dirichlet, None, 0.0, rim));
                // All space beyond R takes the flux of H = k / R, so a quarter of that errs by more than a held rim.
                for &(edge, triangle) in free() {
                    let h = 0.25 * painted.least_conductivity(triangle) / reach;
                    loose.push(on_rim(
                        Subject::Robin { h: h.into() },
                        TermKind::Robin { h },
                        None,
                        0.0,
                        vec![edge],
                    ));
                }
            }
            None if is_adrift && index == 0 => {
                terms.push(on_rim(Subject::Dirichlet, TermKind::Dirichlet, None, 0.0, rim))
            }
            None => terms.push(on_rim(Subject::Floating, TermKind::Floating, None, 0.0, rim)),
        }
    }
    // A flux may count the rim's terms, so they keep their places, and let nothing in.
    let shut = |term: &Term| {
        Term::new(Statement::constant(Subject::Neumann, None, 0.0), TermKind::Neumann, term.support, &wider)
    };
    loose.splice(stated..stated, terms[stated..].iter().map(shut));
    let sealed = wider.add_internal_group(Members::Edges(sealed));
    wider.measure_groups();
    let open = Open {
        drawn,
        span,
        sealed,
        stated,
        loose,
        is_adrift: is_adrift && !problem.is_axisymmetric,
        names: options.open.join(", "),
    };
    Ok(Problem { model: Arc::new(wider), terms, open: Some(Arc::new(open)), ..problem.clone() })
}

/// The value that a term gives u, or draws it to.
fn potential(term: &Term) -> Option<Option<f64>> {
    (term.kind == TermKind::Dirichlet || term.kind.transfer() > Some(0.0)).then_some(term.constant)
}

fn is_terminal(term: &Term, options: &Options) -> bool {
    term.statement.group.as_ref().is_some_and(|group| options.terminals.contains(group))
}

fn open_sides(painted: &Painted<'_>, options: &Options) -> Result<Vec<Side>> {
    let (model, mut edges, mut is_all) = (&*painted.problem.model, HashSet::new(), false);
    let directory = Directory::new(model);
    for name in &options.open {
        let refuse =
            |fault| Cause::Statement { statement: format!("the open curve {}", printable(name)), fault };
        let supports = directory.find(Wanted::of(&Subject::Neumann), Some(name)).map_err(refuse)?;
        is_all |= supports == [Support::Boundary];
        edges.extend(model.members(&supports).edges().iter().copied().map(undirected));
    }
    let is_meant = |side: &Side| edges.contains(&undirected(side.ends)) || (is_all && side.beyond.is_none());
    let open: Vec<_> = painted
        .walls
        .sides
        .iter()
        .copied()
        .filter(|side| is_meant(side) && !painted.problem.is_axis(side.ends))
        .collect();
    match open.iter().find(|side| side.beyond.is_some()) {
        Some(side) => Err(Cause::Open(OpenFault::Inner(middle(model, side))).into()),
        None if open.is_empty() => Err(Cause::Open(OpenFault::OnAxis).into()),
        None => Ok(open),
    }
}

fn middle(model: &Model, side: &Side) -> Point {
    model.segment(side.ends).at(0.5)
}

/// The walls that end on an open edge, and at which something changes.
fn rays(painted: &Painted<'_>, open: &[Side]) -> Vec<Ray> {
    let edges: HashSet<_> = open.iter().map(|side| side.ends).collect();
    let nodes: HashSet<_> = edges.iter().flatten().collect();
    let makeup = |triangle| (painted.tensor(triangle), painted.holder(triangle));
    let matters = |side: &&Side| {
        side.is_first()
            && !edges.contains(&side.ends)
            && side.beyond.is_none_or(|beyond| {
                makeup(beyond) != makeup(side.triangle)
                    || (painted.condition(side).is_some() && painted.holder(beyond).is_none())
            })
    };
    let ends =
        painted.walls.sides.iter().filter(matters).flat_map(|&wall| wall.ends.map(|from| Ray { wall, from }));
    ends.filter(|ray| nodes.contains(&ray.from)).collect()
}

/// In sizes of the model. A dipole's energy beyond R falls as 1 / R^2. A monopole's about an axis falls only as 1 / R,
/// and so may that of a field round the edge of a plane conductor.
fn reach(painted: &Painted<'_>, rays: &[Ray], options: &Options) -> f64 {
    let is_held = |ray: &&Ray| {
        painted.condition(&ray.wall).is_some_and(|term| {
            painted.problem.terms[term].kind.fixes() || potential(&painted.problem.terms[term]).is_some()
        })
    };
    let held = rays.iter().filter(is_held).count();
    let is_slow = if painted.problem.is_axisymmetric { held == 0 } else { held == 1 };
    let allowed = RIM_SHARE * options.accuracy.unwrap_or(USUAL_ACCURACY);
    if is_slow { allowed } else { allowed.sqrt() }.recip().clamp(REACHES[0], REACHES[1])
}

/// How the terms go on.
struct Extension<'a> {
    painted: &'a Painted<'a>,
    open: HashSet<[u32; 2]>,
    rays: &'a [Ray],
    exterior: &'a Exterior,
}

impl Extension<'_> {
    fn refuse<T>(&self, term: usize, fault: fn(String) -> OpenFault) -> Result<T> {
        Err(Cause::Open(fault(self.painted.problem.terms[term].describe())).into())
    }

    fn check_sources(&self) -> Result<()> {
        let Problem { model, terms, .. } = self.painted.problem;
        let going_on: HashSet<_> = self.exterior.triangles.iter().map(|&(_, triangle)| triangle).collect();
        let covers = |term: &Term, triangle: &u32| match term.support {
            Support::Group(group) => model.groups[group].triangles().contains(triangle),
            _ => true,
        };
        let source =
            |triangle| terms.iter().rposition(|term| term.kind == TermKind::Source && covers(term, triangle));
        let sheets = self
            .rays
            .iter()
            .filter_map(|ray| self.painted.condition(&ray.wall))
            .filter(|&term| matches!(terms[term].kind, TermKind::Neumann | TermKind::Periodic { .. }));
        let loads = going_on
            .iter()
            .filter_map(source)
            .chain(sheets)
            .filter(|&term| terms[term].constant != Some(0.0));
        loads.min().map_or(Ok(()), |term| self.refuse(term, OpenFault::Source))
    }

    /// Those of a term on the wider model, if they are not those of its own support.
    fn members(&self, index: usize) -> Result<Option<Members>> {
        let (model, term) = (&self.painted.problem.model, &self.painted.problem.terms[index]);
        let own = match term.support {
            // No source that is not zero is in force out there, and none must come to be.
            Support::Domain if term.kind == TermKind::Source => {
                return Ok(Some(Members::Triangles((0..model.triangles.len() as u32).collect())));
            }
            Support::Domain => return Ok(None),
            _ if term.kind == TermKind::Source => return Ok(None),
            Support::Boundary => Members::Edges(self.painted.walls.boundary().collect()),
            support => model.members(&[support]),
        };
        let Members::Edges(mut edges) = own else {
            let has: HashSet<_> = own.triangles().iter().collect();
            let beyond = (model.triangles.len() as u32..)
                .zip(&self.exterior.triangles)
                .filter(|(_, (_, like))| has.contains(like));
            return Ok(Some(Members::Triangles(
                own.triangles().iter().copied().chain(beyond.map(|(triangle, _)| triangle)).collect(),
            )));
        };
        edges.retain(|&edge| !self.open.contains(&undirected(edge)));
        let has: HashSet<_> = edges.iter().copied().map(undirected).collect();
        let rays = self
            .rays
            .iter()
            .zip(&self.exterior.rays)
            .filter(|(ray, _)| has.contains(&undirected(ray.wall.ends)));
        edges.extend(rays.map(|(_, &edge)| edge));
        if edges.is_empty() {
            self.refuse(index, OpenFault::Condition)
        } else {
            Ok(Some(Members::Edges(edges)))
        }
    }

    /// The term that gives u its value far out in an outlet. All that go on there must agree on it.
    fn holder(&self, outlet: &Outlet, options: &Options) -> Result<Option<usize>> {
        let terms = &self.painted.problem.terms;
        let along = outlet.rays.iter().filter_map(|&ray| self.painted.condition(&self.rays[ray].wall));
        let mut held: Vec<_> = along
            .chain(outlet.rim.iter().filter_map(|&(_, triangle)| self.painted.holder(triangle)))
            .collect();
        held.retain(|&term| terms[term].kind.fixes() || potential(&terms[term]).is_some());
        held.sort_by_key(|&term| (!terms[term].kind.fixes(), term));
        held.dedup();
        let is_free =
            |term: usize| is_terminal(&terms[term], options) || terms[term].kind == TermKind::Floating;
        if let Some(&term) = held.iter().find(|&&term| terms[term].constant.is_none()) {
            return self.refuse(term, OpenFault::Formula);
        }
        match held.windows(2).find(|pair| {
            terms[pair[0]].constant != terms[pair[1]].constant || is_free(pair[0]) || is_free(pair[1])
        }) {
            Some(pair) => {
                Err(Cause::Open(OpenFault::TwoValues([0, 1].map(|k| terms[pair[k]].describe()))).into())
            }
            None => Ok(held.first().copied()),
        }
    }
}
