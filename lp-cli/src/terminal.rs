//! Writing to standard output and standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anyhow::Context;

/// Writes results to standard output. A reader that stops early, as `head` does, is no fault.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    match write(&mut output).and_then(|()| output.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes an error or a warning to standard error.
pub fn note(label: &str, message: impl Display) {
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{label}: {}", harmless(&message.to_string()));
}

/// Whether a terminal would act on the character, or reorder the text around it, instead of showing it.
pub fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with its active characters spelled as escapes.
pub fn harmless(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_active(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
