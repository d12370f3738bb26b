//! Adds and removes vertices, and keeps the mesh constrained Delaunay in each zone's metric.
//!
//! Each edit is tried before it is made, so the mesh is sound after any of them.

use super::mesh::{Edge, Half, Mesh, Role, VertexId, WallId, Zone};
use crate::geometry::{Point, cross, distance, dot, minus, rounding, signed_area, undirected};

/// A wall may have to wait for so many others, one behind the other, to be cut first.
const DEEPEST_STACK: usize = 64;
/// Removing a vertex takes the square of its number of neighbours, so with more it stays.
const MOST_NEIGHBOURS: usize = 200;

/// The triangles that a new point would replace, and their rim, anticlockwise.
pub(super) struct Cavity {
    triangles: Vec<Half>,
    pub(super) rim: Vec<Half>,
}

/// Why a point cannot be added.
pub(super) enum Blocked {
    /// It lies on or behind this wall.
    Wall(WallId),
    Rounding,
}

/// Whether a triangle is anticlockwise beyond doubt.
pub(super) fn is_roomy(corners: [Point; 3]) -> bool {
    let [a, b, c] = corners;
    let reach = |to: Point| (to[0] - a[0]).abs() + (to[1] - a[1]).abs();
    signed_area(corners) > 4.0 * rounding(&corners) * reach(b).max(reach(c))
}

impl Mesh {
    /// Whether `point` lies inside the circle of a triangle, beyond doubt.
    fn is_in_circle(&self, half: Half, point: Point) -> bool {
        let metric = self.metric(half);
        let [a, b, c] = self.corners(half).map(|corner| metric.map(minus(corner, point)));
        let (mut sum, mut size) = (0.0, 0.0);
        for [a, b, c] in [[a, b, c], [b, c, a], [c, a, b]] {
            sum += dot(a, a) * cross(b, c);
            size += dot(a, a) * ((b[0] * c[1]).abs() + (b[1] * c[0]).abs());
        }
        sum > 1e-13 * size
    }

    /// Grows a cavity from one triangle, through the `sides` given in their order.
    pub(super) fn cavity(&self, point: Point, sides: &[Half]) -> Result<Cavity, Blocked> {
        let mut cavity = Cavity { triangles: vec![sides[0].triangle()], rim: Vec::with_capacity(8) };
        let mut open: Vec<_> = sides.iter().rev().copied().collect();
        while let Some(half) = open.pop() {
            let [a, b] = self.line(half);
            match (self[half].wall, self[half].twin, is_roomy([a, b, point])) {
                (Some(wall), _, false) => return Err(Blocked::Wall(wall)),
                (None, Some(twin), is_in_front) if !is_in_front || self.is_in_circle(twin, point) => {
                    cavity.triangles.push(twin.triangle());
                    open.extend([twin.previous(), twin.next()]);
                }
                _ => cavity.rim.push(half),
            }
            // The triangles form a tree, unless the search has gone round a vertex.
            if cavity.triangles.len() > 2 * self.vertices.len() {
                return Err(Blocked::Rounding);
            }
        }
        if has_repeats(cavity.triangles.clone()) { Err(Blocked::Rounding) } else { Ok(cavity) }
    }

    pub(super) fn insert(&mut self, point: Point, role: Role, cavity: &Cavity) -> VertexId {
        let vertex = self.add_vertex(point, role);
        let [first, last] = self.fill(vertex, cavity, [None; 2]);
        (self[first].twin, self[last].twin) = (Some(last), Some(first));
        vertex
    }

    /// Replaces a cavity by a fan. Its two outer sides, first from and last to the vertex, are
    /// returned, and are the `walls` given.
    fn fill(&mut self, vertex: VertexId, cavity: &Cavity, walls: [Option<WallId>; 2]) -> [Half; 2] {
        let zone = self.zone(cavity.triangles[0]);
        let rim: Vec<_> = cavity.rim.iter().map(|&half| (self[half], self.ends(half)[1])).collect();
        cavity.triangles.iter().for_each(|&triangle| self.remove_triangle(triangle));
        let (mut first, mut last) = (None, None);
        for (k, &(edge, end)) in rim.iter().enumerate() {
            let outward = Edge { from: vertex, twin: last, wall: walls[0].filter(|_| k == 0) };
            let inward = Edge { from: end, twin: None, wall: walls[1].filter(|_| k + 1 == rim.len()) };
            let triangle = self.add_triangle([outward, edge, inward], zone);
            (first, last) = (first.or(Some(triangle)), Some(triangle.previous()));
        }
        [first, last].map(|half| half.unwrap_or(Half(0)))
    }

    /// Cuts a wall at a parameter of its contour. In a thin curved layer the new point may lie beyond
    /// the chord of the next wall, which is then cut first, at the point that faces it.
    pub(super) fn split(&mut self, wall: WallId, at: f64, role: Role) -> Option<VertexId> {
        let image = self.image(wall, at);
        let vertex = self.split_alone(wall, at, role)?;
        image.and_then(|(other, at)| self.split_alone(other, at, role));
        Some(vertex)
    }

