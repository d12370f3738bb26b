//! One shape, as its caller describes it.

use crate::diagnostic::Location;
use crate::geometry::{Point, bounds};
use crate::meshing::outline::RingRole;
use crate::model::Dimension;

/// A part of a drawing, for [`Model::from_shapes`](crate::Model::from_shapes). Later shapes cover earlier ones.
///
/// ```
/// use kondra_io::{Model, Shape};
///
/// let model = Model::from_shapes(&[
///     Shape::rectangle([-8.0, 0.0], [8.0, 8.0]).name("air").edges(["ground", "far", "far", "far"]),
///     Shape::rectangle([-8.0, 0.0], [8.0, 1.5]).name("board"),
///     Shape::line([[-1.0, 1.5], [1.0, 1.5]]).name("strip"),
/// ])?;
/// let board = model.groups().iter().find(|group| group.name() == Some("board")).unwrap();
/// assert!((board.measure() - 24.0).abs() < 1e-12);
/// # Ok::<(), kondra_io::ReadError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Shape {
    pub(super) form: Form,
    /// Empty for none, as among the edges.
    pub(super) name: String,
    pub(super) is_hole: bool,
    pub(super) edges: Vec<String>,
    pub(super) radii: Vec<f64>,
    /// Where a file has it, and each of its corners.
    pub(crate) place: Option<Location>,
    pub(crate) corner_places: Vec<Location>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Form {
    Circle(Point, f64),
    Rings(Vec<(Vec<Point>, RingRole)>),
    Lines(Vec<Vec<Point>>),
    Points(Vec<Point>),
}

impl Shape {
    pub(crate) fn of(form: Form) -> Self {
        let (name, is_hole, edges, radii, place, corner_places) = Default::default();
        Self { form, name, is_hole, edges, radii, place, corner_places }
    }

    /// By two opposite corners. Its sides are the bottom, the right, the top and the left one.
    pub fn rectangle(corner: [f64; 2], opposite: [f64; 2]) -> Self {
        let [[left, bottom], [right, top]] =
            match [corner, opposite].as_flattened().iter().any(|part| part.is_nan()) {
                true => [corner, opposite],
                false => bounds(&[corner, opposite]),
            };
        Self::polygon([[left, bottom], [right, bottom], [right, top], [left, top]])
    }

    /// A disc, which has one side.
    pub fn circle(centre: [f64; 2], radius: f64) -> Self {
        Self::of(Form::Circle(centre, radius))
    }

    /// With its corners in either direction. Its first side runs from the first corner to the second.
    pub fn polygon(corners: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::of(Form::Rings(vec![(corners.into_iter().collect(), RingRole::Shell)]))
    }

    /// A conductor or a sheet of no thickness, through these points.
    pub fn line(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::of(Form::Lines(vec![points.into_iter().collect()]))
    }

    /// The place of a well or a line charge.
    pub fn point(at: [f64; 2]) -> Self {
        Self::of(Form::Points(vec![at]))
    }

    /// Names the region; for a hole or a line, the curve; and for a point, the point. Shapes may share a name.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Cuts the shape out. A line then is a crack.
    pub fn hole(self) -> Self {
        Self { is_hole: true, ..self }
    }

    /// One name for the whole outline, or one for each side, with `""` for none. A name holds wherever its side is
    /// still a boundary or an interface, unless a later shape names the same stretch.
    pub fn edges(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { edges: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Rounds the corners, with one radius for all or one for each. Zero leaves a corner sharp.
    pub fn radii(self, radii: impl IntoIterator<Item = f64>) -> Self {
        Self { radii: radii.into_iter().collect(), ..self }
    }

    pub(super) fn has_area(&self) -> bool {
        matches!(self.form, Form::Circle(..) | Form::Rings(_))
    }

    pub(super) fn is_region(&self) -> bool {
        self.has_area() && !self.is_hole
    }

    /// That of the group with its name.
    pub(super) fn dimension(&self) -> Dimension {
        match self.form {
            Form::Points(_) => Dimension::Point,
            _ if self.is_region() => Dimension::Region,
            _ => Dimension::Curve,
        }
    }

    /// The names of the curves that a side belongs to.
    pub(super) fn names_of(&self, side: usize) -> impl Iterator<Item = &str> {
        let own = (!self.is_region()).then_some(&self.name);
        own.into_iter()
            .chain(self.edges.get(side).or(self.edges.first()))
            .map(String::as_str)
            .filter(|name| !name.is_empty())
    }
}

/// Where a shape stands in its file, or else in its list.
pub(super) fn place_of(shapes: &[Shape], index: usize) -> Location {
    shapes[index].place.unwrap_or(Location::Item("shape", index))
}
