//! Triangle's `.poly` format, with the `.node` file that may hold its vertices.

mod markers;

use crate::diagnostic::{Allowance, Cause, Limit, Location, Result, Warning};
use crate::geometry::Point;
use crate::meshing::outline::{Link, Outline, Seeds, checked};
use crate::meshing::triangulate;
use crate::model::Model;
use crate::read::text::{self, without_comment};
use hashbrown::HashMap;
use nom::Parser;
use nom::bytes::complete::is_not;
use nom::character::complete::space0;
use nom::multi::many0;
use nom::sequence::preceded;
use std::path::{Path, PathBuf};

/// A line that holds more than a comment.
struct Record<'a> {
    text: &'a str,
    fields: Vec<&'a str>,
    place: Location,
}

struct Records<'a> {
    lines: std::iter::Enumerate<std::str::Lines<'a>>,
    /// The line of the last record.
    place: Location,
}

#[derive(Default)]
struct Vertices {
    index_of_number: HashMap<i64, usize>,
    have_markers: bool,
}

/// A header with the dimension 2 could be a point too, but a list of points has rows of one width.
pub(super) fn is_poly(text: &str) -> bool {
    let mut records = Records::new(text);
    let Some(header) = records.next() else {
        return false;
    };
    let numbers: Vec<u64> = header.fields.iter().map_while(|field| field.parse().ok()).collect();
    let width = |record: &Record| record.number_count();
    let Some(second) = records.next() else {
        return matches!(numbers[..], [_, 2, _, 0 | 1]);
    };
    let starts_numbering = matches!(second.whole(0, ""), Ok(0 | 1)) && width(&second) >= 3;
    match numbers[..] {
        [0, 2, _, 0 | 1] => width(&second) <= 2,
        [(3..), 2, _, 0 | 1] => true,
        [0, 2] | [0, 2, _] => {
            width(&second) <= 2 && records.next().is_some_and(|r| width(&r) > numbers.len())
        }
        [(1..), 2, ..] => starts_numbering && records.any(|record| width(&record) < 3),
        _ => false,
    }
}

pub(super) fn read(text: &str, path: Option<&Path>, allowance: Allowance) -> Result<Model> {
    let (outline, node_file) = parse(text, path, allowance)?;
    let mut model = triangulate(outline, allowance)?;
    model.files.extend(node_file);
    markers::mark_boundary(&mut model);
    Ok(model)
}

/// Also returns the `.node` file, if one was read.
fn parse(text: &str, path: Option<&Path>, allowance: Allowance) -> Result<(Outline, Option<PathBuf>)> {
    let mut outline = Outline::default();
    let mut records = Records::new(text);
    let mut vertices = read_vertices(&mut records, &mut outline)?;
    let mut node_file = None;
    if outline.vertices.is_empty() {
        let path = path.ok_or_else(|| Cause::NodeFileUnreachable.at(records.place))?;
        let path = path.with_extension("node");
        vertices = read_node_file(&path, &mut outline, allowance).map_err(|error| error.in_file(&path))?;
        node_file = Some(path);
    }
    read_segments(&mut records, &vertices, &mut outline)?;

    let mut seeds = Seeds::default();
    for _ in 0..records.optional_count("the number of holes")? {
        let record = records.expect("the last hole")?;
        seeds.holes.push((record.point()?, record.place));
    }
    for _ in 0..records.optional_count("the number of regions")? {
        let record = records.expect("the last region")?;
        let (point, place) = (record.point()?, record.place);
        match as_whole(record.real(3, "a region's number, x, y and attribute")?) {
            Some(attribute) => seeds.regions.push((point, place, attribute)),
            None => outline.warnings.push(Warning::FractionalAttribute(place)),
        }
    }
    if let Some(record) = records.next() {
        return Err(record.unexpected("the end of the file"));
    }
    outline.seeds = Some(seeds);
    Ok((outline, node_file))
}

fn read_node_file(path: &Path, outline: &mut Outline, allowance: Allowance) -> Result<Vertices> {
    let bytes = crate::read::file::load(path, allowance, Cause::NodeFile)?;
    read_vertices(&mut Records::new(&text::plain(text::decode_text(&bytes))), outline)
}

fn read_vertices(records: &mut Records, outline: &mut Outline) -> Result<Vertices> {
    let header = records.expect("the number of vertices")?;
    let count = header.count("the number of vertices")?;
    if header.whole(1, "").is_ok_and(|dimension| dimension != 2) {
        return Err(header.unexpected("the number of vertices and the dimension 2"));
    }
    let mut vertices = Vertices { have_markers: header.flag(3), ..Vertices::default() };
    for index in 0..count {
        let record = records.expect("the last vertex")?;
        let number = record.whole(0, "a vertex's number, x and y")?;
        outline.add_vertex(record.point()?, record.place)?;
        if vertices.index_of_number.insert(number, index).is_some() {
            return Err(Cause::VertexRedefined(number).at(record.place));
        }
    }
    Ok(vertices)
}

