//! Fills the space beyond some open edges with triangles, out to a far box.
//!
//! Walls that end on the open edges go straight on as *rays*. The triangles are only a start for fitting.

use crate::geometry::{Point, between, bounds, cross, distance, dot, moved, sides, undirected, unit};
use crate::model::{Model, Side};
use hashbrown::{HashMap, HashSet};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

/// A corner of the box is left out if a ray ends within this share of the reach, lest an edge be tiny.
const NEAR_CORNER: f64 = 0.2;
/// A ray within this angle of an open edge runs along it.
const GRAZING: f64 = 1e-6;

/// A wall that goes on from one of its ends.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub(crate) wall: Side,
    pub(crate) from: u32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Obstruction {
    /// The open edge here faces no unbounded space.
    Hole(Point),
    /// The wall that goes on from here would meet another, or the model.
    Crossing(Point),
    /// The boundary here faces the open space, but is not open.
    Exposed(Point),
}

/// What is added to a model. Its points are numbered on from the model's.
pub(crate) struct Exterior {
    pub(crate) points: Vec<Point>,
    /// Each with the model's triangle whose material it has.
    pub(crate) triangles: Vec<([u32; 3], u32)>,
    /// The edge of each ray.
    pub(crate) rays: Vec<[u32; 2]>,
    pub(crate) outlets: Vec<Outlet>,
}

/// A connected part of the exterior.
#[derive(Default)]
pub(crate) struct Outlet {
    /// Its edges on the far box but for the axis, each with the model's triangle for its material.
    pub(crate) rim: Vec<([u32; 2], u32)>,
    /// Indices of the rays in and beside it.
    pub(crate) rays: Vec<usize>,
}

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;
type Face = FixedFaceHandle<InnerTag>;

/// `boundary` is all of the model's, and `reach` the half side of the box.
pub(crate) fn exterior(
    model: &Model,
    boundary: &[Side],
    open: &[Side],
    rays: &[Ray],
    reach: f64,
    has_axis: bool,
) -> Result<Exterior, Obstruction> {
    let position = |node: u32| model.points[node as usize];
    let points = far_points(model, open, rays, reach, has_axis)?;
    let (mut cdt, mut nodes, mut handles) = (Cdt::new(), HashMap::new(), HashMap::new());
    // The faces of a crack share their places, which is harmless away from the open edges.
    let near = boundary.iter().chain(open).flat_map(|side| side.ends).map(|node| (node, position(node)));
    for (node, point @ [x, y]) in near.chain((model.points.len() as u32..).zip(points.iter().copied())) {
        let handle =
            cdt.insert(mitigate_underflow(Point2::new(x, y))).map_err(|_| Obstruction::Crossing(point))?;
        nodes.insert(handle, node);
        handles.insert(node, handle);
    }
    let mut constrain = |ends: [u32; 2]| {
        let [from, to] = ends.map(|end| handles[&end]);
        from != to
            && cdt.can_add_constraint(from, to)
            && cdt.add_constraint(from, to)
            && cdt.exists_constraint(from, to)
    };
    boundary.iter().for_each(|side| _ = constrain(side.ends));
    let edges: Vec<_> = (model.points.len() as u32..).zip(rays).map(|(end, ray)| [ray.from, end]).collect();
    let blocked =
        edges.iter().find(|&&edge| !constrain(edge)).map(|edge| Obstruction::Crossing(position(edge[0])));

    let mut flood = Flood { cdt: &cdt, nodes: &nodes, faces: HashMap::new(), order: Vec::new() };
    let left_of = |[from, to]: [u32; 2]| {
        Some(cdt.get_edge_from_neighbors(handles[&from], handles[&to])?.face().as_inner()?.fix())
    };
    for side @ &Side { ends: [from, to], triangle, .. } in open {
        let middle = model.segment(side.ends).at(0.5);
        let (start, face) = (flood.order.len(), left_of([to, from]).ok_or(Obstruction::Crossing(middle))?);
        flood.fill(face, triangle);
        let is_far =
            |face: &Face| flood.corners(*face).iter().any(|&node| node as usize >= model.points.len());
        if flood.order.len() > start && !flood.order[start..].iter().any(is_far) {
            return Err(Obstruction::Hole(middle));
        }
    }
    blocked.map_or(Ok(()), Err)?;
    // A wedge between two rays from one node has no open edge.
    for (&Ray { wall, from }, &[_, end]) in rays.iter().zip(&edges) {
        let [along, against] =
            if wall.ends[1] == from { [[from, end], [end, from]] } else { [[end, from], [from, end]] };
        for (face, triangle) in [(along, Some(wall.triangle)), (against, wall.beyond)]
            .into_iter()
            .filter_map(|(edge, triangle)| left_of(edge).zip(triangle))
        {
            flood.fill(face, triangle);
        }
    }
    let triangles: Vec<_> =
        flood.order.iter().map(|&face| (flood.corners(face), flood.faces[&face])).collect();
    let all: Vec<_> = model.points.iter().chain(&points).copied().collect();
    let outlets = outlets(&all, model.points.len(), &triangles, open, (rays, &edges), has_axis)?;
    Ok(Exterior { points, triangles, rays: edges, outlets })
}

