use crate::{Random, assert_limit, assert_near, written};
use kondra_io::{Dimension, Job, Model, Shape};
use kondra_tests::{formula, open, path};
use std::f64::consts::{PI, TAU};

fn measure(model: &Model, dimension: Dimension, name: &str) -> f64 {
    let mut groups = model.groups().iter().filter(|group| group.dimension() == dimension);
    groups.find(|group| group.name() == Some(name)).map_or(0.0, |group| group.measure())
}

#[test]
fn arcs_are_exact() {
    let torsion = |file| open(file).solve().unwrap().extrapolated_energy();
    // From NGSolve's hp elements.
    assert_limit(torsion("tests/data/shapes/beam.toml"), 68_461.999_59, 1e-5);
    // Weber's shaft with a groove, in closed form.
    let (b, a) = (0.3_f64, 0.15_f64.acos());
    let k = ((4.0 * a).sin() + 8.0 * (2.0 * a).sin() + 12.0 * a) / 24.0
        - 0.5 * b * b * ((2.0 * a).sin() + 2.0 * a)
        + 4.0 / 3.0 * b.powi(3) * a.sin()
        - 0.25 * b.powi(4) * a;
    assert_limit(torsion("tests/data/shapes/groove.toml"), 2.0 * k, 1e-5);
}

#[test]
fn parameters_reach_shapes_data_and_probes() {
    let capacitance = TAU / (1.2_f64.ln() / 2.3 + 2.5_f64.ln() / 1.5);
    let cable = open("tests/data/shapes/cable.toml").parameter("volts", 3.0);
    assert_limit(cable.solve().unwrap().extrapolated_flux("core"), 3.0 * capacitance, 1e-6);
    let bar = "probes = [['w/4', 0.5]]\nparameters = { w = '2*h', h = 1 }\ndirichlet = { l = 'h', r = 0 }
        [[shapes]]\nrectangle = [0, 0, 'w', 1]\nedges = ['', 'r', '', 'l']";
    let report = written(bar).unwrap().parameter("h", 4.0).levels(1).solve().unwrap();
    assert_near(report.probes().next().unwrap().0, 3.0, 1e-7);
    assert_near(report.flux("l").unwrap(), 0.5, 1e-7);
    let meshed = format!("mesh = {:?}\nparameters = {{ slope = 2 }}", path("examples/lshape.msh"));
    let job = written(&format!("{meshed}\ndirichlet = {{ all = 'slope*x' }}")).unwrap();
    assert_near(job.parameter("slope", 3.0).levels(1).solve().unwrap().energy(), 27.0, 1e-6);
}

#[test]
fn a_side_shared_to_rounding_is_one_side() {
    let job = open("tests/data/shapes/rounding.toml").levels(1);
    assert_eq!(job.model().points().iter().filter(|&&[x, y]| (x - 0.3).abs() < 0.1 && y == 0.0).count(), 1);
    assert_near(job.solve().unwrap().flux("in").unwrap(), 1.0 / (0.3 / 0.5 + 0.4 / 0.8), 1e-7);
}

/// Each rectangle keeps the cells of a grid that no later one covers. Its sides are summed up in two ways.
#[test]
fn later_shapes_cover_earlier_ones() {
    let mut random = Random(27);
    for _ in 0..100 {
        let (mut tops, mut shapes) = ([[0; 9]; 9], Vec::new());
        for index in 1..7 {
            let [x, y] = [(); 2].map(|()| random.between(0.0, 6.0) as usize);
            let [right, top] = [x, y].map(|start| start + random.between(1.0, 4.0) as usize);
            tops[x..right].iter_mut().for_each(|column| column[y..top].fill(index));
            let at = |steps: usize| {
                if index % 2 == 0 { 0.1 * steps as f64 } else { vec![0.1; steps].iter().sum() }
            };
            shapes.push((
                index,
                Shape::rectangle([at(x), at(y)], [at(right), at(top)]).name(index.to_string()),
            ));
        }
        let cells = |index| tops.as_flattened().iter().filter(|&&top| top == index).count();
        let seen = shapes.into_iter().filter(|&(index, _)| cells(index) > 0).map(|(_, shape)| shape);
        let model = Model::from_shapes(&Vec::from_iter(seen)).unwrap();
        for index in 1..7 {
            assert_near(
                measure(&model, Dimension::Region, &index.to_string()),
                0.01 * cells(index) as f64,
                1e-13,
            );
        }
        assert!(model.triangles().len() < 300, "a sliver: {}", model.triangles().len());
    }
}

