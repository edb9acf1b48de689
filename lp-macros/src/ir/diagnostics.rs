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

/// The file that a token stands in.
pub fn file(span: Span) -> Option<String> {
    proc_macro::is_available().then(|| span.unwrap().file())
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

#[derive(Clone)]
struct Message {
    at: Extent,
    text: String,
}

/// A use of a part. Spans are told apart by how they print.
#[derive(Clone)]
struct UseOfPart {
    /// The span that all that is copied out of the part has.
    anchor: String,
    /// The spans of its other tokens, and of those in its arguments.
    written: Vec<String>,
    arguments: Vec<String>,
    signature: String,
}

fn identity(span: Span) -> String {
    format!("{span:?}")
}

fn spans(tokens: TokenStream) -> Vec<String> {
    let of_token = |token: TokenTree| match &token {
        TokenTree::Group(group) => [vec![identity(group.span())], spans(group.stream())].concat(),
        _ => vec![identity(token.span())],
    };
    tokens.into_iter().flat_map(of_token).collect()
}

#[derive(Clone, Default)]
pub struct Diagnostics {
    /// How often an error was reported, repeats included.
    reports: usize,
    errors: Vec<Message>,
    warnings: Vec<Message>,
    /// Errors that hold only if `ceil` and its like are the standard functions, which only the compiler can tell.
    provisional: Vec<Message>,
    uses: Vec<UseOfPart>,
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

    /// Makes the messages about a use of a part show its signature.
    pub fn add_use(&mut self, statement: TokenStream, anchor: Span, signature: String) {
        let (anchor, mut written) = (identity(anchor), spans(statement));
        let arguments = written.iter().skip_while(|span| **span != anchor).skip(1).cloned().collect();
        written.retain(|span| *span != anchor);
        self.uses.push(UseOfPart { anchor, written, arguments, signature });
    }

    /// Drops the warnings so far about what is copied out of parts, which have been given where the parts are written.
    pub fn drop_warnings_of_parts(&mut self) {
        self.warnings.retain(|warning| self.uses.iter().all(|it| it.anchor != identity(warning.at.start)));
    }

    /// Some messages as they are shown. What follows inside a part from a wrong argument is left out.
    fn shown(&self, messages: &[Message]) -> Vec<Message> {
        let is_wrong = |it: &UseOfPart| messages.iter().any(|other| it.written.contains(&identity(other.at.start)));
        let noted = |Message { at, text }: &Message| {
            let start = identity(at.start);
            let note = match self.uses.iter().find(|it| it.anchor == start || it.arguments.contains(&start)) {
                None => String::new(),
                Some(it) if it.anchor != start => format!("\nnote: the part is `{}`", it.signature),
                Some(it) if is_wrong(it) => return None,
                Some(it) => format!("\nnote: this is in the part `{}`, as it is used here", it.signature),
            };
            Some(Message { at: *at, text: format!("{text}{note}") })
        };
        messages.iter().filter_map(noted).collect()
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
        self.shown(&self.provisional).iter().map(constant).collect()
    }

    pub fn error_count(&self) -> usize {
        self.reports
    }

    /// An invocation of `compile_error!` for each error, in the order of the source.
    pub fn errors(&self) -> Vec<TokenStream> {
        let mut errors = self.shown(&self.errors);
        if proc_macro::is_available() {
            errors.sort_by_cached_key(|error| (error.at.start.unwrap().line(), error.at.start.unwrap().column()));
        }
        let invocation = |Message { at, text }: &Message| {
            let (path, arguments) =
                (quote_spanned!(at.start=> ::core::compile_error!), quote_spanned!(at.end=> { #text }));
            quote!(#path #arguments)
        };
        errors.iter().map(invocation).collect()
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
        self.shown(&self.warnings).iter().map(warning).collect()
    }
}
