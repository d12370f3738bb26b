//! Well-known text: every POLYGON and MULTIPOLYGON in the file.
//!
//! What stands between geometries is passed over, so an `SRID=` prefix, a GEOMETRYCOLLECTION and
//! the other columns of a GIS's CSV export do no harm.

use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_till1};
use nom::character::complete::{alpha1, char, multispace0, multispace1};
use nom::combinator::opt;
use nom::sequence::terminated;
use nom::{IResult, Parser};

use super::outline::{Outline, RingRole, checked};
use crate::geometry::{Point, Spot, bounds, distance};
use crate::read::cause::{Cause, Excerpt};
use crate::read::error::Place;
use crate::read::text::{real, without_comment};
use crate::read::warning::Warning;
use crate::read::{ReadError, Result};

type Parsed<'a, T> = IResult<&'a str, T, ()>;

const GEOMETRIES: [&str; 14] = [
    "POLYGON",
    "MULTIPOLYGON",
    "POINT",
    "MULTIPOINT",
    "LINESTRING",
    "MULTILINESTRING",
    "LINEARRING",
    "CIRCULARSTRING",
    "COMPOUNDCURVE",
    "CURVEPOLYGON",
    "MULTISURFACE",
    "POLYHEDRALSURFACE",
    "TRIANGLE",
    "TIN",
];

/// A ring that ends within this share of its size from its start is closed.
const CLOSED: f64 = 1e-10;

/// The words before a geometry's brackets.
struct Heading {
    name: &'static str,
    /// Whether a third coordinate is a measure rather than a height.
    is_measured: bool,
}

struct Reader<'a> {
    rest: &'a str,
    line: usize,
    is_measured: bool,
    /// The number of coordinates of the geometry's first point.
    width: Option<usize>,
    heights: Vec<f64>,
    outline: Outline,
}

pub(in crate::read) fn is_wkt(text: &str) -> bool {
    let text = uncommented(text);
    let mut word_starts = (text.match_indices(|c: char| !c.is_ascii_alphabetic()))
        .map(|(index, separator)| index + separator.len());
    heading(&text).is_some() || word_starts.any(|index| heading(&text[index..]).is_some())
}

pub(super) fn parse(text: &str) -> Result<Outline> {
    let text = uncommented(text);
    let mut reader = Reader {
        rest: &text,
        line: 1,
        is_measured: false,
        width: None,
        heights: Vec::new(),
        outline: Outline::default(),
    };
    while let Some(heading) = reader.next_heading()? {
        (reader.is_measured, reader.width) = (heading.is_measured, None);
        match heading.name {
            "POLYGON" => reader.polygon()?,
            "MULTIPOLYGON" => reader.list(|reader, _| reader.polygon())?,
            other => return Err(Cause::OtherGeometry(Excerpt::of(other)).at(reader.place())),
        }
    }
    if reader.heights.windows(2).any(|pair| pair[0] != pair[1]) {
        reader.outline.warnings.push(Warning::Heights);
    }
    Ok(reader.outline)
}

/// Drops the lines that are comments. A mark further on may be part of a name in a table.
fn uncommented(text: &str) -> String {
    let kept = |line| {
        if without_comment(line).is_empty() { "" } else { line }
    };
    text.lines().map(kept).collect::<Vec<_>>().join("\n")
}

/// Recognises a geometry by its name and what follows, since a title may be `Polygon (mm)`.
fn heading(input: &str) -> Option<(&str, Heading)> {
    let (_, word) = alpha1::<_, ()>(input).ok()?;
    let stem = word.trim_end_matches(['Z', 'M', 'z', 'm']);
    let name = GEOMETRIES.into_iter().find(|name| name.eq_ignore_ascii_case(stem))?;
    let axes = opt(alt((tag_no_case("ZM"), tag_no_case("Z"), tag_no_case("M"))));
    let parsed: Parsed<_> = (multispace0, axes, multispace0).parse(&input[stem.len()..]);
    let (body, (_, axes, _)) = parsed.ok()?;
    let is_measured = axes.is_some_and(|axes| axes.eq_ignore_ascii_case("M"));
    let is_body = opens_ring(body) || empty(body).is_ok() || opens_list(body);
    is_body.then_some((body, Heading { name, is_measured }))
}

fn empty(input: &str) -> Parsed<'_, &str> {
    tag_no_case("EMPTY").parse(input)
}

fn number(input: &str) -> Parsed<'_, f64> {
    let word = take_till1(|c: char| c.is_whitespace() || "(),".contains(c));
    word.map_opt(real).parse(input)
}

/// A bracket, and then a ring, an empty part or a named curve.
fn opens_list(input: &str) -> bool {
    let part = (opt(alpha1), multispace0, char('(')).map(drop);
    (char('('), multispace0, alt((part, empty.map(drop)))).parse(input).is_ok()
}

/// A bracket and then a point.
fn opens_ring(input: &str) -> bool {
    let bracket = terminated(char('('), multispace0);
    (bracket, number, multispace1, number).parse(input).is_ok()
}

impl<'a> Reader<'a> {
    fn place(&self) -> Place {
        Place::Line(self.line)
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

    fn next_heading(&mut self) -> Result<Option<Heading>> {
        while !self.rest.is_empty() {
            if let Some((body, heading)) = heading(self.rest) {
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

    fn polygon(&mut self) -> Result<()> {
        self.list(|reader, index| reader.ring(if index == 0 { RingRole::Shell } else { RingRole::Hole }))
    }

    fn ring(&mut self, role: RingRole) -> Result<()> {
        let mut ring = Vec::new();
        self.list(|reader, _| {
            ring.push((reader.point()?, reader.place()));
            Ok(())
        })?;
        let points: Vec<_> = ring.iter().map(|&(point, _)| point).collect();
        let [low, high] = bounds(&points);
        if let [(first, _), .., (last, place)] = ring[..]
            && distance(first, last) > CLOSED * distance(low, high)
        {
            return Err(Cause::Open(Spot::Flat(last)).at(place));
        }
        self.outline.add_ring(&ring, role)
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
        self.heights.extend(values.get(2).filter(|_| !self.is_measured));
        checked([values[0], values[1]]).map_err(|cause| cause.at(self.place()))
    }
}
