//! A solve's results as text, with no more digits than mean something.

use super::setting::write_files;
use super::table::table;
use super::{Answer, Report, Topic};
use crate::diagnostic::number::{bytes, count, outward, point, short, significant, with_error};
use std::fmt;

/// The digits shown of a value whose error is not known.
const UNKNOWN_DIGITS: usize = 4;
const PROBES_SHOWN: usize = 10;
const CORNERS_SHOWN: usize = 10;

impl Report {
    /// The value, and its error or what else must be said of it.
    pub(super) fn shown(&self, answer: &Answer, only_sure_digits: bool) -> [String; 2] {
        if let Some(interval) = answer.bounds {
            let [middle, reach] = outward(interval);
            return [middle, format!("± {reach}")];
        }
        let kind = if self.has_bounds() { " (estimate)" } else { "" };
        match (answer.value, answer.limit) {
            (None, _) => ["infinite".into(), String::new()],
            (_, Some((limit, error))) => {
                let [value, error] = with_error(limit, error, only_sure_digits);
                [value, format!("± {error}{}", if answer.is_rough { " (rough)" } else { kind })]
            }
            (Some(value), None) => {
                let has_well = self.setting.corners.iter().any(|corner| corner.exponent == 0.0);
                let remark = if has_well
                    && matches!(answer.topic, Topic::Energy | Topic::Min | Topic::Max)
                    && self.level >= 2
                {
                    "(on this level; at a point source it has no limit)"
                } else if self.level >= 2 && self.is_converged {
                    "(on this level; it does not settle)"
                } else {
                    ""
                };
                [significant(value, UNKNOWN_DIGITS), remark.into()]
            }
        }
    }

    fn has_bounds(&self) -> bool {
        self.is_proved.is_some() && self.answers.iter().any(|answer| answer.bounds.is_some())
    }

    fn row(&self, answer: &Answer) -> Option<Vec<String>> {
        let label = match &answer.topic {
            Topic::Probe(_) | Topic::Slope(..) | Topic::Matrix(..) | Topic::RimFlux => return None,
            &Topic::Line(quantity) => return self.line_row(answer, quantity),
            topic => answer.title.map_or_else(|| topic.label(&[], &[]), str::to_owned),
        };
        let [value, mut remark] = self.shown(answer, false);
        remark.extend(answer.at.map(|[x, y]| format!(" at ({}, {})", short(x, 4), short(y, 4))));
        Some(vec![label, value, remark.trim_start().into()])
    }

    fn write_answers(&self, out: &mut fmt::Formatter<'_>, most_probes: usize) -> fmt::Result {
        let has_estimates = self.answers.iter().any(|answer| answer.limit.is_some());
        let title = match (self.is_converged, has_estimates) {
            (false, _) if self.has_bounds() => "Results, NOT CONVERGED, but guaranteed within their ±",
            (false, _) => "Results, NOT CONVERGED",
            _ if self.is_proved == Some(true) => "Results, guaranteed within their ±",
            _ if self.has_bounds() => {
                "Results, guaranteed within their ±, but for the curves, whose error is measured and not proved"
            }
            (true, true) => "Results, extrapolated from the last levels, ± their estimated error",
            (true, false) if self.level < 2 => "Results, with no error estimate: that takes level 2 or more",
            (true, false) => "Results, with no error estimate",
        };
        writeln!(out, "{title}")?;
        // With terminals and no data, the main solve has only zeros to show.
        let (line, others): (Vec<_>, Vec<_>) =
            self.answers.iter().partition(|answer| matches!(answer.topic, Topic::Line(_)));
        let is_blank =
            |answer: &&Answer| matches!(answer.topic, Topic::Matrix(..)) || answer.value == Some(0.0);
        let others =
            if self.terminals.is_empty() || !others.iter().all(is_blank) { others } else { Vec::new() };
        table(
            out,
            3,
            &line.into_iter().chain(others).filter_map(|answer| self.row(answer)).collect::<Vec<_>>(),
        )?;
        for answers in self.answers.windows(3) {
            if let [u @ Answer { topic: Topic::Probe(index), .. }, by_x, by_y] = answers
                && *index < most_probes
            {
                let u = self.shown(u, true).join(" ");
                writeln!(
                    out,
                    "  u{} = {}, with gradient {}",
                    point(self.probes[*index].at),
                    u.trim_end(),
                    self.gradient([by_x, by_y])
                )?;
            }
        }
        if self.probes.len() > most_probes {
            writeln!(out, "  and {} more probes", count((self.probes.len() - most_probes) as u64))?;
        }
        if self.has_line() { self.write_line_matrices(out) } else { self.write_matrix(out) }?;
        let elements = if self.degree == 2 { ", with quadratic elements" } else { "" };
        writeln!(out, "\nOn level {}{elements}", self.level)?;
        self.true_error.iter().try_for_each(|error| {
            writeln!(out, "  the true error is {:.3e} in H1 and {:.3e} in L2", error.h1, error.l2)
        })
    }

    fn gradient(&self, parts: [&Answer; 2]) -> String {
        let Some(((x, x_error), (y, y_error))) = parts[0].limit.zip(parts[1].limit) else {
            let ([x, _], [y, remark]) = (
                self.shown(&Answer { limit: None, ..parts[0].clone() }, true),
                self.shown(&Answer { limit: None, ..parts[1].clone() }, true),
            );
            return format!("({x}, {y}) {remark}").trim_end().to_owned();
        };
        let [[x, first], [y, second]] = [x, y].map(|part| with_error(part, x_error.max(y_error), false));
        let error =
            if first.parse().unwrap_or(0.0) > second.parse::<f64>().unwrap_or(0.0) { first } else { second };
        format!("({x}, {y}) ± {error}{}", if self.has_bounds() { " (estimate)" } else { "" })
    }
}

/// The alternate form, `{:#}`, lists only the first probes.
impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_answers(out, if out.alternate() { PROBES_SHOWN } else { usize::MAX })?;
        writeln!(
            out,
            "  {} unknowns, {} triangles, {} iterations, {}, {} s\n",
            count(self.size.unknowns),
            count(self.size.triangles),
            self.iterations,
            bytes(self.workspace_bytes),
            short(self.seconds.solve, 2)
        )?;
        self.setting.write_problem(out)?;
        self.setting.write_mesh(out)?;
        writeln!(out)?;
        self.setting.write_corners(out, CORNERS_SHOWN)?;
        if !self.written.is_empty() {
            writeln!(out)?;
        }
        write_files(out, &self.written)
    }
}