    fn split_alone(&mut self, wall: WallId, at: f64, role: Role) -> Option<VertexId> {
        let mut waiting = vec![(wall, at, role)];
        for _ in 0..4 * DEEPEST_STACK {
            let &(wall, at, role) = waiting.last()?;
            match self.try_split(wall, at, role) {
                Ok(vertex) if waiting.len() == 1 => return Some(vertex),
                Ok(_) => drop(waiting.pop()),
                Err(Blocked::Wall(other))
                    if waiting.len() < DEEPEST_STACK && !self.curve(other).is_straight() =>
                {
                    let (span @ [from, to], point) = (self[other].span, self.curve(wall).at(at));
                    let facing = self.curve(other).foot(span, point, |tangent| tangent);
                    let is_inside = (1e-3..0.999).contains(&((facing - from) / (to - from)));
                    waiting.push((other, if is_inside { facing } else { 0.5 * (from + to) }, Role::Loose));
                }
                Err(_) => break,
            }
        }
        None
    }

    fn try_split(&mut self, wall: WallId, at: f64, role: Role) -> Result<VertexId, Blocked> {
        let half = self.half_of(wall).ok_or(Blocked::Rounding)?;
        let point = self.curve(wall).at(at);
        if !self.line(half).iter().all(|&end| distance(end, point) >= self.shortest) {
            return Err(Blocked::Rounding);
        }
        let sides = self.both_sides(half);
        let cavities: Vec<_> =
            sides.map(|side| self.cavity(point, &side.sides()[1..])).collect::<Result<_, _>>()?;
        if has_repeats(cavities.iter().flat_map(|cavity| cavity.triangles.iter().copied()).collect()) {
            return Err(Blocked::Rounding);
        }
        let vertex = self.add_vertex(point, role);
        self.divide(half, vertex, at, &cavities);
        Ok(vertex)
    }

    /// Cuts any edge a share of the way along it, and only the two triangles beside it.
    pub(super) fn cut(&mut self, half: Half, share: f64) -> Option<VertexId> {
        let point = self.wall_segment(half).at(share);
        let sides = self.both_sides(half);
        let cavity =
            |side: Half| Cavity { triangles: vec![side.triangle()], rim: side.sides()[1..].to_vec() };
        let cavities: Vec<_> = sides.map(cavity).collect();
        let mut rim = cavities.iter().flat_map(|cavity| &cavity.rim).map(|&side| self.line(side));
        if !rim.all(|[a, b]| is_roomy([a, b, point])) {
            return None;
        }
        let [from, to] = self[half].wall.map_or([0.0; 2], |wall| self[wall].span);
        let vertex = self.add_vertex(point, Role::Loose);
        self.divide(half, vertex, from + share * (to - from), &cavities);
        Some(vertex)
    }

    /// Fills the cavities on the left and the right of an edge. `at` is for a wall's contour.
    fn divide(&mut self, half: Half, vertex: VertexId, at: f64, cavities: &[Cavity]) {
        if self.is_wall(half) {
            self.joined.remove(&undirected(self.ends(half)));
        }
        let sides = self.both_sides(half);
        let sides: Vec<_> =
            sides.map(|side| (self.ends(side), self[side].wall.map(|wall| self[wall]))).collect();
        let mut outer = Vec::new();
        for (cavity, ([start, end], old)) in cavities.iter().zip(sides) {
            let walls = old.map_or([None; 2], |old| {
                let parts = [([vertex, end], [at, old.span[1]]), ([start, vertex], [old.span[0], at])];
                parts.map(|(ends, span)| Some(self.add_wall(ends, old.contour, span)))
            });
            outer.push(self.fill(vertex, cavity, walls));
        }
        if let [[a, b], [c, d]] = outer[..] {
            for (half, twin) in [(a, d), (d, a), (b, c), (c, b)] {
                self[half].twin = Some(twin);
            }
        }
    }

