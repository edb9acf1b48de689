//! The fields of a model's types. Those of a use of a part stand in a type of their own, under the name of the use.

use std::collections::HashSet;

use lp_engine::schema::ItemId;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use crate::ir::model::{Item, Model};
use crate::ir::name::snake_case;
use crate::ir::syntax::{Keyword, Name, plain};

#[derive(Clone)]
pub struct Field<'m> {
    pub id: ItemId,
    pub item: &'m Item,
    /// The fields on the way to it, each with its use.
    pub path: Vec<(ItemId, Ident)>,
    pub name: Ident,
}

/// A field's name, even if Rust keeps the word for itself.
pub fn field_name(text: &str, span: Span) -> Ident {
    match text {
        "self" | "Self" | "super" | "crate" | "_" => Ident::new(&format!("{text}_"), span),
        _ if text == "gen" || syn::parse_str::<Ident>(text).is_err() => Ident::new_raw(text, span),
        _ => Ident::new(text, span),
    }
}

impl Field<'_> {
    /// `plant.output`.
    pub fn access(&self) -> TokenStream {
        let (path, name) = (self.path.iter().map(|(_, name)| name), &self.name);
        quote!(#(#path.)* #name)
    }
}

fn fields(model: &Model, is_listed: fn(&Item) -> bool, spell: fn(&Ident) -> String) -> Vec<Field<'_>> {
    let name = |item: &Item| field_name(&spell(&item.name.word), item.origin.unwrap_or(item.name.span()));
    let mut taken = HashSet::new();
    let field = |(id, item): (ItemId, _)| {
        let item: &Item = Some(item).filter(|item: &&Item| is_listed(item) && !item.is_unlisted)?;
        let step = |it: Name| model.use_named(&it).map(|id| (id, name(&model.items[id])));
        let field = Field { id, item, path: item.name.uses().map(step).collect::<Option<_>>()?, name: name(item) };
        taken.insert(field.access().to_string()).then_some(field)
    };
    model.items.iter().enumerate().filter_map(field).collect()
}

pub fn data_fields(model: &Model) -> Vec<Field<'_>> {
    fields(model, |item| item.is_open, snake_case)
}

pub fn solution_fields(model: &Model) -> Vec<Field<'_>> {
    let is_result = |item: &Item| {
        item.keyword.is_some_and(|it| !matches!(it, Keyword::Set | Keyword::Param | Keyword::Assert | Keyword::Part))
    };
    fields(model, is_result, plain)
}

/// The type of a use's fields: `GridPlantData` for the use `plant` in `Grid`.
pub fn type_of_use(model: &Ident, name: &Name, suffix: &str) -> Ident {
    let capitalised = |word: &str| -> String {
        word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
    };
    let words: String = plain(name).split(['.', '_']).map(capitalised).collect();
    format_ident!("{}{words}{suffix}", plain(model), span = Span::call_site().located_at(name.span()))
}

/// A field of one type: that of a declaration, or that of a use, with the fields below it.
pub enum Member<'f, 'm> {
    Own(&'f Field<'m>),
    Use(ItemId, &'f Ident, &'f [Field<'m>]),
}

/// The members of the type that holds some fields, which is `depth` uses down.
pub fn members<'f, 'm>(fields: &'f [Field<'m>], depth: usize) -> impl Iterator<Item = Member<'f, 'm>> {
    let use_of = move |field: &Field| field.path.get(depth).map(|(id, _)| *id);
    fields.chunk_by(move |a, b| use_of(a).is_some() && use_of(a) == use_of(b)).map(move |same| {
        match same[0].path.get(depth) {
            Some((id, name)) => Member::Use(*id, name, same),
            None => Member::Own(&same[0]),
        }
    })
}

/// A family of types with some fields: one for the model, and one for each use.
pub struct Nest<'n> {
    pub model: &'n Model,
    /// What the name of each use's type ends in.
    pub suffix: &'n str,
}

impl Nest<'_> {
    pub fn type_of(&self, id: ItemId) -> Ident {
        type_of_use(&self.model.name, &self.model.items[id].name, self.suffix)
    }

    /// The fields of a value of the type that is `depth` uses down.
    pub fn values(&self, fields: &[Field], depth: usize, value: &impl Fn(&Field) -> TokenStream) -> TokenStream {
        let member = |member| match member {
            Member::Own(field @ Field { name, .. }) => (name, value(field)),
            Member::Use(id, name, below) => {
                let (of_type, values) = (self.type_of(id), self.values(below, depth + 1, value));
                (name, quote!(#of_type { #values }))
            }
        };
        members(fields, depth).map(member).map(|(name, value)| quote!(#name: #value,)).collect()
    }

    /// A type with a default that no user names, and those of the uses below it.
    pub fn unnamed(
        &self,
        name: &Ident,
        fields: &[Field],
        depth: usize,
        type_of: &impl Fn(&Field) -> TokenStream,
    ) -> TokenStream {
        let mut inner = TokenStream::new();
        let member = |member| match member {
            Member::Own(field @ Field { name, .. }) => (name, type_of(field)),
            Member::Use(id, name, below) => {
                let of_type = self.type_of(id);
                inner.extend(self.unnamed(&of_type, below, depth + 1, type_of));
                (name, quote!(#of_type))
            }
        };
        let (names, types): (Vec<_>, Vec<_>) = members(fields, depth).map(member).unzip();
        quote! {
            #[derive(::core::default::Default)]
            #[allow(missing_docs, unreachable_pub, unnameable_types)]
            pub struct #name { #(pub #names: #types,)* }
            #inner
        }
    }
}
