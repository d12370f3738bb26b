//! The picture of a domain: its solution, its mesh or both.

use super::PictureFormat;
use super::axis::{AXIS_PEN, Axis, Side};
use super::field::{Field, ValueRange, shade};
use super::font::Text;
use super::image::{Image, Ramp};
use super::lines::Layer;
use super::outline::Outline;
use super::scene::{Item, Pen, Scene};
use super::style::{Area, Colour, GREY, INK, MARGIN, SMALL_SIZE};
use super::ticks::{Tick, concise, decade};
use super::view::View;
use crate::model::Model;
use crate::write::Sampled;
use std::collections::HashSet;
use std::io::{self, Write};

const CONTOUR_PEN: Pen = Pen::solid([255, 255, 255, 140], 0.7);
const MESH_PEN: Pen = Pen::solid([0x14, 0x18, 0x22, 190], 0.5);
const INTERFACE_PEN: Pen = Pen::solid(INK, 1.2);
/// Makes an interface show on the dark end of the colour map.
const HALO_PEN: Pen = Pen::solid([255, 255, 255, 170], 2.6);
const BOUNDARY_PEN: Pen = Pen::solid(INK, 1.4);
const MARK_COLOUR: Colour = [0xe5, 0x38, 0x3b, 255];
const MARK_DIAMETER: f32 = 7.5;
const MAX_MARKS: usize = 1000;

/// The height of the title and the caption.
const HEADER: f32 = 70.0;
const BAR_THICKNESS: f32 = 14.0;
const BAR_GAP: f32 = 20.0;
/// A lower frame has its colour bar beneath it.
const MIN_BAR_LENGTH: f32 = 300.0;
const MIN_WIDTH: f32 = 520.0;

pub(crate) struct DomainPicture<'a, S> {
    pub(crate) title: &'a str,
    /// Drawn in colour, with contours unless there is a mesh over it.
    pub(crate) solution: Option<&'a S>,
    /// The level whose edges are drawn.
    pub(crate) mesh: Option<&'a S>,
    /// The vertices to mark, in the model's plane.
    pub(crate) graded: &'a [[f64; 2]],
}

impl<S: Sampled> DomainPicture<'_, S> {
    pub(crate) fn write(&self, model: &Model, format: PictureFormat, out: impl Write) -> io::Result<()> {
        format.write(&self.scene(model), out)
    }

    pub(super) fn scene(&self, model: &Model) -> Scene {
        let mut view = View::of(&model.span());
        let axes = [(0, Side::Bottom, "x"), (1, Side::Left, "y")]
            .map(|(k, side, name)| Axis::linear(side, name, view.range(k), view.frame.size[k]));
        view.frame.corner = [MARGIN + axes[1].depth(), HEADER];
        let frame = view.frame;
        let [right, bottom] = frame.at([1.0, 1.0]);
        let axes_end = [right + axes[0].label_width() / 2.0, bottom + axes[0].depth()];

        let range = self.solution.map(ValueRange::of);
        let bar = range.map(|range| ColourBar::beside(frame, axes_end[1], range));
        let bar_end = bar.as_ref().map_or(axes_end, ColourBar::end);
        let [width, height] = [0, 1].map(|k| axes_end[k].max(bar_end[k]) + MARGIN);
        let caption = Text::new(&self.caption(range, &view), SMALL_SIZE, GREY);
        let legend = self.legend();
        let legend_width = legend.as_ref().map_or(0.0, |text| text.width() + 34.0);
        let width = width.max(MIN_WIDTH).max(frame.corner[0] + caption.width() + legend_width + MARGIN);

        let mut scene = Scene::new([width, height], self.title, frame.corner[0]);
        let caption_y = HEADER - 19.0;
        if let Some(legend) = legend {
            let end = right.max(frame.corner[0] + caption.width() + legend_width);
            scene.dots(&[[end - legend.width() - 10.0, caption_y]], MARK_COLOUR, MARK_DIAMETER);
            scene.text(legend.ending_at([end, caption_y]));
        }
        scene.text(caption.starting_at([frame.corner[0], caption_y]));
        scene.line(frame.border(), AXIS_PEN);
        axes.iter().for_each(|axis| axis.draw(frame, &mut scene));

        if let Some((solution, bar)) = self.solution.zip(bar) {
            let field = Field::new(solution, bar.range, &view);
            let ramp = if self.mesh.is_some() { Ramp::PaleValues } else { Ramp::Values };
            bar.draw(ramp, &mut scene);
            scene.items.push(field.colours(ramp));
            scene.items.extend(self.mesh.is_none().then(|| field.contours(CONTOUR_PEN)));
        }
        scene.items.extend(self.mesh.map(|mesh| mesh_edges(mesh, &view)));
        draw_outline(model, &view, &mut scene);
        draw_marks(self.graded, &view, &mut scene);
        scene
    }

    fn caption(&self, range: Option<ValueRange>, view: &View) -> String {
        let mut parts = Vec::from_iter(range.map(describe));
        parts.extend(self.mesh.map(|mesh| format!("mesh of {} triangles", mesh.cell_count())));
        for (name, factor) in ["x", "y"].into_iter().zip(view.stretch) {
            if factor > 1.0 {
                parts.push(format!("{name} stretched {} times", concise(factor, 1)));
            }
        }
        parts.join("  ·  ")
    }

    fn legend(&self) -> Option<Text> {
        let label = match self.graded.len() {
            0 => return None,
            1 => "graded vertex".to_owned(),
            count => format!("{count} graded vertices"),
        };
        Some(Text::new(&label, SMALL_SIZE, GREY))
    }
}