fn read_segments(records: &mut Records, vertices: &Vertices, outline: &mut Outline) -> Result<()> {
    const HEADER: &str = "the number of segments and of their markers";
    const SEGMENT: &str = "a segment's number, two vertices and any marker";
    let header = records.expect("the segments (a .node file alone has none)")?;
    if header.number_count() > 2 {
        return Err(header.unexpected(HEADER));
    }
    let has_markers = header.flag(1);
    let mut has_unused_markers = vertices.have_markers && !has_markers;
    for _ in 0..header.count(HEADER)? {
        let record = records.expect("the last segment")?;
        let end = |field| {
            let number = record.whole(field, SEGMENT)?;
            let index = vertices.index_of_number.get(&number).copied();
            index.ok_or_else(|| Cause::MissingVertex(number).at(record.place))
        };
        has_unused_markers |= !has_markers && record.number_count() > 3;
        let is_marked = has_markers && record.fields.len() > 3;
        outline.links.push(Link {
            turn: 0.0,
            is_sequel: false,
            ends: [end(1)?, end(2)?],
            marker: is_marked.then(|| record.whole(3, SEGMENT)).transpose()?,
            polygon: 0,
            place: record.place,
        });
    }
    outline.warnings.extend(has_unused_markers.then_some(Warning::UnusedMarkers));
    Ok(())
}

impl<'a> Records<'a> {
    fn new(text: &'a str) -> Self {
        Self { lines: text.lines().enumerate(), place: Location::Line(1) }
    }

    fn expect(&mut self, what: &'static str) -> Result<Record<'a>> {
        self.next().ok_or_else(|| Cause::EndsBefore(what).at(self.place))
    }

    /// The count of a section that may be left out at the end of the file.
    fn optional_count(&mut self, what: &'static str) -> Result<usize> {
        match self.next() {
            Some(record) if record.number_count() > 2 => Err(record.unexpected(what)),
            Some(record) => record.count(what),
            None => Ok(0),
        }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        let (index, text) = (self.lines.by_ref())
            .map(|(index, line)| (index, without_comment(line)))
            .find(|(_, line)| !line.is_empty())?;
        self.place = Location::Line(index + 1);
        let words = many0(preceded(space0::<_, ()>, is_not(" \t"))).parse(text);
        let fields = match words.unwrap_or_default().1[..] {
            [only] => only.split([',', ';']).collect(),
            ref words => words.iter().map(|word| word.trim_end_matches([',', ';'])).collect(),
        };
        Some(Record { text, fields, place: self.place })
    }
}

impl Record<'_> {
    /// Blanks part the fields, so a comma inside one is a decimal comma.
    fn number(&self, field: usize) -> Option<f64> {
        let field = self.fields.get(field)?;
        text::real(field).or_else(|| text::real(&field.replace(',', ".")))
    }

    /// Like Triangle, takes words after the numbers for a remark.
    fn number_count(&self) -> usize {
        (0..).map_while(|field| self.number(field)).count()
    }

    fn flag(&self, field: usize) -> bool {
        self.number(field).is_some_and(|value| value != 0.0)
    }

    fn real(&self, field: usize, what: &'static str) -> Result<f64> {
        self.number(field).ok_or_else(|| self.unexpected(what))
    }

    fn whole(&self, field: usize, what: &'static str) -> Result<i64> {
        as_whole(self.real(field, what)?).ok_or_else(|| self.unexpected(what))
    }

    fn count(&self, what: &'static str) -> Result<usize> {
        let count = u64::try_from(self.whole(0, what)?).map_err(|_| self.unexpected(what))?;
        (Limit::PolygonItems.check(count)).map_err(|cause| cause.at(self.place))
    }

    fn point(&self) -> Result<Point> {
        const POINT: &str = "a running number, x and y";
        checked([self.real(1, POINT)?, self.real(2, POINT)?]).map_err(|cause| cause.at(self.place))
    }

    fn unexpected(&self, what: &'static str) -> crate::diagnostic::ReadError {
        Cause::expected(what, self.text).at(self.place)
    }
}

fn as_whole(value: f64) -> Option<i64> {
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    (value.fract() == 0.0 && value.abs() <= EXACT).then_some(value as i64)
}
