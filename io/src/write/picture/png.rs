//! Paints a scene with tiny-skia, and encodes PNG.

use super::font::{Text, glyph_outline};
use super::image::Image;
use super::scene::{Item, Pen, Scene};
use super::style::{Colour, DASH, PIXELS_PER_UNIT, Point};
use std::io::{self, ErrorKind};
use tiny_skia::{
    Color, ColorU8, FillRule, IntSize, LineCap, LineJoin, Paint, PathBuilder, Pixmap, PixmapPaint, Stroke,
    StrokeDash, Transform,
};

pub(super) fn render(scene: &Scene) -> io::Result<Vec<u8>> {
    let [width, height] = scene.size.map(|size| (size * PIXELS_PER_UNIT) as u32);
    let mut canvas = Pixmap::new(width, height).ok_or(ErrorKind::InvalidInput)?;
    canvas.fill(Color::WHITE);
    let zoom = Transform::from_scale(PIXELS_PER_UNIT, PIXELS_PER_UNIT).pre_translate(0.0, scene.rise);
    for item in &scene.items {
        // tiny-skia has no empty shapes, and for those there is nothing to paint.
        let _painted = match item {
            Item::Lines(lines, pen) => paint_lines(&mut canvas, zoom, lines, *pen),
            Item::Text(text) => paint_text(&mut canvas, zoom, text),
            Item::Image(image) => paint_image(&mut canvas, zoom, image),
        };
    }
    let opaque = canvas.pixels().iter().flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]);
    encode([width, height], &Vec::from_iter(opaque), None)
}

/// An image alone, with its palette.
pub(super) fn encode_image(image: &Image) -> io::Result<Vec<u8>> {
    let size = [image.columns as u32, image.rows() as u32];
    encode(size, &image.pixels, Some(&image.ramp.palette()))
}

fn encode([width, height]: [u32; 2], data: &[u8], palette: Option<&[Colour]>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    if let Some(palette) = palette {
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(Vec::from_iter(palette.iter().flat_map(|&[r, g, b, _]| [r, g, b])));
        encoder.set_trns(Vec::from_iter(palette.iter().map(|colour| colour[3])));
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(data)?;
    writer.finish()?;
    Ok(bytes)
}

fn paint_lines(canvas: &mut Pixmap, zoom: Transform, lines: &[Vec<Point>], pen: Pen) -> Option<()> {
    let mut path = PathBuilder::new();
    for (&[x, y], rest) in lines.iter().filter_map(|line| line.split_first()) {
        path.move_to(x, y);
        rest.iter().for_each(|&[x, y]| path.line_to(x, y));
    }
    let stroke = Stroke {
        width: pen.width,
        line_cap: LineCap::Round,
        line_join: LineJoin::Round,
        dash: StrokeDash::new(vec![DASH; 2], 0.0).filter(|_| pen.dashed),
        ..Stroke::default()
    };
    canvas.stroke_path(&path.finish()?, &paint(pen.colour), &stroke, zoom, None);
    Some(())
}

fn paint_text(canvas: &mut Pixmap, zoom: Transform, text: &Text) -> Option<()> {
    let mut path = PathBuilder::new();
    for (character, x) in text.characters() {
        if let Some(glyph) = glyph_outline(character) {
            path.push_path(&glyph.transform(Transform::from_translate(x, 0.0))?);
        }
    }
    let transform = zoom.pre_concat(text.transform());
    canvas.fill_path(&path.finish()?, &paint(text.colour), FillRule::Winding, transform, None);
    Some(())
}

fn paint_image(canvas: &mut Pixmap, zoom: Transform, image: &Image) -> Option<()> {
    let palette = Vec::from_iter(image.ramp.palette().into_iter().map(|[r, g, b, a]| {
        let colour = ColorU8::from_rgba(r, g, b, a).premultiply();
        [colour.red(), colour.green(), colour.blue(), a]
    }));
    let data = image.pixels.iter().flat_map(|&pixel| palette[usize::from(pixel)]).collect();
    let pixmap = Pixmap::from_vec(data, IntSize::from_wh(image.columns as u32, image.rows() as u32)?)?;
    let ([x, y], [width, height]) = (image.area.corner, image.area.size);
    let transform =
        zoom.pre_translate(x, y).pre_scale(width / image.columns as f32, height / image.rows() as f32);
    canvas.draw_pixmap(0, 0, pixmap.as_ref(), &PixmapPaint::default(), transform, None);
    Some(())
}

fn paint([r, g, b, a]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, a);
    paint
}
