//! Tick marks, labels and a name along one side of an area.

use super::font::Text;
use super::scene::{Item, Pen, Scene};
use super::style::{Area, GREY, INK, LABEL_SIZE, SMALL_SIZE};
use super::ticks::{self, Tick};

pub(super) const AXIS_PEN: Pen = Pen::solid([0x9a, 0xa1, 0xab, 255], 1.0);
const TICK_LENGTH: f32 = 4.0;
/// From the area to the labels.
const LABEL_GAP: f32 = 8.0;
/// The room for an axis's name.
const NAME_DEPTH: f32 = 24.0;
/// The least distance between ticks.
const SPACING: f32 = 48.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Bottom,
    Left,
    Right,
}

pub(super) struct Axis {
    pub(super) side: Side,
    pub(super) name: String,
    /// The values at the area's ends, left or bottom first.
    pub(super) range: [f64; 2],
    pub(super) ticks: Vec<Tick>,
}

impl Axis {
    /// With as many round values as fit in `length`.
    pub(super) fn linear(side: Side, name: &str, range: [f64; 2], length: f32) -> Self {
        let with_spacing = |spacing: f32| Self {
            side,
            name: name.to_owned(),
            range,
            ticks: ticks::linear(range, (length / spacing).max(2.5)),
        };
        let axis = with_spacing(SPACING);
        match side {
            Side::Bottom => with_spacing(SPACING.max(axis.label_width() + 2.0 * LABEL_GAP)),
            Side::Left | Side::Right => axis,
        }
    }

    /// `range` is in logarithms to base ten.
    pub(super) fn logarithmic(side: Side, name: &str, range: [f64; 2], length: f32) -> Self {
        let ticks = ticks::decades(range, 1.3 * length / SPACING);
        Self { side, name: name.to_owned(), range, ticks }
    }

    pub(super) fn label_width(&self) -> f32 {
        self.ticks.iter().map(|tick| label(tick).width()).fold(0.0, f32::max)
    }

    /// How far it reaches from the area, in whole units.
    pub(super) fn depth(&self) -> f32 {
        let labels = if self.side == Side::Bottom { SMALL_SIZE } else { self.label_width() };
        (LABEL_GAP + labels + NAME_DEPTH).ceil()
    }

    /// The scene's coordinate, along this axis, of a value.
    pub(super) fn place(&self, area: Area, value: f64) -> f32 {
        let fraction = ((value - self.range[0]) / (self.range[1] - self.range[0])) as f32;
        let [x, y] = area.at([fraction, 1.0 - fraction]);
        if self.side == Side::Bottom { x } else { y }
    }

    pub(super) fn draw(&self, area: Area, scene: &mut Scene) {
        let ([left, _], [right, bottom]) = (area.corner, area.at([1.0, 1.0]));
        let outside = |along: f32, distance: f32| match self.side {
            Side::Bottom => [along, bottom + distance],
            Side::Left => [left - distance, along],
            Side::Right => [right + distance, along],
        };
        let mut marks = Vec::new();
        for tick in &self.ticks {
            let along = self.place(area, tick.value);
            marks.push(vec![outside(along, 0.0), outside(along, TICK_LENGTH)]);
            scene.text(match self.side {
                Side::Bottom => label(tick).centred_at(outside(along, LABEL_GAP + SMALL_SIZE / 2.0)),
                Side::Left => label(tick).ending_at(outside(along, LABEL_GAP)),
                Side::Right => label(tick).starting_at(outside(along, LABEL_GAP)),
            });
        }
        scene.items.push(Item::Lines(marks, AXIS_PEN));

        let middle = self.place(area, self.range[0].midpoint(self.range[1]));
        let position = outside(middle, self.depth() - NAME_DEPTH / 3.0);
        let name = Text::new(&self.name, LABEL_SIZE, INK);
        scene.text(if self.side == Side::Bottom || self.name.len() == 1 {
            name.centred_at(position)
        } else {
            name.upright_at(position)
        });
    }
}

fn label(tick: &Tick) -> Text {
    Text::new(&tick.label, SMALL_SIZE, GREY)
}
