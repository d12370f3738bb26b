use super::domain::DomainPicture;
use super::samples::Samples;
use super::scene::Item;
use super::style::{Area, INK, PIXELS_PER_UNIT, Point};
use super::*;
use crate::model::Model;
use crate::write::Show;
use crate::write::fixture::Grid;
use std::io::Cursor;

fn picture<'a>(model: &'a Model, solution: &Grid) -> DomainPicture<'a> {
    let (solution, graded) = (Samples::of(solution), &[[1.0, 1.0]]);
    DomainPicture {
        title: "a <b> & c",
        model,
        solution,
        show: Show::U,
        flow: None,
        mesh: None,
        graded,
        window: None,
    }
}

fn texts(scene: &Scene) -> Vec<&str> {
    let items = scene.items.iter();
    items
        .filter_map(|item| match item {
            Item::Text(text) => Some(text.content.as_str()),
            _ => None,
        })
        .collect()
}

/// The field's image, and the item after it.
fn field(scene: &Scene) -> (&image::Image, &Item) {
    let found = scene.items.windows(2).find_map(|pair| match &pair[0] {
        Item::Image(image) if image.columns > 255 => Some((image, &pair[1])),
        _ => None,
    });
    found.unwrap()
}

/// Where a point of the unit square is drawn.
fn place(frame: Area, [x, y]: Point) -> Point {
    [frame.corner[0] + 14.0 + 560.0 * x, frame.corner[1] + 574.0 - 560.0 * y]
}

fn plot(points: Vec<[f64; 2]>) -> ConvergencePlot {
    let panel = |title: &str| Panel {
        title: title.to_owned(),
        series: vec![Series { label: "κ = 0.2".to_owned(), points: points.clone() }],
    };
    ConvergencePlot { title: "rates".to_owned(), h1: panel("H1"), l2: panel("L2") }
}

#[test]
fn the_png_shows_each_value_in_its_colour() {
    let grid = Grid::new(1, |_, y| y);
    let scene = picture(&Grid::model(), &grid).scene();
    let (frame, bytes) = (field(&scene).0.area, png::render(&scene).unwrap());
    let mut reader = ::png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    let colour = |point| {
        let [x, y] = place(frame, point).map(|coordinate| (coordinate * PIXELS_PER_UNIT) as usize);
        pixels.as_chunks::<3>().0[y * width + x]
    };
    for y in [0.125, 0.875] {
        let wanted = colorous::VIRIDIS.eval_continuous(f64::from(y)).as_array();
        assert!(colour([0.5, y]).iter().zip(wanted).all(|(got, wanted)| got.abs_diff(wanted) <= 3));
    }
    assert_eq!(colour([1.0, 1.0]), INK[..3], "the outline at the graded vertex");
    assert_eq!(colour([1.0 + 4.3 / 560.0, 1.0]), [0xe5, 0x38, 0x3b], "the ring round it");
    assert_eq!(colour([0.5, 1.015]), [255; 3], "outside");
}

#[test]
fn triangles_leave_no_gaps_and_contours_lie_at_round_values() {
    let grid = Grid::new(37, |x, _| x);
    let scene = picture(&Grid::model(), &grid).scene();
    let (image, Item::Lines(contours, _)) = field(&scene) else {
        panic!("no contours");
    };
    assert_eq!(image.pixels.iter().filter(|&&pixel| pixel != 0).count(), 1120 * 1120);
    assert_eq!(contours.len(), 19);
    for (k, contour) in (1_u8..).zip(contours) {
        let [x, _] = place(image.area, [0.05 * f32::from(k), 0.0]);
        assert_eq!(contour.len(), 2);
        assert!(contour.iter().all(|point| (point[0] - x).abs() < 1e-3));
    }
}

#[test]
fn noise_on_a_constant_is_one_colour() {
    let grid = Grid::new(8, |x, y| 20.0 + 1e-12 * x * y);
    let scene = picture(&Grid::model(), &grid).scene();
    assert!(texts(&scene).contains(&"u = 20 everywhere"));
    assert!(field(&scene).0.pixels.iter().all(|pixel| [0, 128].contains(pixel)));
}

#[test]
fn a_thin_domain_in_map_coordinates_is_stretched() {
    let mut model = Grid::model();
    for [x, y] in &mut model.points {
        (*x, *y) = (500_000.0 + 300.0 * *x, 5_400_000.0 + *y);
    }
    let mut picture = picture(&model, &Grid::new(1, |_, _| 0.0));
    picture.solution.points.clone_from(&model.points);
    let scene = picture.scene();
    for text in ["u = 0 everywhere  ·  y stretched 50 times", "500100", "5400000.5"] {
        assert!(texts(&scene).contains(&text), "{text} in {:?}", texts(&scene));
    }
}

