//! Splitting a line into fields, by blanks (free form) or by position (fixed form).

use std::ops::{Deref, Range};

use crate::format::{ReadError, number};

/// One more than the longest record has, so that what follows a record is seen.
const MOST_FIELDS: usize = 7;
const TAB_WIDTH: usize = 8;

/// The fields of the fixed form, in columns counted from zero: a type, two names, a number, a name, a number.
/// The numbers may run on into the gap after them, as long ones do.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..38, 39..47, 49..72];
/// Punched cards had a sequence number from here on.
const SEQUENCE_COLUMN: usize = 72;

#[derive(Clone, Copy, Default)]
pub(super) struct Fields<'a> {
    fields: [&'a str; MOST_FIELDS],
    count: usize,
}

impl<'a> Deref for Fields<'a> {
    type Target = [&'a str];

    fn deref(&self) -> &Self::Target {
        &self.fields[..self.count]
    }
}

impl<'a> FromIterator<&'a str> for Fields<'a> {
    fn from_iter<Words: IntoIterator<Item = &'a str>>(words: Words) -> Self {
        let mut result = Self::default();
        for (field, word) in result.fields.iter_mut().zip(words) {
            *field = word;
            result.count += 1;
        }
        result
    }
}

/// Whether a field that follows a complete record opens a comment.
pub(super) fn is_comment(field: &str) -> bool {
    field.starts_with(['$', '*'])
}

/// What the lines of a section begin with, which decides the fields that may be left blank.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A type and a name.
    Row,
    /// A column's name, which only the fixed form may leave blank.
    Column,
    /// A set's name, which may be left out.
    Set,
    /// A type, then a set's name, which may be left out.
    Bound,
}

/// A line with its blank-separated words.
pub(super) struct Line<'a> {
    pub number: u64,
    pub text: &'a str,
    pub words: Fields<'a>,
}

impl<'a> Line<'a> {
    pub fn new(number: u64, text: &'a str) -> Self {
        Self { number, text, words: text.split_ascii_whitespace().collect() }
    }

    pub fn is_indented(&self) -> bool {
        self.text.starts_with([' ', '\t'])
    }

    pub fn has_number_at(&self, position: usize) -> bool {
        self.words.get(position).is_some_and(|word| number::parse(word).is_ok())
    }

    /// The words with an empty one in place of a name that was left out, if the shape allows that.
    fn with_blank_name(&self, shape: Shape) -> Option<Fields<'a>> {
        let position = match shape {
            Shape::Row => return None,
            Shape::Column if self.indentation() < FIXED_FIELDS[1].end => return None,
            Shape::Column | Shape::Set => 0,
            Shape::Bound => 1,
        };
        let (before, after) = self.words.split_at(position);
        Some(before.iter().chain(&[""]).chain(after).copied().collect())
    }

    /// Whether the words are one short of a record and end in a number, as when the name is left out.
    fn seems_nameless(&self, shape: Shape) -> bool {
        let one_short = if shape == Shape::Bound { self.words.len() == 3 } else { self.words.len().is_multiple_of(2) };
        one_short && self.has_number_at(self.words.len() - 1)
    }

    fn indentation(&self) -> usize {
        self.text.chars().take_while(char::is_ascii_whitespace).fold(0, |column, blank| advance(column, blank, 1))
    }

    /// The fields by position, if the line keeps to the fixed layout. Writers pad by characters or by bytes.
    fn fixed(&self, shape: Shape) -> Option<Fields<'a>> {
        let spans = fixed_spans(self.text, |_| 1).or_else(|| fixed_spans(self.text, char::len_utf8))?;
        let has_type = matches!(shape, Shape::Row | Shape::Bound);
        let used = spans.iter().rposition(Option::is_some)? + 1;
        let fields = spans[..used].iter().map(|span| span.clone().map_or("", |span| &self.text[span]));
        (has_type == spans[0].is_some()).then(|| fields.skip(usize::from(!has_type)).collect())
    }
}

fn advance(column: usize, character: char, width: usize) -> usize {
    if character == '\t' { (column / TAB_WIDTH + 1) * TAB_WIDTH } else { column + width }
}

/// The bytes of `text` in each fixed field, or `None` if anything but a comment lies between the fields.
fn fixed_spans(text: &str, width: fn(char) -> usize) -> Option<[Option<Range<usize>>; 6]> {
    let mut spans: [Option<Range<usize>>; 6] = Default::default();
    let mut before_comment = None;
    let (mut column, mut starts_word) = (0, true);
    for (offset, character) in text.char_indices() {
        let is_blank = character.is_ascii_whitespace();
        if !is_blank {
            let field = FIXED_FIELDS.iter().position(|field| field.contains(&column));
            if starts_word && column >= SEQUENCE_COLUMN {
                break;
            }
            if starts_word && is_comment(&text[offset..]) {
                // In a name field it may be part of a name, unless what follows breaks the layout.
                match field {
                    Some(1) => {}
                    Some(2 | 4) => before_comment = Some(spans.clone()),
                    _ => break,
                }
            }
            let Some(field) = field else { return before_comment };
            spans[field].get_or_insert(offset..offset).end = offset + character.len_utf8();
        }
        (column, starts_word) = (advance(column, character, width(character)), is_blank);
    }
    Some(spans)
}

/// Tells the two forms apart line by line, so that a file is read once and needs no flag.
///
/// The forms differ only where a name is blank or holds a space. A line is taken in the form in which it makes a
/// record: the free form first, until the file has shown a name with a space.
#[derive(Default)]
pub(super) struct Layout {
    names_have_spaces: bool,
}

impl Layout {
    pub fn interpret<'a, Record>(
        &mut self,
        line: &Line<'a>,
        shape: Shape,
        parse: impl Fn(&[&'a str]) -> Result<Record, ReadError>,
    ) -> Result<Record, ReadError> {
        let free = || {
            parse(&line.words).or_else(|fault| match line.with_blank_name(shape).map(|fields| parse(&fields)) {
                Some(nameless) if nameless.is_ok() || line.seems_nameless(shape) => nameless,
                _ => Err(fault),
            })
        };
        if self.names_have_spaces {
            return match line.fixed(shape) {
                Some(fields) => parse(&fields).or_else(|fault| free().or(Err(fault))),
                None => free(),
            };
        }
        free().or_else(|fault| {
            let fixed = line.fixed(shape).and_then(|fields| Some((parse(&fields).ok()?, fields)));
            let (record, fields) = fixed.ok_or(fault)?;
            self.names_have_spaces = fields.iter().any(|field| field.contains(' '));
            Ok(record)
        })
    }
}
