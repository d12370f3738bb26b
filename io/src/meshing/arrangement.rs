//! Cuts an outline's lines and arcs wherever they cross, touch or run together, up to rounding.
//!
//! A circle closed by `sin(2 pi)`, or a wall that ends on a slanted one, misses by a last digit.
//! Taken exactly, that would be a crossing, or a gap for a region to leak through.

use super::arc::{Arc, Meeting};
use super::outline::{Link, Outline};
use super::vertices::Vertices;
use crate::diagnostic::{Cause, Limit, Location, Result, SMALLEST_POLYGON, Spot};
use crate::geometry::segment_tree::SegmentTree;
use crate::geometry::{Point, bounds, distance, distance_to_segment, undirected};
use hashbrown::HashMap;
use std::ops::Range;

/// Pieces that meet only at their ends.
#[derive(Clone)]
pub(super) struct Arrangement {
    pub(super) vertices: Vec<Point>,
    pub(super) pieces: Vec<Piece>,
    /// The distance under which points were merged.
    pub(super) tolerance: f64,
    /// Those of the outline that have a length, each with its group as the marker.
    pub(super) links: Vec<Link>,
    /// For each vertex of the outline, its own.
    pub(super) merged: Vec<usize>,
}

/// A stretch of one or more links with no vertex inside it.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) ends: [usize; 2],
    pub(super) turn: f64,
    /// Never empty.
    pub(super) uses: Vec<Use>,
}

#[derive(Clone)]
pub(super) struct Use {
    pub(super) link: usize,
    /// Whether the link runs from the piece's first end to its second.
    pub(super) is_forward: bool,
}

/// Two links that cross, the later first.
pub(super) struct Crossing {
    pub(super) links: [Link; 2],
    pub(super) at: Point,
}

impl Crossing {
    pub(super) fn refuse(self) -> Result<()> {
        Err(Cause::Crossing { spot: Spot::Flat(self.at), other: self.links[1].place }.at(self.links[0].place))
    }
}

impl Arrangement {
    /// `allow` is asked about each crossing that is not at a vertex of the outline.
    pub(super) fn of(outline: &Outline, allow: impl Fn(Crossing) -> Result<()>) -> Result<Self> {
        let bulges =
            outline.links.iter().filter(|link| link.turn != 0.0).map(|link| outline.arc(link).middle);
        let extent: Vec<_> = outline.vertices.iter().copied().chain(bulges).collect();
        let [low, high] = bounds(&extent);
        if extent.len() < 3 || low == high {
            return Err(Cause::NoArea.into());
        } else if distance(low, high) < SMALLEST_POLYGON {
            return Err(Cause::TinyPolygon.into());
        }
        let mut vertices = Vertices::within(&extent);
        if is_straight(&extent, vertices.tolerance) {
            return Err(Cause::NoArea.into());
        }
        let merged: Vec<_> = outline.vertices.iter().map(|&point| vertices.merge(point)).collect();
        let mut cutter = Cutter::new(numbered_links(outline, &merged), vertices);
        cutter.stop_at(0..cutter.vertices.points.len())?;
        let first_new = cutter.vertices.points.len();
        cutter.find_meetings(allow)?;
        cutter.stop_at(first_new..cutter.vertices.points.len())?;
        Ok(cutter.cut(merged))
    }

    pub(super) fn positions(&self, ends: [usize; 2]) -> [Point; 2] {
        ends.map(|end| self.vertices[end])
    }

    pub(super) fn arc(&self, piece: &Piece) -> Arc {
        Arc::new(self.positions(piece.ends), piece.turn)
    }

    pub(super) fn place(&self, piece: &Piece) -> Location {
        self.links[piece.uses[0].link].place
    }

    /// The polygon that one of a piece's uses belongs to.
    pub(super) fn polygon(&self, used: &Use) -> usize {
        self.links[used.link].polygon
    }
}

/// Without seeds or a marker, each edge that was typed is a group.
fn numbered_links(outline: &Outline, merged: &[usize]) -> Vec<Link> {
    let (mut links, mut number, mut is_numbered) = (Vec::new(), 0, false);
    for &link in &outline.links {
        let ends = link.ends.map(|end| merged[end]);
        is_numbered &= link.is_sequel;
        if ends[0] != ends[1] {
            number += i64::from(!std::mem::replace(&mut is_numbered, true));
            links.push(Link {
                ends,
                marker: link.marker.or(outline.seeds.is_none().then_some(number)),
                ..link
            });
        }
    }
    links
}

pub(super) fn is_straight(points: &[Point], tolerance: f64) -> bool {
    let farthest = |from: Point| {
        points
            .iter()
            .copied()
            .max_by(|&a, &b| distance(from, a).total_cmp(&distance(from, b)))
            .unwrap_or(from)
    };
    let start = farthest(points[0]);
    let span = [start, farthest(start)];
    points.iter().all(|&point| distance_to_segment(span, point) <= tolerance)
}

/// Finds the vertices that lie on each link.
struct Cutter {
    links: Vec<Link>,
    arcs: Vec<Arc>,
    tree: SegmentTree,
    vertices: Vertices,
    /// For each link, those inside it.
    stops: Vec<Vec<usize>>,
    stop_count: u64,
}

