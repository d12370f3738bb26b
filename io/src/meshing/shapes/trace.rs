//! Checks each shape by itself, and draws it as lines and arcs.

use super::shape::{Form, Shape, place_of};
use crate::diagnostic::{Location, Result, ShapeFault, Spot};
use crate::geometry::{Point, distance, minus, moved, rounding, turn, unit};
use crate::meshing::arrangement::is_straight;
use crate::meshing::outline::{Link, Outline, RingRole, checked};
use crate::model::Segment;
use std::f64::consts::PI;

/// Two fillets may overlap on a side by this share of it, and then they meet.
const OVERLAP: f64 = 1e-11;

/// A link's polygon is its shape, and its marker the side. Areas have their inside on the left.
pub(super) struct Traced {
    pub(super) outline: Outline,
    /// Each point's shape, and its vertex.
    pub(super) points: Vec<(usize, usize)>,
}

#[derive(Clone, Copy)]
struct Corner {
    point: Point,
    radius: f64,
    /// The one that begins here.
    side: usize,
    place: Location,
}

struct Pen<'a> {
    traced: &'a mut Traced,
    shape: &'a Shape,
    index: usize,
    place: Location,
    /// So many of the shape's corners and sides are drawn.
    corners: usize,
    sides: usize,
}

pub(super) fn trace(shapes: &[Shape]) -> Result<Traced> {
    let mut traced = Traced { outline: Outline::default(), points: Vec::new() };
    for (index, shape) in shapes.iter().enumerate() {
        Pen { traced: &mut traced, shape, index, place: place_of(shapes, index), corners: 0, sides: 0 }
            .draw()?;
    }
    Ok(traced)
}

