//! Lets `ceil` and its like give way to a Rust function of that name, wherever the model can see one.
//!
//! A macro cannot look names up, so the compiler is made to choose. An import brings in a name from each namespace that
//! has it. An empty enum makes sure that there is one, and the import then hides our function only if there is a value
//! too. The same import hides a probe, and the type that a call of that returns tells whether it did.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::ir::expr::Standard;
use crate::plan::Plan;
use crate::plan::steps::Argument;

/// What a call names: the user's function, or else ours.
pub fn callee(function: Standard, at: Span) -> TokenStream {
    let name = format_ident!("__{}", function.name(), span = Span::call_site().located_at(at));
    quote!(#name)
}

/// A constant that says whether the user has a function of this name.
pub fn is_users(function: Standard) -> Ident {
    format_ident!("__USERS_{}", function.name())
}

/// Whether the user has a function in place of any of these.
pub fn any_is_users(functions: &[Standard]) -> TokenStream {
    let constants = functions.iter().copied().map(is_users);
    quote!((false #(|| #constants)*))
}

/// Whether a path starts with this word, which then names a module or a type already.
fn starts_path(tokens: TokenStream, word: &str) -> bool {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let is_colon = |at: usize| matches!(tokens.get(at), Some(TokenTree::Punct(mark)) if mark.as_char() == ':');
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => starts_path(group.stream(), word),
        TokenTree::Ident(name) => name == word && is_colon(at + 1) && is_colon(at + 2) && !is_colon(at.wrapping_sub(1)),
        _ => false,
    })
}

/// Whether the name of a function is the user's, told from a call with arguments like those that the model passes.
fn probe(function: Standard, probe: &Ident, plan: &Plan) -> TokenStream {
    let Some((_, arguments)) = plan.standard_calls.iter().find(|(called, _)| *called == function) else {
        return quote!(false);
    };
    let arguments = arguments.iter().map(|argument| match argument {
        Argument::Whole(..) => quote!(__lp::standard::any_whole()),
        Argument::Verbatim(rust) => rust.tokens.clone(),
        _ => quote!(0_f64),
    });
    quote!(__lp::standard::is_users(&|| #probe(#(#arguments),*)))
}

/// A constant that runs `then` if a function of the user's is in scope here under the name of a standard one.
pub fn if_users(function: Standard, then: &TokenStream) -> TokenStream {
    let name = Ident::new(function.name(), Span::mixed_site());
    // As a pattern, the name of a function binds, and that of a constant compares.
    quote! {
        const _: () = {
            const __probe: ::core::primitive::bool = false;
            {
                enum #name {}
                use #name as __probe;
                match true { __probe => #then, _ => {} }
            }
        };
    }
}

/// Puts some items where the names of this module are known.
pub fn around(functions: &[Standard], plan: &Plan, items: TokenStream) -> TokenStream {
    if functions.is_empty() {
        return items;
    }
    let (ours, theirs): (TokenStream, TokenStream) = functions
        .iter()
        .map(|&function| {
            // With this hygiene, a local variable of that name is not in the way.
            let (name, callee) = (Ident::new(function.name(), Span::mixed_site()), callee(function, Span::call_site()));
            let (own_probe, stand_in) = (format_ident!("__probe_{name}"), format_ident!("probe{}", function.arity()));
            let anchor = (!starts_path(items.clone(), function.name())).then(|| quote!(enum #name {}));
            let (constant, value) = (is_users(function), probe(function, &own_probe, plan));
            (
                quote!(use __lp::standard::{#name as #callee, #stand_in as #own_probe};),
                quote!(#anchor use #name as #callee; use #name as #own_probe; const #constant: ::core::primitive::bool = #value;),
            )
        })
        .unzip();
    quote!(#ours const _: () = { #theirs #items };)
}