    /// Removes a vertex that is free or lies inside a contour, if the mesh stays sound.
    pub(super) fn remove(&mut self, vertex: VertexId) -> bool {
        let fan = self.fan(vertex);
        if fan.len() > MOST_NEIGHBOURS {
            return false;
        }
        let (mut holes, mut replaced) = (Vec::new(), fan.clone());
        for sector in self.sectors(&fan) {
            let mut rim: Vec<_> = sector.iter().map(|half| self[half.next()]).collect();
            let (outward, inward) = (self[sector[0]], self[sector[sector.len() - 1].previous()]);
            let merged = outward.wall.zip(inward.wall).map(|(outward, inward)| {
                (self[outward].contour, [self[inward].span[0], self[outward].span[1]])
            });
            let ends = [inward.from, rim[0].from];
            if merged.is_some() {
                // The merged wall is an edge already if the vertex is an ear; the triangle behind it joins the hole.
                if let [Edge { twin: Some(behind), wall: None, .. }] = rim[..] {
                    rim = vec![self[behind.next()], self[behind.previous()]];
                    replaced.push(behind);
                }
                rim.push(Edge::plain(inward.from, None));
                let mut swept = rim[1..rim.len() - 1].iter().map(|edge| self[edge.from].point);
                let lost = [ends[0], vertex, ends[1]].map(|corner| self[corner].point);
                if self.joined.contains(&undirected(ends))
                    || signed_area(lost) > 0.0 && swept.any(|point| touches(lost, point))
                {
                    return false;
                }
            }
            let Some(ears) = ears(rim.iter().map(|edge| self[edge.from].point).collect()) else {
                return false;
            };
            holes.push((rim, ears, merged, ends, self.zone(sector[0])));
        }
        replaced.into_iter().for_each(|half| self.remove_triangle(half));
        self[vertex].out = None;
        let (mut diagonals, mut other_side) = (Vec::new(), None);
        for (mut rim, ears, merged, ends, zone) in holes {
            let wall = merged.map(|(contour, span)| self.add_wall(ends, contour, span));
            if let (Some(_), Some(closing)) = (wall, rim.last_mut()) {
                (closing.wall, closing.twin) = (wall, other_side);
                ends.into_iter().for_each(|end| _ = self.joined.remove(&undirected([end, vertex])));
            }
            self.clip(rim, &ears, zone, &mut diagonals);
            other_side = wall.and_then(|wall| self.half_of(wall));
        }
        self.make_delaunay(diagonals);
        true
    }

    /// Fills a hole by cutting off the corners of its rim in the order given.
    fn clip(&mut self, mut rim: Vec<Edge>, ears: &[usize], zone: Zone, diagonals: &mut Vec<Half>) {
        for &ear in ears {
            let (before, after) = ((ear + rim.len() - 1) % rim.len(), (ear + 1) % rim.len());
            let closing = if rim.len() == 3 { rim[after] } else { Edge::plain(rim[after].from, None) };
            let triangle = self.add_triangle([rim[before], rim[ear], closing], zone);
            diagonals.extend(triangle.sides());
            rim[before] = Edge::plain(rim[before].from, Some(triangle.previous()));
            rim.remove(ear);
        }
    }

    /// Lawson's flips, from the sides given.
    pub(super) fn make_delaunay(&mut self, mut open: Vec<Half>) {
        // Far more than is ever needed, in case rounding should go round in circles.
        let mut flips_left = 1000 + 100 * open.len();
        while let Some(half) = open.pop() {
            let (None, Some(twin)) = (self[half].wall, self[half].twin) else { continue };
            let ([a, b, c], [.., d]) = (self.corners(half), self.corners(twin));
            if flips_left == 0 || !self.is_in_circle(half, d) || !is_roomy([c, a, d]) || !is_roomy([d, b, c])
            {
                continue;
            }
            flips_left -= 1;
            let zone = self.zone(half);
            let [to_c, from_c, to_d, from_d] =
                [half.next(), half.previous(), twin.next(), twin.previous()].map(|side| self[side]);
            self.remove_triangle(half);
            self.remove_triangle(twin);
            let one = self.add_triangle([from_c, to_d, Edge::plain(from_d.from, None)], zone);
            let other =
                self.add_triangle([from_d, to_c, Edge::plain(from_c.from, Some(one.previous()))], zone);
            open.extend([one, one.next(), other, other.next()]);
        }
    }
}

fn has_repeats(mut triangles: Vec<Half>) -> bool {
    triangles.sort_unstable();
    triangles.windows(2).any(|pair| pair[0] == pair[1])
}

/// Whether a point lies in an anticlockwise triangle or on its edge.
fn touches([a, b, c]: [Point; 3], point: Point) -> bool {
    ![[b, a, point], [c, b, point], [a, c, point]].into_iter().any(is_roomy)
}

/// An order in which the corners of a polygon can be cut off, each as its index among those left.
fn ears(mut polygon: Vec<Point>) -> Option<Vec<usize>> {
    let mut ears = Vec::with_capacity(polygon.len());
    while polygon.len() >= 3 {
        let count = polygon.len();
        let is_ear = |&k: &usize| {
            let ear = [count - 1, 0, 1].map(|step| polygon[(k + step) % count]);
            is_roomy(ear) && !(2..count - 1).any(|step| touches(ear, polygon[(k + step) % count]))
        };
        // Going on past the last ear avoids a fan of slivers.
        let start = ears.last().map_or(0, |last| last + 1);
        let ear = (start..start + count).map(|k| k % count).find(is_ear)?;
        polygon.remove(ear);
        ears.push(ear);
    }
    (!ears.is_empty()).then_some(ears)
}
