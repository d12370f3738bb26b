//! The steps of planning, and the memory that each takes.
//!
//! What the layout keeps is taken from the front of the workspace, in the order in which
//! [`Layout::new`] finds it again. Scratch is taken from the back.

use crate::grading::Singularity;
use crate::grading::fans::Survey;
use crate::grading::{bisect, fans};
use crate::lattice::census::Census;
use crate::lattice::chains::{Chains, Choice, Origin, assess};
use crate::lattice::layout::{Layout, Marks, Patch};
use crate::lattice::parents::Parents;
use crate::lattice::strips::Draft;
use crate::mesh::bend::Bends;
use crate::mesh::cells::{Cell, Half, arrange, position};
use crate::mesh::edges::EdgeTable;
use crate::mesh::paint::paint;
use crate::mesh::seams::{self, Facing};
use crate::mesh::vertex::Vertex;
use crate::mesh::wells::{Well, find_wells};
use crate::multigrid::sparse::amg::SMALL;
use crate::problem::{Error, MaybeTerm, Problem};
use crate::support::access::{Access, NONE};
use crate::support::linked::{CURVES, SEAMS, WELLS};
use crate::support::real::Real;
use crate::support::workspace::{Arena, Words};
use bytemuck::{Pod, Zeroable};

pub(super) enum Failure {
    Refused(Error),
    OutOfMemory,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// The counts of what a problem has beyond straight, linear elements in the plane.
pub(super) const fn features<T: Real>(problem: &Problem<'_, T>) -> Census {
    Census {
        curves: problem.mesh.curves.len() as u32,
        axes: problem.axis.is_some() as u32,
        extra_degree: problem.degree() - 1,
        wells: problem.terms.wells() as u32,
        seam_edges: problem.terms.seam_edges() as u32,
        ..Census::from_counts(&[])
    }
}

/// The most that planning takes at once.
pub(crate) const fn peak(census: &Census) -> Words {
    const fn connected(cells: u32, vertices: u32) -> Words {
        Words::of::<Cell>(cells as u64).array::<[u32; 2]>(vertices as u64).array::<u32>(3 * cells as u64)
    }
    let (vertices, patches) = (census.vertices as u64, census.patches as u64);
    let bisected = match census.patches > census.triangles {
        true => connected(census.patches, census.vertices),
        false => Words::ZERO,
    };
    Layout::words(census)
        .and(connected(census.triangles, census.points))
        .array::<u32>(census.triangles as u64)
        .array::<Half>(vertices)
        .array::<u32>(vertices)
        .and(bisected)
        .array::<Choice>(patches)
        .array::<Origin>(patches)
        .array::<u32>(vertices)
        .array::<u32>(if census.curves > 0 { 3 * census.triangles as u64 } else { 0 })
        .array::<Facing>(census.seam_edges as u64)
        .array::<Facing>(2 * census.seam_edges as u64)
        .array::<u32>(if census.tied_sides > 0 { census.terms as u64 } else { 0 })
}

struct Memory<'a>(Arena<'a>);

impl<'a> Memory<'a> {
    fn keep<X: Pod>(&mut self, count: usize) -> Result<&'a mut [X], Failure> {
        self.0.try_take(count).ok_or(Failure::OutOfMemory)
    }

    fn scratch<X: Pod>(&mut self, count: usize) -> Result<&'a mut [X], Failure> {
        self.0.try_take_last(count).ok_or(Failure::OutOfMemory)
    }

    fn edge_table(&mut self, cells: usize, vertices: usize) -> Result<EdgeTable<'a>, Failure> {
        Ok(EdgeTable { heads: self.scratch(vertices)?, links: self.scratch(3 * cells)? })
    }
}

/// The mesh with a vertex for each fan, and no edge between two graded vertices.
struct Coarse<'a> {
    cells: &'a [Cell],
    parents: Parents<'a>,
    singularities: &'a [Singularity],
    vertices: &'a mut [Vertex],
    facings: &'a [Facing],
    /// Scratch, an entry for each side of a cell.
    per_side: &'a mut [u32],
    /// Whether edges between graded vertices were left, because no refinement was asked for.
    needs_bisection: bool,
}

/// Returns the census, and whether refining this layout would first need edges bisected.
pub(super) fn build<T: Real>(problem: &Problem<'_, T>, arena: Arena<'_>) -> Result<(Census, bool), Failure> {
    let mut memory = Memory(arena);
    let coarse = analyse(problem, &mut memory)?;
    let needs_bisection = coarse.needs_bisection;
    Ok((lay_out(problem, coarse, &mut memory)?, needs_bisection))
}

