//! Parses the signature of a part, a use of one, and a part as its macro hands it to a use.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::cursor::{Cursor, Parsed};
use super::{Macro, example, keyword, models};
use crate::ir::diagnostics::Diagnostics;
use crate::ir::syntax::{Attributes, Declaration, Expr, Keyword, Kind, Labels, Model, Name, Node, Part, Rust, Use};

const LABELS: [(&str, Labels); 4] =
    [("any", Labels::Any), ("text", Labels::Text), ("whole", Labels::Whole), ("custom", Labels::Custom)];

/// What a part's macro hands over: `{ [labels…] (Name(signature) { declarations }) inner… }`, where `inner` are
/// such groups too. A faulty part is `{}`.
pub fn handed_over(part: &Model, labels: &[Labels], inner: &[TokenTree]) -> TokenStream {
    let words = labels.iter().flat_map(|own| LABELS.iter().filter(move |it| it.1 == *own));
    let (words, source) = (words.map(|(word, _)| format_ident!("{word}")), &part.from_name);
    quote!({ [#(#words)*] (#source) #(#inner)* })
}

/// The reverse of [`handed_over`]. A faulty part is none.
pub fn part(handed: &TokenTree) -> Option<Part> {
    let contents = |token: &TokenTree| if let TokenTree::Group(group) = token { group.stream() } else { quote!() };
    let tokens: Vec<TokenTree> = contents(handed).into_iter().collect();
    let [labels, source, inner @ ..] = &tokens[..] else { return None };
    let Model { name, signature, declarations, .. } =
        models(contents(source), Macro::Part, &mut Diagnostics::default()).pop()?.0;
    let of_word = |word: TokenTree| LABELS.iter().find(|it| word.to_string() == it.0).map_or(Labels::Any, |it| it.1);
    let (labels, inner) =
        (contents(labels).into_iter().map(of_word).collect(), inner.iter().map(part).collect::<Option<_>>()?);
    Some(Part { name, signature, labels, declarations, inner })
}

pub(super) fn signature(part: &mut Model, group: &Group, diagnostics: &mut Diagnostics) {
    let mut cursor = Cursor::new(group.stream(), group.span_close(), diagnostics);
    while !cursor.is_done() {
        let (attributes, start) = (cursor.attributes(), cursor.mark());
        match cursor.parameter_of_part(attributes) {
            Ok(argument) => part.signature.push(Declaration { tokens: cursor.since(start), ..argument }),
            Err(_) => return part.gaps.push(group.stream()),
        }
    }
}

impl Cursor<'_> {
    /// Whether a comma comes next that ends an argument in a signature.
    pub(super) fn at_next_argument(&self) -> bool {
        let starts = |next: &TokenTree| next.to_string() == "#" || keyword(&next.to_string()).is_some();
        self.sees(",") && self.peek(1).is_none_or(starts)
    }

    fn parameter_of_part(&mut self, attributes: Attributes) -> Parsed<Declaration> {
        const HELP: &str = "as in `Stock(set Weeks, let arrivals[Weeks], param sales[Weeks] >= 0)`";
        match self.word(0).as_deref() {
            Some("set" | "param" | "let") => {}
            Some("var") => {
                return self.fail(
                    self.here(),
                    "an argument cannot be a `var`",
                    "write `let`, which takes a variable too",
                );
            }
            _ => return self.expected("`set`, `param` or `let`", HELP),
        }
        let mut argument = self.heading(attributes)?;
        self.domain(&mut argument)?;
        if argument.keyword == Keyword::Let {
            self.eat(",");
        } else {
            self.clauses(&mut argument)?;
        }
        if let Some(value) = argument.body.as_ref().or(argument.default.as_ref()) {
            let help = "each use gives it; declare what has a value or a default inside the braces";
            return self.fail(value.at, "an argument has no value of its own", help);
        }
        if self.is_done() || self.previous_is(',') { Ok(argument) } else { self.expected("`,`", HELP) }
    }

    /// `: parts::Storage(Day, 0.8)`.
    pub(super) fn use_of_part(&mut self, name: &Name) -> Parsed<Use> {
        if !self.eat(":") {
            return self.expected(&format!("`:` after the name `{name}`"), example(Keyword::Part));
        }
        let start = self.mark();
        self.eat("::");
        while (self.eat_name().is_some() || self.eat_group(Delimiter::None).is_some()) && self.eat("::") {}
        let path = Rust::new(self.since(start), self.extent_since(start));
        if syn::parse2::<syn::Path>(path.tokens.clone()).is_err() {
            return self.expected("the path of a part", example(Keyword::Part));
        }
        let Some(group) = self.eat_group(Delimiter::Parenthesis) else {
            return Ok(Use { at: name.into(), path, arguments: Vec::new() });
        };
        let arguments = self.inside(&group, |inner| inner.separated(Cursor::argument))?;
        Ok(Use { path, arguments, at: group.span().into() })
    }

    /// An expression, or a formula such as `|t| make[g, t] + buy[t]`.
    fn argument(&mut self) -> Parsed<Node> {
        let (start, mut names) = (self.mark(), Vec::new());
        if self.word(0).is_some()
            && matches!(self.peek(1), Some(TokenTree::Punct(it)) if it.as_char() == '=' && it.spacing() == Spacing::Alone)
        {
            return self.fail(self.here(), "arguments go by position", "take out the name and the `=`");
        }
        if !self.eat("|") {
            return self.expression();
        }
        while !self.eat("|") {
            match self.eat_name() {
                Some(name) if self.eat(",") || self.sees("|") => names.push(name.into()),
                _ => return self.expected("the name of an index", "write `|t| make[t] + buy[t]`"),
            }
        }
        let kind = Kind::Closure(names, self.expression()?);
        Ok(Node::new(Expr { kind, at: self.extent_since(start) }))
    }
}
