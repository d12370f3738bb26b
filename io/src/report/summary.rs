//! A solve's results as text, with no more digits than mean something.

use super::number::{bytes, count, point, rounded_up, short, significant, within};
use super::setting::write_files;
use super::table::{printable, table};
use super::{Measured, Probed, Report};
use std::fmt;

/// The digits shown of a value whose error is not known.
const UNKNOWN_DIGITS: usize = 4;
/// u at a point is off by up to about so many times the energy, each relative to its size.
const POINTWISE: f64 = 5.0;
const CORNERS_SHOWN: usize = 10;

impl Report {
    fn answer(&self, label: String, measured: &Measured) -> Vec<String> {
        let Some([limit, error]) = measured.limit else {
            let has_levels = self.level >= 2 && self.is_converged;
            let remark = if has_levels { "on this level; it does not settle" } else { "" };
            return vec![label, significant(measured.value, UNKNOWN_DIGITS), remark.into()];
        };
        let error = rounded_up(error);
        vec![label, within(limit, error), format!("± {}", short(error, 1))]
    }

    /// The relative error of the finest level's energy.
    fn level_error(&self) -> f64 {
        match self.energy.limit {
            Some([limit, error]) if limit > error => {
                (((limit - self.energy.value).abs() + error) / limit).clamp(1e-8, 1e-2)
            }
            _ => 10_f64.powi(-(UNKNOWN_DIGITS as i32)),
        }
    }

    fn write_answers(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_estimates = self.quantities().any(|measured| measured.limit.is_some());
        let title = match (self.is_converged, has_estimates) {
            (false, _) => "Results, NOT CONVERGED",
            (true, true) => "Results, extrapolated from the last levels, ± their estimated error",
            (true, false) if self.level < 2 => "Results, with no error estimate: that takes level 2 or more",
            (true, false) => "Results, with no error estimate",
        };
        writeln!(out, "{title}")?;
        let fluxes = self
            .fluxes
            .iter()
            .map(|(name, flux)| self.answer(format!("flux in through {}", printable(name)), flux));
        let totals =
            [self.answer("energy".into(), &self.energy), self.answer("integral of u".into(), &self.integral)];
        table(out, 3, &fluxes.chain(totals).collect::<Vec<_>>())?;

        let ([min, max], share) = (self.range, self.level_error());
        let error = (POINTWISE * share * (max - min)).max(1e-10 * max.abs().max(min.abs()));
        // A short value is a boundary value, and exact.
        let value = |u: f64, error| if short(u, 15) == short(u, 4) { short(u, 4) } else { within(u, error) };
        writeln!(out, "\nOn level {}", self.level)?;
        writeln!(out, "  u ranges from {} to {}", value(min, error), value(max, error))?;
        let width = self.setting.model.area().sqrt();
        for Probed { at, found, coarser } in &self.probes {
            let error = error.max((found.value - coarser.value).abs() / 3.0);
            let ([dx, dy], [coarse_dx, coarse_dy]) = (found.gradient, coarser.gradient);
            // Gradients converge half as fast.
            let typical = (share.sqrt() * dx.hypot(dy)).max(error / width);
            let slope_error = typical.max((dx - coarse_dx).hypot(dy - coarse_dy));
            let [dx, dy] = [dx, dy].map(|slope| within(slope, slope_error));
            let (u, slope_error) = (value(found.value, error), short(rounded_up(slope_error), 1));
            writeln!(out, "  u{} = {u}, with gradient ({dx}, {dy}) ± {slope_error}", point(*at))?;
        }
        self.true_error.iter().try_for_each(|error| {
            writeln!(out, "  the true error is {:.3e} in H1 and {:.3e} in L2", error.h1, error.l2)
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_answers(out)?;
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
