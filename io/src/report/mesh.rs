//! What a report says of the coarse mesh: which curves were followed, and how it was fitted.

use super::Setting;
use crate::diagnostic::number::{count, rounded_up, short};
use crate::model::{Group, Origin, Shape, Walls};
use std::fmt;

/// So many of the groups with curved edges are named.
const NAMED: usize = 6;

impl Setting {
    pub(crate) fn area(&self) -> f64 {
        self.model.area()
    }

    pub(super) fn fitted_triangles(&self) -> Option<usize> {
        matches!(self.model.origin, Origin::Fitted { .. }).then_some(self.model.triangles.len())
    }

    pub(super) fn write_mesh(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.model.curves.is_empty() {
            self.write_curves(out)?;
        }
        let Origin::Fitted { triangles_before } = self.model.origin else { return Ok(()) };
        let [now, before] = [self.model.triangles.len(), triangles_before].map(|len| count(len as u64));
        writeln!(out, "Coarse mesh: fitted to the problem, with {now} triangles in place of {before}")
    }

    fn write_curves(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.model;
        let (mut arcs, mut elliptic, mut splines, mut doubt) = (0, 0, 0, 0.0_f64);
        for segment in Walls::of(model).edges().map(|edge| model.segment(edge)) {
            arcs += u64::from(matches!(segment.shape, Shape::Arc(_)));
            let kind = if segment.doubt == 0.0 { &mut elliptic } else { &mut splines };
            *kind += u64::from(matches!(segment.shape, Shape::Bezier(_)));
            doubt = doubt.max(segment.doubt.abs());
        }
        let mut kinds = Vec::from_iter((arcs > 0).then(|| format!("{} edges on circles", count(arcs))));
        kinds.extend((elliptic > 0).then(|| format!("{} edges on ellipses", count(elliptic))));
        let within = || short(rounded_up(doubt), 1);
        kinds.extend(
            (splines > 0).then(|| format!("{} edges interpolated to within {}", count(splines), within())),
        );

        let is_curved = |group: &&Group| group.edges().iter().any(|&edge| !model.segment(edge).is_straight());
        let mut names: Vec<_> =
            model.groups().iter().filter(is_curved).take(NAMED + 1).map(Group::label).collect();
        if let Some(last) = names.get_mut(NAMED) {
            *last = "and more".into();
        }
        let groups =
            if names.is_empty() { String::new() } else { format!(" (curved groups: {})", names.join(", ")) };
        writeln!(out, "Curves followed: {}{groups}", kinds.join(", and "))
    }
}
