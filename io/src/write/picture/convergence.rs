//! Errors against unknowns, on logarithmic axes.

use super::PictureFormat;
use super::axis::{AXIS_PEN, Axis, Side};
use super::font::Text;
use super::scene::{Item, Pen, Scene};
use super::style::{Area, Colour, GREY, INK, LABEL_SIZE, MARGIN, PALE, Point, SMALL_SIZE};
use super::view::extent;
use std::io::{self, Write};

const PANEL_SIZE: [f32; 2] = [380.0, 340.0];
/// The room for a panel's vertical axis.
const GUTTER: f32 = 70.0;
const PANELS_TOP: f32 = 78.0;
const WIDTH: f32 = 2.0 * (GUTTER + PANEL_SIZE[0] + MARGIN);
const LEGEND_TOP: f32 = PANELS_TOP + PANEL_SIZE[1] + 66.0;
const LEGEND_ROW: f32 = 22.0;
/// The length of the line beside a legend's label.
const KEY_LENGTH: f32 = 26.0;
const DOT_DIAMETER: f32 = 5.5;
const REFERENCE_PEN: Pen = Pen { colour: GREY, width: 1.1, dashed: true };

pub(crate) struct ConvergencePlot {
    pub(crate) title: String,
    /// Drawn beside the slope N^(-1/2).
    pub(crate) h1: Panel,
    /// Drawn beside the slope N^(-1).
    pub(crate) l2: Panel,
}

pub(crate) struct Panel {
    pub(crate) title: String,
    pub(crate) series: Vec<Series>,
}

pub(crate) struct Series {
    /// Series with one label share a colour and a line of the legend.
    pub(crate) label: String,
    /// Unknowns and error. A point that a logarithmic axis cannot show is skipped.
    pub(crate) points: Vec<[f64; 2]>,
}

impl ConvergencePlot {
    pub(crate) fn write(&self, format: PictureFormat, out: impl Write) -> io::Result<()> {
        format.write(&self.scene(), out)
    }

    pub(super) fn scene(&self) -> Scene {
        let mut labels = Vec::new();
        for series in self.h1.series.iter().chain(&self.l2.series) {
            if !labels.contains(&series.label.as_str()) {
                labels.push(&series.label);
            }
        }
        let legend = lay_out_legend(&labels);
        let bottom = legend.last().map_or(LEGEND_TOP - LEGEND_ROW, |(_, [_, y])| *y);
        let mut scene = Scene::new([WIDTH, bottom + MARGIN + 4.0], &self.title, GUTTER + MARGIN / 2.0);
        for (index, (text, [x, y])) in legend.into_iter().enumerate() {
            scene.line([[x, y], [x + KEY_LENGTH, y]], series_pen(index));
            scene.dots(&[[x + KEY_LENGTH / 2.0, y]], colour(index), DOT_DIAMETER);
            scene.text(text.starting_at([x + KEY_LENGTH + 8.0, y]));
        }
        for (column, panel, rate, exponent) in [(0.0, &self.h1, 0.5, "−1/2"), (1.0, &self.l2, 1.0, "−1")]
        {
            let left = GUTTER + MARGIN / 2.0 + column * (WIDTH - MARGIN) / 2.0;
            let area = Area { corner: [left, PANELS_TOP], size: PANEL_SIZE };
            panel.draw(area, &labels, (rate, exponent), &mut scene);
        }
        scene
    }
}

