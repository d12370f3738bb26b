//! Planning: from a problem to its singular vertices, their grading and the solver's layout.

pub(crate) mod build;
mod stored;

use crate::assembly::System;
use crate::assembly::plain::Entry;
use crate::grading::Corner;
use crate::lattice::Lattice;
use crate::lattice::census::Census;
use crate::lattice::graded::GradedMesh;
use crate::lattice::layout::Layout;
use crate::lattice::locate::{Place, bounds, locate};
use crate::lattice::patch::PatchView;
use crate::multigrid::sparse::amg::Coarsening;
use crate::problem::{Error, Problem};
use crate::support::access::{Access, Watch};
use crate::support::real::Real;
use crate::support::workspace::{Arena, Workspace};
use build::Failure;

/// Indices of sides, after bisection, must fit in 32 bits.
const MAX_TRIANGLES: usize = 1 << 26;
const MAX_POINTS_OR_TERMS: usize = 1 << 28;

/// A checked problem with its singular vertices, their grading, and the sizes of all levels.
#[derive(Debug, Clone, Copy)]
pub struct Plan<'a, T> {
    pub(crate) system: System<'a, T>,
    pub(crate) levels: u32,
    pub(crate) coarsening: Coarsening<T>,
    needs_bisection: bool,
}

impl<'a, T: Real> Plan<'a, T> {
    /// A workspace of so many words is enough to plan this problem, whatever its mesh is like.
    /// Most meshes need a quarter of it, and the plan keeps only what it needs.
    pub const fn words(problem: &Problem<'_, T>) -> usize {
        match Self::bound(problem) {
            Some(census) => build::peak(&census).get(),
            None => usize::MAX,
        }
    }

    const fn bound(problem: &Problem<'_, T>) -> Option<Census> {
        let (points, terms) = (problem.mesh.points.len(), problem.terms.0.len());
        let triangles = problem.mesh.triangles.len();
        let most = MAX_POINTS_OR_TERMS;
        let has_too_many = problem.mesh.curves.len() > most
            || problem.terms.wells() > most
            || problem.terms.seam_edges() > most;
        if triangles > MAX_TRIANGLES || points > most || terms > most || has_too_many {
            return None;
        }
        let plain = Census::at_most(points as u32, triangles as u32, terms as u32);
        let Census { curves, axes, wells, seam_edges, .. } = build::features(problem);
        // A curve has two triangles, each of which may be cut into four.
        let curved_patches = if curves < plain.patches / 8 { 8 * curves } else { plain.patches };
        Some(Census {
            curves,
            wells,
            seam_edges,
            seams: 2 * seam_edges,
            curved_patches,
            varying_patches: curves + axes,
            tied_sides: 1,
            ..plain
        })
    }

    /// Checks the problem and finds its singular vertices, in time about linear in the mesh.
    ///
    /// # Errors
    /// A mesh or a term that is not sound, a kappa out of range, or too small a workspace.
    pub fn new(problem: &Problem<'a, T>, workspace: &mut Workspace<'a>) -> Result<Self, Error> {
        let bound = Self::bound(problem).ok_or(Error::TooLarge)?;
        if problem.mesh.triangles.is_empty() {
            return Err(Error::EmptyMesh);
        }
        let is_counted = [0, problem.mesh.points.len()].contains(&problem.kappas.len());
        if !(is_counted
            && problem.kappa.iter().chain(problem.kappas).all(|&kappa| kappa > 0.0 && kappa <= 0.5))
        {
            return Err(Error::Kappa);
        }
        problem.link();
        let watch = Watch::start();
        let (census, needs_bisection) = match build::build(problem, Arena(workspace.free())) {
            _ if watch.has_seen_strays() => return Err(Error::Corrupt),
            Ok(built) => built,
            Err(Failure::Refused(error)) => return Err(error),
            Err(Failure::OutOfMemory) => return Err(workspace.shortage(build::peak(&bound)).into()),
        };
        let layout = Layout::new(&census, workspace.reserve(Layout::words(&census))?);
        Ok(Self {
            system: System { layout, terms: problem.terms },
            levels: problem.levels,
            coarsening: Coarsening::FULL,
            needs_bisection,
        })
    }

    /// The same plan for another number of levels, at no cost.
    ///
    /// Level 0 is the mesh as given, while refinement first bisects the edges between two graded
    /// vertices. If there are any, a change from or to 0 needs a new plan, and this gives `None`.
    pub fn with_levels(&self, levels: u32) -> Option<Self> {
        let is_unfit = match levels {
            0 => self.system.layout.census.patches > self.system.layout.census.triangles,
            _ => self.needs_bisection,
        };
        (!is_unfit).then_some(Self { levels, ..*self })
    }

