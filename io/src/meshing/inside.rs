//! Decides which of the areas that the segments part are inside.

use super::arrangement::{Arrangement, Piece};
use super::outline::Seeds;
use super::triangulation::{Edge, Fill, Triangulation, Vertex, ends, line};
use crate::diagnostic::{Cause, Location, Result, Spot, Warning};
use crate::geometry::{Point, distance_to_segment};
use hashbrown::HashSet;
use spade::handles::FixedVertexHandle;
use spade::{HasPosition, PositionInTriangulation, Triangulation as _};
use std::collections::VecDeque;

/// The pieces along which an outline runs back on itself, to be opened as cracks.
pub(super) type Slits = HashSet<usize>;

pub(super) const EXTERIOR: usize = 0;

/// The areas that no constraint crosses.
pub(super) struct Areas {
    pub(super) of_face: Vec<usize>,
    /// For each area, how often the segments wind round it.
    windings: Vec<i64>,
    /// For each piece, the areas on its left and right.
    pub(super) beside: Vec<[usize; 2]>,
}

/// Sets the fill of every face.
pub(super) fn fill(
    triangulation: &mut Triangulation,
    arrangement: &Arrangement,
    seeds: Option<&Seeds>,
    warnings: &mut Vec<Warning>,
) -> Result<Slits> {
    let areas = Areas::of(triangulation, arrangement);
    let (fills, slits) = match seeds {
        Some(seeds) => (areas.by_seeds(triangulation, arrangement, seeds, warnings)?, Slits::new()),
        None => areas.by_winding(arrangement, warnings)?,
    };
    areas.paint(triangulation, &fills);
    Ok(slits)
}

impl Areas {
    pub(super) fn count(&self) -> usize {
        self.windings.len()
    }

    /// Gives each face the fill of its area.
    pub(super) fn paint(&self, triangulation: &mut Triangulation, fills: &[Fill]) {
        for face in triangulation.cdt.fixed_inner_faces() {
            *triangulation.cdt.face_data_mut(face) = fills[self.of_face[face.index()]];
        }
    }

    pub(super) fn of(triangulation: &Triangulation, arrangement: &Arrangement) -> Self {
        const UNSEEN: usize = usize::MAX;
        let mut areas = Self {
            of_face: vec![UNSEEN; triangulation.cdt.num_all_faces()],
            windings: Vec::new(),
            beside: vec![[EXTERIOR; 2]; arrangement.pieces.len()],
        };
        areas.of_face[triangulation.cdt.outer_face().index()] = EXTERIOR;
        let on_box = triangulation.cdt.convex_hull().next();
        let mut crossings: VecDeque<_> = on_box.map(|edge| (edge.rev(), 0)).into_iter().collect();
        while let Some((crossing, winding)) = crossings.pop_front() {
            if areas.of_face[crossing.face().index()] != UNSEEN {
                continue;
            }
            let area = areas.windings.len();
            areas.windings.push(winding);
            let mut open = vec![crossing];
            while let Some(entry) = open.pop() {
                if areas.of_face[entry.face().index()] != UNSEEN {
                    continue;
                }
                areas.of_face[entry.face().index()] = area;
                for edge in [entry, entry.next(), entry.prev()] {
                    let Some(index) = triangulation.piece_of(edge) else {
                        open.push(edge.rev());
                        continue;
                    };
                    let piece = &arrangement.pieces[index];
                    let is_on_left = ends(edge) == piece.ends;
                    areas.beside[index][usize::from(!is_on_left)] = area;
                    let step: i64 = (piece.uses.iter())
                        .map(|used| if used.is_forward == is_on_left { -1 } else { 1 })
                        .sum();
                    crossings.push_back((edge.rev(), winding + step));
                }
            }
        }
        areas
    }

    fn by_winding(
        &self,
        arrangement: &Arrangement,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Vec<Fill>, Slits)> {
        let mut slits = Slits::new();
        let (mut first_slit, mut first_joint) = (None, None);
        for (index, piece) in arrangement.pieces.iter().enumerate() {
            let spot = middle(arrangement, piece);
            let polygon = |k: usize| arrangement.polygon(&piece.uses[k]);
            match (self.beside[index].map(|area| self.windings[area]), piece.uses.len()) {
                ([0, 1] | [1, 0], 1) => {}
                ([1, 1], 2) if polygon(0) == polygon(1) => {
                    slits.insert(index);
                    first_slit.get_or_insert(spot);
                }
                ([1, 1], 2) => first_joint = first_joint.or(Some(spot)),
                ([0 | 1, 0 | 1], _) => return Err(Cause::DoublesBack(spot).at(arrangement.place(piece))),
                _ => return Err(Cause::RingsOverlap(spot).at(arrangement.place(piece))),
            }
        }
        if !self.windings.contains(&1) {
            return Err(Cause::NoArea.into());
        }
        warnings.extend(first_slit.map(Warning::Slit));
        warnings.extend(first_joint.map(Warning::Joined));
        let fill = |&winding| {
            if winding == 1 { Fill::Inside(None) } else { Fill::Outside }
        };
        Ok((self.windings.iter().map(fill).collect(), slits))
    }

