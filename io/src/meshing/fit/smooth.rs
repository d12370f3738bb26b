//! Moves free vertices to where their triangles are better shaped, which lessens both the error and the iterations.

use super::mesh::{Half, Mesh, Role, VertexId};
use super::refine::Quality;
use crate::geometry::{Point, cross, dot, minus, moved, norm, times};

/// A further sweep gains next to nothing.
const SWEEPS: usize = 3;

impl Mesh {
    pub(super) fn smooth(&mut self) {
        let mut free: Vec<_> = self.vertex_ids().filter(|&vertex| self[vertex].role == Role::Loose).collect();
        for _ in 0..SWEEPS {
            let mut around = Vec::new();
            free.retain(|&vertex| {
                self.ease(vertex)
                    .map(|fan| around.extend(fan.into_iter().flat_map(|spoke| [spoke, spoke.next()])))
                    .is_some()
            });
            self.make_delaunay(around);
        }
        self.refine(Quality::Sound, 0);
    }

    /// Returns the vertex's fan, unless it must stay: on a wall, or in the ring of a corner.
    fn ease(&mut self, vertex: VertexId) -> Option<Vec<Half>> {
        let fan = self.fan(vertex);
        if fan.iter().any(|&spoke| self.is_wall(spoke) || self[self[spoke.next()].from].role == Role::Corner)
        {
            return None;
        }
        let (here, metric) = (self[vertex].point, self.metric(fan[0]));
        let rim: Vec<_> = fan
            .iter()
            .map(|&spoke| self.line(spoke.next()).map(|end| metric.map(minus(end, here))))
            .collect();
        let mean = |weight: fn(Point) -> f64| {
            let sum = rim.iter().fold([0.0; 2], |sum, &[end, _]| moved(sum, end, weight(end)));
            times(rim.iter().map(|&[end, _]| weight(end)).sum::<f64>().recip(), sum)
        };
        // Where the mesh is graded, the plain mean would draw the vertex toward the large triangles.
        let steps = [mean(|end| norm(end).recip()), mean(|_| 1.0), times(0.5, mean(|_| 1.0)), [0.0; 2]];
        let worst = |step: Point| {
            rim.iter().map(|&[a, b]| roundness(minus(a, step), minus(b, step))).fold(f64::INFINITY, f64::min)
        };
        let (_, best) =
            steps.map(|step| (worst(step), step)).into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        self[vertex].point = moved(here, metric.unmap(best), 1.0);
        Some(fan)
    }
}

/// Of the triangle with these two sides; negative if it is turned over.
fn roundness(a: Point, b: Point) -> f64 {
    cross(a, b) / (dot(a, a) + dot(b, b) - dot(a, b))
}
