//! A label in a cell, and the several that one cell of an indexed set may list.

use std::borrow::Cow;

use crate::files::read::source::{Grid, Spot, Value};
use crate::files::read::text::numbers;

/// What stands between the members of a list. The first of these that a cell has is the one that counts.
const SEPARATORS: [char; 4] = ['\n', ';', '|', ','];

/// A cell that holds a label.
#[derive(Clone, Copy)]
pub struct Label<'g> {
    pub grid: &'g Grid,
    pub spot: Spot,
    /// Where it starts and ends in the text of a cell that has several. It is all of the cell if it ends at 0.
    piece: [u32; 2],
}

impl<'g> Label<'g> {
    pub fn new(grid: &'g Grid, spot: Spot) -> Self {
        Self { grid, spot, piece: [0; 2] }
    }

    pub fn value(self) -> Value<'g> {
        match (self.grid.at(self.spot), self.piece) {
            (Value::Text(text) | Value::Numeral(text), [start, end]) if end > 0 => {
                Value::verbatim(&text[start as usize..end as usize])
            }
            (whole, _) => whole,
        }
    }

    pub fn text(self) -> Cow<'g, str> {
        self.value().text()
    }

    pub fn place(self) -> String {
        self.grid.place(self.spot)
    }

    /// Whether it is blank, or a mark for nothing.
    pub fn is_nothing(self) -> bool {
        let text = self.text();
        text.is_empty()
            || numbers::is_dash(&text)
            || numbers::is_missing(&text)
            || ["none", "n/a"].iter().any(|word| text.eq_ignore_ascii_case(word))
    }

    /// The labels of a cell such as `frame, wire` or `['frame', 'wire']`. Spaces separate them only where that
    /// leaves members.
    pub fn listed(self, is_member: impl Fn(Self) -> bool) -> Vec<Self> {
        let (Value::Text(whole) | Value::Numeral(whole)) = self.value() else {
            return if self.value().is_empty() { Vec::new() } else { vec![self] };
        };
        if is_member(self) {
            return vec![self];
        }
        let inner = |text: &'g str, pairs: &[[char; 2]]| {
            pairs.iter().find_map(|[open, close]| text.strip_prefix(*open)?.strip_suffix(*close)).unwrap_or(text)
        };
        let list = inner(whole, &[['[', ']'], ['{', '}']]);
        let pieces = |separator: char| {
            let texts = list.split(separator).map(|piece| inner(piece.trim(), &[['\'', '\''], ['"', '"']]));
            texts.filter(|text| !text.is_empty()).map(move |text| {
                let start = text.as_ptr().addr() - whole.as_ptr().addr();
                Self { piece: [start as u32, (start + text.len()) as u32], ..self }
            })
        };
        let separator = SEPARATORS.into_iter().find(|it| list.contains(*it));
        let separator = separator.unwrap_or(if pieces(' ').all(&is_member) { ' ' } else { '\n' });
        pieces(separator).filter(|piece| is_member(*piece) || !piece.is_nothing()).collect()
    }
}