impl Cutter {
    fn new(links: Vec<Link>, vertices: Vertices) -> Self {
        let arcs: Vec<_> =
            links.iter().map(|link| Arc::new(link.ends.map(|end| vertices.points[end]), link.turn)).collect();
        let tree = SegmentTree::new(arcs.iter().map(|arc| arc.ends), &|link| {
            arcs[link].sagitta() + vertices.tolerance
        });
        Self { stops: vec![Vec::new(); links.len()], stop_count: 0, links, arcs, tree, vertices }
    }

    fn stop(&mut self, link: usize, vertex: usize) -> Result<()> {
        if !self.links[link].ends.contains(&vertex) {
            self.stops[link].push(vertex);
            self.stop_count += 1;
        }
        Ok(Limit::PolygonItems.check(self.stop_count).map(drop)?)
    }

    fn stop_at(&mut self, vertices: Range<usize>) -> Result<()> {
        for vertex in vertices {
            let point = self.vertices.points[vertex];
            let is_on = |&link: &usize| self.arcs[link].distance_to(point) <= self.vertices.tolerance;
            Vec::from_iter(self.tree.near([point]).filter(is_on))
                .into_iter()
                .try_for_each(|link| self.stop(link, vertex))?;
        }
        Ok(())
    }

    fn find_meetings(&mut self, allow: impl Fn(Crossing) -> Result<()>) -> Result<()> {
        let tolerance = self.vertices.tolerance;
        for later in 0..self.links.len() {
            let mut near: Vec<_> =
                self.tree.near(self.arcs[later].hull(tolerance)).filter(|&link| link < later).collect();
            near.sort_unstable();
            for pair in near.into_iter().map(|earlier| [later, earlier]) {
                let (points, crosses) = match self.arcs[pair[0]].meet(&self.arcs[pair[1]], tolerance) {
                    Meeting::Nowhere => continue,
                    Meeting::Touch(point) => ([point, [f64::NAN; 2]], false),
                    Meeting::Crossing(points) => (points, true),
                };
                for at in points {
                    let is_inside = pair.iter().all(|&link| (0.0..=1.0).contains(&self.arcs[link].share(at)));
                    if !is_inside || self.have_met(pair, at) {
                        continue;
                    } else if crosses {
                        allow(Crossing { links: pair.map(|link| self.links[link]), at })?;
                    }
                    let vertex = self.vertices.merge(at);
                    pair.into_iter().try_for_each(|link| self.stop(link, vertex))?;
                }
            }
        }
        Ok(())
    }

    /// Whether two links have a vertex in common, and never part between that and `point`. At a small angle,
    /// rounding moves their meeting a long way along them.
    fn have_met(&self, mut pair: [usize; 2], point: Point) -> bool {
        pair.sort_by_key(|&link| self.stops[link].len());
        let [(arc, link), (other, other_link)] = pair.map(|link| (&self.arcs[link], &self.links[link]));
        let is_on_other = |point| other.distance_to(point) <= self.vertices.tolerance;
        link.ends.iter().chain(&self.stops[pair[0]]).any(|vertex| {
            let common = self.vertices.points[*vertex];
            (other_link.ends.contains(vertex) || is_on_other(common))
                && is_on_other(arc.at(0.5 * (arc.share(common) + arc.share(point))))
        })
    }

    fn cut(self, merged: Vec<usize>) -> Arrangement {
        let Self { links, arcs, vertices: Vertices { points, tolerance, .. }, stops, .. } = self;
        let (mut pieces, mut between) = (Vec::<Piece>::new(), HashMap::<_, Vec<usize>>::new());
        for (link, (arc, stops)) in arcs.iter().zip(stops).enumerate() {
            let mut stops: Vec<_> =
                stops.into_iter().map(|vertex| (arc.share(points[vertex]), vertex)).collect();
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            stops.dedup_by_key(|stop| stop.1);
            let (mut start, mut from) = (0.0, links[link].ends[0]);
            for (end, to) in stops.into_iter().chain([(1.0, links[link].ends[1])]) {
                let (ends, turn) = ([from, to], (end - start) * arc.turn);
                let middle = |ends: [usize; 2], turn| Arc::new(ends.map(|end| points[end]), turn).middle;
                // Each may be off by the tolerance.
                let is_same = |&index: &usize| {
                    distance(middle(pieces[index].ends, pieces[index].turn), middle(ends, turn))
                        <= 2.0 * tolerance
                };
                let alike = between.entry(undirected(ends)).or_default();
                let index = alike.iter().copied().find(is_same).unwrap_or_else(|| {
                    alike.push(pieces.len());
                    pieces.push(Piece { ends, turn, uses: Vec::new() });
                    pieces.len() - 1
                });
                let piece = &mut pieces[index];
                piece.uses.push(Use { link, is_forward: piece.ends == ends });
                (start, from) = (end, to);
            }
        }
        Arrangement { vertices: points, pieces, tolerance, links, merged }
    }
}
