//! Compression, encodings, line ends and limits.

use std::io::{self, Read};

use lp_core::format::{self, ReadErrorKind};

use crate::{PLAN, assert_is_plan, describe, gzip, plan_with, read, refusal, utf16};

#[test]
fn every_encoding_and_line_end_gives_the_same_problem() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = PLAN.replace('\n', line_end);
        let marked = format!("\u{feff}{text}");
        let mut forms = vec![text.chars().map(|character| character as u8).collect()];
        for text in [&text, &marked, text.trim_end()] {
            forms.extend([text.as_bytes().to_vec(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
        }
        for bytes in forms {
            assert_is_plan(gzip(&bytes));
            assert_is_plan(bytes);
        }
    }
}

#[test]
fn tabs_and_no_break_spaces_separate_fields() {
    assert_is_plan(plan_with("    ", "\t"));
    assert_is_plan(plan_with(" ", "\u{a0}"));
}

#[test]
fn gzip_members_are_joined() {
    let (first, second) = PLAN.split_at(50);
    assert_is_plan([gzip(first), gzip(second)].concat());
}

struct ByteByByte<'a>(&'a [u8]);

impl Read for ByteByByte<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

#[test]
fn a_slow_stream_keeps_its_lines_and_their_numbers() {
    assert_eq!(describe(&format::read(ByteByByte(&gzip(PLAN))).unwrap()), describe(&read(PLAN)));
    let faulty = plan_with("-7", "seven").replace('\n', "\r\n");
    assert_eq!(format::read(ByteByByte(faulty.as_bytes())).unwrap_err().line(), Some(18));
}

#[test]
fn damaged_gzip_data_is_refused_even_after_the_last_line() {
    let mut bytes = gzip(PLAN);
    assert!(refusal(&bytes[..bytes.len() / 2]).message().contains("damaged or cut short"));
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert!(refusal(bytes).message().contains("damaged or cut short"));
}

#[test]
fn other_kinds_of_file_are_named() {
    assert!(refusal("BZh91AY&SY").message().contains("bzip2"));
    assert!(refusal(gzip(gzip(PLAN))).message().contains("gzipped twice"));
    assert!(refusal([0; 100]).message().contains("not text"));
    assert!(refusal("plant,market\n").to_string().starts_with("line 1: expected an MPS section"));
    assert_eq!(refusal("").to_string(), "the file holds no model");
}

#[test]
fn an_endless_line_is_refused() {
    let error = format::read(b"NAME\n".chain(io::repeat(b'x'))).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ReadErrorKind::TooLarge, Some(2)));
}

#[test]
fn absurd_expansion_is_refused() {
    let comments = format!("*{}\n", " ".repeat(1 << 20));
    assert_eq!(refusal(gzip(comments).repeat(1000)).kind(), ReadErrorKind::TooLarge);
}

#[test]
fn an_error_names_the_file() {
    let error = format::read_path("no-such-plan.mps").unwrap_err();
    assert_eq!(error.kind(), ReadErrorKind::Io(io::ErrorKind::NotFound));
    assert!(error.to_string().starts_with("no-such-plan.mps: "));
}
