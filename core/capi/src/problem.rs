//! The problem as C states it, and its translation for the kernel.
//!
//! New members go at the end of a struct and mean "as before" when zero. Both structs have no
//! padding at their ends, so every addition changes their size.

use crate::built::{self, built_with};
use crate::engine::Number;
use crate::pointer::{array, check, check_array};
use crate::status::Status::{self, *};
use core::ffi::c_void;
use core::mem::{MaybeUninit, offset_of};
use kondra_core::{self as kernel, Curve, Group, Settings};

/// A kind of term: k in a region. The default is 1.
pub const KONDRA_CONDUCTIVITY: u32 = 1;
/// A kind of term: f in a region, or a source's strength at each of some points. The default is 0.
pub const KONDRA_SOURCE: u32 = 2;
/// A kind of term: u = value on a boundary curve, an interior curve or a region.
pub const KONDRA_DIRICHLET: u32 = 3;
/// A kind of term: k du/dn = value on a boundary curve, with n the outward normal, or a source for
/// each length on an interior curve. The default is 0.
pub const KONDRA_NEUMANN: u32 = 4;
/// A kind of term: k du/dn = h (value - u) on a boundary curve.
pub const KONDRA_ROBIN: u32 = 5;
/// A kind of term: k in a region is the symmetric tensor of `value`, `xy` and `yy`.
pub const KONDRA_ANISOTROPIC: u32 = 6;
/// A kind of term: u is one unknown constant on a curve or a region, and `value` flows in through it.
pub const KONDRA_FLOATING: u32 = 7;
/// A kind of term: u on a second boundary curve is u on a first plus `value`. The curve's edges come in twos:
/// one of the first, and then its image on the second. The flux is that in through the second.
pub const KONDRA_PERIODIC: u32 = 8;
/// A kind of term: u jumps across an interior curve, and the flux through it is h times the jump.
pub const KONDRA_CONTACT: u32 = 9;

// The numbers of the kinds of group differ from those of terms, so that a mix-up is refused.

/// A kind of group: every triangle.
pub const KONDRA_DOMAIN: u32 = 101;
/// A kind of group: the whole boundary.
pub const KONDRA_BOUNDARY: u32 = 102;
/// A kind of group: each member is a triangle's index.
pub const KONDRA_REGION: u32 = 103;
/// A kind of group: each member is an edge, as two points' indices.
pub const KONDRA_CURVE: u32 = 104;
/// A kind of group: each member is a point's index.
pub const KONDRA_POINTS: u32 = 105;

/// A function of position. It must return, and not leave by `longjmp` or an exception.
pub type Field = Option<unsafe extern "C" fn(context: *mut c_void, x: f64, y: f64) -> f64>;

/// One statement about the equation. Where groups overlap, the later term holds.
#[repr(C)]
pub struct Term {
    /// The kind of term.
    pub kind: u32,
    /// The kind of group.
    pub group: u32,
    /// The indices of a region, a curve or some points.
    pub members: *const u32,
    /// How many triangles, edges or points those are.
    pub member_count: usize,
    /// If not null, it multiplies `value`. A conductivity cannot have one.
    pub field: Field,
    /// What `field` is called with.
    pub context: *mut c_void,
    /// The conductivity, source, value, inflow or ambient.
    pub value: f64,
    /// The coefficient of a Robin condition or a contact.
    pub h: f64,
    /// The off-diagonal entry of an anisotropic k, whose xx is `value`.
    pub xy: f64,
    /// Its last entry.
    pub yy: f64,
}

/// The shape of one edge, which refinement follows: a circular arc, or a Bezier curve.
#[repr(C)]
pub struct Bend {
    /// The point at which it starts.
    pub from: u32,
    /// The point at which it ends.
    pub to: u32,
    /// x and y of each control point between those.
    pub controls: *const f64,
    /// How many control points there are: up to 8, or none for an arc.
    pub control_count: usize,
    /// The radians that an arc turns through, anticlockwise; a third of a circle at most.
    pub angle: f64,
}

