//! Constants for the C interface, as a C99 header.

use super::names::{Names, commented, describe};
use super::{Constants, EmbeddedPlan, Precision, list};
use crate::model::{Group, Members, Model, Shape, Support, TermKind};
use kondra_core::Census;
use std::io::{Result, Write};

pub(super) fn write(
    constants: &Constants<'_>,
    names: &Names,
    prefix: &str,
    out: &mut dyn Write,
) -> Result<()> {
    let upper = prefix.to_uppercase();
    writeln!(out, "\n#ifndef {upper}_CONSTANTS_H\n#define {upper}_CONSTANTS_H\n\n#include \"kondra.h\"")?;
    write_constants(constants, names, prefix, out)?;
    if let Some(conjugate) = &constants.conjugate {
        writeln!(out, "\n// The problem of the stream function, for bounds.")?;
        write_constants(conjugate, &Names::new(conjugate), &format!("{prefix}_conjugate"), out)?;
        for ((precision, _), words) in
            constants.precisions().zip(constants.bounds_words().into_iter().flatten())
        {
            let real = precision.name();
            writeln!(out, "\n// The length of the uint64_t buffer for kondra_bound_{real}.")?;
            writeln!(
                out,
                "#define {upper}_BOUNDS_WORDS_{} {}",
                real.to_uppercase(),
                buffer(words, &[constants, conjugate])
            )?;
        }
    }
    writeln!(out, "\n#endif")
}

