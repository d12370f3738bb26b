//! TOML problem files. `docs/options.md` describes the format.

use super::error::{Cause, Result, nearest, suggestion};
use super::{Job, Kappa};
use crate::expression::{Expression, ExpressionError};
use crate::model::Model;
use crate::read::decode_text;
use crate::write::STANDARD_STREAM;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The newest format, which is the only one so far.
const FORMAT: u64 = 1;
const MAX_BYTES: usize = 16 << 20;

const KEYS: &[&str] = &[
    "format",
    "mesh",
    "source",
    "conductivity",
    "dirichlet",
    "neumann",
    "robin",
    "anisotropic",
    "floating",
    "terminals",
    "axisymmetric",
    "torsion",
    "degree",
    "goals",
    "peaks",
    "means",
    "terminal-csv",
    "curves",
    "remesh",
    "levels",
    "accuracy",
    "kappa",
    "tol",
    "max-iterations",
    "max-memory",
    "threads",
    "probes",
    "exact",
    "outputs",
    "compress",
    "output-level",
    "draw-mesh",
];

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("this is not valid TOML: {0}")]
    Syntax(String),
    #[error("a problem file may have {MAX_BYTES} bytes at most")]
    TooLarge,
    #[error("unknown key {key:?}{}; the keys here are {}", suggestion(nearest), known.join(", "))]
    UnknownKey { key: String, nearest: Option<String>, known: &'static [&'static str] },
    #[error("a key is missing; add {0}")]
    Missing(&'static str),
    #[error("format {0} is not one that this kondra reads (it reads {FORMAT}); install a newer one")]
    Format(u64),
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("expected {what}, but the quotes make this text; write {bare} without them")]
    Quoted { what: &'static str, bare: String },
    #[error("levels and accuracy exclude each other; remove one")]
    LevelsAndAccuracy,
    #[error(transparent)]
    Expression(ExpressionError),
    #[error(transparent)]
    Goal(super::GoalError),
}

/// A fault, and the byte where it is.
type Parsed<T> = std::result::Result<T, (usize, Fault)>;
type Value<'a> = Spanned<DeValue<'a>>;

pub(crate) fn recognises(path: &Path, bytes: &[u8]) -> bool {
    let head = decode_text(&bytes[..bytes.len().min(1 << 16)]);
    let lines =
        || head.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let key = |line: &str| line.split_once('=').is_some_and(|(key, _)| KEYS.contains(&key.trim()));
    let is_named_so = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    lines().next().map_or(is_named_so, key) || (is_named_so && lines().any(|line| line.contains('=')))
}

pub(crate) fn open(path: &Path, bytes: &[u8]) -> Result<Job> {
    let text = decode_text(&bytes[..bytes.len().min(MAX_BYTES)]);
    let locate = |(offset, fault): (usize, Fault)| {
        let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Cause::ProblemFile { path: path.to_owned(), line, fault }
    };
    if bytes.len() > MAX_BYTES {
        return Err(locate((0, Fault::TooLarge)).into());
    }
    let syntax = |error: toml::de::Error| {
        (error.span().map_or(0, |span| span.start), Fault::Syntax(error.message().into()))
    };
    let table = DeTable::parse(&text).map_err(syntax).map_err(locate)?.into_inner();
    let folder = path.parent().unwrap_or(Path::new(""));
    let mesh = check_head(&table).map_err(locate)?;
    let mut job = Job::new(Model::read(beside(folder, mesh))?);
    job.problem_file = Some(path.to_owned());
    Ok(apply_settings(job, &table, folder).and_then(|job| apply_statements(job, &table)).map_err(locate)?)
}

/// In a problem file, `-` is a name like any other.
fn beside(folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name);
    if path == Path::new(STANDARD_STREAM) { Path::new(".").join(path) } else { path }
}

/// Checks what can be checked before the mesh is read, and returns its path.
fn check_head<'a>(table: &'a DeTable<'_>) -> Parsed<&'a str> {
    if let Some(format) = table.get("format") {
        match whole(format)? {
            FORMAT => {}
            other => return Err((format.span().start, Fault::Format(other))),
        }
    }
    check_keys(table, KEYS)?;
    table.get("format").ok_or((0, Fault::Missing("`format = 1` at the top")))?;
    if let (Some(_), Some(accuracy)) = (table.get("levels"), table.get("accuracy")) {
        return Err((accuracy.span().start, Fault::LevelsAndAccuracy));
    }
    string(table.get("mesh").ok_or((0, Fault::Missing("`mesh = \"FILE\"` at the top")))?)
}

