//! Code that never runs, from which an editor gets go-to-definition, hover, renaming and completion.
//!
//! Each use of a declaration becomes an access to a field of the same name, at the span of that use. Where the data or
//! the solution has such a field, that is the one, so that renaming reaches the Rust around the model too.

use std::collections::HashSet;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::fields::{Field, data_fields, field_name, solution_fields};
use super::types::{Names, documentation};
use crate::ir::model::Model;
use crate::ir::syntax::{Keyword, Name, plain};

/// Whether the macro runs in rust-analyzer, which wants code for what the compiler only wants one error about.
pub fn is_in_editor() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
}

fn field(name: &Ident) -> Ident {
    field_name(&plain(name), name.span())
}

/// The declarations that an expression can name, each name once.
fn declared(model: &Model) -> impl Iterator<Item = usize> {
    let mut taken = HashSet::new();
    (0..model.items.len()).filter(move |id| {
        let item = &model.items[*id];
        matches!(item.keyword, Some(Keyword::Set | Keyword::Param | Keyword::Var | Keyword::Let | Keyword::Part))
            && item.name.path.is_empty()
            && taken.insert(field(&item.name.word).to_string())
    })
}

/// Ties each use to its declaration. The faulty statements and the indices are tied only `in_editor`.
///
/// A part has no types, and so no `names`.
pub fn uses(model: &Model, names: Option<&Names>, in_editor: bool) -> TokenStream {
    let holders = names.map(|_| [(quote!(__data), data_fields(model)), (quote!(__solution), solution_fields(model))]);
    let holder = |id: usize| {
        let words = || model.items[id].name.words().map(field);
        let is_on_path = |own: &Field| {
            let steps = own.path.iter().map(|(id, name)| (*id, name)).chain([(own.id, &own.name)]);
            steps.clone().any(|(step, _)| step == id) && steps.zip(words()).all(|((_, name), word)| *name == word)
        };
        holders.iter().flatten().find(|(_, fields)| fields.iter().any(is_on_path)).map(|(holder, _)| holder)
    };
    let declarations = declared(model).filter(|id| holder(*id).is_none()).map(|id| {
        let (docs, name) = (documentation(model, id), field(&model.items[id].name.word));
        quote!(#docs #name: (),)
    });
    let named = |word: &Ident| declared(model).find(|id| model.label(*id) == plain(word));
    let loose =
        model.loose_words.iter().filter(|_| in_editor).filter_map(|word| Some((named(word)?, word.clone().into())));
    let known: HashSet<usize> = declared(model).collect();
    let access = |id: usize, name: &Name| {
        let (holder, words) =
            (holder(id).cloned().or(known.contains(&id).then(|| quote!(__model)))?, name.words().map(field));
        Some(quote!(let _ = &#holder #(.#words)*;))
    };
    let uses = model.uses.iter().filter(|(_, name)| !name.is_copy).cloned().chain(loose).filter_map(|(id, name)| {
        // A member of a part that has no field still ties the name of its use.
        access(id, &name).or_else(|| name.uses().next().and_then(|first| access(model.use_named(&first)?, &first)))
    });
    let indices = model.index_uses.iter().filter(|(name, _)| in_editor && !name.is_copy).map(|(name, uses)| {
        let (name, uses) = (field(&name.word), uses.iter().filter(|it| !it.is_copy).map(|it| field(&it.word)));
        quote!({ let #name = (); #(let _ = #uses;)* })
    });
    let holders = names.map(|Names { data, solution, .. }| quote!(__data: #data, __solution: #solution));
    quote! {
        struct __Declarations { #(#declarations)* }
        fn __uses(__model: __Declarations, #holders) { #(#uses)* #(#indices)* }
    }
}

/// Makes each unknown word of a faulty statement a field of something that has all the names that could be meant.
///
/// rust-analyzer expands the macro again with a made-up word at the cursor, and looks for the receiver at the same
/// offset in the real expansion. So this must come first, and ends in a spare access for where nothing is typed yet.
pub fn completion(model: &Model) -> TokenStream {
    let mut known: HashSet<String> = model.items.iter().map(|item| item.label.clone()).collect();
    let unplaced = |name: &Ident| field_name(&plain(name), Span::call_site());
    let indices: Vec<Ident> =
        model.loose_indices.iter().filter(|name| known.insert(plain(name))).map(unplaced).collect();
    let unknown = model.loose_words.iter().filter(|word| !known.contains(&plain(word))).map(field);
    let declarations = declared(model).map(|id| {
        let (docs, name) = (documentation(model, id), unplaced(&model.items[id].name.word));
        quote!(#docs #name: (),)
    });
    quote! {
        #[allow(unused, nonstandard_style)]
        const _: () = {
            fn __complete(__names: __Names) { #(let _ = __names.#unknown;)* let _ = __names.clone(); }
            #[derive(::core::clone::Clone)]
            struct __Names { #(#declarations)* #(#indices: (),)* }
        };
    }
}
