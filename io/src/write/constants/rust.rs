//! Constants for `kondra-core`, in a file that suits both `mod` and `include!`.

use super::names::{Names, commented, describe};
use super::{Constants, EmbeddedTerm, Precision, list};
use crate::model::{Members, Shape, Support, TermKind};
use kondra_core::{Census, Word};
use std::io::{Result, Write};

pub(super) fn write(constants: &Constants<'_>, names: &Names, out: &mut dyn Write) -> Result<()> {
    write_mesh(constants, names, out)?;
    open_module(out, "terms", "The terms' places, for `Solution::flux` and `Solver::set_value`.")?;
    writeln!(out, "    use kondra_core::TermId;\n")?;
    for (index, (term, name)) in constants.terms.iter().zip(&names.terms).enumerate() {
        writeln!(out, "    /// {}", commented(&term.description))?;
        writeln!(out, "    pub const {}: TermId = TermId::new({index});", name.to_uppercase())?;
    }
    writeln!(out, "}}")?;
    for (precision, plan) in constants.precisions() {
        let real = precision.name();
        open_module(out, &format!("in_{real}"), &format!("The problem in `{real}`."))?;
        writeln!(out, "    use super::mesh;")?;
        writeln!(
            out,
            "    use kondra_core::{{Census, Field, Group, Mesh, Problem, Settings, Solver, Term, Word}};\n"
        )?;
        write_sizes(constants, precision, &plan.census, out)?;
        write_problem(constants, names, precision, out)?;
        plan.stored.iter().try_for_each(|stored| write_stored(stored, precision, out))?;
        if constants.conjugate.is_some() {
            writeln!(out, "\n    /// The conjugate problem, whose plan `Prover::new` takes too.")?;
            writeln!(out, "    pub use super::conjugate::in_{real} as conjugate;")?;
            writeln!(out, "    /// The words for `Prover::find`.")?;
            writeln!(
                out,
                "    pub const BOUNDS_WORDS: usize = kondra_core::Prover::words(&PROBLEM, &CENSUS, &conjugate::CENSUS);"
            )?;
        }
        writeln!(out, "}}")?;
    }
    if let Some(conjugate) = &constants.conjugate {
        open_module(out, "conjugate", "The problem of the stream function, for bounds.")?;
        write(conjugate, &Names::new(conjugate), out)?;
        writeln!(out, "}}")?;
    }
    Ok(())
}

fn open_module(out: &mut dyn Write, name: &str, about: &str) -> Result<()> {
    writeln!(out, "\n/// {about}")?;
    writeln!(out, "#[allow(dead_code, unused_imports, clippy::all, clippy::pedantic, rustdoc::all)]")?;
    writeln!(out, "#[rustfmt::skip]\npub mod {name} {{")
}

fn write_mesh(constants: &Constants<'_>, names: &Names, out: &mut dyn Write) -> Result<()> {
    let model = constants.model;
    open_module(out, "mesh", "The triangles and their groups.")?;
    writeln!(out, "    use kondra_core::{{Curve, Group}};\n")?;
    writeln!(out, "    /// The refinements.\n    pub const LEVELS: u32 = {};", constants.levels)?;
    writeln!(out, "    /// Indices into `POINTS`.")?;
    writeln!(out, "    pub static TRIANGLES: [[u32; 3]; {}] = [", model.triangles.len())?;
    list(out, 8, model.triangles.iter().map(|triangle| format!("{triangle:?}")))?;
    writeln!(out, "    ];")?;
    if !constants.kappas.is_empty() {
        writeln!(
            out,
            "    /// The grading of each point.\n    pub static KAPPAS: [f64; {}] = [",
            constants.kappas.len()
        )?;
        list(out, 8, constants.kappas.iter().map(|kappa| format!("{kappa:?}")))?;
        writeln!(out, "    ];")?;
    }
    if !model.curves.is_empty() {
        writeln!(out, "    /// The edges that are not straight.")?;
        writeln!(out, "    pub static CURVES: [Curve<'static>; {}] = [", model.curves.len())?;
        for curve in &model.curves {
            match &curve.shape {
                Shape::Straight => writeln!(out, "        Curve::arc({:?}, 0.0),", curve.ends)?,
                Shape::Arc(angle) => writeln!(out, "        Curve::arc({:?}, {angle:?}),", curve.ends)?,
                Shape::Bezier(inner) => {
                    writeln!(out, "        Curve::bezier({:?}, &{inner:?}),", curve.ends)?
                }
            }
        }
        writeln!(out, "    ];")?;
    }
    for (group, name) in model.groups().iter().zip(&names.groups).filter(|(group, _)| !group.is_empty()) {
        let (constructor, members): (_, Vec<_>) = match &group.members {
            Members::Edges(edges) => ("curve", edges.iter().map(|edge| format!("{edge:?}")).collect()),
            Members::Triangles(triangles) => ("region", triangles.iter().map(u32::to_string).collect()),
            Members::Points(points) => ("points", points.iter().map(u32::to_string).collect()),
        };
        writeln!(out, "    /// {}", describe(group))?;
        writeln!(out, "    pub const {}: Group<'static> = Group::{constructor}(&[", name.to_uppercase())?;
        list(out, 8, members.into_iter())?;
        writeln!(out, "    ]);")?;
    }
    writeln!(out, "}}")
}

