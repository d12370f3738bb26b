//! What a picture holds, in units of CSS pixels from its top left corner.

use super::font::Text;
use super::image::Image;
use super::style::{Colour, INK, MARGIN, Point, TITLE_SIZE, WHITE};

const TITLE_LEADING: f32 = 22.0;

/// Its ends and joins are round.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pen {
    pub(super) colour: Colour,
    pub(super) width: f32,
    pub(super) dashed: bool,
}

impl Pen {
    pub(super) const fn solid(colour: Colour, width: f32) -> Self {
        Self { colour, width, dashed: false }
    }
}

pub(super) enum Item {
    Lines(Vec<Vec<Point>>, Pen),
    Text(Text),
    Image(Image),
}

/// Items on a white ground, from back to front.
pub(super) struct Scene {
    pub(super) title: String,
    /// A title of several lines reaches so far above the origin. The size includes that.
    pub(super) rise: f32,
    pub(super) size: [f32; 2],
    pub(super) items: Vec<Item>,
}

impl Scene {
    /// An empty scene with its title drawn from `left`.
    pub(super) fn new(size: [f32; 2], title: &str, left: f32) -> Self {
        let lines = Text::new(title, TITLE_SIZE, INK).wrapped(size[0] - left - MARGIN);
        let rise = TITLE_LEADING * lines.len().saturating_sub(1) as f32;
        let line = |(index, line): (usize, Text)| {
            Item::Text(line.starting_at([left, MARGIN + 6.0 - rise + TITLE_LEADING * index as f32]))
        };
        Self {
            title: title.to_owned(),
            rise,
            size: [size[0], size[1] + rise].map(f32::ceil),
            items: lines.into_iter().enumerate().map(line).collect(),
        }
    }

    pub(super) fn text(&mut self, text: Text) {
        self.items.push(Item::Text(text));
    }

    pub(super) fn line(&mut self, points: impl Into<Vec<Point>>, pen: Pen) {
        self.items.push(Item::Lines(vec![points.into()], pen));
    }

    /// Discs with a white rim, so that they show on any ground.
    pub(super) fn dots(&mut self, centres: &[Point], colour: Colour, diameter: f32) {
        // Not every viewer draws the ends of a line with no length.
        let stubs = Vec::from_iter(centres.iter().map(|&[x, y]| vec![[x - 0.05, y], [x + 0.05, y]]));
        self.items.push(Item::Lines(stubs.clone(), Pen::solid(WHITE, 1.4 * diameter)));
        self.items.push(Item::Lines(stubs, Pen::solid(colour, diameter)));
    }
}