/// The end of each ray, and then the corners of the box.
fn far_points(
    model: &Model,
    open: &[Side],
    rays: &[Ray],
    reach: f64,
    has_axis: bool,
) -> Result<Vec<Point>, Obstruction> {
    let [low, high] = bounds(&model.points);
    let centre = between(low, high, 0.5);
    let [low, high] = [-reach, reach].map(|step| moved(centre, [1.0, 1.0], step));
    let low = if has_axis { [0.0, low[1]] } else { low };
    let end = |&Ray { wall, from }: &Ray| {
        let (start, other) = (model.points[from as usize], wall.ends[usize::from(wall.ends[0] == from)]);
        let way = unit(model.segment([other, from]).velocity(1.0));
        let grazes = |side: &Side| {
            let leaving =
                unit(model.segment([from, side.ends[usize::from(side.ends[0] == from)]]).velocity(0.0));
            side.ends.contains(&from) && dot(way, leaving) > 0.0 && cross(way, leaving).abs() < GRAZING
        };
        let walls = [0, 1].map(|axis| if way[axis] < 0.0 { low[axis] } else { high[axis] });
        let lengths = [0, 1].map(|axis| {
            if way[axis] == 0.0 { f64::INFINITY } else { (walls[axis] - start[axis]) / way[axis] }
        });
        let axis = usize::from(lengths[1] < lengths[0]);
        let mut end = moved(start, way, lengths[axis]);
        end[axis] = walls[axis];
        if open.iter().filter(|side| side.ends.contains(&from)).any(grazes) {
            Err(Obstruction::Crossing(start))
        } else {
            Ok(end)
        }
    };
    let mut points = rays.iter().map(end).collect::<Result<Vec<_>, _>>()?;
    let is_clear = |&corner: &Point| {
        let crowds = |&end: &Point| {
            distance(end, corner) < NEAR_CORNER * reach && (!has_axis || corner[0] != 0.0 || end[0] == 0.0)
        };
        !points.iter().any(crowds)
    };
    let corners: Vec<_> =
        [low, [high[0], low[1]], high, [low[0], high[1]]].into_iter().filter(is_clear).collect();
    points.extend(corners);
    Ok(points)
}

struct Flood<'a> {
    cdt: &'a Cdt,
    nodes: &'a HashMap<FixedVertexHandle, u32>,
    /// Each with the model's triangle for its material.
    faces: HashMap<Face, u32>,
    order: Vec<Face>,
}

impl Flood<'_> {
    fn corners(&self, face: Face) -> [u32; 3] {
        self.cdt.face(face).vertices().map(|vertex| self.nodes[&vertex.fix()])
    }

    fn fill(&mut self, first: Face, triangle: u32) {
        let mut pending = vec![first];
        while let Some(face) = pending.pop() {
            if !self.faces.contains_key(&face) {
                self.faces.insert(face, triangle);
                self.order.push(face);
                let doors = self
                    .cdt
                    .face(face)
                    .adjacent_edges()
                    .into_iter()
                    .filter(|edge| !edge.is_constraint_edge());
                pending.extend(doors.filter_map(|edge| Some(edge.rev().face().as_inner()?.fix())));
            }
        }
    }
}

/// Also makes sure that the triangles are bounded by nothing but the open edges, the rays, the axis and the box.
fn outlets(
    points: &[Point],
    drawn: usize,
    triangles: &[([u32; 3], u32)],
    open: &[Side],
    (rays, edges): (&[Ray], &[[u32; 2]]),
    has_axis: bool,
) -> Result<Vec<Outlet>, Obstruction> {
    let open: HashSet<_> = open.iter().map(|side| [side.ends[1], side.ends[0]]).collect();
    let ray_along: HashMap<_, _> = edges.iter().copied().zip(0..).collect();
    let sides_of = |index: usize| sides(triangles[index].0);
    let left_of: HashMap<_, _> =
        (0..triangles.len()).flat_map(|index| sides_of(index).map(|side| (side, index))).collect();
    let (mut outlets, mut is_seen) = (Vec::new(), vec![false; triangles.len()]);
    for first in 0..triangles.len() {
        let (mut outlet, mut pending) = (Outlet::default(), vec![first]);
        while let Some(index) = pending.pop() {
            for side @ [from, to] in sides_of(index)
                .into_iter()
                .take(if std::mem::replace(&mut is_seen[index], true) { 0 } else { 3 })
            {
                let ([start, end], ray) =
                    (side.map(|node| points[node as usize]), ray_along.get(&undirected(side)).copied());
                outlet.rays.extend(ray);
                match (left_of.get(&[to, from]), ray.map(|ray: usize| rays[ray].wall.beyond)) {
                    (Some(_), Some(None)) | (None, Some(Some(_))) => {
                        return Err(Obstruction::Crossing(points[from.min(to) as usize]));
                    }
                    (Some(&other), _) => pending.push(other),
                    (None, Some(None)) => {}
                    _ if open.contains(&side)
                        || (has_axis
                            && start[0] == 0.0
                            && end[0] == 0.0
                            && from.max(to) as usize >= drawn) => {}
                    _ if from.min(to) as usize >= drawn => outlet.rim.push((side, triangles[index].1)),
                    _ => return Err(Obstruction::Exposed(between(start, end, 0.5))),
                }
            }
        }
        outlets.extend((!outlet.rim.is_empty()).then_some(outlet));
    }
    // A ray that turns into the model borders nothing out here.
    let is_lost =
        |&&[from, to]: &&[u32; 2]| !left_of.contains_key(&[from, to]) && !left_of.contains_key(&[to, from]);
    edges
        .iter()
        .find(is_lost)
        .map_or(Ok(outlets), |edge| Err(Obstruction::Crossing(points[edge[0] as usize])))
}