impl Pen<'_> {
    fn draw(mut self) -> Result<()> {
        let (shape, place) = (self.shape, self.place);
        match &shape.form {
            &Form::Circle(centre, radius) => self.circle(centre, radius)?,
            Form::Rings(rings) => rings.iter().try_for_each(|(ring, role)| self.ring(ring, *role))?,
            Form::Lines(lines) => lines.iter().try_for_each(|line| self.line(line))?,
            Form::Points(_) if shape.is_hole => return Err(ShapeFault::HollowPoint.at(place)),
            Form::Points(points) => {
                for &point in points {
                    self.traced.points.push((self.index, self.traced.outline.vertices.len()));
                    self.traced.outline.add_vertex(point, place)?;
                }
            }
        }
        let fault = match [shape.edges.len(), shape.radii.len()] {
            [given, _] if given > self.sides.min(1) && given != self.sides => {
                ShapeFault::NameCount { given, sides: self.sides }
            }
            [_, given] if given > self.corners.min(1) && given != self.corners => {
                ShapeFault::RadiusCount { given, corners: self.corners }
            }
            [0, _] if !shape.has_area() && !shape.is_hole && shape.name.is_empty() => ShapeFault::Nameless,
            _ => return Ok(()),
        };
        Err(fault.at(place))
    }

    fn circle(&mut self, [x, y]: Point, radius: f64) -> Result<()> {
        if radius <= 0.0 {
            return Err(ShapeFault::Radius(radius).at(self.place));
        }
        self.traced.outline.add_vertex([x + radius, y], self.place)?;
        self.sides = 1;
        [x - radius, x + radius].into_iter().try_for_each(|x| self.go([x, y], PI, 0, self.place))
    }

    fn ring(&mut self, points: &[Point], role: RingRole) -> Result<()> {
        let mut corners = self.corners(points)?;
        if points.len() < 3 || is_straight(points, rounding(points)) {
            return Err(ShapeFault::Flat.at(self.place));
        }
        // A ring that ends with its first point has no further side.
        self.sides += points.len() - usize::from(points.first() == points.last());
        if let Some(last) = corners.pop_if(|last| last.point == points[0]) {
            corners[0].radius = corners[0].radius.max(last.radius);
        }
        let first_link = self.traced.outline.links.len();
        self.path(&corners, true)?;
        self.traced.outline.orient(first_link, role);
        Ok(())
    }

    fn line(&mut self, points: &[Point]) -> Result<()> {
        let mut corners = self.corners(points)?;
        let [first, .., last] = &mut corners[..] else { return Err(ShapeFault::NoLength.at(self.place)) };
        for end in [first, last] {
            if std::mem::take(&mut end.radius) > 0.0 && self.shape.radii.len() > 1 {
                return Err(ShapeFault::RoundedEnd.at(end.place));
            }
        }
        self.sides += points.len() - 1;
        self.path(&corners, false)
    }

    /// A point that is repeated is one corner.
    fn corners(&mut self, points: &[Point]) -> Result<Vec<Corner>> {
        let (mut corners, radii) = (Vec::<Corner>::new(), &self.shape.radii);
        for (index, &point) in points.iter().enumerate() {
            let place = self.shape.corner_places.get(self.corners + index).copied().unwrap_or(self.place);
            let radius = radii.get(self.corners + index).or(radii.first()).copied().unwrap_or(0.0);
            if !(0.0..f64::INFINITY).contains(&radius) {
                return Err(ShapeFault::Radius(radius).at(place));
            }
            let point = checked(point).map_err(|cause| cause.at(place))?;
            let radius =
                corners.pop_if(|last| last.point == point).map_or(radius, |last| last.radius.max(radius));
            corners.push(Corner { point, radius, side: self.sides + index, place });
        }
        self.corners += points.len();
        Ok(corners)
    }

    fn path(&mut self, corners: &[Corner], is_closed: bool) -> Result<()> {
        let at = |index: usize| corners[index % corners.len()];
        let heading = |index: usize| unit(minus(at(index + 1).point, at(index).point));
        let bend = |index: usize| turn(heading(index + corners.len() - 1), heading(index));
        // How far a fillet reaches along each of its sides.
        let reach = |index: usize| {
            if at(index).radius > 0.0 { at(index).radius * libm::tan(0.5 * bend(index).abs()) } else { 0.0 }
        };
        self.traced.outline.add_vertex(moved(at(0).point, heading(0), reach(0)), at(0).place)?;
        for index in 0..corners.len() - usize::from(!is_closed) {
            let (from, to, reaches) = (at(index), at(index + 1), [reach(index), reach(index + 1)]);
            let length = distance(from.point, to.point);
            if reaches[0] + reaches[1] > length * (1.0 + OVERLAP) + rounding(&[from.point, to.point]) {
                let larger = usize::from(reaches[1] > reaches[0]);
                let (Corner { point, radius, place, .. }, left) =
                    (at(index + larger), length - reaches[1 - larger]);
                // If the neighbour leaves nothing, both must shrink.
                let share =
                    if left > 0.0 { left / reaches[larger] } else { length / (reaches[0] + reaches[1]) };
                return Err(
                    ShapeFault::Fillet { spot: Spot::Flat(point), radius, most: radius * share }.at(place)
                );
            }
            let ends = [
                moved(to.point, heading(index), -reaches[1]),
                moved(to.point, heading(index + 1), reaches[1]),
            ];
            self.go(ends[0], 0.0, from.side, from.place)?;
            if reaches[1] > 0.0 {
                self.fillet(ends, bend(index + 1), [from.side, to.side], to.place)?;
            }
        }
        Ok(())
    }

    /// Between sides of different names, each takes half of it.
    fn fillet(&mut self, ends: [Point; 2], bend: f64, sides: [usize; 2], place: Location) -> Result<()> {
        if self.shape.names_of(sides[0]).eq(self.shape.names_of(sides[1])) {
            return self.go(ends[1], bend, sides[0], place);
        }
        self.go(Segment::arc(ends, bend).at(0.5), 0.5 * bend, sides[0], place)?;
        self.go(ends[1], 0.5 * bend, sides[1], place)
    }

    /// From the last vertex.
    fn go(&mut self, to: Point, turn: f64, side: usize, place: Location) -> Result<()> {
        let outline = &mut self.traced.outline;
        outline.add_vertex(to, place)?;
        let ends = [outline.vertices.len() - 2, outline.vertices.len() - 1];
        outline.links.push(Link {
            ends,
            turn,
            marker: Some(side as i64),
            is_sequel: false,
            polygon: self.index,
            place,
        });
        Ok(())
    }
}