#[test]
fn names_hold_where_a_side_is_left() {
    let model = Model::from_shapes(&[
        Shape::rectangle([0.0, 0.0], [4.0, 2.0]).name("<a> & b").edges(["floor", "", "roof", ""]),
        Shape::circle([2.0, 2.0], 1.0).name("notch").hole(),
        Shape::rectangle([0.0, 0.0], [1.0, 1.0]).edges(["pad", "", "", ""]),
    ])
    .unwrap();
    for (name, length) in [("floor", 3.0), ("pad", 1.0), ("roof", 2.0), ("notch", PI)] {
        assert_near(measure(&model, Dimension::Curve, name), length, 1e-12);
    }
    assert_near(measure(&model, Dimension::Region, "<a> & b"), 7.0 - PI / 2.0, 1e-12);
}

#[test]
fn lines_points_and_cracks_act() {
    let disc = Shape::circle([0.0, 0.0], 1.0).edges(["rim"]);
    let well = Model::from_shapes(&[disc, Shape::point([0.0, 0.0]).name("well")]).unwrap();
    let job = Job::new(well).dirichlet("rim", 0.0).source(Some("well"), TAU).probes([[0.5, 0.0]]);
    assert_limit(job.solve().unwrap().extrapolated_probe(0)[0], 2_f64.ln(), 1e-3);
    // A conformal map gives the length that a crack across half of a channel adds to it.
    let channel = Shape::rectangle([-10.0, -1.0], [10.0, 1.0]).edges(["", "r", "", "l"]);
    let cracked = Model::from_shapes(&[channel, Shape::line([[0.0, -0.5], [0.0, 0.5]]).hole()]).unwrap();
    let job = Job::new(cracked).dirichlet("l", formula("1")).dirichlet("r", 0.0).accuracy(1e-5);
    assert_limit(job.solve().unwrap().extrapolated_flux("l"), 2.0 / (20.0 + 2.0 * 2_f64.ln() / PI), 1e-5);
}

#[test]
fn a_model_of_shapes_goes_through_a_mesh_file() {
    let file = tempfile::Builder::new().suffix(".msh").tempfile().unwrap();
    open("tests/data/shapes/cable.toml").outputs([file.path()]).solve().unwrap();
    assert_near(measure(&Model::read(file.path()).unwrap(), Dimension::Region, "skin"), PI * 0.44, 1e-12);
}

#[test]
fn faults_have_their_line_and_their_cure() {
    for (text, line, words) in [
        ("polygon = [[0, 0],\n[1, 0, 2], [1, 1], [0, 1]]", 4, "room for 1 at most"),
        ("polygon = [[0, 0], [1, 1], [1, 0], [0, 1]]", 3, "cross"),
        ("circle = [0, 0, 1]\n[[shapes]]\ncircle = [0, 0, 2]", 2, "wholly covered"),
        ("rectangle = [1, 1, 1, 1]", 2, "has no area"),
        ("rectangle = [0, 0, 1, 1]\nedges = ['a', 'b']", 2, "2 names, but the shape has 4 sides"),
        ("circle = [0, 0, 'radus']\n[parameters]\nradius = 1", 3, "did you mean `radius`?"),
        ("circle = [0, 0, 'a']\n[parameters]\na = 'b'\nb = '2*a'", 0, "depends on itself"),
        ("circle = [0, 0]", 3, "[x, y, r]"),
    ] {
        let message = written(&format!("[[shapes]]\n{text}")).unwrap_err().to_string();
        assert!(
            message.contains(words) && (line == 0 || message.contains(&format!("line {line}"))),
            "{message}"
        );
    }
    let message =
        open("tests/data/shapes/cable.toml").parameter("volt", 1.0).solve().unwrap_err().to_string();
    assert!(message.contains("did you mean \"volts\"?"), "{message}");
}