fn check_keys(table: &DeTable<'_>, known: &'static [&'static str]) -> Parsed<()> {
    match table.keys().find(|key| !known.contains(&key.get_ref().as_ref())) {
        Some(key) => {
            let (start, key) = (key.span().start, key.get_ref().to_string());
            Err((start, Fault::UnknownKey { nearest: nearest(&key, known.iter().copied()), key, known }))
        }
        None => Ok(()),
    }
}

fn apply_settings(mut job: Job, table: &DeTable<'_>, folder: &Path) -> Parsed<Job> {
    for (key, value) in table {
        job = match key.get_ref().as_ref() {
            "curves" => job.follow_curves(match value.get_ref().as_str() {
                Some(word @ ("follow" | "straight")) => word == "follow",
                _ => return Err(expected(value, "\"follow\" or \"straight\"")),
            }),
            "remesh" => job.remesh(match (value.get_ref().as_bool(), value.get_ref().as_str()) {
                (Some(remesh), _) => remesh,
                (_, Some(word @ ("yes" | "no"))) => word == "yes",
                _ => return Err(expected(value, "true or false")),
            }),
            "levels" => job.levels(whole(value)?),
            "accuracy" => job.accuracy(number(value)?),
            "kappa" => job.kappas(each(value, kappa)?),
            "tol" => job.tolerance(number(value)?),
            "max-iterations" => job.max_iterations(whole(value)?),
            "max-memory" => job.max_memory(size(value)?),
            "threads" => {
                job.threads(NonZero::new(whole(value)?).ok_or(expected(value, "at least one thread"))?)
            }
            "probes" => job.probes(each(value, point)?),
            "exact" => job.exact(expression(value)?),
            "compress" => job.compress(truth(value)?),
            "axisymmetric" => job.axisymmetric(truth(value)?),
            "torsion" => job.torsion(truth(value)?),
            "degree" => job.degree(whole(value)?),
            "terminals" => job.terminals(each(value, group)?),
            "peaks" => job.peaks(each(value, group)?),
            "means" => job.means(each(value, group)?),
            "goals" => job.goals(each(value, |goal| {
                group(goal)?.parse().map_err(|error| (goal.span().start, Fault::Goal(error)))
            })?),
            "terminal-csv" => job.export_terminals(beside(folder, string(value)?)),
            "output-level" => job.output_level(whole(value)?),
            "draw-mesh" => job.draw_mesh(whole(value)?),
            "outputs" => {
                job.files.stored_outputs = each(value, |path| Ok(beside(folder, string(path)?)))?;
                job
            }
            _ => job,
        };
    }
    Ok(job)
}

/// States the problem in the order of the file, since a later statement holds.
fn apply_statements(mut job: Job, table: &DeTable<'_>) -> Parsed<Job> {
    let mut statements = Vec::new();
    for subject in ["source", "conductivity", "dirichlet", "neumann", "robin", "anisotropic", "floating"] {
        let Some(value) = table.get(subject) else { continue };
        match value.get_ref().as_table() {
            Some(groups) => statements
                .extend(groups.iter().map(|(group, value)| (subject, Some(group.get_ref().as_ref()), value))),
            None => statements.push((subject, None, value)),
        }
    }
    statements.sort_by_key(|(_, _, value)| value.span().start);
    for (subject, group, value) in statements {
        let named =
            || group.ok_or(expected(value, "a table of groups, such as `[dirichlet]` and then `left = 0`"));
        job = match subject {
            "source" => job.source(group, expression(value)?),
            "conductivity" => job.conductivity(group, expression(value)?),
            "dirichlet" => job.dirichlet(named()?, expression(value)?),
            "floating" => job.floating(named()?, expression(value)?),
            "anisotropic" => match &each(value, expression)?[..] {
                [along, across] => job.anisotropic(group, along.clone(), across.clone(), 0.0),
                [along, across, degrees] => {
                    job.anisotropic(group, along.clone(), across.clone(), degrees.clone())
                }
                _ => {
                    return Err(expected(
                        value,
                        "k along and across, and perhaps the degrees, such as [4, 1, 30]",
                    ));
                }
            },
            "neumann" => job.neumann(named()?, expression(value)?),
            _ => {
                let wrong = || expected(value, "both h and ambient, such as `{ h = 25, ambient = 0 }`");
                let (group, parts) = (named()?, value.get_ref().as_table().ok_or_else(wrong)?);
                check_keys(parts, &["h", "ambient"])?;
                let part = |key| expression(parts.get(key).ok_or_else(wrong)?);
                job.robin(group, part("h")?, part("ambient")?)
            }
        };
    }
    Ok(job)
}

fn expected(value: &Value<'_>, what: &'static str) -> (usize, Fault) {
    (value.span().start, Fault::Expected(what))
}

/// Like [`expected`], where a number or a truth value belongs.
fn expected_bare(value: &Value<'_>, what: &'static str) -> (usize, Fault) {
    match value.get_ref().as_str().map(str::trim) {
        Some(bare) if bare.parse::<f64>().is_ok() || bare.parse::<bool>().is_ok() => {
            (value.span().start, Fault::Quoted { what, bare: bare.to_owned() })
        }
        _ => expected(value, what),
    }
}

/// The items of a list, or a single value in its place.
fn each<T>(value: &Value<'_>, item: impl Fn(&Value<'_>) -> Parsed<T>) -> Parsed<Vec<T>> {
    match value.get_ref().as_array() {
        Some(items) => items.iter().map(item).collect(),
        None => Ok(vec![item(value)?]),
    }
}