fn describe(range: ValueRange) -> String {
    let [low, high] = range.0;
    if !range.varies() {
        return format!("u = {} everywhere", concise(low, 6));
    }
    // Enough digits to tell the ends apart, as with 293.15 and 293.16.
    let digits = 4 + (decade(low.abs().max(high.abs())) - decade(high - low)).max(0) as usize;
    format!("u from {} to {}", concise(low, digits), concise(high, digits))
}

struct ColourBar {
    area: Area,
    axis: Axis,
    range: ValueRange,
}

impl ColourBar {
    fn beside(frame: Area, below_axis: f32, range: ValueRange) -> Self {
        let [width, height] = frame.size;
        let (side, length, corner, size) = if height >= MIN_BAR_LENGTH {
            let [right, top] = frame.at([1.0, 0.0]);
            (Side::Right, height, [right + BAR_GAP, top], [BAR_THICKNESS, height])
        } else {
            let corner = [frame.corner[0], below_axis + BAR_GAP / 2.0];
            (Side::Bottom, width, corner, [width, BAR_THICKNESS])
        };
        let axis = if range.varies() {
            Axis::linear(side, "u", range.0, length)
        } else {
            let ticks = vec![Tick { value: 0.5, label: concise(range.0[0], 6) }];
            Axis { side, name: "u".to_owned(), range: [0.0, 1.0], ticks }
        };
        Self { area: Area { corner, size }, axis, range }
    }

    /// The bottom right corner of all that it draws.
    fn end(&self) -> [f32; 2] {
        let [right, bottom] = self.area.at([1.0, 1.0]);
        match self.axis.side {
            Side::Bottom => [right + self.axis.label_width() / 2.0, bottom + self.axis.depth()],
            Side::Left | Side::Right => [right + self.axis.depth(), bottom],
        }
    }

    fn draw(&self, ramp: Ramp, scene: &mut Scene) {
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

fn mesh_edges(mesh: &impl Sampled, view: &View) -> Item {
    let mut places = Vec::with_capacity(mesh.node_count());
    mesh.for_each_node(|position, _| places.push(view.place(position)));
    let mut layer = Layer::new(view.frame, MESH_PEN);
    mesh.for_each_cell(|[a, b, c], _| {
        // An inner edge comes once in each direction, and the outline covers the others.
        for edge in [[a, b], [b, c], [c, a]].into_iter().filter(|[from, to]| from < to) {
            layer.add(edge.map(|node| places[node as usize]));
        }
    });
    layer.finish()
}

fn draw_outline(model: &Model, view: &View, scene: &mut Scene) {
    let Outline { boundary, interfaces } = Outline::of(model);
    let [interfaces, boundary] =
        [(interfaces, INTERFACE_PEN), (boundary, BOUNDARY_PEN)].map(|(edges, pen)| {
            let mut layer = Layer::new(view.frame, pen);
            for edge in edges {
                for step in model.segment(edge).polyline().windows(2) {
                    layer.add([step[0], step[1]].map(|point| view.place(point)));
                }
            }
            layer.finish()
        });
    if let Item::Lines(lines, _) = &interfaces {
        scene.items.push(Item::Lines(lines.clone(), HALO_PEN));
    }
    scene.items.extend([interfaces, boundary]);
}

/// Many marks are drawn smaller, and thinned out where they crowd.
fn draw_marks(vertices: &[[f64; 2]], view: &View, scene: &mut Scene) {
    let mut marks = Vec::from_iter(vertices.iter().map(|&vertex| view.place(vertex)));
    let mut spacing = 1.0;
    while marks.len() > MAX_MARKS {
        let mut taken = HashSet::new();
        marks.retain(|mark| taken.insert(mark.map(|coordinate| (coordinate / spacing) as i32)));
        spacing *= 2.0;
    }
    let diameter = if marks.len() > 40 { MARK_DIAMETER / 2.0 } else { MARK_DIAMETER };
    scene.dots(&marks, MARK_COLOUR, diameter);
}
