//! What of a level lies in a part of its model.

use super::Sampled;
use crate::geometry::Point;
use crate::model::Part;

/// With no part, it is all of the level.
pub(crate) struct Within<'a, S> {
    whole: S,
    part: Option<Kept<'a>>,
}

struct Kept<'a> {
    part: &'a Part,
    /// For each node and each cell of the level.
    nodes: Vec<Option<u32>>,
    cells: Vec<bool>,
    counts: [usize; 2],
}

impl<'a, S: Sampled> Within<'a, S> {
    pub(crate) fn new(whole: S, part: Option<&'a Part>) -> Self {
        let keep = |part: &'a Part| {
            let (mut nodes, mut cells) =
                (vec![None; whole.node_count()], Vec::with_capacity(whole.cell_count()));
            whole.for_each_cell(|corners, triangle| {
                cells.push(part.triangles[triangle as usize].is_some());
                corners
                    .iter()
                    .filter(|_| !S::IS_QUADRATIC && cells.last() == Some(&true))
                    .for_each(|&node| nodes[node as usize] = Some(0));
            });
            let mut kept = cells.iter();
            whole.for_each_quadratic_cell(|all| {
                let is_kept = kept.next() == Some(&true);
                all.iter().filter(|_| is_kept).for_each(|&node| nodes[node as usize] = Some(0));
            });
            let count = nodes.iter_mut().flatten().zip(0..).map(|(node, number)| *node = number).count();
            Kept { part, counts: [count, cells.iter().filter(|&&is_kept| is_kept).count()], nodes, cells }
        };
        Self { part: part.map(keep), whole }
    }
}

impl Kept<'_> {
    fn renumbered<const N: usize>(&self, nodes: [u32; N]) -> Option<[u32; N]> {
        let numbers = nodes.map(|node| self.nodes[node as usize]);
        numbers.iter().all(Option::is_some).then(|| numbers.map(Option::unwrap_or_default))
    }
}

impl<S: Sampled> Sampled for Within<'_, S> {
    const IS_QUADRATIC: bool = S::IS_QUADRATIC;

    fn node_count(&self) -> usize {
        self.part.as_ref().map_or_else(|| self.whole.node_count(), |kept| kept.counts[0])
    }

    fn cell_count(&self) -> usize {
        self.part.as_ref().map_or_else(|| self.whole.cell_count(), |kept| kept.counts[1])
    }

    fn for_each_node(&self, mut f: impl FnMut(Point, f64)) {
        let Some(kept) = &self.part else { return self.whole.for_each_node(f) };
        let mut nodes = kept.nodes.iter();
        self.whole.for_each_node(|position, value| {
            nodes.next().into_iter().flatten().for_each(|_| f(position, value))
        });
    }

    fn for_each_cell(&self, mut f: impl FnMut([u32; 3], u32)) {
        let Some(kept) = &self.part else { return self.whole.for_each_cell(f) };
        self.whole.for_each_cell(|corners, triangle| {
            if let Some(triangle) = kept.part.triangles[triangle as usize] {
                f(corners.map(|node| kept.nodes[node as usize].unwrap_or_default()), triangle);
            }
        });
    }

    fn for_each_quadratic_cell(&self, mut f: impl FnMut([u32; 6])) {
        let Some(kept) = &self.part else { return self.whole.for_each_quadratic_cell(f) };
        let mut cells = kept.cells.iter();
        self.whole.for_each_quadratic_cell(|nodes| {
            cells
                .next()
                .filter(|&&is_kept| is_kept)
                .and_then(|_| kept.renumbered(nodes))
                .into_iter()
                .for_each(&mut f);
        });
    }

    fn for_each_flux_density(&self, mut f: impl FnMut(Point)) {
        let Some(kept) = &self.part else { return self.whole.for_each_flux_density(f) };
        let mut index = 0;
        self.whole.for_each_flux_density(|density| {
            if if S::IS_QUADRATIC { kept.nodes[index].is_some() } else { kept.cells[index] } {
                f(density);
            }
            index += 1;
        });
    }

    fn for_each_curve_edge(&self, model_edge: [u32; 2], mut f: impl FnMut([u32; 2])) {
        let Some(kept) = &self.part else { return self.whole.for_each_curve_edge(model_edge, f) };
        let edge = model_edge.map(|end| kept.part.points[end as usize]);
        self.whole.for_each_curve_edge(edge, |ends| kept.renumbered(ends).into_iter().for_each(&mut f));
    }
}
