//! Means and peaks in a group.

use crate::engine::{Number, Precise, precisely};
use crate::handle::Handle;
use crate::pointer::{Output, array};
use crate::problem::{KONDRA_CURVE, KONDRA_DOMAIN, KONDRA_REGION};
use crate::status::Status::{self, *};
use core::slice;
use kondra_core::{Gauge, Part};

/// Reads the mean of u on the level that was reached, in `KONDRA_DOMAIN`, in a `KONDRA_REGION` or along a
/// `KONDRA_CURVE`. The members are as a term's. It takes their count times the triangles in time.
///
/// # Safety
/// `members` must have so many triangles or edges, and `value` must be writable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_mean(
    solver: *mut Handle,
    group: u32,
    members: *const u32,
    member_count: usize,
    value: *mut f64,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe {
        Handle::with(solver, |engine| {
            let (group, value) = (Members::read(group, members, member_count)?, Output::new(value)?);
            let mean = precisely!(engine, |own| group.gauge(own, |gauge, part| gauge.mean(part)))?;
            value.set(mean.value());
            Ok(KondraOk)
        })
    }
}

/// Like `kondra_mean`, for the greatest length of grad u, and x and y of its place. With `KONDRA_INFINITE` only the
/// place is written.
///
/// # Safety
/// As for `kondra_mean`, and `position` must be null or writable for two numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kondra_peak(
    solver: *mut Handle,
    group: u32,
    members: *const u32,
    member_count: usize,
    value: *mut f64,
    position: *mut f64,
) -> Status {
    // SAFETY: promised by the caller.
    unsafe {
        Handle::with(solver, |engine| {
            let (value, position) = (Output::new(value)?, Output::optional(position.cast::<[f64; 2]>())?);
            let group = Members::read(group, members, member_count)?;
            let peak = precisely!(engine, |own| group.gauge(own, |gauge, part| gauge.peak(part)))?;
            position.set(peak.position);
            value.set(peak.reading.ok_or(KondraInfinite)?.value());
            Ok(KondraOk)
        })
    }
}

#[derive(Clone, Copy)]
enum Members<'a> {
    Domain,
    Triangles(&'a [u32]),
    Edges(&'a [[u32; 2]]),
}

impl Members<'_> {
    /// # Safety
    /// The members must be readable while the result is in use.
    unsafe fn read(group: u32, members: *const u32, count: usize) -> Result<Self, Status> {
        // SAFETY: promised by the caller.
        unsafe {
            match group {
                KONDRA_DOMAIN => Ok(Self::Domain),
                KONDRA_REGION => array(members, count).map(Self::Triangles),
                KONDRA_CURVE => array(members.cast(), count).map(Self::Edges),
                _ => Err(KondraBadKind),
            }
        }
    }

    fn as_part<R>(self, then: impl FnOnce(Part<'_>) -> R) -> R {
        match self {
            Self::Domain => then(Part::Region(&|_| true)),
            Self::Triangles(all) => then(Part::Region(&|triangle| all.contains(&triangle))),
            Self::Edges(all) => then(Part::Curve(&|[a, b]| all.contains(&[a, b]) || all.contains(&[b, a]))),
        }
    }

    fn gauge<T: Number, R>(
        self,
        precise: &Precise<T>,
        read: impl Fn(&Gauge<'_, T>, Part<'_>) -> Option<R>,
    ) -> Result<R, Status> {
        let gauge = precise.solution()?.gauge();
        let exists = |member: Self| member.as_part(|part| gauge.mean(part)).is_some();
        let all_exist = match self {
            Self::Domain => true,
            Self::Triangles(all) => all.iter().map(slice::from_ref).map(Self::Triangles).all(exists),
            Self::Edges(all) => all.iter().map(slice::from_ref).map(Self::Edges).all(exists),
        };
        all_exist.then_some(()).ok_or(KondraMissingMember)?;
        self.as_part(|part| read(&gauge, part)).ok_or(KondraEmptyGroup)
    }
}
