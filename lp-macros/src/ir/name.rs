//! The names that a model is written with: its own, and those of Rust.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};

use super::diagnostics::Extent;

/// The name of a declaration or of an index, such as `output` in `plant[f].output[h]`.
#[derive(Clone)]
pub struct Name {
    /// The uses of parts that lead to it, each with the number of indices that are written after it.
    pub path: Vec<(Ident, usize)>,
    pub word: Ident,
    /// It was copied out of a part, so its span is that of the use.
    pub is_copy: bool,
}

impl Name {
    /// The names of its path, and then its own.
    pub fn words(&self) -> impl Iterator<Item = &Ident> {
        self.path.iter().map(|(word, _)| word).chain([&self.word])
    }

    /// How many of the indices of a reference belong to its path.
    pub fn path_indices(&self) -> usize {
        self.path.iter().map(|(_, count)| count).sum()
    }

    /// The names of the uses that it is in, from the outermost: `zone`, `zone.plant`.
    pub fn uses(&self) -> impl Iterator<Item = Name> {
        (0..self.path.len()).map(|at| Name { path: self.path[..at].to_vec(), word: self.path[at].0.clone(), ..*self })
    }

    /// Whether it is written as a Rust constant is.
    pub fn is_in_capitals(&self) -> bool {
        let text = plain(self);
        self.path.is_empty()
            && text.len() > 1
            && text.starts_with(char::is_uppercase)
            && !text.contains(char::is_lowercase)
    }

    pub fn span(&self) -> Span {
        self.word.span()
    }
}

impl From<Ident> for Name {
    fn from(word: Ident) -> Self {
        Self { path: Vec::new(), word, is_copy: false }
    }
}

impl From<&Name> for Extent {
    fn from(name: &Name) -> Self {
        Extent::from(name.words().next().unwrap_or(&name.word)).to(&name.word)
    }
}

impl PartialEq<str> for Name {
    fn eq(&self, word: &str) -> bool {
        self.word == word
    }
}

impl Display for Name {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.path.iter().try_for_each(|(word, _)| write!(out, "{word}."))?;
        write!(out, "{}", self.word)
    }
}

/// A name without the `r#` of a raw identifier.
pub fn plain(name: &impl Display) -> String {
    name.to_string().replace("r#", "")
}

/// Tokens that are Rust, not part of the model's language.
#[derive(Clone)]
pub struct Rust {
    pub tokens: TokenStream,
    pub at: Extent,
    pub loan: Option<Rc<Loan>>,
}

/// A Rust item that a part names. The same path may mean nothing where the part is used, so the part lends the item as
/// a member of its own type.
pub struct Loan {
    /// Its place among the items of the outermost part.
    pub number: usize,
    pub written: TokenStream,
    /// The member of an inner part that has it, as the outermost part names that.
    pub inner: Option<TokenStream>,
}

impl Rust {
    pub fn new(tokens: TokenStream, at: Extent) -> Self {
        Self { tokens, at, loan: None }
    }
}

impl Display for Rust {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let written = self.loan.as_ref().map_or(&self.tokens, |loan| &loan.written);
        out.write_str(&written.to_string().replace(" ::", "::").replace(":: ", "::"))
    }
}

impl PartialEq for Rust {
    fn eq(&self, other: &Self) -> bool {
        let text = |rust: &Self| rust.tokens.to_string().replace(' ', "");
        text(self) == text(other)
    }
}

/// The name of a field of the model's data.
pub fn snake_case(name: &impl Display) -> String {
    let letters: Vec<char> = plain(name).chars().collect();
    let mut snake = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let starts_word = |before: char| {
            let ends_acronym = before.is_uppercase() && letters.get(at + 1).is_some_and(|next| next.is_lowercase());
            before.is_lowercase() || before.is_numeric() || ends_acronym
        };
        if letter.is_uppercase() && at > 0 && starts_word(letters[at - 1]) {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}
