//! Numbered lines of text from a stream of bytes.

use std::io::{self, Read};
use std::ops::Range;

use encoding_rs::WINDOWS_1252;

use super::{MOST_LINE_BYTES, MOST_TEXT_BYTES, Source};
use crate::format::{ReadError, ReadErrorKind};

const CHUNK_BYTES: usize = 64 << 10;

/// Splits at LF, CRLF and CR, and holds little more than one line in memory.
pub(in crate::format) struct Lines<'a> {
    source: Source<'a>,
    buffer: Vec<u8>,
    /// The part of `buffer` that is read and not yet handed out.
    pending: Range<usize>,
    /// Where the last line lies in `buffer`, and whether it is to be handed out again.
    last: Range<usize>,
    is_put_back: bool,
    after_carriage_return: bool,
    total_bytes: u64,
    number: u64,
    decoded: String,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self {
            source,
            buffer: Vec::new(),
            pending: 0..0,
            last: 0..0,
            is_put_back: false,
            after_carriage_return: false,
            total_bytes: 0,
            number: 0,
            decoded: String::new(),
        }
    }

    /// The number of lines handed out so far.
    pub fn count(&self) -> u64 {
        self.number
    }

    /// The next line, without its line end, and its number.
    pub fn next(&mut self) -> Result<Option<(u64, &str)>, ReadError> {
        if !std::mem::take(&mut self.is_put_back) {
            let Some(range) = self.next_range().map_err(|error| error.at_line(self.number + 1))? else {
                return Ok(None);
            };
            self.last = range;
        }
        self.number += 1;
        Ok(Some((self.number, decode(&self.buffer[self.last.clone()], &mut self.decoded))))
    }

    /// Makes the line that was just handed out the next one again.
    pub fn put_back(&mut self) {
        self.is_put_back = true;
        self.number -= 1;
    }

    fn next_range(&mut self) -> Result<Option<Range<usize>>, ReadError> {
        if std::mem::take(&mut self.after_carriage_return)
            && (!self.pending.is_empty() || self.refill()?)
            && self.buffer[self.pending.start] == b'\n'
        {
            self.pending.start += 1;
        }
        let mut searched = 0;
        loop {
            let Range { start, end } = self.pending;
            if let Some(offset) = memchr::memchr2(b'\n', b'\r', &self.buffer[start + searched..end]) {
                let line_end = start + searched + offset;
                self.after_carriage_return = self.buffer[line_end] == b'\r';
                self.pending.start = line_end + 1;
                return Ok(Some(start..line_end));
            }
            searched = end - start;
            if searched > MOST_LINE_BYTES {
                return Err(too_large(format!("the line is longer than {} MiB", MOST_LINE_BYTES >> 20)));
            }
            if !self.refill()? {
                return Ok(Some(std::mem::take(&mut self.pending)).filter(|rest| !rest.is_empty()));
            }
        }
    }

    /// Reads more bytes after the pending ones. False at the end of the source.
    fn refill(&mut self) -> Result<bool, ReadError> {
        if self.pending.start > 0 {
            self.buffer.copy_within(self.pending.clone(), 0);
            self.pending = 0..self.pending.len();
        }
        let free = self.pending.end..self.pending.end + CHUNK_BYTES;
        self.buffer.resize(self.buffer.len().max(free.end), 0);
        let count = loop {
            match self.source.read(&mut self.buffer[free.clone()]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.pending.end += count;
        self.total_bytes += count as u64;
        if self.total_bytes > MOST_TEXT_BYTES {
            return Err(too_large(format!("the text is longer than {} GiB", MOST_TEXT_BYTES >> 30)));
        }
        Ok(count > 0)
    }
}

fn too_large(message: String) -> ReadError {
    ReadError::new(ReadErrorKind::TooLarge, message)
}

/// Takes a line as UTF-8 if it is, and else as Windows-1252, which includes Latin-1.
fn decode<'a>(bytes: &'a [u8], scratch: &'a mut String) -> &'a str {
    let text = match str::from_utf8(bytes) {
        Ok(text) if text.is_ascii() => return text,
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)).0,
    };
    // Text pasted from a page or a document has no-break spaces between its fields.
    *scratch = text.trim_start_matches('\u{feff}').replace(['\u{a0}', '\u{202f}'], " ");
    scratch
}
