//! Damaged files end in an error or in a well-formed problem, never in a panic or a hang.

use lp_core::format::{self, Format};

use crate::{LP_PLAN, PLAN, describe, gzip, lp_plan_with, plan_with, read, utf16, written};

const SPLINTERS: [&str; 33] = [
    " ",
    "\t",
    "\n",
    "\r",
    "*",
    "$",
    "é",
    "\u{a0}",
    "\u{2003}",
    "\u{feff}",
    "\0",
    "\x0b",
    "-",
    "1e308",
    "nan",
    "'MARKER'",
    "\nOBJNAME",
    "\nOBJSENSE",
    "\nROWS\n",
    "\nCOLUMNS\n",
    ":",
    "\\",
    "[",
    "]",
    "<=",
    "+ inf",
    "e",
    "−",
    "–",
    "\nEnd\n",
    "\nBounds\n",
    " ~range1 ",
    " ~constant ",
];

/// Marsaglia's xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, count: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 % count as u64) as usize
    }
}

fn corrupt(bytes: &mut Vec<u8>, random: &mut Random) {
    let start = random.below(bytes.len());
    let end = (start + random.below(30)).min(bytes.len() - 1);
    match random.below(5) {
        0 => bytes[start] = random.below(256) as u8,
        1 => bytes[start..end].fill(b' '),
        2 => drop(bytes.drain(start..end)),
        3 => drop(bytes.splice(start..start, SPLINTERS[random.below(SPLINTERS.len())].bytes())),
        _ => {
            let (piece, at) = (bytes[start..end].to_vec(), random.below(bytes.len()));
            bytes.splice(at..at, piece);
        }
    }
}

#[test]
fn corrupted_files_never_panic() {
    let spaced = plan_with("mix", "m x");
    corrupt_many(&[PLAN.into(), plan_with("  ", " ").into(), spaced.into(), utf16(PLAN, u16::to_le_bytes), gzip(PLAN)]);
}

#[test]
fn corrupted_lp_files_never_panic() {
    let (tight, ours) = (lp_plan_with(" + ", "+"), written(&read(LP_PLAN).problem, Format::Lp));
    corrupt_many(&[LP_PLAN.into(), tight.into(), ours.into(), utf16(LP_PLAN, u16::to_be_bytes), gzip(LP_PLAN)]);
}

fn corrupt_many(originals: &[Vec<u8>]) {
    let mut random = Random(0x9e37_79b9_7f4a_7c15);
    let (mut accepted, mut refused) = (0, 0);
    for original in originals.iter().cycle().take(50_000) {
        let mut bytes = original.clone();
        for _ in 0..=random.below(3) {
            corrupt(&mut bytes, &mut random);
        }
        match format::read(&bytes[..]) {
            Ok(file) => {
                assert!(!describe(&file).contains("NaN"));
                accepted += 1;
            }
            Err(error) => {
                assert!(!error.message().contains(char::is_control), "{error:?}");
                refused += 1;
            }
        }
    }
    assert!(accepted > 1000 && refused > 1000, "{accepted} accepted and {refused} refused");
}
