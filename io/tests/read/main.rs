//! The readers, against files written by Gmsh and shapes whose measures are known.

mod damage;
mod gmsh_files;
mod meshes;
mod point_lists;
mod poly_and_wkt;
mod rings;
mod sound;
mod support;
mod tables;
mod triangulation;
mod wkt_curves;
