//! From a model to a mesh that can be edited: its walls become contours, and its nodes get roles.

use super::mesh::{Contour, ContourId, Edge, Half, Mesh, Role, Seam, VertexId, Zone};
use super::metric::Metric;
use super::skeleton;
use crate::geometry::{Point, bounds, distance, rounding, sides};
use crate::model::{Group, Model, SmoothCurve, Support, Walls, paths};
use hashbrown::HashMap;
use std::sync::Arc;

/// A gentler kink, in radians, hardly disturbs a thin layer.
const CORNER_KINK: f64 = 0.2;
/// Nothing is cut finer than this share of the model's size, or than so many times its rounding.
const FINEST_SHARE: f64 = 1e-10;
const FINEST_ROUNDINGS: f64 = 1e3;

/// What a problem asks of the groups of its model. Each list is by the groups' indices.
#[derive(Default)]
pub(crate) struct Demands {
    /// Those that the problem speaks of, so that something changes where they end.
    pub(crate) stated: Vec<usize>,
    /// The conductivities `[k_xx, k_xy, k_yy]` of regions, or of the whole domain. The later holds.
    pub(crate) tensors: Vec<(Option<usize>, [f64; 3])>,
    /// Where the nodes all stay.
    pub(crate) kept: Vec<Support>,
    pub(crate) seams: Vec<Seam>,
    /// Whether the mesh is the one to be solved on, and so worth smoothing.
    pub(crate) smooths: bool,
    /// The box of all that has any detail, if the model reaches far beyond it.
    pub(crate) detailed: Option<[Point; 2]>,
}

/// The mesh, and the vertex of each node that it has.
pub(super) fn mesh(model: &Model, walls: Walls, demands: &Demands) -> (Mesh, Vec<Option<VertexId>>) {
    let span = demands.detailed.unwrap_or_else(|| bounds(&model.points));
    let metric = |regions: &Vec<usize>| {
        let holds = |(region, _): &&(Option<usize>, _)| region.is_none_or(|region| regions.contains(&region));
        demands.tensors.iter().rfind(holds).map_or(Metric::ISOTROPIC, |&(_, tensor)| Metric::of(tensor))
    };
    let mut mesh = Mesh::default();
    mesh.metrics = walls.regions.iter().map(metric).collect();
    mesh.shortest = (FINEST_SHARE * distance(span[0], span[1])).max(FINEST_ROUNDINGS * rounding(&span));
    let mut roles = roles(model, &walls, demands);
    let on_contour = contours(model, &walls, demands, &mut roles, &mut mesh);

    let as_read = || model.triangles.iter().copied().zip(walls.zones.iter().copied()).collect();
    let held = (0..).zip(&roles).filter_map(|(node, &role)| (role > Role::Loose).then_some(node));
    let triangles: Vec<_> = skeleton::triangulate(model, &walls, held).unwrap_or_else(as_read);
    let mut vertices = vec![None; model.points.len()];
    let mut unmatched = HashMap::<[u32; 2], Half>::new();
    for (nodes, zone) in triangles {
        let edges = sides(nodes).map(|side @ [a, b]| {
            let ends = side.map(|node| node as usize).map(|node| {
                *vertices[node].get_or_insert_with(|| mesh.add_vertex(model.points[node], roles[node]))
            });
            let backward = || on_contour.get(&[b, a]).map(|&(contour, [from, to])| (contour, [to, from]));
            let wall = on_contour.get(&side).copied().or_else(backward);
            let wall = wall.map(|(contour, span)| mesh.add_wall(ends, contour, span));
            Edge { from: ends[0], twin: unmatched.remove(&[b, a]), wall }
        });
        let halves = mesh.add_triangle(edges, Zone(zone)).sides();
        unmatched.extend(sides(nodes).into_iter().zip(halves).filter(|&(_, half)| mesh[half].twin.is_none()));
    }
    mesh.make_delaunay(mesh.triangles().flat_map(Half::sides).collect());
    mesh.regions = walls.regions;
    (mesh, vertices)
}

fn roles(model: &Model, walls: &Walls, demands: &Demands) -> Vec<Role> {
    let mut roles = vec![Role::Loose; model.points.len()];
    let mut hold = |nodes: &[u32]| nodes.iter().for_each(|&node| roles[node as usize] = Role::Wanted);
    for support in &demands.kept {
        match support {
            Support::Domain => hold(model.triangles.as_flattened()),
            Support::Boundary => walls.boundary().for_each(|edge| hold(&edge)),
            &Support::Group(index) => {
                hold(model.groups[index].edges().as_flattened());
                model.groups[index]
                    .triangles()
                    .iter()
                    .for_each(|&triangle| hold(&model.triangles[triangle as usize]));
            }
        }
    }
    for (index, group) in model.groups.iter().enumerate() {
        let role = if demands.stated.contains(&index) { Role::Corner } else { Role::Kept };
        group.points().iter().for_each(|&node| roles[node as usize] = roles[node as usize].max(role));
    }
    roles
}

/// Gives the mesh its contours, holds their ends, and says where on them each wall lies.
fn contours(
    model: &Model,
    walls: &Walls,
    demands: &Demands,
    roles: &mut [Role],
    mesh: &mut Mesh,
) -> HashMap<[u32; 2], (ContourId, [f64; 2])> {
    let (edges, groups) = walls.edges_with_groups(model);
    let mut is_named = vec![false; model.points.len()];
    model.groups.iter().flat_map(Group::points).for_each(|&node| is_named[node as usize] = true);
    let joint = |node: u32, pair: [usize; 2]| model.joint(node, pair.map(|edge| edges[edge]));
    let stated = |edge: usize| groups[edge].iter().filter(|group| demands.stated.contains(group));
    let is_gentle = |node, pair @ [one, other]: [usize; 2]| {
        stated(one).eq(stated(other)) && joint(node, pair).kink() < CORNER_KINK
    };
    for path in paths(&edges, is_gentle) {
        let [first, last] = path.ends();
        if first != last || !is_gentle(first, [path.edges[0], path.edges[path.edges.len() - 1]]) {
            (roles[first as usize], roles[last as usize]) = (Role::Corner, Role::Corner);
        }
    }

    let goes_on = |node: u32, pair @ [one, other]: [usize; 2]| {
        !is_named[node as usize] && groups[one] == groups[other] && joint(node, pair).is_one_curve()
    };
    let mut on_contour = HashMap::with_capacity(edges.len());
    for path in paths(&edges, goes_on) {
        for end in path.ends() {
            roles[end as usize] = roles[end as usize].max(Role::Kept);
        }
        let curve = SmoothCurve::new(path.steps().map(|edge| model.segment(edge)).collect());
        let contour = ContourId(mesh.contours.len() as u32);
        on_contour
            .extend(path.steps().zip(curve.knots().windows(2).map(|span| (contour, [span[0], span[1]]))));
        mesh.contours.push(Arc::new(Contour { curve, groups: groups[path.edges[0]].clone() }));
    }
    on_contour
}