fn write_sizes(
    constants: &Constants<'_>,
    precision: Precision,
    census: &Census,
    out: &mut dyn Write,
) -> Result<()> {
    let (real, words) = (precision.name(), precision.words(census, constants.levels));
    let counts: Vec<_> = census.counts().collect();
    writeln!(out, "    /// It holds for these conductivities and Robin coefficients, and any other values.")?;
    writeln!(out, "    pub const CENSUS: Census = Census::from_counts(&{counts:?});")?;
    writeln!(out, "    /// The workspace of the plan and a `Solver<{real}>`: {words} words of eight bytes.")?;
    writeln!(out, "    pub const WORDS: usize = CENSUS.words::<{real}>(mesh::LEVELS);")?;
    let mut settings = "Settings::new()".to_owned();
    settings.extend(constants.tolerance.map(|tolerance| format!(".tolerance({tolerance:?})")));
    settings.extend(constants.max_iterations.map(|bound| format!(".max_iterations({bound})")));
    writeln!(out, "    /// For `Solver::new`.\n    pub const SETTINGS: Settings = {settings};")
}

fn write_problem(
    constants: &Constants<'_>,
    names: &Names,
    precision: Precision,
    out: &mut dyn Write,
) -> Result<()> {
    let (real, points, count) = (precision.name(), &constants.model.points, constants.terms.len());
    writeln!(out, "    /// x and y.\n    pub static POINTS: [[{real}; 2]; {}] = [", points.len())?;
    list(out, 8, points.iter().map(|point| format!("[{}]", point.map(|x| precision.literal(x)).join(", "))))?;
    writeln!(out, "    ];\n")?;

    let terms = || constants.terms.iter().zip(&names.terms);
    let fields: Vec<_> = terms().filter(|(term, _)| term.constant.is_none()).collect();
    if fields.is_empty() {
        writeln!(out, "    /// The problem, for `Plan::new`.")?;
        writeln!(out, "    pub const PROBLEM: Problem<'static, {real}> = problem(&terms());\n")?;
        writeln!(out, "    /// The terms, in the order of their places.")?;
    } else {
        writeln!(
            out,
            "    /// The terms, for `problem`. Supply each expression as a closure `&|x, y| ...`:"
        )?;
    }
    for (term, name) in &fields {
        writeln!(out, "    /// - `{name}` for {}", commented(&term.description))?;
    }
    let parameters: Vec<_> =
        fields.iter().map(|(_, name)| format!("{name}: &'a dyn Field<{real}>")).collect();
    writeln!(out, "    pub const fn terms<'a>({}) -> [Term<'a, {real}>; {count}] {{", parameters.join(", "))?;
    writeln!(out, "        [")?;
    for (term, name) in terms() {
        writeln!(out, "            {},", constructor(term, name, names, precision))?;
    }
    writeln!(out, "        ]\n    }}\n")?;

    let curves = if constants.model.curves.is_empty() { "" } else { ".curves(&mesh::CURVES)" };
    let mut options = constants.kappa.map_or_else(String::new, |kappa| format!(".kappa({kappa:?})"));
    options.extend((!constants.kappas.is_empty()).then_some(".graded_at(&mesh::KAPPAS)"));
    options.extend(constants.is_axisymmetric.then_some(".axisymmetric()"));
    options.extend(constants.is_quadratic.then_some(".quadratic()"));
    writeln!(out, "    /// The problem with these terms, for `Plan::new`.")?;
    writeln!(out, "    pub const fn problem<'a>(terms: &'a [Term<'a, {real}>]) -> Problem<'a, {real}> {{")?;
    writeln!(
        out,
        "        Problem::new(Mesh::new(&POINTS, &mesh::TRIANGLES){curves}, terms).levels(mesh::LEVELS){options}"
    )?;
    writeln!(out, "    }}")
}

fn write_stored(stored: &[Word], precision: Precision, out: &mut dyn Write) -> Result<()> {
    let real = precision.name();
    writeln!(
        out,
        "\n    /// The workspace of a `Solver<{real}>` alone, which is all that a restored plan needs."
    )?;
    writeln!(out, "    pub const SOLVER_WORDS: usize = Solver::<{real}>::words(&CENSUS, mesh::LEVELS);")?;
    writeln!(out, "    /// The same for `Solver::plain`.")?;
    writeln!(
        out,
        "    pub const PLAIN_WORDS: usize = Solver::<{real}>::plain_words(&CENSUS, mesh::LEVELS);"
    )?;
    writeln!(out, "    /// For `Plan::restore`, which takes far less flash than `Plan::new`.")?;
    writeln!(out, "    pub static STORED_PLAN: [Word; {}] = [", stored.len())?;
    list(out, 8, stored.iter().map(|word| format!("{word:#x}")))?;
    writeln!(out, "    ];")
}

fn constructor(term: &EmbeddedTerm, name: &str, names: &Names, precision: Precision) -> String {
    let group = match term.support {
        Support::Boundary => "Group::BOUNDARY".to_owned(),
        Support::Domain => "Group::DOMAIN".to_owned(),
        Support::Group(index) => format!("mesh::{}", names.groups[index].to_uppercase()),
    };
    if let TermKind::Anisotropic(tensor) = term.kind {
        return format!(
            "Term::anisotropic({group}, [{}])",
            tensor.map(|part| precision.literal(part)).join(", ")
        );
    }
    let numbers = term.kind.transfer().into_iter().chain([term.constant.unwrap_or(1.0)]);
    let numbers: Vec<_> = numbers.map(|number| precision.literal(number)).collect();
    let field = if term.constant.is_none() { format!(".times({name})") } else { String::new() };
    format!("Term::{}({group}, {}){field}", term.kind(), numbers.join(", "))
}
