//! Recognises where a geometry begins, and where it ends.

use crate::read::text::real;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_till1};
use nom::character::complete::{alpha1, char, multispace0, multispace1};
use nom::combinator::opt;
use nom::sequence::terminated;
use nom::{IResult, Parser};

pub(super) type Parsed<'a, T> = IResult<&'a str, T, ()>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Curve(Curve),
    Curves,
    /// Rings, of which all but the first are holes.
    Surface,
    Surfaces,
    Collection,
    Other,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Curve {
    Straight,
    Circular,
    Compound,
}

const GEOMETRIES: [(&str, Kind); 16] = [
    ("POLYGON", Kind::Surface),
    ("CURVEPOLYGON", Kind::Surface),
    ("MULTIPOLYGON", Kind::Surfaces),
    ("MULTISURFACE", Kind::Surfaces),
    ("LINESTRING", Kind::Curve(Curve::Straight)),
    ("LINEARRING", Kind::Curve(Curve::Straight)),
    ("CIRCULARSTRING", Kind::Curve(Curve::Circular)),
    ("COMPOUNDCURVE", Kind::Curve(Curve::Compound)),
    ("MULTILINESTRING", Kind::Curves),
    ("MULTICURVE", Kind::Curves),
    ("GEOMETRYCOLLECTION", Kind::Collection),
    ("POINT", Kind::Other),
    ("MULTIPOINT", Kind::Other),
    ("POLYHEDRALSURFACE", Kind::Other),
    ("TRIANGLE", Kind::Other),
    ("TIN", Kind::Other),
];

/// The words before a geometry's brackets.
pub(super) struct Heading {
    pub(super) name: &'static str,
    pub(super) kind: Kind,
    /// Whether a third coordinate is a measure rather than a height.
    pub(super) is_measured: bool,
}

/// Recognises a geometry by its name and what follows, since a title may be `Polygon (mm)`.
pub(super) fn heading(input: &str) -> Parsed<'_, Heading> {
    let (body, heading) = name(input)?;
    let opens_list =
        (char('('), multispace0, alt((name.map(drop), char('(').map(drop), empty))).parse(body).is_ok();
    if opens_list || opens_ring(body) || empty(body).is_ok() {
        Ok((body, heading))
    } else {
        Err(nom::Err::Error(()))
    }
}

fn name(input: &str) -> Parsed<'_, Heading> {
    let stem = alpha1(input)?.1.trim_end_matches(['Z', 'M', 'z', 'm']);
    let known = GEOMETRIES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(stem));
    let (name, kind) = known.ok_or(nom::Err::Error(()))?;
    let axes = opt(alt((tag_no_case("ZM"), tag_no_case("Z"), tag_no_case("M"))));
    let (body, (_, axes, _)) = (multispace0, axes, multispace0).parse(&input[stem.len()..])?;
    let is_measured = axes.is_some_and(|axes| axes.eq_ignore_ascii_case("M"));
    Ok((body, Heading { name, kind, is_measured }))
}

pub(super) fn empty(input: &str) -> Parsed<'_, ()> {
    tag_no_case("EMPTY").map(drop).parse(input)
}

pub(super) fn number(input: &str) -> Parsed<'_, f64> {
    let word = take_till1(|c: char| c.is_whitespace() || "(),".contains(c));
    word.map_opt(real).parse(input)
}

/// A bracket and then a point.
pub(super) fn opens_ring(input: &str) -> bool {
    let bracket = terminated(char('('), multispace0);
    (bracket, number, multispace1, number).parse(input).is_ok()
}

pub(super) fn mentions_geometry(text: &str) -> bool {
    let bytes = text.as_bytes();
    let begins_word =
        |&k: &usize| bytes[k].is_ascii_alphabetic() && (k == 0 || !bytes[k - 1].is_ascii_alphabetic());
    (0..bytes.len()).filter(begins_word).any(|k| heading(&text[k..]).is_ok())
}

/// The bytes of the geometry that the text begins with, or 0. One that never ends takes them all.
pub(super) fn geometry_length(text: &str) -> usize {
    let srid: Parsed<_> =
        opt((tag_no_case("SRID="), nom::character::complete::digit1, char(';'), multispace0)).parse(text);
    let Ok((body, _)) = srid.and_then(|(rest, _)| heading(rest)) else { return 0 };
    if let Ok((rest, ())) = empty(body) {
        return text.len() - rest.len();
    }
    let mut depth = 0_usize;
    let closes = |byte| {
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
        depth == 0
    };
    body.bytes().position(closes).map_or(text.len(), |last| text.len() - body.len() + last + 1)
}
