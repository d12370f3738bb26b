//! The values of a mesh file, one by one, whether it is ASCII or binary.

use crate::diagnostic::{Cause, Excerpt, Limit, Location, ReadError, Result, check_coordinate};
use crate::read::text::{self, UTF8_MARK};
use nom::bytes::complete::{take, take_till, take_until};
use nom::character::complete as ascii;
use nom::number::{Endianness, complete as binary};
use nom::{IResult, Parser};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    V2,
    V40,
    V41,
}

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Ascii,
    Binary { order: Endianness, wide_counts: bool },
}

/// The C type that a format stores tags as.
#[derive(Clone, Copy)]
pub(super) enum TagType {
    Int,
    Size,
}

pub(super) struct Scanner<'a> {
    pub(super) encoding: Encoding,
    file: &'a [u8],
    rest: &'a [u8],
    /// From the start of the last value, which errors point at.
    value: &'a [u8],
    section: &'a [u8],
}

impl<'a> Scanner<'a> {
    pub(super) fn new(file: &'a [u8]) -> Self {
        let rest = file.strip_prefix(UTF8_MARK).unwrap_or(file);
        Self { encoding: Encoding::Ascii, file, rest, value: rest, section: b"" }
    }

    /// Enters the next section and gives its name. Like Gmsh, passes over text between sections.
    pub(super) fn open_section(&mut self) -> Option<&'a [u8]> {
        while !self.rest.is_empty() {
            if let Some(name) = self.line().trim_ascii().strip_prefix(b"$") {
                self.section = name;
                return Some(name);
            }
        }
        None
    }

    pub(super) fn skip_section(&mut self) -> Result<()> {
        self.rest = self.section_end().ok_or_else(|| self.truncated())?;
        Ok(())
    }

    pub(super) fn close_section(&mut self) -> Result<()> {
        let marker = self.end_marker();
        self.value = self.rest.trim_ascii_start();
        self.rest = (self.value.strip_prefix(&marker[..])).ok_or_else(|| self.miscounted())?;
        Ok(())
    }

    fn end_marker(&self) -> Vec<u8> {
        match self.section {
            b"NOD" | b"ELM" => [b"$END", self.section].concat(),
            _ => [b"$End", self.section].concat(),
        }
    }

    /// The rest of the file from the section's end marker on.
    fn section_end(&self) -> Option<&'a [u8]> {
        let found: Parsed<_> = take_until(&self.end_marker()[..]).parse(self.value);
        found.ok().map(|(rest, _)| rest)
    }

    /// The rest of the line, consuming its end.
    pub(super) fn line(&mut self) -> &'a [u8] {
        self.value = self.rest;
        let line = self.until(|byte| byte == b'\n');
        self.rest = self.rest.get(1..).unwrap_or_default();
        line
    }

    /// The next line that is not blank, trimmed.
    pub(super) fn filled_line(&mut self) -> &'a [u8] {
        self.rest = self.rest.trim_ascii_start();
        self.line().trim_ascii_end()
    }

    pub(super) fn word(&mut self) -> &'a [u8] {
        self.rest = self.rest.trim_ascii_start();
        self.value = self.rest;
        self.until(|byte| byte.is_ascii_whitespace())
    }

    fn until(&mut self, stop: impl Fn(u8) -> bool) -> &'a [u8] {
        let parsed: Parsed<_> = take_till(stop).parse(self.rest);
        let (rest, taken) = parsed.unwrap_or_default();
        self.rest = rest;
        taken
    }

    #[inline]
    pub(super) fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.binary(take(count))
    }

    /// A C `int`.
    #[inline]
    pub(super) fn int(&mut self) -> Result<i64> {
        match self.encoding {
            Encoding::Ascii => self.ascii(ascii::i64, "a whole number"),
            Encoding::Binary { order, .. } => self.binary(binary::i32(order)).map(i64::from),
        }
    }

    /// A node's tag where the format stores it as an `int`.
    #[inline]
    pub(super) fn short_tag(&mut self) -> Result<u64> {
        match self.encoding {
            Encoding::Ascii => self.ascii_size(),
            Encoding::Binary { order, .. } => self.binary(binary::u32(order)).map(u64::from),
        }
    }

    /// A C `size_t`.
    #[inline]
    pub(super) fn size(&mut self) -> Result<u64> {
        match self.encoding {
            Encoding::Binary { order, wide_counts: true } => self.binary(binary::u64(order)),
            _ => self.short_tag(),
        }
    }

    #[inline]
    pub(super) fn ascii_size(&mut self) -> Result<u64> {
        self.ascii(ascii::u64, "a count or a tag")
    }

    #[inline]
    pub(super) fn real(&mut self) -> Result<f64> {
        match self.encoding {
            Encoding::Ascii => (std::str::from_utf8(self.word()).ok())
                .and_then(text::real)
                .ok_or_else(|| self.unexpected("a number with a decimal point")),
            Encoding::Binary { order, .. } => self.binary(binary::f64(order)),
        }
    }

    pub(super) fn skip_reals(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    /// Fills `tags`, and gives the bytes that each took in a binary file. Most of a large file
    /// passes through here, so binary tags are converted in bulk.
    pub(super) fn tags(&mut self, tag_type: TagType, tags: &mut [u64]) -> Result<usize> {
        let Encoding::Binary { order, wide_counts } = self.encoding else {
            for tag in tags {
                *tag = self.ascii_size()?;
            }
            return Ok(0);
        };
        let is_big = order == Endianness::Big;
        if let (TagType::Size, true) = (tag_type, wide_counts) {
            let words = self.take(8 * tags.len())?.as_chunks().0;
            for (tag, &word) in tags.iter_mut().zip(words) {
                *tag = if is_big { u64::from_be_bytes(word) } else { u64::from_le_bytes(word) };
            }
            Ok(8)
        } else {
            let words = self.take(4 * tags.len())?.as_chunks().0;
            for (tag, &word) in tags.iter_mut().zip(words) {
                *tag = if is_big { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) }.into();
            }
            Ok(4)
        }
    }

    #[inline]
    pub(super) fn position(&mut self) -> Result<[f64; 3]> {
        let position = match self.encoding {
            Encoding::Ascii => [self.real()?, self.real()?, self.real()?],
            Encoding::Binary { order, .. } => {
                let words = self.take(3 * 8)?.as_chunks().0;
                [0, 1, 2].map(|k| match order {
                    Endianness::Big => f64::from_be_bytes(words[k]),
                    _ => f64::from_le_bytes(words[k]),
                })
            }
        };
        for coordinate in position {
            check_coordinate(coordinate).map_err(|cause| self.error(cause))?;
        }
        Ok(position)
    }

    /// The dimension of an entity, from 0 to 3.
    pub(super) fn dimension(&mut self) -> Result<usize> {
        match self.int()? {
            dimension @ 0..=3 => Ok(dimension as usize),
            _ => Err(self.unexpected("a dimension from 0 to 3")),
        }
    }

    pub(super) fn count(&mut self, limit: Limit) -> Result<usize> {
        let count = self.size()?;
        self.check(limit, count)
    }

    /// A count on a line of its own, which is text in a binary file too.
    pub(super) fn count_line(&mut self, limit: Limit) -> Result<usize> {
        let count = self.ascii_size()?;
        let count = self.check(limit, count)?;
        if self.encoding != Encoding::Ascii {
            self.line();
        }
        Ok(count)
    }

    #[inline]
    pub(super) fn check(&self, limit: Limit, count: u64) -> Result<usize> {
        limit.check(count).map_err(|cause| {
            // The count itself is the fault, even if the file also stops short.
            cause.at(self.place(self.offset()))
        })
    }

    #[inline]
    fn ascii<T>(&mut self, parser: impl Fn(&'a [u8]) -> Parsed<'a, T>, what: &'static str) -> Result<T> {
        self.value = self.rest.trim_ascii_start();
        match parser(self.value) {
            Ok((rest, number)) if rest.first().is_none_or(u8::is_ascii_whitespace) => {
                self.rest = rest;
                Ok(number)
            }
            _ => Err(self.unexpected(what)),
        }
    }

    #[inline]
    fn binary<T>(&mut self, mut parser: impl Parser<&'a [u8], Output = T, Error = ()>) -> Result<T> {
        self.value = self.rest;
        let (rest, value) = parser.parse_complete(self.rest).map_err(|_| self.miscounted())?;
        self.rest = rest;
        Ok(value)
    }

    /// Where the last value starts.
    pub(super) fn offset(&self) -> usize {
        self.file.len() - self.value.len()
    }

    pub(super) fn place(&self, offset: usize) -> Location {
        match self.encoding {
            Encoding::Ascii => Location::line_of(self.file, offset),
            Encoding::Binary { .. } => Location::Byte(offset),
        }
    }

    /// Makes errors point into what `tags` has just read.
    pub(super) fn point_at(&mut self, offset: usize) {
        self.value = self.file.get(offset..).unwrap_or_default();
    }

    /// An error at the last value. In a section that never ends, the cut is the true cause.
    #[cold]
    pub(super) fn error(&self, cause: Cause) -> ReadError {
        match self.section_end() {
            Some(_) => cause.at(self.place(self.offset())),
            None => self.truncated(),
        }
    }

    #[cold]
    pub(super) fn unexpected(&self, what: &'static str) -> ReadError {
        if self.value.starts_with(b"$") {
            self.miscounted()
        } else {
            self.error(Cause::expected(what, self.value))
        }
    }

    #[cold]
    pub(super) fn miscounted(&self) -> ReadError {
        self.error(Cause::CountMismatch(Excerpt::of(self.section)))
    }

    fn truncated(&self) -> ReadError {
        Cause::EndsInside(Excerpt::of(self.section)).at(self.end())
    }

    pub(super) fn end(&self) -> Location {
        self.place(self.file.trim_ascii_end().len())
    }
}