    fn by_seeds(
        &self,
        triangulation: &Triangulation,
        arrangement: &Arrangement,
        seeds: &Seeds,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Fill>> {
        self.check_closed(arrangement)?;
        let mut fills = vec![Fill::Inside(None); self.windings.len()];
        fills[EXTERIOR] = Fill::Outside;
        for &(point, place) in &seeds.holes {
            match self.at(triangulation, arrangement, point, place)? {
                EXTERIOR => warnings.push(Warning::SeedOutside(place)),
                area => fills[area] = Fill::Hole,
            }
        }
        if !fills.iter().any(|fill| fill.is_inside()) {
            return Err(Cause::AllHoles.into());
        }
        let mut claims = vec![None; fills.len()];
        for &(point, later, tag) in &seeds.regions {
            let area = self.at(triangulation, arrangement, point, later)?;
            let Fill::Inside(region) = &mut fills[area] else {
                warnings.push(Warning::SeedOutside(later));
                continue;
            };
            let is_changed = region.replace(tag) != Some(tag);
            if let (Some(earlier), true) = (claims[area].replace(later), is_changed) {
                warnings.push(Warning::RegionReplaced { earlier, later });
            }
        }
        let lost = (arrangement.pieces.iter().zip(&self.beside))
            .find(|(_, beside)| beside.iter().all(|&area| !fills[area].is_inside()));
        warnings.extend(lost.map(|(piece, _)| Warning::SegmentInHole(arrangement.place(piece))));
        let doubled = (arrangement.pieces.iter().zip(&self.beside)).find(|&(piece, &[left, right])| {
            piece.uses.len() > 1 && left == right && fills[left].is_inside()
        });
        warnings.extend(doubled.map(|(piece, _)| Warning::DoubledSegment(arrangement.place(piece))));
        Ok(fills)
    }

    /// Triangle drops segments with the exterior on both sides. But when the outer ring is open,
    /// that would leave an inner ring as the whole domain.
    fn check_closed(&self, arrangement: &Arrangement) -> Result<()> {
        let mut degrees = vec![0_usize; arrangement.vertices.len()];
        for end in arrangement.pieces.iter().flat_map(|piece| piece.ends) {
            degrees[end] += 1;
        }
        let loosest = (arrangement.pieces.iter().zip(&self.beside))
            .filter(|(_, beside)| **beside == [EXTERIOR; 2])
            .flat_map(|(piece, _)| piece.ends.map(|end| (piece, end)))
            .min_by_key(|&(_, end)| degrees[end]);
        let open_at = |vertex: usize| Cause::Open(Spot::Flat(arrangement.vertices[vertex]));
        match loosest {
            Some((piece, end)) => Err(open_at(end).at(arrangement.place(piece))),
            None if arrangement.pieces.is_empty() => Err(open_at(0).into()),
            None => Ok(()),
        }
    }

    fn at(
        &self,
        triangulation: &Triangulation,
        arrangement: &Arrangement,
        point: Point,
        place: Location,
    ) -> Result<usize> {
        let cdt = &triangulation.cdt;
        let round = |vertex: FixedVertexHandle| cdt.vertex(vertex).out_edges().collect();
        let edges: Vec<Edge> = match cdt.locate(Vertex(point).position()) {
            PositionInTriangulation::OnFace(face) => cdt.face(face).adjacent_edges().into(),
            PositionInTriangulation::OnEdge(edge) => vec![cdt.directed_edge(edge)],
            PositionInTriangulation::OnVertex(vertex) => round(vertex),
            _ => Vec::new(),
        };
        let is_close = |edge| distance_to_segment(line(edge), point) <= arrangement.tolerance;
        if edges.iter().any(|&edge| edge.is_constraint_edge() && is_close(edge)) {
            return Err(Cause::SeedOnSegment(Spot::Flat(point)).at(place));
        }
        Ok((edges.first()).map_or(EXTERIOR, |edge| self.of_face[edge.face().index()]))
    }
}

fn middle(arrangement: &Arrangement, piece: &Piece) -> Spot {
    Spot::Flat(arrangement.arc(piece).middle)
}
