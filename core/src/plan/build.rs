//! The steps of planning, and the memory that each takes.
//!
//! What the layout keeps is taken from the front of the workspace, in the order in which
//! [`Layout::new`] finds it again. Scratch is taken from the back.

use crate::grading::Singularity;
use crate::grading::{bisect, fans};
use crate::lattice::census::Census;
use crate::lattice::chains::{Chains, Choice, Origin, assess};
use crate::lattice::layout::Layout;
use crate::lattice::strips::Draft;
use crate::mesh::cells::{Cell, Half, arrange, position};
use crate::mesh::edges::EdgeTable;
use crate::mesh::paint::paint;
use crate::mesh::vertex::Vertex;
use crate::problem::{Error, Problem};
use crate::support::access::{Access, NONE};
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
    singularities: &'a [Singularity],
    vertices: &'a mut [Vertex],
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
    let mut cells = memory.scratch::<Cell>(triangles)?;
    let mut table = memory.edge_table(triangles, mesh.points.len())?;
    let ranks = memory.scratch(triangles)?;
    arrange(mesh, cells, ranks, table.links)?;
    table.connect(cells)?;
    paint(problem.terms, cells, ranks, &table)?;

    let mut per_side = table.links;
    let fan_count = fans::label(cells, per_side);
    let starts = memory.scratch::<Half>(fan_count)?;
    fans::find_starts(cells, per_side, starts);
    let mut count = 0;
    for start in &mut *starts {
        match start.get().and_then(|start| fans::singularity(problem, cells, start)) {
            Some(_) => count += 1,
            None => *start = Half::NONE,
        }
    }
    let singularities = memory.keep::<Singularity>(count)?;
    let numbers = memory.scratch::<u32>(fan_count)?;
    let mut count = 0;
    for (start, number) in starts.iter().zip(&mut *numbers) {
        *number = NONE;
        if let Some(found) = start.get().and_then(|start| fans::singularity(problem, cells, start)) {
            singularities.put(count, found);
            (*number, count) = (count, count + 1);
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
    if bisects {
        let split = memory.scratch(children)?;
        let mut table = memory.edge_table(children, vertices.len())?;
        bisect::split(cells, per_side, vertices, split);
        table.connect(split)?;
        (cells, per_side) = (split, table.links);
    }
    Ok(Coarse { cells, singularities, vertices, per_side, needs_bisection: children > triangles && !bisects })
}

#[inline(never)]
fn lay_out<'a, T: Real>(
    problem: &Problem<'_, T>,
    coarse: Coarse<'a>,
    memory: &mut Memory<'a>,
) -> Result<Census, Failure> {
    let Coarse { cells, singularities, vertices, .. } = coarse;
    let choices = memory.scratch(cells.len())?;
    let origins = memory.scratch(cells.len())?;
    let per_vertex = memory.scratch(vertices.len())?;
    let patches = memory.keep(cells.len())?;
    assess(cells, vertices, singularities, choices);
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
        ..Census::from_counts(&[])
    };
    let mut draft = Draft {
        terms: problem.terms,
        singularities,
        vertices,
        patches,
        edges: memory.keep(edges)?,
        strips: memory.keep(strips)?,
    };
    draft.make_edges(cells, origins, coarse.per_side);
    draft.mark_conditions(per_vertex, &mut census);
    draft.make_strips(origins, &mut census);
    let floating = draft.find_floating(per_vertex);
    draft.number_floating(per_vertex, memory.keep(floating)?);
    census.floating = floating as u32;
    Ok(census)
}
