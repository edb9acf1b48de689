//! Lets `ceil` and its like give way to a Rust function of that name, wherever the model can see one.
//!
//! A macro cannot look names up, so the compiler is made to choose. An import brings in a name from each namespace that
//! has it. An empty enum makes sure that there is one, and the import then hides our function only if there is a value
//! too. The same import hides a constant, and a pattern tells whether it did, since a function's name there binds.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use crate::ir::expr::Standard;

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

/// Puts some items where the names of this module are known.
pub fn around(functions: &[Standard], items: TokenStream) -> TokenStream {
    if functions.is_empty() {
        return items;
    }
    // With this hygiene, a local variable of that name is not in the way.
    let names: Vec<Ident> = functions.iter().map(|it| Ident::new(it.name(), Span::mixed_site())).collect();
    let callees: Vec<TokenStream> = functions.iter().map(|it| callee(*it, Span::call_site())).collect();
    let probes: Vec<Ident> = functions.iter().map(|it| format_ident!("__probe_{}", it.name())).collect();
    let constants = functions.iter().copied().map(is_users);
    quote! {
        #(use __lp::standard::#names as #callees; const #probes: ::core::primitive::bool = false;)*
        const _: () = {
            #(
                enum #names {}
                use #names as #callees;
                use #names as #probes;
                const #constants: ::core::primitive::bool = match true { #probes => true, _ => false };
            )*
            #items
        };
    }
}
