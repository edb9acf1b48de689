//! Errors and warnings, gathered from all stages.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

/// A run of tokens. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub start: Span,
    pub end: Span,
}

impl Extent {
    pub fn to(self, last: impl Into<Extent>) -> Self {
        Self { start: self.start, end: last.into().end }
    }
}

impl From<Span> for Extent {
    fn from(span: Span) -> Self {
        Self { start: span, end: span }
    }
}

impl From<&Ident> for Extent {
    fn from(name: &Ident) -> Self {
        name.span().into()
    }
}

/// The line on which a token starts. Only the compiler knows it.
pub fn line(span: Span) -> Option<usize> {
    proc_macro::is_available().then(|| span.unwrap().line())
}

/// Generated code whose errors the compiler shows at `at`, and not across the whole macro.
pub fn located_at(tokens: TokenStream, at: Span) -> TokenStream {
    let relocate = |mut token: TokenTree| {
        let span = token.span().located_at(at);
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), located_at(group.stream(), at)).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(relocate).collect()
}

struct Message {
    at: Extent,
    text: String,
}

#[derive(Default)]
pub struct Diagnostics {
    errors: Vec<Message>,
    warnings: Vec<Message>,
}

fn message(at: impl Into<Extent>, what: &str, help: &str) -> Message {
    Message { at: at.into(), text: if help.is_empty() { what.to_owned() } else { format!("{what}\nhelp: {help}") } }
}

impl Diagnostics {
    pub fn error(&mut self, at: impl Into<Extent>, what: impl AsRef<str>, help: impl AsRef<str>) {
        self.errors.push(message(at, what.as_ref(), help.as_ref()));
    }

    pub fn warning(&mut self, at: impl Into<Extent>, what: impl AsRef<str>, help: impl AsRef<str>) {
        self.warnings.push(message(at, what.as_ref(), help.as_ref()));
    }

    pub fn error_count(&self) -> usize {
        self.errors.len()
    }

    /// An invocation of `compile_error!` for each error, in the order of the source.
    pub fn errors(&self) -> Vec<TokenStream> {
        let mut errors: Vec<&Message> = self.errors.iter().collect();
        if proc_macro::is_available() {
            errors.sort_by_cached_key(|error| (error.at.start.unwrap().line(), error.at.start.unwrap().column()));
        }
        let invocation = |Message { at, text }: &Message| {
            let (path, arguments) =
                (quote_spanned!(at.start=> ::core::compile_error!), quote_spanned!(at.end=> { #text }));
            quote!(#path #arguments)
        };
        errors.into_iter().map(invocation).collect()
    }

    /// Stable Rust gives a macro one way to warn: the use of a deprecated item.
    pub fn warnings(&self) -> TokenStream {
        let warning = |Message { at, text }: &Message| {
            let usage = Ident::new("model", at.start);
            quote! {
                const _: () = {
                    #[deprecated(note = #text)]
                    const fn model() {}
                    #usage();
                };
            }
        };
        self.warnings.iter().map(warning).collect()
    }
}
