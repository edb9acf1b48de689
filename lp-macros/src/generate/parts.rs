//! Writes the Rust for a part, and the calls by which a model or a part gets hold of those that it uses.
//!
//! A macro sees only its own input. So a part is a `macro_rules` macro under the part's name, which adds its source to
//! some tokens and passes them on: `A! { [B] [finish] model }` becomes `B! { [finish] model a }`, and that becomes
//! `finish! { model a b }`. Rust resolves the paths, with its own visibility, and rebuilds what depends on them.
//! A type of the same name has the part's documentation, and lends the Rust items that it names.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::types::{Names, allowed};
use super::{Host, error_type, functions, loans, navigation, unknown_types};
use crate::check::part::USES_ITSELF_HELP;
use crate::ir::diagnostics::Diagnostics;
use crate::ir::expr::{Callee, Kind};
use crate::ir::model::{Item, Model};
use crate::ir::syntax::{self, Declaration, Keyword, Rust, paths, signature_text};

/// A circle of parts is looked for among so many.
const LONGEST_CIRCLE: u8 = 8;

/// The call that collects the parts that `user` uses, and hands them to the macro `finish`.
pub fn collect(user: &syntax::Model, finish: &str, library: &TokenStream) -> TokenStream {
    let (paths, finish, tokens) = (paths(&user.declarations), format_ident!("{finish}"), &user.tokens);
    let mut paths = paths.iter().map(|path| &path.tokens);
    let first = paths.next();
    quote!(#first! { #([#paths])* [#library::__private::#finish] #library { #tokens } })
}

/// The types of a model that uses a faulty part, which give no further errors.
pub fn with_faulty_part(model: &syntax::Model, part: &Rust, library: &TokenStream) -> TokenStream {
    let (names, visibility, part) = (Names::new(&model.name, library), &model.visibility, &part.tokens);
    let uses = model.declarations.iter().filter(|it| it.keyword == Keyword::Part).map(|it| &it.name);
    let (unknown, aliases, allowed) = (&names.unknown, unknown_types(&names, visibility, uses), allowed());
    quote!(#allowed #[doc(hidden)] #visibility type #unknown = <#part as #library::__private::Lends<0>>::Type; #aliases)
}

/// What tells a part from any other of its crate, even from one with the same source.
fn identity(part: &syntax::Model) -> u64 {
    let mut hasher = DefaultHasher::new();
    (part.tokens.to_string(), format!("{:?} {:?}", part.name.span(), Span::call_site())).hash(&mut hasher);
    hasher.finish()
}

fn documentation(part: &syntax::Model) -> TokenStream {
    let section = |title: &str, declarations: &[Declaration]| {
        let entry = |declaration: &Declaration| {
            let (code, docs) = (format!("```text\n{declaration}\n```"), &declaration.attributes.docs);
            quote!(#[doc = ""] #[doc = #code] #docs)
        };
        let (title, entries) = (format!("# {title}"), declarations.iter().map(entry));
        (!declarations.is_empty()).then(|| quote!(#[doc = ""] #[doc = #title] #(#entries)*))
    };
    let arguments = syntax::join(part.signature.iter().map(|it| &it.name), ", ");
    let line = format!("A part of a model, which is used as in `part name: {}({arguments});`.", part.name);
    let (docs, signature) =
        (&part.attributes.docs, format!("```text\n{}\n```", signature_text(&part.name, &part.signature)));
    let has_docs = part.signature.iter().any(|it| !it.attributes.docs.is_empty());
    let arguments =
        if has_docs { section("Arguments", &part.signature) } else { Some(quote!(#[doc = ""] #[doc = #signature])) };
    let declarations = section("Declarations", &part.declarations);
    quote!(#docs #[doc = ""] #[doc = #line] #arguments #declarations)
}

/// The type of a part. It needs none of the parts that this one uses, so it can tell if they wait for one another.
pub fn outline(part: &syntax::Model, names_itself: bool) -> TokenStream {
    let (name, visibility, docs, allowed) = (&part.name, &part.visibility, documentation(part), allowed());
    let (identity, paths) = (identity(part), if names_itself { Vec::new() } else { paths(&part.declarations) });
    let message = format!("the part `{name}` uses itself, by way of other parts\nhelp: {USES_ITSELF_HELP}");
    let checks = paths.iter().map(|Rust { tokens, at, .. }| {
        let (panic, message) = (quote_spanned!(at.start=> ::core::panic!), quote_spanned!(at.end=> ("{}", #message)));
        quote!(const _: () = if <#tokens>::__uses(#identity, #LONGEST_CIRCLE) { #panic #message };)
    });
    let paths = paths.iter().map(|path| &path.tokens);
    quote! {
        #docs
        #allowed
        #visibility struct #name { __private: () }

        #allowed
        impl #name {
            #[doc(hidden)]
            #[allow(unused)]
            pub const fn __uses(__part: ::core::primitive::u64, __depth: ::core::primitive::u8) -> ::core::primitive::bool {
                __part == #identity || __depth > 0 && (false #(|| <#paths>::__uses(__part, __depth - 1))*)
            }
        }
        #(#checks)*
    }
}

/// The macro of a part, which adds `handed` to its input.
fn handing_over(part: &syntax::Model, handed: &TokenStream) -> TokenStream {
    let (name, visibility, own) =
        (&part.name, &part.visibility, format_ident!("__lp_dsl_part_{:016x}", identity(part)));
    let export = (visibility.to_string().trim() == "pub").then(|| quote!(#[macro_export]));
    quote! {
        #[doc(hidden)]
        #[allow(unused, non_local_definitions)]
        #export
        macro_rules! #own {
            ([$($next:tt)*] $($rest:tt)*) => { $($next)*! { $($rest)* #handed } };
        }
        #[doc(hidden)]
        #[allow(unused, unreachable_pub, clippy::all)]
        #visibility use #own as #name;
    }
}

/// A part with errors of its own, or with those of the part `inner`. Its uses take their types from it.
pub fn faulty(
    part: &syntax::Model,
    inner: Option<&Rust>,
    diagnostics: &Diagnostics,
    library: &TokenStream,
) -> TokenStream {
    let (name, errors, handing_over) = (&part.name, diagnostics.errors(), handing_over(part, &quote!({})));
    let inner = inner.map(|Rust { tokens, .. }| quote!(<#tokens as #library::__private::Lends<0>>::Type));
    let (unknown, rest) = (errors.first().map(error_type).or(inner), errors.iter().skip(1));
    quote!(impl #library::__private::Lends<0> for #name { type Type = #unknown; } #(#rest)* #handing_over)
}

/// An error for each call of a standard function where the part can see one of the user's, which its uses cannot.
fn hidden_functions(model: &Model) -> TokenStream {
    let mut checks = TokenStream::new();
    for expression in model.items.iter().filter(|item| item.origin.is_none()).flat_map(Item::expressions) {
        expression.walk(&mut |node| {
            let Kind::Call(Callee::Standard(function, _), _) = node.kind else { return };
            let (name, at) = (function.name(), node.at());
            let message = format!(
                "in a part, `{name}` is always the standard function\nhelp: for your own, write `self::{name}`"
            );
            let (panic, message) =
                (quote_spanned!(at.start=> ::core::panic!), quote_spanned!(at.end=> ("{}", #message)));
            checks.extend(functions::if_users(function, &quote!(#panic #message)));
        });
    }
    checks
}

/// What an editor needs of a part, even of a faulty one.
pub fn names(model: &Model, in_editor: bool) -> (Option<TokenStream>, TokenStream) {
    let uses = navigation::uses(model, None, in_editor);
    (
        in_editor.then(|| navigation::completion(model)),
        quote!(#[allow(unused, nonstandard_style, clippy::all)] const _: () = { #uses };),
    )
}

/// A part that has passed its checks.
pub fn sound(
    part: &syntax::Model,
    model: &Model,
    handed: &TokenStream,
    diagnostics: &Diagnostics,
    host: &Host,
) -> TokenStream {
    let (library, loans, handing_over) = (host.library, loans::loans(model), handing_over(part, handed));
    let (functions, provisional, warnings) =
        (hidden_functions(model), diagnostics.provisional_errors(&quote!(false)), diagnostics.warnings());
    quote! {
        #handing_over
        #[allow(unused, nonstandard_style, private_interfaces, clippy::all, clippy::pedantic)]
        const _: () = {
            use #library::__private as __lp;
            #loans #functions #provisional
        };
        #warnings
    }
}
