//! Well-known text: every surface and every closed curve in the file.
//!
//! `cells` finds the text to read. In it, what stands between geometries is passed over, so an
//! `SRID=` prefix and the brackets of a GEOMETRYCOLLECTION do no harm.

mod cells;
mod heading;

use crate::diagnostic::{Cause, Excerpt, Limit, Location, ReadError, Result, Spot, Warning};
use crate::geometry::{Point, bounds, distance};
use crate::meshing::nesting;
use crate::meshing::outline::{Corner, Outline, RingRole, checked};
use heading::{Curve, Heading, Kind, empty, heading, number, opens_ring};
use nom::Parser;
use nom::character::complete::{alpha1, char};

pub(in crate::read) use cells::is_wkt;

/// Ends that lie within this share of their curve's size meet.
const CLOSED: f64 = 1e-10;

/// What the geometries of a file add up to.
#[derive(Default)]
struct Found {
    /// A curve on its own has no role until all are known.
    rings: Vec<(Vec<Corner>, Option<RingRole>)>,
    heights: Vec<f64>,
    point_count: u64,
}

struct Reader<'a> {
    rest: &'a str,
    line: usize,
    is_measured: bool,
    /// The number of coordinates of the geometry's first point.
    width: Option<usize>,
    found: &'a mut Found,
}

pub(super) fn parse(text: &str) -> Result<Outline> {
    let (mut outline, mut found) = (Outline::default(), Found::default());
    for source in cells::sources(text, &mut outline.warnings)? {
        Reader { rest: &source.text, line: source.line, is_measured: false, width: None, found: &mut found }
            .geometries()?;
    }
    if found.heights.windows(2).any(|pair| pair[0] != pair[1]) {
        outline.warnings.push(Warning::Heights);
    }
    let curves: Vec<_> =
        found.rings.iter().filter(|(_, role)| role.is_none()).map(|(ring, _)| &ring[..]).collect();
    let mut roles = nesting::roles(&curves)?.into_iter();
    for (ring, role) in &found.rings {
        outline.add_curved_ring(ring, role.or_else(|| roles.next()).unwrap_or(RingRole::Shell))?;
    }
    Ok(outline)
}

/// Whether `point` is where the curve has its `end`, up to rounding.
fn meets(curve: &[Corner], end: Point, point: Point) -> bool {
    let size = || {
        let points: Vec<_> =
            curve.iter().flat_map(|corner| corner.via.into_iter().chain([corner.point])).collect();
        let [low, high] = bounds(&points);
        distance(low, high)
    };
    end == point || distance(end, point) <= CLOSED * size()
}

impl<'a> Reader<'a> {
    fn place(&self) -> Location {
        Location::Line(self.line)
    }

    fn advance_to(&mut self, rest: &'a str) {
        self.line += self.rest[..self.rest.len() - rest.len()].matches('\n').count();
        self.rest = rest;
    }

    fn accept<T>(&mut self, mut parser: impl Parser<&'a str, Output = T, Error = ()>) -> Option<T> {
        self.advance_to(self.rest.trim_start());
        let (rest, value) = parser.parse(self.rest).ok()?;
        self.advance_to(rest);
        Some(value)
    }

    fn unexpected(&self, what: &'static str) -> ReadError {
        match self.rest {
            "" => Cause::EndsBefore("the last closing bracket").at(self.place()),
            found => Cause::expected(what, found).at(self.place()),
        }
    }

    fn geometries(&mut self) -> Result<()> {
        while let Some(Heading { name, kind, is_measured }) = self.next_heading()? {
            (self.is_measured, self.width) = (is_measured, None);
            match kind {
                Kind::Surface => self.surface()?,
                Kind::Surfaces => self.list(|reader, _| match reader.accept(heading) {
                    Some(part) if part.kind != Kind::Surface => Err(reader.misplaced(&part, "a polygon")),
                    _ => reader.surface(),
                })?,
                Kind::Curve(curve) => self.ring(curve, None)?,
                Kind::Curves => self.list(|reader, _| reader.named_ring(None))?,
                Kind::Collection => {}
                Kind::Other => return Err(Cause::OtherGeometry(Excerpt::of(name)).at(self.place())),
            }
        }
        Ok(())
    }

    fn misplaced(&self, found: &Heading, what: &'static str) -> ReadError {
        Cause::expected(what, found.name).at(self.place())
    }

