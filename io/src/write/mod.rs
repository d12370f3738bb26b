//! Output files, written from a fine mesh that is never stored.
//!
//! Every writer does its own buffering, and flushes before it returns.

mod atomic_file;
mod constants;
mod csv;
mod destination;
mod files;
#[cfg(test)]
mod fixture;
mod labels;
mod legacy_vtk;
mod level;
mod locator;
mod matrix_market;
mod msh;
#[cfg(feature = "pictures")]
mod picture;
mod presentation;
mod quadratic;
mod sink;
mod solved;
mod text;
mod vtu;
mod within;

pub use atomic_file::discard_pending_files;
pub(crate) use constants::{Constants, EmbeddedPlan, EmbeddedTerm, Language};
pub(crate) use csv::write_csv;
pub(crate) use destination::STANDARD_STREAM;
pub(crate) use files::{FileError, Kinds, Pending};
pub(crate) use legacy_vtk::{legacy_vtk_memory, write_legacy_vtk};
pub(crate) use level::Level;
pub(crate) use locator::Locator;
pub(crate) use matrix_market::LinearSystem;
pub(crate) use msh::write_msh;
#[cfg(feature = "pictures")]
pub(crate) use picture::{ConvergencePlot, Panel, PictureFormat, Series, SolutionPicture};
pub(crate) use presentation::Presentation;
pub use presentation::Show;
pub(crate) use quadratic::Quadratic;
pub(crate) use solved::Solved;
pub(crate) use vtu::{Compression, write_vtu};
pub(crate) use within::Within;

/// One level of a solution, on a refinement of a [`Model`](crate::Model).
///
/// A writer may make each pass several times, and needs the same order each time.
pub(crate) trait Sampled: Sync {
    /// Whether the cells have six nodes, and the flux density is at the nodes.
    const IS_QUADRATIC: bool = false;

    fn node_count(&self) -> usize;

    fn cell_count(&self) -> usize;

    /// Each node's position and u, in index order.
    fn for_each_node(&self, f: impl FnMut([f64; 2], f64));

    /// Each cell's nodes, anticlockwise, and the model triangle that it descends from.
    fn for_each_cell(&self, f: impl FnMut([u32; 3], u32));

    /// Each quadratic cell's corners, and then the node on the side after each.
    fn for_each_quadratic_cell(&self, _: impl FnMut([u32; 6])) {}

    /// -k grad u, in the order of the cells or of the nodes.
    fn for_each_flux_density(&self, f: impl FnMut([f64; 2]));

    /// The fine edges along one edge of the model.
    fn for_each_curve_edge(&self, model_edge: [u32; 2], f: impl FnMut([u32; 2]));
}
