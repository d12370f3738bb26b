//! The scale of a picture's colours.

use super::axis::{AXIS_PEN, Axis, Side};
use super::field::{ValueRange, shade};
use super::image::{Image, Ramp};
use super::scene::{Item, Scene};
use super::style::Area;
use super::ticks::{Tick, concise};

const BAR_THICKNESS: f32 = 14.0;
const BAR_GAP: f32 = 20.0;
/// A lower frame has its colour bar beneath it.
const MIN_BAR_LENGTH: f32 = 300.0;

pub(super) struct ColourBar {
    area: Area,
    axis: Axis,
    pub(super) range: ValueRange,
}

impl ColourBar {
    pub(super) fn beside(frame: Area, below_axis: f32, name: &str, range: ValueRange) -> Self {
        let [width, height] = frame.size;
        let (side, length, corner, size) = if height >= MIN_BAR_LENGTH {
            let [right, top] = frame.at([1.0, 0.0]);
            (Side::Right, height, [right + BAR_GAP, top], [BAR_THICKNESS, height])
        } else {
            let corner = [frame.corner[0], below_axis + BAR_GAP / 2.0];
            (Side::Bottom, width, corner, [width, BAR_THICKNESS])
        };
        let axis = if range.varies() {
            Axis::linear(side, name, range.0, length)
        } else {
            let ticks = vec![Tick { value: 0.5, label: concise(range.0[0], 6) }];
            Axis { side, name: name.to_owned(), range: [0.0, 1.0], ticks }
        };
        Self { area: Area { corner, size }, axis, range }
    }

    /// The bottom right corner of all that it draws.
    pub(super) fn end(&self) -> [f32; 2] {
        let [right, bottom] = self.area.at([1.0, 1.0]);
        match self.axis.side {
            Side::Bottom => [right + self.axis.label_width() / 2.0, bottom + self.axis.depth()],
            Side::Left | Side::Right => [right + self.axis.depth(), bottom],
        }
    }

    pub(super) fn draw(&self, ramp: Ramp, scene: &mut Scene) {
        let mut pixels = if self.range.varies() { Vec::from_iter(1..=255) } else { vec![shade(0.5)] };
        let columns = if self.axis.side == Side::Bottom {
            pixels.len()
        } else {
            pixels.reverse();
            1
        };
        scene.items.push(Item::Image(Image { area: self.area, ramp, columns, pixels }));
        scene.line(self.area.border(), AXIS_PEN);
        self.axis.draw(self.area, scene);
    }
}