    fn next_heading(&mut self) -> Result<Option<Heading>> {
        while !self.rest.is_empty() {
            if let Ok((body, heading)) = heading(self.rest) {
                self.advance_to(body);
                return Ok(Some(heading));
            } else if opens_ring(self.rest) {
                return Err(self.unexpected("each ring inside the brackets of a POLYGON"));
            }
            let word = alpha1::<_, ()>(self.rest).map_or(0, |(_, word)| word.len());
            let step = word.max(self.rest.chars().next().map_or(0, char::len_utf8));
            self.advance_to(&self.rest[step..]);
        }
        Ok(None)
    }

    /// Items in brackets, parted by commas. `item` is told their index.
    fn list(&mut self, mut item: impl FnMut(&mut Self, usize) -> Result<()>) -> Result<()> {
        if self.accept(empty).is_some() {
            return Ok(());
        }
        let opening = "an opening bracket, as in POLYGON ((0 0, 1 0, 0 1, 0 0))";
        self.accept(char('(')).ok_or_else(|| self.unexpected(opening))?;
        for index in 0.. {
            item(self, index)?;
            if self.accept(char(',')).is_none() {
                break;
            }
        }
        self.accept(char(')')).ok_or_else(|| self.unexpected("a comma or a closing bracket"))?;
        Ok(())
    }

    fn surface(&mut self) -> Result<()> {
        self.list(|reader, index| {
            reader.named_ring(Some(if index == 0 { RingRole::Shell } else { RingRole::Hole }))
        })
    }

    /// The kind of the curve that follows. Bare brackets hold straight edges.
    fn curve_kind(&mut self) -> Result<Curve> {
        match self.accept(heading) {
            None => Ok(Curve::Straight),
            Some(Heading { kind: Kind::Curve(curve), .. }) => Ok(curve),
            Some(other) => Err(self.misplaced(&other, "a curve")),
        }
    }

    fn named_ring(&mut self, role: Option<RingRole>) -> Result<()> {
        let curve = self.curve_kind()?;
        self.ring(curve, role)
    }

    fn ring(&mut self, curve: Curve, role: Option<RingRole>) -> Result<()> {
        let mut ring = self.curve(curve)?;
        if let [first, .., last] = ring[..] {
            if !meets(&ring, first.point, last.point) {
                let cause = if role.is_some() { Cause::Open } else { Cause::OpenLine };
                return Err(cause(Spot::Flat(last.point)).at(last.place));
            }
            ring.pop();
        }
        self.found.rings.push((ring, role));
        Ok(())
    }

    /// The corners, each with the edge that leaves it, and then the end.
    fn curve(&mut self, curve: Curve) -> Result<Vec<Corner>> {
        let mut corners: Vec<Corner> = Vec::new();
        self.list(|reader, index| {
            match (curve, corners.last_mut()) {
                (Curve::Compound, _) => reader.extend_compound(&mut corners)?,
                (Curve::Circular, Some(start)) if index % 2 == 1 => start.via = Some(reader.point()?),
                _ => corners.push(Corner { point: reader.point()?, via: None, place: reader.place() }),
            }
            Ok(())
        })?;
        match corners[..] {
            [.., Corner { via: Some(_), place, .. }] => Err(Cause::UnfinishedArc.at(place)),
            _ => Ok(corners),
        }
    }

    fn extend_compound(&mut self, corners: &mut Vec<Corner>) -> Result<()> {
        let part = match self.curve_kind()? {
            Curve::Compound => {
                return Err(Cause::expected("a line or an arc", "COMPOUNDCURVE").at(self.place()));
            }
            simple => self.curve(simple)?,
        };
        if let Some(start) = part.first()
            && let Some(end) = corners.pop()
            && !meets(&part, start.point, end.point)
        {
            return Err(Cause::Open(Spot::Flat(end.point)).at(end.place));
        }
        corners.extend(part);
        Ok(())
    }

    fn point(&mut self) -> Result<Point> {
        const POINT: &str = "points of two to four numbers each, with decimal points";
        let start = self.rest.trim_start();
        let values: Vec<_> = std::iter::from_fn(|| self.accept(number)).take(5).collect();
        let width = *self.width.get_or_insert(values.len());
        if self.rest.is_empty() {
            return Err(self.unexpected(POINT));
        } else if values.len() != width || !(2..=4).contains(&width) {
            return Err(Cause::expected(POINT, start).at(self.place()));
        }
        self.found.heights.extend(values.get(2).filter(|_| !self.is_measured));
        self.found.point_count += 1;
        Limit::PolygonItems.check(self.found.point_count).map_err(|cause| cause.at(self.place()))?;
        checked([values[0], values[1]]).map_err(|cause| cause.at(self.place()))
    }
}