impl Panel {
    fn draw(&self, area: Area, labels: &[&str], (rate, exponent): (f64, &str), scene: &mut Scene) {
        let title = Text::new(&self.title, LABEL_SIZE + 1.0, INK).within(area.size[0]);
        scene.text(title.starting_at([area.corner[0], area.corner[1] - 15.0]));
        let curves = Vec::from_iter(self.series.iter().map(Series::logarithms));
        let mut points = curves.concat();
        if points.is_empty() {
            scene.line(area.border(), AXIS_PEN);
            let note = Text::new("no error above zero to show", LABEL_SIZE, GREY);
            return scene.text(note.centred_at(area.at([0.5, 0.5])));
        }
        let reference = reference_line(&points, rate);
        points.extend(reference);

        let axes = [(0, Side::Bottom, "unknowns N"), (1, Side::Left, "error")].map(|(k, side, name)| {
            Axis::logarithmic(side, name, padded(extent(points.iter().map(|point| point[k]))), area.size[k])
        });
        let place = |point: [f64; 2]| [0, 1].map(|k| axes[k].place(area, point[k]));
        let [[left, right], [low, high]] = axes.each_ref().map(|axis| axis.range);
        let uprights = axes[0].ticks.iter().map(|tick| [[tick.value, low], [tick.value, high]]);
        let levels = axes[1].ticks.iter().map(|tick| [[left, tick.value], [right, tick.value]]);
        let grid = uprights.chain(levels).map(|ends| ends.map(place).into()).collect();
        scene.items.push(Item::Lines(grid, Pen::solid(PALE, 1.0)));
        scene.line(area.border(), AXIS_PEN);
        axes.iter().for_each(|axis| axis.draw(area, scene));

        draw_reference(reference.map(place), exponent, scene);
        for (series, curve) in self.series.iter().zip(curves) {
            let index = labels.iter().position(|&label| label == series.label).unwrap_or_default();
            let places = Vec::from_iter(curve.into_iter().map(place));
            scene.line(places.clone(), series_pen(index));
            scene.dots(&places, colour(index), DOT_DIAMETER);
        }
    }
}

impl Series {
    fn logarithms(&self) -> Vec<[f64; 2]> {
        let points = self.points.iter().map(|point| point.map(libm::log10));
        points.filter(|point| point.iter().all(|value| value.is_finite())).collect()
    }
}

/// A line of slope `-rate` that passes just under the finer half of the points.
fn reference_line(points: &[[f64; 2]], rate: f64) -> [[f64; 2]; 2] {
    let [first, last] = extent(points.iter().map(|point| point[0]));
    let start = first.midpoint(last).min(last - 0.5);
    let finer = points.iter().filter(|point| point[0] >= start);
    let [intercept, _] = extent(finer.map(|[x, y]| y + rate * x));
    let clearance = 0.2 * rate * (last - start);
    [start, last].map(|x| [x, intercept - clearance - rate * x])
}

fn draw_reference([a, b]: [Point; 2], exponent: &str, scene: &mut Scene) {
    scene.line([a, b], REFERENCE_PEN);
    let exponent = Text::new(exponent, SMALL_SIZE - 2.0, GREY);
    let [x, y] = [a[0].midpoint(b[0]) - exponent.width() - 8.0, a[1].midpoint(b[1]) + 12.0];
    scene.text(Text::new("N", LABEL_SIZE, GREY).ending_at([x, y]));
    scene.text(exponent.starting_at([x, y - 5.0]));
}

/// A little wider, and wide enough to hold two powers of ten.
fn padded([low, high]: [f64; 2]) -> [f64; 2] {
    let [low, high] = if high.floor() > low.ceil() { [low, high] } else { [low.floor(), high.ceil()] };
    let margin = 0.06 * (high - low);
    [low - margin, high + margin]
}

/// Each label with the start of its key, in rows.
fn lay_out_legend(labels: &[&str]) -> Vec<(Text, Point)> {
    let left = GUTTER + MARGIN / 2.0;
    let mut next = [left, LEGEND_TOP];
    let entry = |label: &&str| {
        let text = Text::new(label, LABEL_SIZE, INK).within(WIDTH / 2.0);
        let width = KEY_LENGTH + text.width() + 32.0;
        if next[0] + width > WIDTH {
            next = [left, next[1] + LEGEND_ROW];
        }
        let start = next;
        next[0] += width;
        (text, start)
    };
    labels.iter().map(entry).collect()
}

fn colour(index: usize) -> Colour {
    let colour = colorous::CATEGORY10[index % colorous::CATEGORY10.len()];
    [colour.r, colour.g, colour.b, 255]
}

/// Dashes tell series apart once the colours have run out.
fn series_pen(index: usize) -> Pen {
    Pen { colour: colour(index), width: 1.8, dashed: index >= colorous::CATEGORY10.len() }
}