/// A mesh, its terms, and how to solve. Start it with `KONDRA_SIZES`, and leave the rest zero for defaults.
#[repr(C)]
pub struct Problem {
    /// `sizeof(kondra_problem)`, by which later versions of the library know this one.
    pub size: usize,
    /// `sizeof(kondra_term)`.
    pub term_size: usize,
    /// x and y of each point, for `kondra_create_f32`.
    pub points_f32: *const f32,
    /// x and y of each point, for `kondra_create_f64`.
    pub points_f64: *const f64,
    /// How many points there are.
    pub point_count: usize,
    /// Three indices of points, from 0, for each triangle.
    pub triangles: *const u32,
    /// How many triangles there are.
    pub triangle_count: usize,
    /// The terms. Other functions name one by its index here.
    pub terms: *const Term,
    /// How many terms there are.
    pub term_count: usize,
    /// The refinements; each cuts every triangle into four.
    pub levels: u32,
    /// The most iterations on each level. The default is 500.
    pub max_iterations: u32,
    /// One grading in (0, 0.5] for all singular vertices. By default each gets its own.
    pub kappa: f64,
    /// The relative algebraic error at which a level is solved. The default is 1e-4 in f32, 1e-8 in f64.
    pub tolerance: f64,
    /// If given, a solve ends at the first level whose extrapolated results have this relative error.
    pub accuracy: f64,
    /// The edges that are not straight. Each takes `KONDRA_BEND_WORDS` of the buffer, beside the kernel's.
    pub bends: *const Bend,
    /// How many of those there are.
    pub bend_count: usize,
    /// 1 if the domain turns about the y axis, with x the radius.
    pub axisymmetric: u32,
    /// The degree of the elements: 1, the default, or 2.
    pub degree: u32,
    /// The grading of each point, in place of `kappa`; or none. Bounds need it.
    pub kappas: *const f64,
    /// 0, or as many as there are points.
    pub kappa_count: usize,
}

/// The sizes that each release has given the structs.
const PROBLEM_SIZES: [usize; 3] =
    [offset_of!(Problem, bends), offset_of!(Problem, kappas), size_of::<Problem>()];
const TERM_SIZES: [usize; 2] = [offset_of!(Term, xy), size_of::<Term>()];

/// Copies a struct of an earlier release, and fills it up with zeros.
///
/// # Safety
/// `from` must be readable for `size` bytes, no more than `X` has, and zeros must suit `X`.
unsafe fn widened<X>(from: *const u8, size: usize) -> X {
    let mut whole = MaybeUninit::<X>::zeroed();
    // SAFETY: promised by the caller.
    unsafe {
        whole.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(from, size);
        whole.assume_init()
    }
}

impl Bend {
    /// # Safety
    /// The control points must stay valid and unchanged for `'a`.
    pub(crate) unsafe fn translate<'a>(&self) -> Result<Curve<'a>, Status> {
        // SAFETY: promised by the caller.
        Ok(match unsafe { array(self.controls.cast(), self.control_count) }? {
            [] => Curve::arc([self.from, self.to], self.angle),
            inner => Curve::bezier([self.from, self.to], inner),
        })
    }
}

/// A term's field with its context.
pub(crate) struct Callback(Field, *mut c_void);

// SAFETY: the kernel is built without threads here, so only the calling thread uses the context.
unsafe impl Sync for Callback {}

impl<T: Number> kernel::Field<T> for Callback {
    fn at(&self, x: T, y: T) -> T {
        // SAFETY: the creator of the solver promised that the field can be called with its context.
        T::rounded(self.0.map_or(1.0, |field| unsafe { field(self.1, x.into(), y.into()) }))
    }
}

impl Term {
    pub(crate) fn callback(&self) -> Callback {
        Callback(self.field, self.context)
    }

