//! Models and solutions as bytes, for Python's pickles.
//!
//! ```text
//! | the format | a CRC-32 of the rest | tuples of plain values, in postcard's encoding |
//! ```
//!
//! Users keep pickles, so a change of these tuples, or of a plan's contents, takes a new format and a way from the old.

use super::OwnedSolution;
use crate::model::{CurvedEdge, Group, Members, Model, Origin, Plane, Shape, Support};
use crate::write::{Presentation, Show, Solved};
use serde::{Serialize, de::DeserializeOwned};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

const FORMAT: u8 = 1;

/// Why some bytes cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    /// They are in a later format.
    #[error("this was stored in format {0}, by a later kondra; upgrade to open it")]
    Later(u8),
    /// They have been changed.
    #[error("the stored bytes are damaged; make them again")]
    Damaged,
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

fn sealed(plain: &impl Serialize) -> Vec<u8> {
    let mut bytes = postcard::to_extend(plain, vec![FORMAT; 5]).expect("plain values have an encoding");
    let sum = checksum(&bytes[5..]);
    bytes[1..5].copy_from_slice(&sum);
    bytes
}

fn unsealed<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Unreadable> {
    match bytes.split_first_chunk::<5>() {
        Some(([FORMAT, sum @ ..], rest)) if *sum == checksum(rest) => {
            postcard::from_bytes(rest).map_err(|_| Unreadable::Damaged)
        }
        Some((&[later, ..], _)) if later > FORMAT => Err(Unreadable::Later(later)),
        _ => Err(Unreadable::Damaged),
    }
}

fn texts(paths: &[PathBuf]) -> Vec<String> {
    paths.iter().map(|path| path.display().to_string()).collect()
}

fn paths(texts: Vec<String>) -> Vec<PathBuf> {
    texts.into_iter().map(PathBuf::from).collect()
}

/// The ends, the angle of an arc, the controls of a Bezier curve, and the doubt.
type PlainCurve = ([u32; 2], Option<f64>, Vec<[f64; 2]>, f64);
/// The name, the tag, the dimension, the indices, the measure, and whether it is internal.
type PlainGroup = (Option<String>, i64, u8, Vec<u32>, f64, bool);

fn plain_curve(CurvedEdge { ends, shape, doubt }: &CurvedEdge) -> PlainCurve {
    match shape {
        Shape::Straight => (*ends, None, Vec::new(), *doubt),
        Shape::Arc(angle) => (*ends, Some(*angle), Vec::new(), *doubt),
        Shape::Bezier(controls) => (*ends, None, controls.clone(), *doubt),
    }
}

fn curve((ends, angle, controls, doubt): PlainCurve) -> CurvedEdge {
    let other = if controls.is_empty() { Shape::Straight } else { Shape::Bezier(controls) };
    CurvedEdge { ends, shape: angle.map_or(other, Shape::Arc), doubt }
}

fn plain_group(group: &Group) -> PlainGroup {
    let indices = [group.points(), group.edges().as_flattened(), group.triangles()].concat();
    (group.name.clone(), group.tag, group.dimension() as u8, indices, group.measure, group.is_internal)
}

fn group((name, tag, dimension, indices, measure, is_internal): PlainGroup) -> Group {
    let members = match dimension {
        0 => Members::Points(indices),
        1 => Members::Edges(indices.as_chunks().0.to_vec()),
        _ => Members::Triangles(indices),
    };
    Group { name, tag, members, measure, is_internal }
}

fn plain_support(support: Support) -> usize {
    match support {
        Support::Domain => 0,
        Support::Boundary => 1,
        Support::Group(index) => index + 2,
    }
}

fn support(plain: usize) -> Support {
    match plain {
        0 => Support::Domain,
        1 => Support::Boundary,
        _ => Support::Group(plain - 2),
    }
}

#[doc(hidden)]
impl Model {
    pub fn to_bytes(&self) -> Vec<u8> {
        let Self { points, triangles, curves, groups, plane, origin, warnings, curve_warnings, files } = self;
        let (curves, groups) =
            (Vec::from_iter(curves.iter().map(plain_curve)), Vec::from_iter(groups.iter().map(plain_group)));
        let origin = match *origin {
            Origin::Mesh => 0,
            Origin::Outline => 1,
            Origin::Fitted { triangles_before } => triangles_before + 2,
        };
        sealed(&(
            points,
            triangles,
            curves,
            groups,
            (plane.origin, plane.axes),
            origin,
            warnings,
            curve_warnings,
            texts(files),
        ))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Unreadable> {
        let (points, triangles, curves, groups, (corner, axes), origin, warnings, curve_warnings, files) =
            unsealed(bytes)?;
        let (curves, groups): (Vec<_>, Vec<_>) = (curves, groups);
        Ok(Self {
            points,
            triangles,
            curves: curves.into_iter().map(curve).collect(),
            groups: groups.into_iter().map(group).collect(),
            plane: Plane { origin: corner, axes },
            origin: match origin {
                0_usize => Origin::Mesh,
                1 => Origin::Outline,
                _ => Origin::Fitted { triangles_before: origin - 2 },
            },
            warnings,
            curve_warnings,
            files: paths(files),
        })
    }
}

#[doc(hidden)]
impl OwnedSolution {
    pub fn to_bytes(&self) -> Vec<u8> {
        let Solved {
            model,
            drawn,
            plan,
            values,
            level,
            is_quadratic,
            is_converged,
            tensors,
            inlets,
            is_axisymmetric,
            driven,
            gaps,
            locator: _,
        } = &*self.solved;
        let inlets = inlets.as_ref().map(|inlets| Vec::from_iter(inlets.iter().copied().map(plain_support)));
        let Presentation { level: written, is_compressed, drawn_mesh, window, show, inputs } =
            &self.presentation;
        sealed(&(
            (model.to_bytes(), plain_support(*drawn), plan, values, level, tensors, inlets, driven, gaps),
            (is_quadratic, is_converged, is_axisymmetric),
            (written, is_compressed, drawn_mesh, window, *show == Show::Field, texts(inputs)),
        ))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Unreadable> {
        let (
            (model, drawn, plan, values, level, tensors, inlets, driven, gaps),
            (is_quadratic, is_converged, is_axisymmetric),
            (written, is_compressed, drawn_mesh, window, shows_field, inputs),
        ) = unsealed(bytes)?;
        let (model, inlets): (Vec<u8>, Option<Vec<usize>>) = (model, inlets);
        let (model, inlets) = (
            Arc::new(Model::from_bytes(&model)?),
            inlets.map(|inlets| inlets.into_iter().map(support).collect()),
        );
        let (drawn, locator, show) =
            (support(drawn), OnceLock::new(), if shows_field { Show::Field } else { Show::U });
        Ok(Self {
            solved: Arc::new(Solved {
                model,
                drawn,
                plan,
                values,
                level,
                is_quadratic,
                is_converged,
                tensors,
                inlets,
                is_axisymmetric,
                driven,
                gaps,
                locator,
            }),
            presentation: Presentation {
                level: written,
                is_compressed,
                drawn_mesh,
                window,
                show,
                inputs: paths(inputs),
            },
        })
    }
}
