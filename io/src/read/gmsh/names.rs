//! The `$PhysicalNames` section, which is text in every encoding.

use super::scanner::Scanner;
use crate::diagnostic::{Limit, Result};
use crate::read::text::decode_narrow;
use nom::character::complete::{i64, space1};
use nom::combinator::opt;
use nom::sequence::terminated;
use nom::{IResult, Parser};

pub(super) struct Name {
    /// Format 2.0 gives none.
    pub(super) dimension: Option<i64>,
    pub(super) tag: i64,
    pub(super) text: String,
}

pub(super) fn read(scanner: &mut Scanner, names: &mut Vec<Name>) -> Result<()> {
    for _ in 0..scanner.count_line(Limit::Records)? {
        let Ok((quoted, (first, second))) = numbers(scanner.filled_line()) else {
            return Err(scanner.unexpected("a dimension, a tag and a quoted name"));
        };
        let unquoted = (quoted.strip_prefix(b"\"")).and_then(|rest| rest.strip_suffix(b"\""));
        names.push(Name {
            dimension: second.and(Some(first)),
            tag: second.unwrap_or(first).saturating_abs(),
            text: decode_narrow(unquoted.unwrap_or(quoted)).into_owned(),
        });
    }
    Ok(())
}

fn numbers(line: &[u8]) -> IResult<&[u8], (i64, Option<i64>), ()> {
    (terminated(i64, space1), opt(terminated(i64, space1))).parse(line)
}
