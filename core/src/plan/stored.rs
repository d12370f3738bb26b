//! A plan as plain words, so that firmware can keep it in flash and leave the planner out.
//!
//! ```text
//! | checksum | flags | the census, a word for each count | the layout's arrays |
//! ```
//!
//! The lowest bit of the flags tells whether refining needs bisection. Their upper half tells how many
//! counts follow the first twenty: zeros at the end are left out, as are the empty arrays that they
//! stand for. So the words of a problem do not change when a release adds what it does not use.

use super::Plan;
use crate::assembly::System;
use crate::lattice::census::Census;
use crate::lattice::layout::Layout;
use crate::multigrid::sparse::amg::{Coarsening, SMALL};
use crate::problem::{Curve, Error, Form, Kind, Members, Problem, Term, Terms};
use crate::support::access::NONE;
use crate::support::linked::CURVES;
use crate::support::real::Real;
use crate::support::workspace::{Word, Words, Workspace};
use bytemuck::Pod;

/// Goes up whenever the stored arrays change their meaning.
const LAYOUT_VERSION: Word = 1;
/// The counts that every stored plan has.
const FIRST_COUNTS: usize = 20;

impl<'a, T: Real> Plan<'a, T> {
    /// The words from which [`restore`](Self::restore) makes this plan again. `problem` must be the
    /// one that it was made from. `kondra embed` writes them as a constant.
    ///
    /// `None` if level 0 has more than 3,000 unknowns: the code for so many is left out with the planner.
    pub fn stored(&self, problem: &Problem<'_, T>) -> Option<impl Iterator<Item = Word> + use<'a, T>> {
        if self.system.layout.census.free_vertices as usize > SMALL {
            return None;
        }
        let mut checksum = Checksum::of(problem);
        self.contents().for_each(|word| checksum.add(word));
        Some([checksum.0].into_iter().chain(self.contents()))
    }

    /// All but the checksum, for [`from_contents`](Self::from_contents).
    #[doc(hidden)]
    pub fn contents(&self) -> impl Iterator<Item = Word> + use<'a, T> {
        let Layout {
            singularities,
            vertices,
            patches,
            edges,
            strips,
            ungrounded,
            wells,
            bends,
            warps,
            varying,
            seams,
            ties,
            ..
        } = self.system.layout;
        let arrays = [
            bytes(singularities),
            bytes(vertices),
            bytes(patches),
            bytes(edges),
            bytes(strips),
            bytes(ungrounded),
            bytes(wells),
            bytes(bends),
            bytes(warps),
            bytes(varying),
            bytes(seams),
            bytes(ties),
        ];
        let (needs_bisection, census) = (self.needs_bisection, self.system.layout.census);
        let later = census.counts().skip(FIRST_COUNTS).zip(1..NONE).filter(|&(count, _)| count != 0);
        let later = later.last().map_or(0, |(_, place)| place);
        let counts = census.counts().take(FIRST_COUNTS + later as usize).map(Word::from);
        let head = [Word::from(later) << 32 | Word::from(needs_bisection)].into_iter().chain(counts);
        head.chain(arrays.into_iter().flat_map(words))
    }

    /// Gives what [`new`](Self::new) would, with none of the planner's code, for a workspace of
    /// only [`Solver::words`](crate::Solver::words) of the stored census.
    ///
    /// It takes nothing from `workspace`. A later release that lays plans out differently will plan
    /// anew there, and count that in those words, so stored plans stay good.
    ///
    /// # Errors
    /// The words are damaged, or are from another precision, byte order or problem. Only
    /// the values and fields of sources and conditions may differ. A checksum tells, which guards
    /// against accident and not against forgery.
    pub fn restore(
        problem: &Problem<'a, T>,
        stored: &'a [Word],
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let _ = workspace;
        problem.link();
        Self::read(problem, stored).ok_or(Error::StoredPlan)
    }

    fn read(problem: &Problem<'a, T>, stored: &'a [Word]) -> Option<Self> {
        let (&wanted, rest) = stored.split_first()?;
        let mut checksum = Checksum::of(problem);
        rest.iter().for_each(|&word| checksum.add(word));
        if checksum.0 != wanted {
            return None;
        }
        Self::from_contents(rest, problem.terms.0, problem.levels)
    }