#[inline(never)]
fn analyse<'a, T: Real>(problem: &Problem<'_, T>, memory: &mut Memory<'a>) -> Result<Coarse<'a>, Failure> {
    let (mesh, triangles) = (&problem.mesh, problem.mesh.triangles.len());
    let cells = memory.scratch::<Cell>(triangles)?;
    let mut table = memory.edge_table(triangles, mesh.points.len())?;
    let ranks = memory.scratch(triangles)?;
    arrange(mesh, cells, ranks, table.links)?;
    table.connect(cells)?;
    if problem.has_axis()
        && let Some(cell) =
            cells.iter().find(|cell| cell.vertices.iter().any(|&v| position(mesh, v)[0] < 0.0))
    {
        return Err(Error::CrossesAxis { triangle: cell.triangle }.into());
    }
    paint(problem, cells, ranks, &table)?;
    let wells = memory.keep::<Well>(problem.terms.wells())?;
    let bends = match CURVES.is_linked() && !mesh.curves.is_empty() {
        true => {
            Bends::new(mesh, cells, &table, memory.keep(mesh.curves.len())?, memory.scratch(3 * triangles)?)?
        }
        false => Bends::default(),
    };
    let mut facings = match problem.terms.seam_edges() {
        count @ 1.. if SEAMS.is_linked() => seams::find(problem, cells, &table, memory.scratch(count)?)?,
        _ => &[],
    };
    let has_seams = SEAMS.is_linked() && !facings.is_empty();
    if WELLS.is_linked() && !wells.is_empty() {
        find_wells(problem.terms, cells, table.heads, wells)?;
    }

    let mut per_side = table.links;
    let fan_count = fans::label(cells, per_side);
    let starts = memory.scratch::<Half>(fan_count)?;
    fans::find_starts(cells, per_side, starts);
    // Until it gets its number, a fan has 1 here if it has a well.
    let numbers = memory.scratch::<u32>(fan_count)?;
    numbers.fill(0);
    for well in wells {
        let corner = Half(well.vertex);
        well.vertex = per_side.at(corner);
        starts.edit(well.vertex, |start| *start = start.get().unwrap_or(corner));
        numbers.put(well.vertex, 1);
    }
    if has_seams {
        seams::join(cells, facings, true);
        fans::start_across(problem.terms, cells, facings, per_side, (starts, numbers));
    }
    let mut survey = Survey { problem, cells, bends, halvings: 0 };
    let mut count = 0;
    for (start, &has_well) in starts.iter_mut().zip(&*numbers) {
        match start.get().and_then(|start| survey.singularity(start, has_well == 1)) {
            Some(_) => count += 1,
            None => *start = Half::NONE,
        }
    }
    let singularities = memory.keep::<Singularity>(count)?;
    survey.halvings = f64::MANTISSA_DIGITS;
    let mut count = 0;
    for (start, number) in starts.iter().zip(&mut *numbers) {
        let has_well = core::mem::replace(number, NONE) == 1;
        if let Some(found) = start.get().and_then(|start| survey.singularity(start, has_well)) {
            singularities.put(count, found);
            (*number, count) = (count, count + 1);
        }
    }

    if has_seams {
        seams::join(cells, facings, false);
        // A fan that was entered across a seam has the place of another.
        for corner in
            facings.iter().flat_map(|facing| facing.sides).flat_map(|side| [side.next(), side.previous()])
        {
            if let Some(found) = singularities.get_mut(numbers.at(per_side.at(corner)) as usize) {
                found.position = position(mesh, cells.at(corner.cell()).vertices.at(corner.side()));
            }
        }
    }

    // From here on cells name fans, and `points` leads back to the input.
    let points: &mut [u32] = bytemuck::try_cast_slice_mut(starts).unwrap_or_default();
    for (cell, labels) in cells.iter_mut().zip(per_side.as_chunks::<3>().0) {
        (labels.iter().zip(cell.vertices)).for_each(|(&fan, point)| points.put(fan, point));
        cell.vertices = *labels;
    }
    let is_graded = |fan: u32| numbers.at(fan) != NONE && singularities.at(numbers.at(fan)).kappa < 0.5;
    let (with_midpoints, children) = match singularities.len() {
        ..=1 => (fan_count, triangles),
        _ => bisect::mark(cells, is_graded, fan_count, per_side),
    };
    let bisects = children > triangles && problem.levels > 0;

    let vertices = memory.keep::<Vertex>(if bisects { with_midpoints } else { fan_count })?;
    for (index, vertex) in vertices.iter_mut().enumerate() {
        let point = points.get(index).copied();
        *vertex = Vertex {
            position: point.map_or([0.0; 2], |point| position(mesh, point)),
            point: point.unwrap_or(NONE),
            parents: [index as u32; 2],
            unknown: NONE,
            singularity: numbers.get(index).copied().unwrap_or(NONE),
            ..Vertex::zeroed()
        };
    }
    let mut cells = &*cells;
    let parents = Parents { cells, ranks, bends };
    if bisects {
        let split = memory.scratch(children)?;
        let mut table = memory.edge_table(children, vertices.len())?;
        bisect::split(cells, per_side, vertices, split);
        table.connect(split)?;
        if has_seams {
            facings =
                seams::split(facings, (cells, per_side), (split, &table), memory.scratch(2 * facings.len())?);
        }
        (cells, per_side) = (split, table.links);
    }
    Ok(Coarse {
        cells,
        parents,
        singularities,
        vertices,
        facings,
        per_side,
        needs_bisection: children > triangles && !bisects,
    })
}

