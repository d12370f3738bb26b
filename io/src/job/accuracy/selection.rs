//! The kernel's boxes for each mean and peak, so that reading one takes no pass over the whole mesh.

use crate::geometry::undirected;
use crate::job::kernel::Planned;
use crate::job::resolve::{Measure, Question};
use crate::model::{Members, Support};
use hashbrown::{HashMap, HashSet};
use kondra_core::Part;

pub(super) enum Selection {
    Domain,
    Region(Vec<usize>),
    Curve(HashSet<[u32; 2]>, Vec<usize>),
}

impl Selection {
    /// One for each question, all from one pass.
    pub(super) fn all(planned: &Planned<'_>, questions: &[Question]) -> Vec<Self> {
        let model = &planned.planner.problem.model;
        let (mut of_triangle, mut of_edge) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        let select = |(index, question): (usize, &Question)| match &question.measure {
            Measure::Integral(supports) | Measure::Mean(supports) | Measure::Peak(supports)
                if supports[..] != [Support::Domain] =>
            {
                match model.members(supports) {
                    Members::Edges(edges) => {
                        let edges: HashSet<_> = edges.into_iter().map(undirected).collect();
                        edges.iter().for_each(|&edge| of_edge.entry(edge).or_default().push(index));
                        Self::Curve(edges, Vec::new())
                    }
                    Members::Triangles(members) | Members::Points(members) => {
                        of_triangle.extend(members.into_iter().map(|triangle| (triangle, index)));
                        Self::Region(Vec::new())
                    }
                }
            }
            _ => Self::Domain,
        };
        let mut selections: Vec<_> = questions.iter().enumerate().map(select).collect();
        for (triangle, &[a, b, c]) in (0..).zip(&model.triangles).take_while(|_| !of_edge.is_empty()) {
            let curves =
                [[a, b], [b, c], [c, a]].into_iter().filter_map(|side| of_edge.get(&undirected(side)));
            of_triangle.extend(curves.flatten().map(|&index| (triangle, index)));
        }
        of_triangle.sort_unstable();
        of_triangle.dedup();
        for (own, triangle) in
            planned.plan.box_triangles().enumerate().take_while(|_| !of_triangle.is_empty())
        {
            let first = of_triangle.partition_point(|entry| entry.0 < triangle);
            for &(_, index) in of_triangle[first..].iter().take_while(|entry| entry.0 == triangle) {
                if let Self::Region(boxes) | Self::Curve(_, boxes) = &mut selections[index] {
                    boxes.push(own);
                }
            }
        }
        selections
    }

    pub(super) fn with<R>(&self, then: impl FnOnce(Part<'_>) -> R) -> R {
        match self {
            Self::Domain => then(Part::Region(&|_| true)),
            Self::Region(boxes) => then(Part::Boxes(boxes)),
            Self::Curve(edges, boxes) => {
                then(Part::CurveAmong(&|edge| edges.contains(&undirected(edge)), boxes))
            }
        }
    }
}