    /// # Safety
    /// The members must stay valid and unchanged for `'a`.
    pub(crate) unsafe fn translate<'a, T: Number>(
        &self,
        field: &'a Callback,
    ) -> Result<kernel::Term<'a, T>, Status> {
        let group = match self.group {
            KONDRA_DOMAIN => Group::DOMAIN,
            KONDRA_BOUNDARY => Group::BOUNDARY,
            // SAFETY: promised by the caller.
            KONDRA_REGION => Group::region(unsafe { array(self.members, self.member_count) }?),
            // SAFETY: promised by the caller.
            KONDRA_CURVE => Group::curve(unsafe { array(self.members.cast(), self.member_count) }?),
            // SAFETY: promised by the caller.
            KONDRA_POINTS => Group::points(
                built_with(built::WELLS).and(unsafe { array(self.members, self.member_count) })?,
            ),
            _ => return Err(KondraBadKind),
        };
        let value = T::rounded(self.value);
        let term = match self.kind {
            KONDRA_CONDUCTIVITY => kernel::Term::conductivity(group, value),
            KONDRA_SOURCE => kernel::Term::source(group, value),
            KONDRA_DIRICHLET => kernel::Term::dirichlet(group, value),
            KONDRA_NEUMANN => built_with(built::NATURAL).map(|()| kernel::Term::neumann(group, value))?,
            KONDRA_ROBIN => {
                built_with(built::NATURAL).map(|()| kernel::Term::robin(group, T::rounded(self.h), value))?
            }
            KONDRA_ANISOTROPIC => {
                built_with(cfg!(feature = "anisotropic"))?;
                kernel::Term::anisotropic(group, [value, T::rounded(self.xy), T::rounded(self.yy)])
            }
            KONDRA_FLOATING => {
                built_with(cfg!(feature = "floating"))?;
                kernel::Term::floating(group, value)
            }
            KONDRA_PERIODIC => {
                built_with(cfg!(feature = "seams")).map(|()| kernel::Term::periodic(group, value))?
            }
            KONDRA_CONTACT => built_with(cfg!(feature = "seams"))
                .map(|()| kernel::Term::contact(group, T::rounded(self.h)))?,
            _ => return Err(KondraBadKind),
        };
        if self.field.is_some() { built_with(built::FIELDS).map(|()| term.times(field)) } else { Ok(term) }
    }
}

impl Problem {
    /// # Safety
    /// If it is aligned and not null, `problem` must be readable for its `size`.
    pub(crate) unsafe fn read(problem: *const Self) -> Result<Self, Status> {
        check(problem)?;
        // SAFETY: every version starts with its size, and the rest is read only if that is known.
        let problem: Self = unsafe {
            match problem.cast::<usize>().read() {
                size if PROBLEM_SIZES.contains(&size) => widened(problem.cast(), size),
                _ => return Err(KondraBadSize),
            }
        };
        if !TERM_SIZES.contains(&problem.term_size) {
            return Err(KondraBadSize);
        }
        check_array(problem.terms, problem.term_count)?;
        check_array(problem.bends, problem.bend_count)?;
        Ok(problem)
    }

    /// # Safety
    /// `index` must be below `term_count`, and the terms readable.
    pub(crate) unsafe fn term(&self, index: usize) -> Term {
        // SAFETY: promised by the caller, and `read` has checked the size.
        unsafe { widened(self.terms.cast::<u8>().add(index * self.term_size), self.term_size) }
    }

    /// # Safety
    /// The points, the triangles and the kappas must stay valid and unchanged for `'a`.
    pub(crate) unsafe fn translate<'a, T: Number>(
        &self,
        curves: &'a [Curve<'a>],
        terms: &'a [kernel::Term<'a, T>],
    ) -> Result<kernel::Problem<'a, T>, Status> {
        let points =
            if size_of::<T>() == size_of::<f32>() { self.points_f32.cast() } else { self.points_f64.cast() };
        // SAFETY: promised by the caller.
        let (mesh, kappas) = unsafe {
            let (points, triangles) =
                (array(points, self.point_count)?, array(self.triangles.cast(), self.triangle_count)?);
            (kernel::Mesh::new(points, triangles), array(self.kappas, self.kappa_count)?)
        };
        let mesh = if curves.is_empty() {
            mesh
        } else {
            built_with(cfg!(feature = "curves")).map(|()| mesh.curves(curves))?
        };
        let mut problem = kernel::Problem::new(mesh, terms).levels(self.levels).graded_at(kappas);
        if self.axisymmetric != 0 {
            built_with(cfg!(feature = "axis"))?;
            problem = problem.axisymmetric();
        }
        if self.degree > 1 {
            built_with(cfg!(feature = "quadratic") && self.degree == 2)?;
            problem = problem.quadratic();
        }
        Ok(if self.kappa == 0.0 { problem } else { problem.kappa(self.kappa) })
    }

    pub(crate) fn settings(&self) -> Result<Settings, Status> {
        let mut settings = Settings::new();
        if self.max_iterations != 0 {
            settings = settings.max_iterations(self.max_iterations);
        }
        if self.tolerance != 0.0 {
            settings = settings.tolerance(self.tolerance);
        }
        if self.accuracy != 0.0 {
            built_with(built::GAUGES)?;
            settings = settings.accuracy(self.accuracy);
        }
        Ok(settings)
    }
}