#[inline(never)]
fn lay_out<'a, T: Real>(
    problem: &Problem<'_, T>,
    coarse: Coarse<'a>,
    memory: &mut Memory<'a>,
) -> Result<Census, Failure> {
    let Coarse { cells, parents, singularities, vertices, facings, .. } = coarse;
    let choices = memory.scratch(cells.len())?;
    let origins = memory.scratch(cells.len())?;
    let per_vertex = memory.scratch(vertices.len())?;
    let patches = memory.keep::<Patch>(cells.len())?;
    assess(problem.terms, cells, vertices, singularities, choices);
    let strips = Chains { cells, choices }.grow(patches, origins);
    let boundary = Half::all(cells.len()).filter(|half| half.twin(cells).is_none());
    let edges = (3 * cells.len() + boundary.count()) / 2;

    let mut census = Census {
        points: problem.mesh.points.len() as u32,
        triangles: problem.mesh.triangles.len() as u32,
        terms: problem.terms.0.len() as u32,
        singularities: singularities.len() as u32,
        vertices: vertices.len() as u32,
        edges: edges as u32,
        patches: cells.len() as u32,
        strips: strips as u32,
        seams: facings.len() as u32,
        ..features(problem)
    };
    if CURVES.is_linked() && census.curves > 0 {
        census.curved_patches = patches.iter().filter(|patch| parents.is_curved(patch)).count() as u32;
        parents.warp(patches, vertices, memory.keep(census.curved_patches as usize)?);
    }
    census.varying_patches = if problem.has_axis() { census.patches } else { census.curved_patches };
    let varying = memory.keep::<u32>(Layout::varying_len(&census) as usize)?;
    let (mut curved, mut straight) =
        (0..census.curved_patches, census.curved_patches..census.varying_patches);
    for (place, patch) in varying.iter_mut().zip(&*patches) {
        *place = if parents.is_curved(patch) { curved.next() } else { straight.next() }.unwrap_or(NONE);
    }
    let has_conductors = problem.terms.iter().any(|(id, _)| problem.terms.floats(MaybeTerm::of(id)));
    let per_term = memory.scratch(if has_conductors { problem.terms.0.len() } else { 0 })?;
    let mut draft = Draft {
        terms: problem.terms,
        singularities,
        vertices,
        patches,
        varying,
        edges: memory.keep(edges)?,
        strips: memory.keep(strips)?,
        seams: memory.keep(facings.len())?,
        ties: memory.keep(Layout::ties_len(&census) as usize)?,
    };
    draft.make_edges(cells, origins, coarse.per_side);
    let has_seams = SEAMS.is_linked() && !facings.is_empty();
    if has_seams {
        draft.make_seams(cells, facings, coarse.per_side, &mut census);
        draft.make_ties(per_vertex)?;
    }
    draft.number_free(&mut census);
    if has_conductors {
        draft.tie_conductors(per_term, &mut census)?;
    }
    if has_seams {
        draft.number_seams(&mut census);
    }
    draft.mark_conditions(per_vertex, &mut census);
    draft.make_strips(origins, &mut census);
    let ungrounded = draft.find_ungrounded(per_vertex, per_term);
    draft.number_ungrounded(per_vertex, memory.keep(ungrounded)?);
    census.ungrounded = ungrounded as u32;
    if census.free_vertices as usize > SMALL {
        census.round_patches =
            draft.patches.iter().map(|patch| u32::from(!patch.marks.has(Marks::NEEDLE))).sum();
    }
    Ok(census)
}
