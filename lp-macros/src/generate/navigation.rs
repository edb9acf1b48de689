//! Code that never runs, which ties each use of a name to its declaration for an editor.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::types::{Names, documentation, field_name};
use crate::ir::model::Model;
use crate::ir::syntax::{Keyword, plain};

fn field(name: &Ident) -> Ident {
    field_name(&plain(name), name.span())
}

pub fn navigation(model: &Model, _names: &Names) -> TokenStream {
    let has_value = |id: &usize| {
        matches!(model.items[*id].keyword, Some(Keyword::Set | Keyword::Param | Keyword::Var | Keyword::Let))
    };
    let mut declared: Vec<usize> = (0..model.items.len()).filter(has_value).collect();
    declared.sort_by_key(|id| model.label(*id));
    declared.dedup_by_key(|id| field(&model.items[*id].name).to_string());
    let declarations = declared.iter().map(|id| {
        let (docs, name) = (documentation(model, *id), field(&model.items[*id].name));
        quote!(#docs #name: (),)
    });
    let uses = model.uses.iter().map(|(_, name)| field(name));
    let _ = Span::call_site();
    quote! {
        struct __Declarations { #(#declarations)* }
        fn __uses(__model: __Declarations) { #(let _ = __model.#uses;)* }
    }
}
