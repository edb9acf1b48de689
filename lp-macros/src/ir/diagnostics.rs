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
    /// How often an error was reported, repeats included.
    reports: usize,
    errors: Vec<Message>,
    warnings: Vec<Message>,
    /// Errors that hold only if `ceil` and its like are the standard functions, which only the compiler can tell.
    provisional: Vec<Message>,
}

fn message(at: impl Into<Extent>, what: &str, help: &str) -> Message {
    Message { at: at.into(), text: if help.is_empty() { what.to_owned() } else { format!("{what}\nhelp: {help}") } }
}

/// A clause may be checked again as part of a hidden set, and is reported once.
fn add(messages: &mut Vec<Message>, new: Message) {
    let place = |message: &Message| format!("{:?}", message.at);
    if !messages.iter().any(|old| old.text == new.text && place(old) == place(&new)) {
        messages.push(new);
    }
}

impl Diagnostics {
    pub fn error(&mut self, at: impl Into<Extent>, what: impl AsRef<str>, help: impl AsRef<str>) {
        self.reports += 1;
        add(&mut self.errors, message(at, what.as_ref(), help.as_ref()));
    }

    pub fn warning(&mut self, at: impl Into<Extent>, what: impl AsRef<str>, help: impl AsRef<str>) {
        add(&mut self.warnings, message(at, what.as_ref(), help.as_ref()));
    }

    /// Runs a check that takes the standard functions for what their names say, unless there are errors without that.
    pub fn provisionally<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let mut own = Self::default();
        let result = self.errors.is_empty().then(|| check(&mut own));
        self.provisional.append(&mut own.errors);
        own.warnings.into_iter().for_each(|warning| add(&mut self.warnings, warning));
        result
    }

    pub fn has_provisional_errors(&self) -> bool {
        !self.provisional.is_empty()
    }

    /// A constant for each provisional error, which fails to evaluate unless `is_excused`.
    pub fn provisional_errors(&self, is_excused: &TokenStream) -> TokenStream {
        let constant = |Message { at, text }: &Message| {
            let (path, arguments) = (quote_spanned!(at.start=> ::core::panic!), quote_spanned!(at.end=> ("{}", #text)));
            quote!(const _: () = if !(#is_excused) { #path #arguments };)
        };
        self.provisional.iter().map(constant).collect()
    }

    pub fn error_count(&self) -> usize {
        self.reports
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
