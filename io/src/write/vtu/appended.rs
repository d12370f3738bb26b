//! Streams one array of a `.vtu` file's appended data.
//!
//! A plain array is its length in bytes, then its bytes. A compressed one is a table (the number of
//! blocks, a block's plain size, the plain size of a last partial block, each block's compressed
//! size), then one zlib stream per block. All these numbers are `u64`.

use flate2::write::ZlibEncoder;
use std::io::{self, Seek, SeekFrom, Write};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Compression {
    None,
    Zlib,
}

/// Small enough to stay in cache. Every tuple size divides it, so no tuple straddles two blocks.
const BLOCK_BYTES: usize = 24 << 14;

pub(super) struct ArrayWriter<'a, W> {
    out: &'a mut W,
    start: u64,
    expected_bytes: u64,
    written_bytes: u64,
    block: Vec<u8>,
    filled: usize,
    encoder: Option<ZlibEncoder<Vec<u8>>>,
    /// What precedes the data.
    table: Vec<u64>,
    /// The first error: a pass over the mesh cannot be stopped.
    status: io::Result<()>,
}

impl<'a, W: Write + Seek> ArrayWriter<'a, W> {
    pub(super) fn begin(out: &'a mut W, bytes: u64, compression: Compression) -> io::Result<Self> {
        let block = BLOCK_BYTES as u64;
        let (table, sizes_to_come, encoder) = match compression {
            Compression::None => (vec![bytes], 0, None),
            Compression::Zlib => {
                let blocks = bytes.div_ceil(block);
                let encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
                (vec![blocks, block, bytes % block], blocks, Some(encoder))
            }
        };
        let start = out.stream_position()?;
        out.seek(SeekFrom::Start(start + 8 * (table.len() as u64 + sizes_to_come)))?;
        Ok(Self {
            out,
            start,
            expected_bytes: bytes,
            written_bytes: 0,
            block: vec![0; BLOCK_BYTES],
            filled: 0,
            encoder,
            table,
            status: Ok(()),
        })
    }

    /// Adds a tuple of `N` components, each of `B` bytes.
    #[inline]
    pub(super) fn push<const B: usize, const N: usize>(&mut self, tuple: [[u8; B]; N]) {
        const { assert!(BLOCK_BYTES.is_multiple_of(B * N)) };
        self.block[self.filled..][..B * N].copy_from_slice(tuple.as_flattened());
        self.filled += B * N;
        if self.filled == BLOCK_BYTES {
            self.end_block();
        }
    }

    #[cold]
    fn end_block(&mut self) {
        if self.status.is_ok() && self.filled > 0 {
            self.status = self.write_block();
        }
        self.written_bytes += self.filled as u64;
        self.filled = 0;
    }

    fn write_block(&mut self) -> io::Result<()> {
        let block = &self.block[..self.filled];
        let Some(encoder) = &mut self.encoder else {
            return self.out.write_all(block);
        };
        encoder.write_all(block)?;
        let compressed = encoder.reset(Vec::new())?;
        self.table.push(compressed.len() as u64);
        self.out.write_all(&compressed)
    }

    /// Fills in the table, and leaves the output at the array's end.
    pub(super) fn finish(mut self) -> io::Result<()> {
        self.end_block();
        self.status?;
        debug_assert_eq!(self.written_bytes, self.expected_bytes);
        let table = Vec::from_iter(self.table.iter().flat_map(|entry| entry.to_le_bytes()));
        overwrite(self.out, self.start, &table)
    }
}

/// Writes into a gap left earlier, and returns to where the output was.
pub(super) fn overwrite(out: &mut (impl Write + Seek), at: u64, bytes: &[u8]) -> io::Result<()> {
    let end = out.stream_position()?;
    out.seek(SeekFrom::Start(at))?;
    out.write_all(bytes)?;
    out.seek(SeekFrom::Start(end)).map(drop)
}