    /// Checks nothing but the words' number. To read a solution, the terms need only have the right conductivities.
    #[doc(hidden)]
    pub fn from_contents(mut rest: &'a [Word], terms: &'a [Term<'a, T>], levels: u32) -> Option<Self> {
        let flags = *rest.split_off_first()?;
        let mut counts = [0; Census::COUNTS];
        for count in counts.get_mut(..FIRST_COUNTS.saturating_add((flags >> 32) as usize))? {
            *count = *rest.split_off_first()? as u32;
        }
        let census = Census::from_counts(&counts);
        let layout = Layout {
            census,
            singularities: array(&mut rest, census.singularities)?,
            vertices: array(&mut rest, census.vertices)?,
            patches: array(&mut rest, census.patches)?,
            edges: array(&mut rest, census.edges)?,
            strips: array(&mut rest, census.strips)?,
            ungrounded: array(&mut rest, census.ungrounded)?,
            wells: array(&mut rest, census.wells)?,
            bends: array(&mut rest, census.curves)?,
            warps: array(&mut rest, census.curved_patches)?,
            varying: array(&mut rest, Layout::varying_len(&census))?,
            seams: array(&mut rest, census.seams)?,
            ties: array(&mut rest, Layout::ties_len(&census))?,
        };
        Some(Self {
            system: System { layout, terms: Terms(terms) },
            levels,
            coarsening: Coarsening::NONE,
            needs_bisection: flags & 1 == 1,
        })
    }
}

fn bytes<X: Pod>(items: &[X]) -> &[u8] {
    bytemuck::try_cast_slice(items).unwrap_or_default()
}

/// The last word is filled with zeros.
fn words(bytes: &[u8]) -> impl Iterator<Item = Word> {
    let (whole, rest) = bytes.as_chunks();
    let mut last = [0; size_of::<Word>()];
    last.iter_mut().zip(rest).for_each(|(to, &from)| *to = from);
    whole.iter().copied().chain((!rest.is_empty()).then_some(last)).map(Word::from_ne_bytes)
}

fn array<'a, X: Pod>(rest: &mut &'a [Word], count: u32) -> Option<&'a [X]> {
    let words = rest.split_off(..Words::of::<X>(count.into()).get())?;
    bytemuck::try_cast_slice(bytes(words).get(..(count as usize).checked_mul(size_of::<X>())?)?).ok()
}

/// Each step can be undone, so a change of one word always changes the sum.
struct Checksum(Word);

impl Checksum {
    #[inline(never)]
    fn add(&mut self, word: Word) {
        self.0 = (self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    }

    #[inline(never)]
    fn add_bytes(&mut self, bytes: &[u8]) {
        self.add(bytes.len() as Word);
        bytes.iter().for_each(|&byte| self.add(byte.into()));
    }

    /// Covers all that planning reads. Arrays go in by their bytes, which tells byte orders apart.
    fn of<T: Real>(problem: &Problem<'_, T>) -> Self {
        let mut sum = Self(problem.levels.into());
        sum.add(LAYOUT_VERSION);
        sum.add(problem.kappa.map_or(Word::MAX - Word::from(problem.is_mild), f64::to_bits));
        problem.kappas.iter().for_each(|kappa| sum.add(kappa.to_bits()));
        sum.add_bytes(bytes(problem.mesh.points));
        sum.add_bytes(bytes(problem.mesh.triangles));
        for Curve { ends, form } in problem.mesh.curves.iter().filter(|_| CURVES.is_linked()) {
            sum.add_bytes(bytes(ends));
            sum.add_bytes(match form {
                Form::Arc(angle) => bytemuck::bytes_of(angle),
                Form::Bezier(inner) => bytes(inner),
            });
        }
        for (mark, link) in [(1, problem.axis), (2, problem.quadratic)] {
            link.iter().for_each(|_| sum.add(mark));
        }
        for term in problem.terms.0 {
            let (kind, coefficient) = match term.kind {
                Kind::Conductivity => (term.field.is_some().into(), term.value),
                Kind::Source => (2, T::ZERO),
                Kind::Dirichlet => (3, T::ZERO),
                Kind::Neumann => (4, T::ZERO),
                Kind::Robin => (5, term.coefficients[0]),
                Kind::Periodic => (8 + u8::from(term.field.is_some()), T::ZERO),
                Kind::Contact => (10, term.coefficients[0]),
                Kind::Floating => (6 + u8::from(term.field.is_some()), T::ZERO),
                Kind::Anisotropic => {
                    sum.add_bytes(bytes(&term.coefficients));
                    (term.field.is_some().into(), term.value)
                }
            };
            let (group, members): (u8, &[u8]) = match term.members() {
                Members::Boundary => (0, &[]),
                Members::Domain => (1, &[]),
                Members::Edges(edges) => (2, bytes(edges)),
                Members::Triangles(triangles) => (3, bytes(triangles)),
                Members::Points(points) => (4, bytes(points)),
            };
            for part in [&[kind, group], bytes(&[coefficient]), members] {
                sum.add_bytes(part);
            }
        }
        sum
    }
}
