//! Text as glyph outlines from an embedded font, so that pictures look the same everywhere.

use super::style::{Colour, Point};
use crate::diagnostic::printable;
use std::sync::LazyLock;
use tiny_skia::{Path, PathBuilder, Transform};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

/// Half the height of a digit, as a fraction of the text's size.
const HALF_HEIGHT: f32 = 0.365;

static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is valid"));

/// One line of text. It is placed by the middle of its height.
pub(super) struct Text {
    pub(super) content: String,
    pub(super) colour: Colour,
    size: f32,
    placement: Transform,
}

impl Text {
    pub(super) fn new(content: &str, size: f32, colour: Colour) -> Self {
        Self { content: printable(content), colour, size, placement: Transform::identity() }
    }

    pub(super) fn width(&self) -> f32 {
        self.content.chars().map(advance).sum::<f32>() * self.scale()
    }

    /// Cuts it short, with an ellipsis, if it is wider than `width`.
    pub(super) fn within(mut self, width: f32) -> Self {
        if self.width() > width {
            let mut room = width / self.scale() - advance('…');
            let fitting = self.content.chars().take_while(|&c| {
                room -= advance(c);
                room >= 0.0
            });
            self.content = fitting.chain(['…']).collect();
        }
        self
    }

    /// As lines no wider than `width`, broken at spaces where it has any.
    pub(super) fn wrapped(self, width: f32) -> Vec<Self> {
        let (mut lines, mut rest) = (Vec::new(), self.content.as_str());
        while !rest.is_empty() {
            let mut room = width / self.scale();
            let overflow = rest.char_indices().find(|&(at, c)| {
                room -= advance(c);
                room < 0.0 && at > 0
            });
            let end = overflow.map_or(rest.len(), |(at, _)| {
                rest[..at].rfind(' ').filter(|&space| 2 * space > at).unwrap_or(at)
            });
            lines.push(Self { content: rest[..end].to_owned(), ..self });
            rest = rest[end..].trim_start();
        }
        lines
    }

    pub(super) fn starting_at(self, [x, y]: Point) -> Self {
        Self { placement: Transform::from_translate(x, y), ..self }
    }

    pub(super) fn centred_at(self, [x, y]: Point) -> Self {
        let start = x - self.width() / 2.0;
        self.starting_at([start, y])
    }

    pub(super) fn ending_at(self, [x, y]: Point) -> Self {
        let start = x - self.width();
        self.starting_at([start, y])
    }

    /// Centred, and reading upwards.
    pub(super) fn upright_at(self, [x, y]: Point) -> Self {
        let placement = Transform::from_row(0.0, -1.0, 1.0, 0.0, x, y + self.width() / 2.0);
        Self { placement, ..self }
    }

    /// From the font's units to the scene's.
    pub(super) fn transform(&self) -> Transform {
        let baseline = self.placement.pre_translate(0.0, HALF_HEIGHT * self.size);
        baseline.pre_scale(self.scale(), -self.scale())
    }

    /// Each character with its distance from the start, in the font's units.
    pub(super) fn characters(&self) -> impl Iterator<Item = (char, f32)> {
        self.content.chars().scan(0.0, |next, c| Some((c, std::mem::replace(next, *next + advance(c)))))
    }

    fn scale(&self) -> f32 {
        self.size / f32::from(FACE.units_per_em())
    }
}

/// In the font's units; `None` for a space.
pub(super) fn glyph_outline(character: char) -> Option<Path> {
    let mut tracer = Tracer(PathBuilder::new());
    FACE.outline_glyph(glyph(character), &mut tracer)?;
    tracer.0.finish()
}

/// A character that the font lacks gets its empty box.
fn glyph(character: char) -> GlyphId {
    FACE.glyph_index(character).unwrap_or_default()
}

fn advance(character: char) -> f32 {
    FACE.glyph_hor_advance(glyph(character)).map_or(0.0, f32::from)
}

struct Tracer(PathBuilder);

impl OutlineBuilder for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
