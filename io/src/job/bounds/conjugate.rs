//! The problem that the stream function solves.
//!
//! It has the same triangles, cut apart along every edge where u is held. Each other stretch of boundary or contact is a
//! floating conductor, and one in each part is grounded. A held region has no stream function.

use crate::geometry::{sides, undirected};
use crate::job::resolve::{Painted, Problem};
use crate::model::{CurvedEdge, Group, Members, Model, Origin, Side, Support, TermKind};
use hashbrown::{HashMap, HashSet};
use kondra_core::{Mesh, Real};

pub(crate) struct Conjugate {
    /// It has a group for each term.
    pub(crate) model: Model,
    /// For each of its points, the problem's.
    points: Vec<u32>,
    /// Each with its value.
    pub(crate) terms: Vec<(TermKind, f64)>,
}

/// Disjoint sets of indices.
struct Sets(Vec<u32>);

impl Sets {
    fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    fn root(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            self.0[member as usize] = self.0[self.0[member as usize] as usize];
            member = self.0[member as usize];
        }
        member
    }

    fn join(&mut self, one: u32, other: u32) {
        let [low, high] = undirected([self.root(one), self.root(other)]);
        self.0[high as usize] = low;
    }
}

impl Conjugate {
    pub(crate) fn of(problem: &Problem) -> Self {
        let (painted, model) = (Painted::of(problem), &*problem.model);
        let sealed: HashSet<_> = problem.sealed().into_iter().map(undirected).collect();
        let is_held = |side: &Side| {
            painted.condition(side).is_some_and(|term| problem.terms[term].kind.fixes())
                && !sealed.contains(&undirected(side.ends))
        };
        let cuts = painted.walls.sides.iter().filter(|side| is_held(side)).map(|side| side.ends).collect();
        let (points, triangles) = cut(&model.triangles, &cuts);
        let renamed = |triangle: u32, ends: [u32; 2]| {
            let (old, new) = (model.triangles[triangle as usize], triangles[triangle as usize]);
            ends.map(|end| new[old.iter().position(|&node| node == end).unwrap_or(0)])
        };
        let kind = |side: &Side| painted.condition(side).map(|term| problem.terms[term].kind);
        let is_level = |side: &&Side| match kind(side) {
            Some(TermKind::Contact { .. }) => side.is_first(),
            Some(TermKind::Periodic { .. }) => false,
            _ => side.beyond.is_none() && !is_held(side),
        };
        let level: Vec<_> = painted
            .walls
            .sides
            .iter()
            .filter(is_level)
            .map(|side| renamed(side.triangle, side.ends))
            .collect();
        let on_boundary: HashMap<_, _> = painted
            .walls
            .sides
            .iter()
            .map(|side| (undirected(side.ends), renamed(side.triangle, side.ends)))
            .collect();
        let periodic = problem.terms.iter().filter(|term| matches!(term.kind, TermKind::Periodic { .. }));
        let seam = periodic.clone().next().map(|term| term.kind);
        let pairs = periodic.flat_map(|term| model.members(&[term.support]).edges().to_vec());
        let pairs: Vec<_> = pairs.map(|edge| on_boundary[&undirected(edge)]).collect();
        let (grounded, floating) = stretches(&level, &pairs, &triangles, points.len());

        let mut curves = Vec::new();
        let mut materials: Vec<([f64; 3], Vec<u32>)> = Vec::new();
        let mut places = HashMap::new();
        for (index, &nodes) in (0..).zip(&model.triangles) {
            for ends in sides(nodes).into_iter().filter(|_| !model.curves.is_empty()) {
                curves.extend(CurvedEdge::of(renamed(index, ends), model.segment(ends)));
            }
            let tensor @ [xx, xy, yy] = painted.tensor(index);
            let place = *places.entry(tensor.map(f64::to_bits)).or_insert_with(|| {
                materials.push((tensor.map(|k| k / xx / (yy - xy * xy / xx)), Vec::new()));
                materials.len() - 1
            });
            materials[place].1.push(index);
        }
        let held =
            (0..triangles.len() as u32).filter(|&triangle| painted.holder(triangle).is_some()).collect();
        let positions = points.iter().map(|&point| model.points[point as usize]).collect();
        let model = Model::bare(positions, triangles, Origin::Mesh);
        let materials = materials.into_iter().map(|(tensor @ [xx, xy, yy], triangles)| {
            let kind =
                if xx == yy && xy == 0.0 { TermKind::Conductivity } else { TermKind::Anisotropic(tensor) };
            ((kind, xx), Members::Triangles(triangles))
        });
        let conditions = [(TermKind::Dirichlet, Members::Triangles(held))]
            .into_iter()
            .chain(seam.map(|kind| (kind, Members::Edges(pairs))))
            .chain([(TermKind::Dirichlet, Members::Edges(grounded))])
            .chain(floating.into_iter().map(|edges| (TermKind::Floating, Members::Edges(edges))));
        let group = |((term, members), tag)| {
            (term, Group { name: None, tag, members, measure: 0.0, is_internal: false })
        };
        let all =
            materials.chain(conditions.map(|(kind, members)| ((kind, 0.0), members))).zip(1..).map(group);
        let (terms, groups) =
            all.filter(|(_, group)| group.edges().len() + group.triangles().len() > 0).unzip();
        Self { model: Model { groups, ..model }.with_curves(curves), points, terms }
    }

