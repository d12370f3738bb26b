//! The picture of a domain: its solution, and perhaps its mesh.

use super::axis::{AXIS_PEN, Axis, Side};
use super::colour_bar::ColourBar;
use super::field::{Field, ValueRange};
use super::flow::Flow;
use super::font::Text;
use super::image::Ramp;
use super::lines::Layer;
use super::outline::Outline;
use super::samples::Samples;
use super::scene::{Item, Pen, Scene};
use super::style::{GREY, INK, MARGIN, Point, SMALL_SIZE};
use super::ticks::{concise, decade};
use super::view::View;
use crate::geometry::{self, corners, sides};
use crate::model::{Model, Walls};
use crate::write::presentation::Show;
use std::collections::HashSet;
use std::f32::consts::TAU;

const CONTOUR_PEN: Pen = Pen::solid([255, 255, 255, 140], 0.7);
const FLUX_PEN: Pen = Pen::solid([0xff, 0x9a, 0x4d, 200], 0.7);
const MESH_PEN: Pen = Pen::solid([0x14, 0x18, 0x22, 190], 0.5);
const INTERFACE_PEN: Pen = Pen::solid(INK, 1.2);
/// Makes an interface show on the dark end of the colour map.
const HALO_PEN: Pen = Pen::solid([255, 255, 255, 170], 2.6);
const BOUNDARY_PEN: Pen = Pen::solid(INK, 1.4);
const MARK_PEN: Pen = Pen::solid([0xe5, 0x38, 0x3b, 255], 1.2);
const MARK_RADIUS: f32 = 4.5;
const MAX_MARKS: usize = 1000;

/// The height of the title and of the caption's first line, and that of each further line.
const HEADER: f32 = 70.0;
const LEADING: f32 = 17.0;
const MIN_WIDTH: f32 = 520.0;
/// Between the domain and its frame.
const PADDING: f64 = 14.0;

pub(super) struct DomainPicture<'a> {
    pub(super) title: &'a str,
    pub(super) model: &'a Model,
    /// Drawn in colour, with contours and the flow unless there is a mesh over it.
    pub(super) solution: Samples,
    pub(super) show: Show,
    pub(super) flow: Option<Flow<'a>>,
    /// The level whose edges are drawn.
    pub(super) mesh: Option<Samples>,
    /// The vertices to mark, in the model's plane.
    pub(super) graded: &'a [geometry::Point],
    pub(super) window: Option<[geometry::Point; 2]>,
}

impl DomainPicture<'_> {
    pub(super) fn scene(mut self) -> Scene {
        let (span, varies) = (self.model.span(), ValueRange::new(self.solution.range()).varies());
        let focus =
            (self.window.is_none() && varies).then(|| self.solution.focus(span, self.graded)).flatten();
        let mut view = self
            .window
            .map_or_else(|| View::of(&focus.unwrap_or(span), PADDING), |window| View::of(&window, 0.0));
        self.solution.crop(view.window());
        let range = ValueRange::new(self.solution.range());
        let (name, scale, scale_remark) = self.scale(range);
        let has_net = self.mesh.is_none() && range.varies();
        self.flow.take_if(|_| !has_net);

        let axes = [(0, Side::Bottom, "x"), (1, Side::Left, "y")]
            .map(|(k, side, name)| Axis::linear(side, name, view.range(k), view.frame.size[k]));
        let mut captions = vec![self.caption(range, scale_remark, &view)];
        captions.extend(
            focus.map(|_| format!("the part that the field fills; the model spans {}", spanned(span))),
        );
        let header = HEADER + LEADING * (captions.len() - 1) as f32;
        view.frame.corner = [MARGIN + axes[1].depth(), header];
        let (frame, legend) = (view.frame, self.legend());
        let [right, bottom] = frame.at([1.0, 1.0]);
        let axes_end = [right + axes[0].label_width() / 2.0, bottom + axes[0].depth()];
        let bar = ColourBar::beside(frame, axes_end[1], name, scale);
        let [width, height] = [0, 1].map(|k| axes_end[k].max(bar.end()[k]) + MARGIN);
        let captions: Vec<_> = captions.iter().map(|caption| Text::new(caption, SMALL_SIZE, GREY)).collect();
        let legend_end = frame.corner[0]
            + captions[0].width()
            + legend.iter().map(|(text, _)| text.width() + 40.0).sum::<f32>();
        let widest =
            captions.iter().map(|caption| frame.corner[0] + caption.width()).fold(legend_end, f32::max);

        let mut scene =
            Scene::new([width.max(MIN_WIDTH).max(widest + MARGIN), height], self.title, frame.corner[0]);
        let (mut end, y) = (right.max(legend_end), HEADER - 19.0);
        for (text, pen) in legend {
            let key = end - text.width() - 13.0;
            scene.line(
                if pen == MARK_PEN { ring([key, y]) } else { vec![[key - 7.0, y], [key + 7.0, y]] },
                Pen { width: 1.2, ..pen },
            );
            scene.text(text.ending_at([end, y]));
            end = key - 23.0;
        }
        for (caption, line) in captions.into_iter().zip(0_u8..) {
            scene.text(caption.starting_at([frame.corner[0], y + LEADING * f32::from(line)]));
        }
        axes.iter().for_each(|axis| axis.draw(frame, &mut scene));
        let ramp = if self.mesh.is_some() { Ramp::PaleValues } else { Ramp::Values };
        bar.draw(ramp, &mut scene);

        let field = Field { samples: &self.solution, view: &view };
        scene.items.push(match self.show {
            Show::U => field.values(scale, ramp),
            Show::Field => field.slopes(&Walls::of(self.model).zones, scale, ramp),
        });
        scene.items.extend(has_net.then(|| field.contours(range, CONTOUR_PEN)));
        scene.items.extend(self.flow.map(|flow| flux_lines(&flow, range, &view)));
        scene.items.extend(self.mesh.map(|mesh| mesh_edges(&mesh, &view)));
        scene.line(frame.border(), AXIS_PEN);
        scene.items.push(marks(self.graded, &view));
        draw_outline(self.model, &view, &mut scene);
        scene
    }

    /// The name and the range of what the colours show, and what must be said of them.
    fn scale(&self, range: ValueRange) -> (&'static str, ValueRange, Option<String>) {
        match self.show {
            Show::U => ("u", range, None),
            Show::Field => {
                let (top, is_cut) = if range.varies() { self.solution.steepness() } else { (0.0, false) };
                (
                    "|grad u|",
                    ValueRange([0.0, top]),
                    is_cut.then(|| format!("|grad u| over {} has one colour", concise(top, 3))),
                )
            }
        }
    }

    fn caption(&self, range: ValueRange, remark: Option<String>, view: &View) -> String {
        let mut parts = Vec::from_iter([describe(range)].into_iter().chain(remark));
        parts.extend(self.mesh.as_ref().map(|mesh| format!("mesh of {} triangles", mesh.cells.len())));
        for (name, factor) in ["x", "y"].into_iter().zip(view.stretch) {
            if factor > 1.0 {
                parts.push(format!("{name} stretched {} times", concise(factor, 1)));
            }
        }
        parts.join("  ·  ")
    }

    /// From right to left.
    fn legend(&self) -> Vec<(Text, Pen)> {
        let marks = match self.graded.len() {
            0 => None,
            1 => Some("graded vertex".to_owned()),
            count => Some(format!("{count} graded vertices")),
        };
        let entries = [(marks, MARK_PEN), (self.flow.as_ref().map(|_| "flux lines".to_owned()), FLUX_PEN)];
        entries
            .into_iter()
            .filter_map(|(label, pen)| Some((Text::new(&label?, SMALL_SIZE, GREY), pen)))
            .collect()
    }
}

