//! Decompression that gives up early on a file made to expand absurdly.

use std::io::{self, Read, Take};

use flate2::read::MultiGzDecoder;

use super::{FREE_EXPANSION_BYTES, MOST_EXPANSION, Source};
use crate::format::{ReadError, ReadErrorKind};

pub(super) struct Decompressor<'a> {
    /// `Take` counts the compressed bytes, down from `u64::MAX`.
    decoder: MultiGzDecoder<Take<Source<'a>>>,
    produced: u64,
}

impl<'a> Decompressor<'a> {
    pub fn new(source: Source<'a>) -> Self {
        Self { decoder: MultiGzDecoder::new(source.take(u64::MAX)), produced: 0 }
    }
}

impl Read for Decompressor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let explain =
            |error: io::Error| io::Error::new(error.kind(), format!("the gzip data is damaged or cut short: {error}"));
        let count = self.decoder.read(buffer).map_err(explain)?;
        self.produced += count as u64;
        let consumed = u64::MAX - self.decoder.get_ref().limit();
        if self.produced > FREE_EXPANSION_BYTES.max(consumed.saturating_mul(MOST_EXPANSION)) {
            let message = format!(
                "the gzip data expands to more than {MOST_EXPANSION} times its size: if it is a model, decompress it first"
            );
            return Err(io::Error::other(ReadError::new(ReadErrorKind::TooLarge, message)));
        }
        Ok(count)
    }
}