    /// How many times the mesh is refined.
    pub fn levels(&self) -> u32 {
        self.levels
    }

    /// The counts that size each level and its workspace.
    pub fn census(&self) -> Census {
        self.system.layout.census
    }

    /// The singular vertices, graded or not.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = Corner> + use<'a, T> {
        let census = self.census();
        self.system.layout.singularities.iter().map(move |found| Corner {
            position: found.position,
            angle: found.angle,
            exponent: found.exponent,
            kappa: found.kappa,
            degree: 1 + census.extra_degree as u8,
            is_on_axis: census.axes > 0 && found.position[0] == 0.0,
        })
    }

    /// How many connected parts have only Neumann data, and so are solved to mean zero.
    pub fn floating_parts(&self) -> usize {
        self.system.layout.ungrounded.len()
    }

    /// The graded mesh of any level, with no solve and no memory. `None` if it has too many nodes to number.
    pub fn mesh(&self, level: u32) -> Option<GradedMesh<'_>> {
        let layout = &self.system.layout;
        let is_numbered = self.census().size(level).nodes < u64::from(u32::MAX);
        is_numbered.then(|| GradedMesh { layout, lattice: Lattice::of_elements(layout, level) })
    }

    /// Visits every contribution to the finest level's system, for a solver of your own.
    ///
    /// ```
    /// use kondra_core::*;
    ///
    /// let (points, triangles) = ([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], [[0, 1, 2]]);
    /// let terms = [Term::dirichlet(Group::BOUNDARY, 0.0)];
    /// let problem = Problem::new(Mesh::new(&points, &triangles), &terms).levels(3);
    /// let mut memory = vec![0; Plan::words(&problem)];
    /// let plan = Plan::new(&problem, &mut Workspace::new(&mut memory))?;
    ///
    /// let x: Vec<f64> = plan.mesh(3).unwrap().positions().map(|[x, _]| x).collect();
    /// let mut energy = 0.0;
    /// plan.assemble(&mut |entry| {
    ///     if let Entry::Matrix { row, column, value } = entry {
    ///         energy += x[row as usize] * value * x[column as usize];
    ///     }
    /// })?;
    /// assert!((energy - 0.5).abs() < 1e-12); // For u = x, that is the area.
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// A source or boundary value that is not finite, a level too large to number, or a periodic pair or a contact.
    pub fn assemble(&self, visit: &mut dyn FnMut(Entry)) -> Result<(), Error> {
        self.system.assemble(self.levels, visit)
    }

    /// Whether a point lies in the closed domain, so that it can be probed.
    pub fn contains(&self, point: [T; 2]) -> bool {
        self.locate(point, 0..self.system.layout.patches.len()).is_some()
    }

    /// The least and the greatest corner of some boxes that cover the domain. Put them in a spatial
    /// index to [`locate`](Self::locate) many points in a large mesh.
    pub fn boxes(&self) -> impl ExactSizeIterator<Item = [[f64; 2]; 2]> {
        let layout = &self.system.layout;
        let lattice = Lattice::new(layout, 0);
        (0..layout.patches.len()).map(move |patch| bounds(&PatchView::new(layout, lattice, patch)))
    }

    /// For each of the [`boxes`](Self::boxes), the problem's triangle of which it covers all or a part.
    #[doc(hidden)]
    pub fn box_triangles(&self) -> impl ExactSizeIterator<Item = u32> {
        self.system.layout.patches.iter().map(|patch| patch.triangle)
    }

    /// The problem's triangle in which a place lies.
    #[doc(hidden)]
    pub fn triangle_at(&self, place: &Place) -> u32 {
        self.system.layout.patches.at(place.patch).triangle
    }

    /// How many values a solver has on a level.
    #[doc(hidden)]
    pub fn values(&self, level: u32) -> usize {
        Lattice::of_elements(&self.system.layout, level).slots
    }

    /// Where a point lies, if it is in the closed domain. `boxes` are the indices of those
    /// [`boxes`](Self::boxes) that may hold it.
    pub fn locate(&self, point: [T; 2], boxes: impl IntoIterator<Item = usize>) -> Option<Place> {
        locate(&self.system.layout, point, &mut boxes.into_iter())
    }
}
