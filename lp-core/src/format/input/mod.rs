//! From bytes to lines of text: the one place that knows about compression, encodings, line ends and size limits.

mod gzip;
mod lines;

use std::io::{self, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

pub(super) use lines::Lines;

use super::{ReadError, ReadErrorKind};

/// The longest line. A whole objective of a million terms fits in one.
const MOST_LINE_BYTES: usize = 64 << 20;
/// The longest text, after decompression.
const MOST_TEXT_BYTES: u64 = 16 << 30;
/// How many times its own size a gzip file may expand to. Models stay under 50; runs of one byte reach 1000.
const MOST_EXPANSION: u64 = 250;
/// Text up to this size is harmless, however well it compresses.
const FREE_EXPANSION_BYTES: u64 = 32 << 20;

const GZIP_SIGNATURE: &[u8] = b"\x1f\x8b";
const FOREIGN_SIGNATURES: [(&[u8], &str); 7] = [
    (GZIP_SIGNATURE, "gzipped twice: decompress it first"),
    (b"BZh", "compressed with bzip2: decompress it first, or use gzip"),
    (b"\xfd7zXZ", "compressed with xz: decompress it first, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd: decompress it first, or use gzip"),
    (b"PK\x03\x04", "a zip archive: unpack it first"),
    (b"\xff\xfe\0\0", "in UTF-32: save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32: save it as UTF-8"),
];

type Source<'a> = Box<dyn Read + 'a>;

/// Looks at the first bytes to choose the layers between `source` and its lines.
pub(super) fn open(source: &mut dyn Read) -> Result<Lines<'_>, ReadError> {
    let (mut head, mut source) = peek(Box::new(source))?;
    if head.starts_with(GZIP_SIGNATURE) {
        (head, source) = peek(Box::new(gzip::Decompressor::new(source)))?;
    }
    if let Some((_, fault)) = FOREIGN_SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)) {
        return Err(ReadError::new(ReadErrorKind::Unsupported, format!("the file is {fault}")));
    }
    if let Some(encoding) = wide_encoding(&head) {
        source = Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(source));
    } else if head.contains(&0) {
        return Err(ReadError::malformed("the file is not text: it holds zero bytes"));
    }
    Ok(Lines::new(source))
}

/// The first bytes, and a source that still begins with them.
fn peek(mut source: Source<'_>) -> io::Result<(Vec<u8>, Source<'_>)> {
    const HEAD_BYTES: u64 = 16;
    let mut head = Vec::new();
    source.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// UTF-16 shows by its byte-order mark, or by the zero half of the ASCII character that every model starts with.
fn wide_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0xff, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    }
}
