//! Keeps the two curves of each periodic pair meshed alike.

use super::mesh::{Mesh, Role, WallId};
use crate::geometry::{Point, distance};
use crate::model::Support;

impl Mesh {
    fn middle(&self, wall: WallId) -> Point {
        self.curve(wall).at(0.5 * (self[wall].span[0] + self[wall].span[1]))
    }

    /// The image of a wall, and the place on that of a place on the wall.
    pub(super) fn image(&self, wall: WallId, at: f64) -> Option<(WallId, f64)> {
        let seam = self.seams.iter().find(|seam| self[self[wall].contour].groups.contains(&seam.group))?;
        let images = [seam.motion, seam.motion.back()].map(|motion| motion.of(self.middle(wall)));
        let miss = |other| {
            images.into_iter().map(|image| distance(image, self.middle(other))).fold(f64::INFINITY, f64::min)
        };
        let others = self
            .all_walls()
            .filter(|&other| other != wall && self[self[other].contour].groups.contains(&seam.group));
        let (other, miss) = others.map(|other| (other, miss(other))).min_by(|a, b| a.1.total_cmp(&b.1))?;
        // The two run opposite ways.
        let ([from, to], [start, end]) = (self[wall].span, self[other].span);
        let is_alike =
            miss <= seam.tolerance && ((end - start).abs() - (to - from).abs()).abs() <= seam.tolerance;
        is_alike.then(|| (other, end + (start - end) * (at - from) / (to - from)))
    }

    /// Gives each vertex on a seam an image. Splitting keeps them so.
    pub(super) fn match_seams(&mut self) {
        let seams = std::mem::take(&mut self.seams);
        for seam in &seams {
            let mut walls = self.walls_on(Support::Group(seam.group));
            let ends = walls.iter().flat_map(|&wall| self[wall].span.map(|at| self.curve(wall).at(at)));
            for image in ends
                .flat_map(|end| [seam.motion, seam.motion.back()].map(|motion| motion.of(end)))
                .collect::<Vec<_>>()
            {
                let place = |&wall: &WallId| {
                    let (curve, span) = (self.curve(wall), self[wall].span);
                    let is_near = distance(self.middle(wall), image) < (span[1] - span[0]).abs();
                    let is_new =
                        is_near && span.iter().all(|&end| distance(curve.at(end), image) > seam.tolerance);
                    let at = is_new.then(|| curve.foot(span, image, |tangent| tangent))?;
                    (distance(curve.at(at), image) <= seam.tolerance).then_some((wall, at))
                };
                if let Some((wall, at)) = walls.iter().find_map(place) {
                    self.split(wall, at, Role::Loose);
                    walls = self.walls_on(Support::Group(seam.group));
                }
            }
        }
        self.seams = seams;
    }
}
