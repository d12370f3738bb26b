//! Pixels with a palette: the form of whatever has too much detail for shapes.

use super::style::{Area, Colour, PIXELS_PER_UNIT, Point};

/// The shades of ink are few because that compresses well.
pub(super) const INK_SHADES: u8 = 15;

/// What a pixel's number means. Zero is always transparent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ramp {
    /// From the least value at 1 to the greatest at 255.
    Values,
    /// `Values` in lighter tints, on which dark lines show.
    PaleValues,
    /// The coverage by one colour, up to [`INK_SHADES`].
    Ink(Colour),
}

impl Ramp {
    pub(super) fn palette(self) -> Vec<Colour> {
        let viridis = |tint: fn(u8) -> u8| {
            let colours = (0..255).map(|k| colorous::VIRIDIS.eval_rational(k, 255));
            let colours = colours.map(|c| [tint(c.r), tint(c.g), tint(c.b), 255]);
            std::iter::once([0; 4]).chain(colours).collect()
        };
        match self {
            Self::Values => viridis(|channel| channel),
            Self::PaleValues => viridis(|channel| channel + (255 - channel) / 3),
            Self::Ink([r, g, b, opacity]) => {
                let faded = |shade| u16::from(opacity) * u16::from(shade) / u16::from(INK_SHADES);
                (0..=INK_SHADES).map(|shade| [r, g, b, faded(shade) as u8]).collect()
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Image {
    pub(super) area: Area,
    pub(super) ramp: Ramp,
    pub(super) columns: usize,
    /// Row by row, from the top.
    pub(super) pixels: Vec<u8>,
}

impl Image {
    /// Transparent, at full resolution.
    pub(super) fn blank(area: Area, ramp: Ramp) -> Self {
        let [columns, rows] = area.size.map(|size| (size * PIXELS_PER_UNIT) as usize);
        Self { area, ramp, columns, pixels: vec![0; columns * rows] }
    }

    pub(super) fn rows(&self) -> usize {
        self.pixels.len() / self.columns
    }

    /// A point of the scene, at full resolution, with pixels' centres at whole numbers.
    pub(super) fn locate(&self, point: Point) -> Point {
        [0, 1].map(|k| (point[k] - self.area.corner[k]) * PIXELS_PER_UNIT - 0.5)
    }

    /// The same picture at half the resolution.
    pub(super) fn halved(&self) -> Self {
        let mut pixels = Vec::new();
        for rows in self.pixels.chunks(2 * self.columns) {
            for left in (0..self.columns).step_by(2) {
                let block = rows.chunks(self.columns).flat_map(|row| row[left..].iter().take(2));
                // No ink is a shade to average, but no value is not.
                let counted = block.filter(|&&pixel| pixel != 0 || matches!(self.ramp, Ramp::Ink(_)));
                let (sum, count) =
                    counted.fold((0, 0), |(sum, count), &pixel| (sum + u32::from(pixel), count + 1));
                pixels.push(((sum + count / 2) / count.max(1)) as u8);
            }
        }
        Self { columns: self.columns.div_ceil(2), pixels, ..*self }
    }
}