    /// From those of the problem's points.
    pub(crate) fn kappas(&self, kappas: &[f64]) -> Vec<f64> {
        self.points.iter().map(|&point| kappas[point as usize]).collect()
    }

    /// Lends the kernel's problem on level 0, in a precision.
    pub(crate) fn with<T: Real, R>(
        &self,
        kappas: &[f64],
        degree: u32,
        round: fn(f64) -> T,
        then: impl FnOnce(kondra_core::Problem<'_, T>) -> R,
    ) -> R {
        let term = |(index, &(kind, value)): (_, &(TermKind, _))| {
            kind.to_kernel(&self.model, Support::Group(index), value, round)
        };
        let terms: Vec<_> = self.terms.iter().enumerate().map(term).collect();
        let points: Vec<_> = self.model.points.iter().map(|point| point.map(round)).collect();
        let (curves, kappas) = (self.model.kernel_curves(), self.kappas(kappas));
        let problem =
            kondra_core::Problem::new(Mesh::new(&points, &self.model.triangles).curves(&curves), &terms)
                .graded_at(&kappas);
        then(if degree == 2 { problem.quadratic() } else { problem })
    }
}

/// Gives each fan of triangles between two cuts a point of its own. Returns each one's old number, and the triangles.
fn cut(triangles: &[[u32; 3]], cuts: &HashSet<[u32; 2]>) -> (Vec<u32>, Vec<[u32; 3]>) {
    let (mut corners, mut open) = (Sets::new(3 * triangles.len()), HashMap::<_, [u32; 2]>::new());
    for (first, &nodes) in (0..).step_by(3).zip(triangles) {
        for (side, ends @ [from, to]) in (0..).zip(sides(nodes)).filter(|(_, ends)| !cuts.contains(ends)) {
            let own = [first + side, first + (side + 1) % 3];
            match open.remove(&[to, from]) {
                Some([other_to, other_from]) => [[own[0], other_from], [own[1], other_to]]
                    .into_iter()
                    .for_each(|[a, b]| corners.join(a, b)),
                None => drop(open.insert(ends, own)),
            }
        }
    }
    // A set's root is its first corner.
    let (mut points, mut renamed) = (Vec::new(), Vec::with_capacity(3 * triangles.len()));
    for (corner, &node) in (0..).zip(triangles.as_flattened()) {
        let root = corners.root(corner);
        renamed.push(if root == corner { points.len() as u32 } else { renamed[root as usize] });
        points.extend((root == corner).then_some(node));
    }
    (points, renamed.as_chunks().0.to_vec())
}

/// The edges of the stretch with the most in each part, and the other stretches.
fn stretches(
    edges: &[[u32; 2]],
    pairs: &[[u32; 2]],
    triangles: &[[u32; 3]],
    points: usize,
) -> (Vec<[u32; 2]>, Vec<Vec<[u32; 2]>>) {
    let mut sets = Sets::new(points);
    edges.iter().for_each(|&[from, to]| sets.join(from, to));
    pairs
        .as_chunks()
        .0
        .iter()
        .flat_map(|&[[a, b], [d, c]]| [[a, c], [b, d]])
        .for_each(|[one, other]| sets.join(one, other));
    let mut sorted: Vec<_> = edges.iter().map(|&edge| (sets.root(edge[0]), edge)).collect();
    sorted.sort_unstable();
    let mut all: Vec<Vec<_>> =
        sorted.chunk_by(|a, b| a.0 == b.0).map(|run| run.iter().map(|entry| entry.1).collect()).collect();
    all.sort_by_key(|stretch| std::cmp::Reverse(stretch.len()));
    triangles.iter().for_each(|&[a, b, c]| [b, c].into_iter().for_each(|other| sets.join(a, other)));
    let mut parts = HashSet::new();
    let (grounded, floating): (Vec<_>, _) =
        all.into_iter().partition(|stretch| parts.insert(sets.root(stretch[0][0])));
    (grounded.concat(), floating)
}
