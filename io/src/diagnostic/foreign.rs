//! Other programs' formats, and what to do instead.

/// A format that is recognised only to say what to do instead.
#[derive(Debug, Clone, Copy, thiserror::Error)]
#[rustfmt::skip]
pub(crate) enum Foreign {
    #[error("this is a Gmsh .geo script, which can run commands and so is meshed only from a file named \
        *.geo; give the path of one, or mesh it first (gmsh -2 FILE.geo)")]
    GeoScript,
    #[error("this is a Gmsh view, not a mesh; save the mesh as a .msh file")]
    GmshView,
    #[error("this is a mesh in {0} format, which is not read; convert it to Gmsh's format, or give the \
        outline as a list of points")]
    Mesh(&'static str),
    #[error("this is {0}, which is not read; export the outline as WKT or a list of points, or mesh it with \
        Gmsh")]
    Drawing(&'static str),
    #[error("this is a compressed file or a workbook; unpack it, or save the sheet as CSV")]
    Archive,
    #[error("this is a binary file but no Gmsh mesh; give a Gmsh mesh, a .poly file, WKT or a list of \
        points")]
    Binary,
}
