//! The memory that a job may take, and what each task before the solve needs of it.
//!
//! A refused allocation on the heap aborts the process. So a task is costed from a count, and refused
//! before it allocates. Each cost is the growth of the peak address space (`VmPeak`) with that count,
//! on a 64-bit machine, rounded up.

use super::free_memory::free_memory;
use super::number::{bytes, count};
use std::cell::Cell;
use std::fmt;
use std::time::{Duration, Instant};

/// Asking the system takes longer than reading a small model, so its answer holds for this long.
const FRESH: Duration = Duration::from_millis(5);

thread_local! {
    static LAST_FREE: Cell<Option<(Instant, u64)>> = const { Cell::new(None) };
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Allowance {
    Given(u64),
    Free(u64),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Task {
    /// Holds a file's bytes.
    Load,
    /// Parses a problem file's values.
    Parse,
    /// Reads and checks a mesh's nodes and elements.
    Read,
    /// Parses and triangulates a polygon's points.
    Triangulate,
    /// Fits a mesh with so many edges on boundaries and interfaces.
    Fit,
    /// Follows probes up the levels, and reports them.
    Probe,
}

/// What each vertex of a fitted mesh takes beyond its task's own cost. Fitting a mesh of which 251,000
/// nodes are kept takes 200 MB beside the plan.
const VERTEX_BYTES: u64 = 800;

impl Task {
    pub(crate) fn bytes(self, count: usize) -> u64 {
        let each = match self {
            Self::Load => 1,
            // 200,000 numbers take 70 MB.
            Self::Parse => 400,
            // 251,000 nodes and 500,000 triangles take 63 MB with their file, and vectors may double.
            Self::Read => 110,
            // A strip of 20,000 points takes 38 MB. So many on a wavy ring become 52,000 vertices, and
            // take 54 MB. Most of triangulating is fitting, with an edge for each point.
            Self::Triangulate | Self::Fit => 1200,
            // 100,000 take 155 MB, and 144 MB more as JSON.
            Self::Probe => 3200,
        };
        (count as u64).saturating_mul(each)
    }

    fn words(self) -> [&'static str; 3] {
        const COARSER: &str = "use a coarser model and let the solver refine it";
        match self {
            Self::Load => ["loading", "bytes", COARSER],
            Self::Parse => ["reading", "values", "state fewer"],
            Self::Read => ["reading", "nodes and elements", COARSER],
            Self::Triangulate => ["meshing", "points", "thin the points out"],
            Self::Fit => ["fitting a mesh to", "edges", "use a simpler model, solve on the mesh as read"],
            Self::Probe => ["reporting", "probes", "ask for fewer"],
        }
    }
}

/// A task that does not fit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shortage {
    task: Task,
    count: usize,
    /// `None` if the task was stopped at the allowance.
    needed: Option<u64>,
    allowance: Allowance,
}

impl Allowance {
    /// For workspaces, which the system can refuse without harm.
    pub(crate) fn new(given: Option<u64>) -> Self {
        given.map_or_else(|| Self::Free(free_memory()), Self::Given)
    }

    /// Never more than is free, whatever is given.
    pub(crate) fn on_heap(given: Option<u64>) -> Self {
        let last = LAST_FREE.get().filter(|(asked, _)| asked.elapsed() < FRESH);
        let (asked, free) = last.unwrap_or_else(|| (Instant::now(), free_memory()));
        LAST_FREE.set(Some((asked, free)));
        given.filter(|&given| given <= free).map_or(Self::Free(free), Self::Given)
    }

    pub(crate) fn bytes(self) -> u64 {
        let (Self::Given(bytes) | Self::Free(bytes)) = self;
        bytes
    }

    /// Follows its size in a message.
    pub(crate) fn bound(self) -> &'static str {
        if matches!(self, Self::Given(_)) { "is allowed" } else { "is free" }
    }

    pub(crate) fn afford(self, task: Task, count: usize) -> Result<(), Shortage> {
        self.afford_mesh(task, count, 0).map(drop)
    }

    /// For a task that makes at least so many `vertices`. Returns how many it may make.
    pub(crate) fn afford_mesh(self, task: Task, count: usize, vertices: usize) -> Result<usize, Shortage> {
        let needed = task.bytes(count).saturating_add(VERTEX_BYTES.saturating_mul(vertices as u64));
        match self.bytes().checked_sub(needed) {
            Some(left) => Ok(vertices.saturating_add((left / VERTEX_BYTES).try_into().unwrap_or(usize::MAX))),
            None => Err(Shortage { needed: Some(needed), ..self.outgrown(task, count) }),
        }
    }

    /// For a task whose need shows only as it goes.
    pub(crate) fn outgrown(self, task: Task, count: usize) -> Shortage {
        Shortage { task, count, needed: None, allowance: self }
    }
}

impl fmt::Display for Shortage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([doing, things, cure], many) = (self.task.words(), count(self.count as u64));
        let (size, bound) = (bytes(self.allowance.bytes()), self.allowance.bound());
        write!(out, "the input is too large for the memory: {doing} {many} {things} needs ")?;
        match self.needed {
            Some(needed) => write!(out, "{} or more, but {size} {bound}", bytes(needed))?,
            None => write!(out, "more than the {size} that {bound}")?,
        }
        write!(out, "; {cure}, or allow more memory")
    }
}

impl std::error::Error for Shortage {}