#[test]
fn the_svg_stays_small_whatever_the_detail() {
    let noise = Grid::new(200, |x, y| (1e5 * x * y).sin());
    for mesh in [None, Some(Samples::of(&noise))] {
        let svg = svg::render(&DomainPicture { mesh, ..picture(&Grid::model(), &noise) }.scene()).unwrap();
        assert!(svg.len() < 400_000, "{}", svg.len());
        assert!(svg.contains("<title>a &lt;b&gt; &amp; c</title>"));
    }
}

#[test]
fn a_field_in_a_small_part_is_shown_there_unless_a_window_is_given() {
    let (model, bump) =
        (Grid::model(), Grid::new(200, |x, y| (-1e3 * ((x - 0.3).powi(2) + (y - 0.6).powi(2))).exp()));
    let scene = picture(&model, &bump).scene();
    assert!(
        texts(&scene)
            .contains(&"the part that the field fills; the model spans x from 0 to 1 and y from 0 to 1")
    );
    assert!(texts(&scene).contains(&"0.30") && !texts(&scene).contains(&"0.80"), "{:?}", texts(&scene));
    let scene = DomainPicture { window: Some([[0.25, 0.5], [0.5, 0.75]]), ..picture(&model, &bump) }.scene();
    assert!(texts(&scene).iter().all(|text| !text.contains("fills")));
    let (image, Item::Lines(contours, _)) = field(&scene) else { panic!("no contours") };
    let ([left, top], [right, bottom]) = (image.area.corner, image.area.at([1.0, 1.0]));
    assert!(image.pixels.iter().all(|&pixel| pixel != 0));
    assert!(
        contours
            .iter()
            .flatten()
            .all(|&[x, y]| (left - 0.01..right + 0.01).contains(&x)
                && (top - 0.01..bottom + 0.01).contains(&y))
    );
}

#[test]
fn a_singular_corner_does_not_wash_the_gradient_out() {
    // The gradient is 1 / (2 sqrt r), and a hundredth of the square lies within r = 0.113.
    let (model, root) = (Grid::model(), Grid::new(300, |x, y| x.hypot(y).sqrt()));
    let scene = DomainPicture { show: Show::Field, ..picture(&model, &root) }.scene();
    assert!(
        texts(&scene).iter().any(|text| text.contains("|grad u| over 1.49 has one colour")),
        "{:?}",
        texts(&scene)
    );
    let (image, _) = field(&scene);
    let [x, y] = image.locate(place(image.area, [0.6, 0.8])).map(|coordinate| coordinate as usize);
    assert!(image.pixels[y * image.columns + x].abs_diff(super::field::shade(0.5 / 1.49)) <= 1);
}

#[test]
fn a_long_title_goes_on_in_further_lines() {
    let title = format!("u on {}.toml, level 3", "long_".repeat(40));
    let scene = DomainPicture { title: &title, ..picture(&Grid::model(), &Grid::new(1, |x, _| x)) }.scene();
    assert!(scene.rise > 0.0 && texts(&scene).concat().replace(' ', "").contains(&title.replace(' ', "")));
    assert!(scene.items.iter().all(|item| !matches!(item, Item::Text(text) if text.width() > scene.size[0])));
}

#[test]
fn an_optimal_rate_is_parallel_to_its_reference() {
    let points = vec![[0.0, 1.0], [1e2, 1e-1], [1e3, 0.0], [1e4, 1e-2], [1e5, f64::NAN], [1e6, 1e-3]];
    let scene = plot(points).scene();
    let mut lines = scene.items.iter().filter_map(|item| match item {
        Item::Lines(lines, pen) => Some((&lines[0], pen.dashed)),
        _ => None,
    });
    let (reference, _) = lines.find(|&(_, dashed)| dashed).unwrap();
    let (series, _) = lines.next().unwrap();
    let slope = |line: &[Point]| (line[1][1] - line[0][1]) / (line[1][0] - line[0][0]);
    assert_eq!(series.len(), 3);
    assert!((slope(reference) - slope(series)).abs() < 1e-4);
    for text in ["κ = 0.2", "10⁻³", "10⁶", "−1/2"] {
        assert!(texts(&scene).contains(&text), "{text}");
    }
}

#[test]
fn a_plot_of_one_point_or_none_is_still_written() {
    for (points, label) in [(vec![], "no error above zero to show"), (vec![[10.0, 1.0]], "10¹")] {
        let mut bytes = Vec::new();
        plot(points).write(PictureFormat::Svg, &mut bytes).unwrap();
        let svg = String::from_utf8(bytes).unwrap();
        assert!(svg.contains(label) && !svg.contains("NaN"));
    }
}
