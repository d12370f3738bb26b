//! Refuses what the library was built without, which keeps its code out.

use crate::status::Status::{self, KondraLeftOut};

const IS_WHOLE: bool = !cfg!(feature = "bare");

pub(crate) const CYCLE: bool = IS_WHOLE || cfg!(feature = "cycle");
pub(crate) const NATURAL: bool = IS_WHOLE || cfg!(feature = "natural");
pub(crate) const FIELDS: bool = IS_WHOLE || cfg!(feature = "fields");
pub(crate) const WELLS: bool = IS_WHOLE || cfg!(feature = "wells");
pub(crate) const GAUGES: bool = IS_WHOLE || cfg!(feature = "gauges");
pub(crate) const PLANNER: bool = IS_WHOLE || cfg!(feature = "planner");
pub(crate) const BOUNDS: bool = IS_WHOLE || cfg!(feature = "bounds");

pub(crate) const fn has_precision<T>() -> bool {
    IS_WHOLE || cfg!(feature = "double") || size_of::<T>() == size_of::<f32>()
}

#[inline(always)]
pub(crate) fn built_with(is_built: bool) -> Result<(), Status> {
    if is_built { Ok(()) } else { Err(KondraLeftOut) }
}
