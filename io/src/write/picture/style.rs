//! Places, colours and sizes, in units of CSS pixels from the top left corner.

/// The resolution of PNG files and of images, which suits dense screens and print.
pub(super) const PIXELS_PER_UNIT: f32 = 2.0;

pub(super) type Point = [f32; 2];
/// Red, green, blue and opacity.
pub(super) type Colour = [u8; 4];

pub(super) const WHITE: Colour = [255; 4];
pub(super) const INK: Colour = [0x1f, 0x24, 0x2e, 255];
pub(super) const GREY: Colour = [0x5f, 0x67, 0x73, 255];
pub(super) const PALE: Colour = [0xe6, 0xe9, 0xed, 255];

pub(super) const TITLE_SIZE: f32 = 17.0;
pub(super) const LABEL_SIZE: f32 = 13.0;
pub(super) const SMALL_SIZE: f32 = 11.5;
pub(super) const MARGIN: f32 = 22.0;

/// The length of a dash and of a gap.
pub(super) const DASH: f32 = 4.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Area {
    pub(super) corner: Point,
    pub(super) size: [f32; 2],
}

impl Area {
    /// The point that lies these fractions across and down.
    pub(super) fn at(self, fractions: [f32; 2]) -> Point {
        [0, 1].map(|k| self.corner[k] + fractions[k] * self.size[k])
    }

    pub(super) fn border(self) -> Vec<Point> {
        Vec::from([[0., 0.], [1., 0.], [1., 1.], [0., 1.], [0., 0.]].map(|corner| self.at(corner)))
    }
}