/// With enough digits to tell the ends apart, as with 293.15 and 293.16.
fn from_to([low, high]: [f64; 2]) -> String {
    let digits = 4 + (decade(low.abs().max(high.abs())) - decade(high - low)).max(0) as usize;
    format!("from {} to {}", concise(low, digits), concise(high, digits))
}

fn describe(range @ ValueRange([low, _]): ValueRange) -> String {
    match range.varies() {
        true => format!("u {}", from_to(range.0)),
        false if low.is_nan() => "nothing of the model is in the window".into(),
        false => format!("u = {} everywhere", concise(low, 6)),
    }
}

fn spanned([low, high]: [geometry::Point; 2]) -> String {
    format!("x {} and y {}", from_to([low[0], high[0]]), from_to([low[1], high[1]]))
}

fn flux_lines(flow: &Flow<'_>, range: ValueRange, view: &View) -> Item {
    let mut layer = Layer::new(view.frame, FLUX_PEN);
    flow.trace(view, range.interval(), &mut |step| layer.add(view.clip(step)));
    layer.finish()
}

fn mesh_edges(mesh: &Samples, view: &View) -> Item {
    let mut layer = Layer::new(view.frame, MESH_PEN);
    // An inner edge comes once in each direction, and the outline covers the others.
    for edge in mesh.cells.iter().flat_map(|&(nodes, _)| sides(nodes)).filter(|[from, to]| from < to) {
        layer.add(view.clip(corners(&mesh.points, edge)));
    }
    layer.finish()
}

fn draw_outline(model: &Model, view: &View, scene: &mut Scene) {
    let Outline { boundary, interfaces } = Outline::of(model);
    let [interfaces, boundary] =
        [(interfaces, INTERFACE_PEN), (boundary, BOUNDARY_PEN)].map(|(edges, pen)| {
            let mut layer = Layer::new(view.frame, pen);
            for edge in edges {
                model
                    .segment(edge)
                    .polyline()
                    .windows(2)
                    .for_each(|step| layer.add(view.clip([step[0], step[1]])));
            }
            layer.finish()
        });
    if let Item::Lines(lines, _) = &interfaces {
        scene.items.push(Item::Lines(lines.clone(), HALO_PEN));
    }
    scene.items.extend([interfaces, boundary]);
}

/// Open rings, for under the outline. Where they crowd, a mark stands for those near it.
fn marks(vertices: &[geometry::Point], view: &View) -> Item {
    let centres: Vec<_> = vertices.iter().filter_map(|&vertex| Some(view.clip([vertex; 2])?[0])).collect();
    let mut spacing = MARK_RADIUS;
    loop {
        let mut taken = HashSet::new();
        let is_apart = |centre: &&Point| {
            let [x, y] = centre.map(|coordinate| (coordinate / spacing) as i32);
            (x - 1..=x + 1).all(|x| (y - 1..=y + 1).all(|y| !taken.contains(&[x, y]))) && taken.insert([x, y])
        };
        let apart: Vec<_> = centres.iter().filter(is_apart).collect();
        if apart.len() <= MAX_MARKS {
            return Item::Lines(apart.into_iter().copied().map(ring).collect(), MARK_PEN);
        }
        spacing *= 2.0;
    }
}

fn ring([x, y]: Point) -> Vec<Point> {
    const SIDES: u8 = 16;
    let corner = |index: u8| libm::sincosf(TAU * f32::from(index) / f32::from(SIDES));
    (0..=SIDES).map(corner).map(|(sin, cos)| [x + MARK_RADIUS * cos, y + MARK_RADIUS * sin]).collect()
}