fn string<'a>(value: &'a Value<'_>) -> Parsed<&'a str> {
    value.get_ref().as_str().ok_or(expected(value, "a path in quotes"))
}

fn truth(value: &Value<'_>) -> Parsed<bool> {
    value.get_ref().as_bool().ok_or(expected_bare(value, "true or false"))
}

fn group(value: &Value<'_>) -> Parsed<String> {
    let name = value.get_ref().as_str().map(str::to_owned);
    name.or(integer(value).map(|tag| tag.to_string())).ok_or(expected(value, "a name in quotes, or a number"))
}

fn integer(value: &Value<'_>) -> Option<i64> {
    value.get_ref().as_integer().and_then(|digits| i64::from_str_radix(digits.as_str(), digits.radix()).ok())
}

fn whole<T: TryFrom<i64>>(value: &Value<'_>) -> Parsed<T> {
    integer(value)
        .and_then(|whole| whole.try_into().ok())
        .ok_or(expected_bare(value, "a whole number, not negative"))
}

fn number(value: &Value<'_>) -> Parsed<f64> {
    let float = value.get_ref().as_float().and_then(|digits| digits.as_str().parse().ok());
    float.or(integer(value).map(|whole| whole as f64)).ok_or(expected_bare(value, "a number"))
}

fn size(value: &Value<'_>) -> Parsed<u64> {
    let written = value.get_ref().as_str().and_then(|text| text.parse::<bytesize::ByteSize>().ok());
    written.map(|size| size.0).or(whole(value).ok()).ok_or(expected(value, "a size such as \"2 GB\""))
}

fn kappa(value: &Value<'_>) -> Parsed<Kappa> {
    match value.get_ref().as_str() {
        Some("auto") => Ok(Kappa::Auto),
        _ => number(value).map(Kappa::Fixed).map_err(|_| expected_bare(value, "a number or \"auto\"")),
    }
}

fn point(value: &Value<'_>) -> Parsed<[f64; 2]> {
    each(value, number)?.try_into().map_err(|_| expected(value, "a list of points, such as [[0.5, 0.25]]"))
}

fn expression(value: &Value<'_>) -> Parsed<Expression> {
    match value.get_ref().as_str() {
        Some(text) => text.parse().map_err(|error| (value.span().start, Fault::Expression(error))),
        None => number(value).map(Expression::from).map_err(|_| {
            expected(value, "a number, or an expression in quotes (settings go above the first [table])")
        }),
    }
}
