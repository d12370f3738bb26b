//! Writes a scene as SVG that needs no other file or font.

use super::font::{Text, glyph_outline};
use super::image::Image;
use super::png::encode_image;
use super::scene::{Item, Pen, Scene};
use super::style::{Colour, DASH, Point};
use crate::write::text::xml_escaped;
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use std::collections::BTreeSet;
use std::io;
use tiny_skia::{PathSegment, Transform};

/// For all of a picture's images together, before base64.
const MAX_IMAGE_BYTES: usize = 240_000;
/// Lines are written in whole steps, which is shorter than decimals.
const STEPS_PER_UNIT: f32 = 20.0;

pub(super) fn render(scene: &Scene) -> io::Result<String> {
    let ([width, height], top) = (scene.size, 0.0 - scene.rise);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{width}\" height=\"{height}\" viewBox=\"0 {top} {width} {height}\" fill=\"none\" \
         stroke-linecap=\"round\" stroke-linejoin=\"round\">\n<title>{}</title>\n\
         <rect y=\"{top}\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n",
        xml_escaped(&scene.title)
    );
    let mut images = encode_images(scene)?.into_iter();
    let mut characters = BTreeSet::new();
    for item in &scene.items {
        svg += &match item {
            Item::Lines(lines, pen) => lines_element(lines, *pen),
            Item::Image(image) => image_element(image, &images.next().unwrap_or_default()),
            Item::Text(text) => {
                characters.extend(text.content.chars());
                text_element(text)
            }
        };
    }
    let glyphs: String = characters.into_iter().map(glyph_element).collect();
    Ok(format!("{svg}<defs>\n{glyphs}</defs>\n</svg>\n"))
}

/// Halves the resolution of the largest until they fit.
fn encode_images(scene: &Scene) -> io::Result<Vec<Vec<u8>>> {
    let mut images = Vec::new();
    for item in &scene.items {
        if let Item::Image(image) = item {
            images.push((image.clone(), encode_image(image)?));
        }
    }
    while images.iter().map(|(_, png)| png.len()).sum::<usize>() > MAX_IMAGE_BYTES
        && let Some((image, png)) = images.iter_mut().max_by_key(|(_, png)| png.len())
    {
        *image = image.halved();
        *png = encode_image(image)?;
    }
    Ok(images.into_iter().map(|(_, png)| png).collect())
}

fn image_element(image: &Image, png: &[u8]) -> String {
    let ([x, y], [width, height]) = (image.area.corner, image.area.size);
    format!(
        "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" \
         preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,{}\"/>\n",
        BASE64.encode(png)
    )
}

fn lines_element(lines: &[Vec<Point>], pen: Pen) -> String {
    let mut data = String::new();
    for line in lines {
        let mut previous = [0, 0];
        for (index, point) in line.iter().enumerate() {
            let [x, y] = point.map(|coordinate| (coordinate * STEPS_PER_UNIT).round() as i32);
            let command = if index == 0 { 'M' } else { 'l' };
            data += &format!("{command}{} {}", x - previous[0], y - previous[1]);
            previous = [x, y];
        }
    }
    let dashes =
        if pen.dashed { format!(" stroke-dasharray=\"{}\"", DASH * STEPS_PER_UNIT) } else { String::new() };
    format!(
        "<path transform=\"scale({})\" {} stroke-width=\"{:.0}\"{dashes} d=\"{}\"/>\n",
        STEPS_PER_UNIT.recip(),
        paint("stroke", pen.colour),
        pen.width * STEPS_PER_UNIT,
        data.replace(" -", "-"),
    )
}

fn text_element(text: &Text) -> String {
    let Transform { sx, ky, kx, sy, tx, ty } = text.transform();
    let glyphs: String = text
        .characters()
        .map(|(c, x)| format!("<use xlink:href=\"#g{:x}\" x=\"{x}\"/>", u32::from(c)))
        .collect();
    format!(
        "<g aria-label=\"{}\" {} transform=\"matrix({sx} {ky} {kx} {sy} {tx:.2} {ty:.2})\">\
         {glyphs}</g>\n",
        xml_escaped(&text.content),
        paint("fill", text.colour),
    )
}

fn glyph_element(character: char) -> String {
    let outline = glyph_outline(character);
    let segments = outline.iter().flat_map(|path| path.segments());
    let data: String = segments
        .map(|segment| match segment {
            PathSegment::MoveTo(p) => format!("M{} {}", p.x, p.y),
            PathSegment::LineTo(p) => format!("L{} {}", p.x, p.y),
            PathSegment::QuadTo(a, p) => format!("Q{} {} {} {}", a.x, a.y, p.x, p.y),
            PathSegment::CubicTo(a, b, p) => {
                format!("C{} {} {} {} {} {}", a.x, a.y, b.x, b.y, p.x, p.y)
            }
            PathSegment::Close => "Z".to_owned(),
        })
        .collect();
    format!("<path id=\"g{:x}\" d=\"{data}\"/>\n", u32::from(character))
}

fn paint(property: &str, [r, g, b, opacity]: Colour) -> String {
    let colour = format!("{property}=\"#{r:02x}{g:02x}{b:02x}\"");
    match opacity {
        255 => colour,
        _ => format!("{colour} {property}-opacity=\"{:.2}\"", f32::from(opacity) / 255.0),
    }
}
