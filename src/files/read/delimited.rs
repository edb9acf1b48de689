//! CSV as people save it: in any encoding, with any delimiter and any line ends.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::sheet::{Cell, MOST_CELLS, Origin, Sheet};
use crate::files::needs_apostrophe;

/// The delimiter is told from this many rows.
const SAMPLED_ROWS: usize = 200;

pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    let zeros = |parity: usize| bytes.iter().take(2000).skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(0).max(zeros(1)) > bytes.len().min(2000) / 8 => {
            if zeros(1) > zeros(0) {
                UTF_16LE
            } else {
                UTF_16BE
            }
        }
        None if str::from_utf8(bytes).is_ok() => UTF_8,
        // Whole words outside ASCII are another script. A few accents are too little to tell Latin code pages apart.
        None if bytes.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii())) => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            detector.guess(None, Utf8Detection::Deny)
        }
        None => WINDOWS_1252,
    };
    let (text, _, is_damaged) = encoding.decode(bytes);
    match text.find(|letter| letter == '\0' || (is_damaged && letter == char::REPLACEMENT_CHARACTER)) {
        None => Ok(text),
        Some(at) => Err(format!(
            "line {} is not text in {}: save the file as CSV in UTF-8",
            text[..at].lines().count().max(1),
            encoding.name()
        )),
    }
}

fn records(text: &str, delimiter: u8) -> csv::StringRecordsIntoIter<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes())
        .into_records()
}

/// The delimiter that splits most rows. A comma comes last, since it may be a decimal mark.
fn delimiter(text: &str) -> u8 {
    let split_rows = |delimiter: &u8| {
        records(text, *delimiter).take(SAMPLED_ROWS).flatten().filter(|record| record.len() > 1).count()
    };
    let rows = records(text, b',').take(SAMPLED_ROWS).count();
    let best = [b',', b'|', b';', b'\t'].into_iter().max_by_key(split_rows).unwrap_or(b',');
    // A few such letters in a single column are part of its labels.
    if 3 * split_rows(&best) > rows { best } else { b',' }
}

fn cell(field: &str) -> Cell {
    let field = field.trim_start_matches(' ');
    match field.strip_prefix('\'').filter(|text| needs_apostrophe(text)) {
        Some(text) => Cell::Text(text.into()),
        None => Cell::from_text(field),
    }
}

pub fn parse(name: String, source: String, bytes: &[u8]) -> Result<Sheet, String> {
    let mut text = decode(bytes)?;
    if !text.contains('\n') {
        text = text.replace('\r', "\n").into();
    }
    let text = text.trim_end_matches('\u{1a}');
    let declared =
        text.lines().next().and_then(|line| line.trim_end_matches('\r').trim_matches('"').strip_prefix("sep="));
    let declared = declared.and_then(|delimiter| <[u8; 1]>::try_from(delimiter.as_bytes()).ok()).map(|[byte]| byte);
    let delimiter = declared.unwrap_or_else(|| delimiter(text));
    let text = without_spaces_before_quotes(text, delimiter.into())?;
    let (mut sheet, mut cells) = (Sheet { name, source, origin: Origin::Delimited(delimiter), rows: Vec::new() }, 0);
    for record in records(&text, delimiter).skip(usize::from(declared.is_some())) {
        let record = record.map_err(|error| error.to_string())?;
        // The parser's position is before the empty lines that it skips.
        let (line, byte) =
            record.position().map_or((0, 0), |position| (position.line() as usize, position.byte() as usize));
        let skipped =
            text[byte..].bytes().take_while(|byte| matches!(byte, b'\r' | b'\n')).filter(|byte| *byte == b'\n').count();
        cells += record.len();
        if cells > MOST_CELLS {
            return Err(format!("it has more than {MOST_CELLS} cells"));
        }
        sheet.push(line + skipped, record.iter().map(cell).collect());
    }
    Ok(sheet)
}

/// Lets `a, "b, c"` be two cells, and refuses a quote that never closes, which would swallow the rest of the file.
fn without_spaces_before_quotes(text: &str, delimiter: char) -> Result<Cow<'_, str>, String> {
    if !text.contains('"') {
        return Ok(text.into());
    }
    let (mut tidy, mut opened_at, mut at_start, mut just_closed) =
        (String::with_capacity(text.len()), None, true, false);
    for (at, letter) in text.char_indices() {
        let opens = letter == '"' && opened_at.is_none() && (at_start || just_closed);
        just_closed = letter == '"' && opened_at.take().is_some();
        if opens {
            tidy.truncate(if at_start { tidy.trim_end_matches(' ').len() } else { tidy.len() });
            opened_at = Some(at);
        }
        at_start = opened_at.is_none()
            && (matches!(letter, '\n' | '\r') || letter == delimiter || (at_start && letter == ' '));
        tidy.push(letter);
    }
    match opened_at {
        None => Ok(tidy.into()),
        Some(at) => Err(format!("the quote that opens in row {} never closes", text[..=at].lines().count())),
    }
}