/// The header freezes this length, so it leaves a later release some room.
fn buffer(words: usize, problems: &[&Constants<'_>]) -> String {
    let count = |of: fn(&&Constants<'_>) -> usize| problems.iter().map(of).sum::<usize>();
    let (words, bends) = (words + words / 16 + 64, count(|problem| problem.model.curves.len()));
    let words = if bends == 0 { words.to_string() } else { format!("{words} + KONDRA_BEND_WORDS * {bends}") };
    format!("KONDRA_WORDS({words}, {})", count(|problem| problem.terms.len()))
}

fn write_constants(
    constants: &Constants<'_>,
    names: &Names,
    prefix: &str,
    out: &mut dyn Write,
) -> Result<()> {
    writeln!(out, "\n#define {}_LEVELS {}\n", prefix.to_uppercase(), constants.levels)?;
    let model = constants.model;
    writeln!(out, "static const uint32_t {prefix}_triangles[] = {{")?;
    list(out, 4, model.triangles.iter().map(|[a, b, c]| format!("{a}, {b}, {c}")))?;
    writeln!(out, "}};")?;
    for (group, name) in model.groups().iter().zip(&names.groups).filter(|(group, _)| !group.is_empty()) {
        writeln!(out, "// {}\nstatic const uint32_t {prefix}_{name}[] = {{", describe(group))?;
        list(out, 4, members(group).2.iter().map(u32::to_string))?;
        writeln!(out, "}};")?;
    }
    if !constants.kappas.is_empty() {
        writeln!(out, "static const double {prefix}_kappas[] = {{")?;
        list(out, 4, constants.kappas.iter().map(|kappa| format!("{kappa:?}")))?;
        writeln!(out, "}};")?;
    }
    write_curves(model, prefix, out)?;
    write_places(constants, names, prefix, out)?;
    write_terms(constants, names, prefix, out)?;
    for (precision, plan) in constants.precisions() {
        write_problem(constants, precision, &plan.census, prefix, out)?;
        write_plan(constants, precision, plan, prefix, out)?;
    }
    Ok(())
}

fn write_plan(
    constants: &Constants<'_>,
    precision: Precision,
    plan: &EmbeddedPlan,
    prefix: &str,
    out: &mut dyn Write,
) -> Result<()> {
    let (Some(stored), real) = (&plan.stored, precision.name()) else { return Ok(()) };
    writeln!(
        out,
        "// The lengths of the buffer for kondra_restore_{real}, and for kondra_restore_plain_{real}."
    )?;
    for (name, words) in [("solver", plan.solver_words), ("plain", plan.plain_words)] {
        writeln!(
            out,
            "#define {} {}",
            format!("{prefix}_{name}_words_{real}").to_uppercase(),
            buffer(words, &[constants])
        )?;
    }
    writeln!(out, "static const uint64_t {prefix}_stored_{real}[] = {{")?;
    list(out, 4, stored.iter().map(|word| format!("{word:#x}")))?;
    writeln!(
        out,
        "}};\nstatic const kondra_plan {prefix}_plan_{real} = {{&{prefix}_problem_{real}, {prefix}_stored_{real}, {}}};",
        stored.len()
    )
}

/// The kind of group, the count of its members, and their indices.
fn members(group: &Group) -> (&'static str, usize, &[u32]) {
    match &group.members {
        Members::Edges(edges) => ("KONDRA_CURVE", edges.len(), edges.as_flattened()),
        Members::Triangles(indices) => ("KONDRA_REGION", indices.len(), indices),
        Members::Points(indices) => ("KONDRA_POINTS", indices.len(), indices),
    }
}

fn write_curves(model: &Model, prefix: &str, out: &mut dyn Write) -> Result<()> {
    let (mut controls, mut curves) = (Vec::new(), Vec::new());
    for curve in &model.curves {
        let shape = match &curve.shape {
            Shape::Straight => ".angle = 0".to_owned(),
            Shape::Arc(angle) => format!(".angle = {angle:?}"),
            Shape::Bezier(inner) => {
                controls.extend(inner);
                let first = 2 * (controls.len() - inner.len());
                format!(".controls = {prefix}_controls + {first}, .control_count = {}", inner.len())
            }
        };
        curves.push(format!("{{.from = {}, .to = {}, {shape}}}", curve.ends[0], curve.ends[1]));
    }
    let controls = controls.into_iter().map(|[x, y]: &[f64; 2]| format!("{x:?}, {y:?}")).collect();
    for (kind, name, items) in [("double", "controls", controls), ("kondra_bend", "bends", curves)] {
        if !Vec::is_empty(&items) {
            writeln!(out, "static const {kind} {prefix}_{name}[] = {{")?;
            list(out, 4, items.into_iter())?;
            writeln!(out, "}};")?;
        }
    }
    Ok(())
}

fn write_places(constants: &Constants<'_>, names: &Names, prefix: &str, out: &mut dyn Write) -> Result<()> {
    let terms = || constants.terms.iter().zip(&names.terms);
    writeln!(out, "\n// The terms' places, for fluxes and kondra_set_value.")?;
    for (index, (term, name)) in terms().enumerate() {
        let name = format!("{prefix}_{name}").to_uppercase();
        writeln!(out, "#define {name} {index} // {}", commented(&term.description))?;
    }
    for (term, name) in terms().filter(|(term, _)| term.constant.is_none()) {
        writeln!(
            out,
            "\n// Define this function, whose context is null, for {}",
            commented(&term.description)
        )?;
        writeln!(out, "double {prefix}_field_{name}(void *context, double x, double y);")?;
    }
    Ok(())
}

fn write_terms(constants: &Constants<'_>, names: &Names, prefix: &str, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\nstatic const kondra_term {prefix}_terms[] = {{")?;
    for (term, name) in constants.terms.iter().zip(&names.terms) {
        let group = match term.support {
            Support::Boundary => "KONDRA_BOUNDARY".to_owned(),
            Support::Domain => "KONDRA_DOMAIN".to_owned(),
            Support::Group(index) => {
                let (kind, count, _) = members(&constants.model.groups()[index]);
                format!("{kind}, .members = {prefix}_{}, .member_count = {count}", names.groups[index])
            }
        };
        write!(out, "    {{.kind = KONDRA_{}, .group = {group},\n     ", term.kind().to_uppercase())?;
        if term.constant.is_none() {
            write!(out, ".field = {prefix}_field_{name}, ")?;
        }
        let value = term.constant.unwrap_or(1.0);
        match term.kind {
            TermKind::Anisotropic([xx, xy, yy]) => {
                writeln!(out, ".value = {xx:?}, .xy = {xy:?}, .yy = {yy:?}}},")?
            }
            TermKind::Contact { h } => writeln!(out, ".h = {h:?}}},")?,
            TermKind::Robin { h } => writeln!(out, ".value = {value:?}, .h = {h:?}}},")?,
            _ => writeln!(out, ".value = {value:?}}},")?,
        }
    }
    writeln!(out, "}};")
}

fn write_problem(
    constants: &Constants<'_>,
    precision: Precision,
    census: &Census,
    prefix: &str,
    out: &mut dyn Write,
) -> Result<()> {
    let (model, real, terms) = (constants.model, precision.name(), constants.terms.len());
    let (c_type, suffix) = if precision == Precision::Single { ("float", "f") } else { ("double", "") };
    let (upper, words) = (prefix.to_uppercase(), precision.words(census, constants.levels));
    writeln!(out, "\n// The length of the uint64_t buffer for kondra_create_{real}, with some to spare.")?;
    let bends = model.curves.len();
    writeln!(out, "#define {upper}_WORDS_{} {}", real.to_uppercase(), buffer(words, &[constants]))?;
    writeln!(out, "static const {c_type} {prefix}_points_{real}[] = {{")?;
    list(out, 4, model.points.iter().map(|point| point.map(|x| precision.literal(x) + suffix).join(", ")))?;
    writeln!(out, "}};\nstatic const kondra_problem {prefix}_problem_{real} = {{")?;
    writeln!(out, "    KONDRA_SIZES,")?;
    writeln!(out, "    .points_{real} = {prefix}_points_{real}, .point_count = {},", model.points.len())?;
    writeln!(out, "    .triangles = {prefix}_triangles, .triangle_count = {},", model.triangles.len())?;
    writeln!(out, "    .terms = {prefix}_terms, .term_count = {terms},")?;
    writeln!(out, "    .levels = {upper}_LEVELS,")?;
    let options = [
        (bends > 0).then(|| format!(".bends = {prefix}_bends, .bend_count = {bends}")),
        (!constants.kappas.is_empty())
            .then(|| format!(".kappas = {prefix}_kappas, .kappa_count = {}", constants.kappas.len())),
        constants.is_axisymmetric.then(|| ".axisymmetric = 1".to_owned()),
        constants.is_quadratic.then(|| ".degree = 2".to_owned()),
        constants.max_iterations.map(|bound| format!(".max_iterations = {bound}")),
        constants.kappa.map(|kappa| format!(".kappa = {kappa:?}")),
        constants.tolerance.map(|tolerance| format!(".tolerance = {tolerance:?}")),
    ];
    options.iter().flatten().try_for_each(|option| writeln!(out, "    {option},"))?;
    writeln!(out, "}};")
}
