//! Code that is linked only into programs that ask for it.

use core::any::Any;
use core::fmt;

/// A table of functions from a higher layer, which travels with the statement that needs it. The
/// constructor of that statement is all that names the table, so without it the linker drops the code.
#[derive(Clone, Copy)]
pub(crate) struct Linked(pub(crate) fn() -> &'static dyn Any);

impl Linked {
    #[inline]
    pub(crate) fn get<Table: 'static>(self) -> Option<&'static Table> {
        (self.0)().downcast_ref()
    }
}

impl fmt::Debug for Linked {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Linked")
    }
}
