//! Flux lines. They start where flux enters, with as much of it between any two, and follow -k grad u downhill.

use super::view::View;
use crate::geometry::{Point, cosine, dot, left_of, moved, norm, times, undirected};
use crate::model::{Part, Side, Support, Walls};
use crate::write::solved::Opened;
use hashbrown::{HashMap, HashSet};

/// The flux through a wall is sampled at so many points, and this share of its length away from it.
const SAMPLES: u32 = 16;
const INSET: f64 = 1e-6;
/// There are as many lines as make squares with the contours, within these limits. About an axis no number does.
const LINES: [f64; 2] = [8.0, 64.0];
const AXIAL_LINES: f64 = 24.0;
/// The shortest and the longest step, in units of the page. Outside the frame it grows by a share of the distance.
const STEPS: [f64; 2] = [0.02, 6.0];
const FAR_STEP: f64 = 0.1;
/// The cosine of the most that a line may turn in a step that could be shorter.
const STRAIGHT: f64 = 0.99;
/// A line that runs along an edge of a coarse level can take very many short steps.
const MOST_STEPS: u32 = 20_000;

pub(super) struct Flow<'a> {
    pub(super) solution: Opened<'a>,
    pub(super) part: Option<&'a Part>,
    pub(super) inlets: &'a [Support],
}

#[derive(Clone, Copy)]
struct Reading {
    at: Point,
    u: f64,
    slope: f64,
    flux: Point,
    is_drawn: bool,
}

/// A short part of a wall.
struct Inlet {
    reading: Reading,
    inflow: f64,
    /// Its wall, and the shares of that at which it begins and ends.
    wall: [u32; 2],
    shares: [f64; 2],
}

impl Flow<'_> {
    /// Hands `draw` each step that lies in the drawing. The contours are `interval` apart.
    pub(super) fn trace(&self, view: &View, interval: f64, draw: &mut dyn FnMut([Point; 2])) {
        let chains: Vec<Vec<_>> = chains(self.walls())
            .iter()
            .map(|chain| chain.iter().flat_map(|side| self.inlets_on(side)).collect())
            .collect();
        let total: f64 = chains.iter().flatten().map(|inlet| inlet.inflow).sum();
        let squares = chains
            .iter()
            .flatten()
            .map(|inlet| inlet.inflow * inlet.reading.slope / norm(inlet.reading.flux))
            .sum::<f64>()
            / interval;
        let count = if self.solution.solved.is_axisymmetric {
            AXIAL_LINES
        } else {
            squares.clamp(LINES[0], LINES[1])
        };
        // Each chain gets a whole number, so that like conductors look alike. Those too weak for a line save up for one.
        let mut saved = 0.0;
        for chain in chains {
            let inflow: f64 = chain.iter().map(|inlet| inlet.inflow).sum();
            let share = count * inflow / total;
            let lines = (share + if share < 0.5 { saved } else { 0.0 }).round();
            saved += if share < 0.5 { share - lines } else { 0.0 };
            let mut due = 0.5;
            for Inlet { inflow: own, wall, shares: [from, to], .. } in chain {
                let own = own * lines / inflow;
                while due < own {
                    self.beside(wall, from + (to - from) * due / own, INSET)
                        .into_iter()
                        .for_each(|start| self.follow(start, view, draw));
                    due += 1.0;
                }
                due -= own;
            }
        }
    }

    /// Those with a condition, each with the free domain on its left.
    fn walls(&self) -> Vec<Side> {
        let model = &self.solution.solved.model;
        let groups = || {
            self.inlets.iter().filter_map(|&support| {
                if let Support::Group(index) = support { Some(&model.groups[index]) } else { None }
            })
        };
        let edges: HashSet<_> = groups().flat_map(|group| group.edges()).copied().map(undirected).collect();
        let held: HashSet<_> = groups().flat_map(|group| group.triangles()).collect();
        let is_all = self.inlets.contains(&Support::Boundary);
        let is_inlet = |side: &Side| {
            side.beyond.map_or(is_all, |beyond| held.contains(&beyond))
                || edges.contains(&undirected(side.ends))
        };
        Walls::of(model)
            .sides
            .into_iter()
            .filter(|side| is_inlet(side) && !held.contains(&side.triangle))
            .collect()
    }

    fn inlets_on(&self, side: &Side) -> impl Iterator<Item = Inlet> {
        let (wall, segment) = (side.ends, self.solution.solved.model.segment(side.ends));
        // Closer together at the ends, where the flux may be infinite.
        let share = |step: u32| f64::from(step * step * (3 * SAMPLES - 2 * step)) / f64::from(SAMPLES.pow(3));
        (0..SAMPLES).filter_map(move |step| {
            let shares = [share(step), share(step + 1)];
            let middle = shares[0].midpoint(shares[1]);
            let normal = times(shares[1] - shares[0], left_of(segment.velocity(middle)));
            let reading = self.beside(wall, middle, INSET)?;
            // What only passes through an inner wall has its lines already.
            let passing = side
                .beyond
                .and_then(|_| self.beside(wall, middle, -INSET))
                .map_or(0.0, |behind| dot(behind.flux, normal).max(0.0));
            let girth = if self.solution.solved.is_axisymmetric { reading.at[0] } else { 1.0 };
            let inflow = girth * (dot(reading.flux, normal) - passing);
            (inflow > 0.0).then_some(Inlet { reading, inflow, wall, shares })
        })
    }

    fn beside(&self, wall: [u32; 2], share: f64, aside: f64) -> Option<Reading> {
        let segment = self.solution.solved.model.segment(wall);
        self.read(moved(segment.at(share), left_of(segment.velocity(share)), aside))
    }

    fn read(&self, at: Point) -> Option<Reading> {
        let (place, mesh) = (self.solution.locate(at)?, self.solution.mesh(u32::MAX));
        let probe = mesh.probe_at(&place);
        let is_drawn = self
            .part
            .is_none_or(|part| part.triangles[self.solution.plan.triangle_at(&place) as usize].is_some());
        Some(Reading {
            at,
            u: probe.value,
            slope: norm(probe.gradient),
            flux: mesh.flux_density(&place, probe.gradient),
            is_drawn,
        })
    }

    /// By the midpoint rule, in steps that shrink where the line bends or ends.
    fn follow(&self, mut here: Reading, view: &View, draw: &mut dyn FnMut([Point; 2])) {
        let (window, mut step) = (view.window(), STEPS[0]);
        for _ in 0..MOST_STEPS {
            let ahead = |flux: Point, step: f64| self.read(moved(here.at, flux, step / view.length(flux)));
            let next = ahead(here.flux, 0.5 * step)
                .and_then(|middle| ahead(middle.flux, step))
                .filter(|next| next.u < here.u);
            let is_smooth =
                |next: &Reading| cosine(here.flux, next.flux) > STRAIGHT && next.is_drawn == here.is_drawn;
            match next.filter(|next| step <= STEPS[0] || is_smooth(next)) {
                Some(next) => {
                    if here.is_drawn && next.is_drawn {
                        draw([here.at, next.at]);
                    }
                    let outside = [0, 1].map(|k| next.at[k] - next.at[k].clamp(window[0][k], window[1][k]));
                    (here, step) = (next, (1.5 * step).min(STEPS[1] + FAR_STEP * view.length(outside)));
                }
                None if step > STEPS[0] => step *= 0.5,
                None => return,
            }
        }
    }
}

/// Strings sides together, end to start. At the tip of an inner curve, a chain turns to the other lip.
fn chains(sides: Vec<Side>) -> Vec<Vec<Side>> {
    let mut leaving = HashMap::<u32, Vec<Side>>::new();
    sides.iter().for_each(|side| leaving.entry(side.ends[0]).or_default().push(*side));
    let reached: HashSet<_> = sides.iter().map(|side| side.ends[1]).collect();
    let (loose, others): (Vec<_>, Vec<_>) =
        sides.iter().map(|side| side.ends[0]).partition(|start| !reached.contains(start));
    let chain = |start: u32| {
        let mut last = [start; 2];
        Vec::from_iter(std::iter::from_fn(|| {
            let ways = leaving.get_mut(&last[1]).filter(|ways| !ways.is_empty())?;
            let side = ways.swap_remove(ways.iter().position(|side| side.ends[1] != last[0]).unwrap_or(0));
            last = side.ends;
            Some(side)
        }))
    };
    loose.into_iter().chain(others).map(chain).filter(|chain| !chain.is_empty()).collect()
}
