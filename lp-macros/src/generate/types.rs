//! The three types of a model, with their fields and documentation.

use std::collections::HashSet;

use lp_engine::schema::{Holds, ItemId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use crate::ir::model::{Item, Kind, LabelType, Model};
use crate::ir::syntax::{Keyword, join, plain};

pub struct Names {
    pub model: Ident,
    pub data: Ident,
    pub solution: Ident,
    /// An alias of the compiler's own error type, which silences the errors of all that is made from it.
    pub unknown: Ident,
    /// The path of `lp_dsl`, under whatever name the user's crate has it.
    pub library: TokenStream,
}

impl Names {
    pub fn new(model: &Model, library: &TokenStream) -> Self {
        let (name, span) = (plain(&model.name), model.name.span());
        Self {
            model: model.name.clone(),
            data: format_ident!("{name}Data", span = span),
            solution: format_ident!("{name}Solution", span = span),
            unknown: format_ident!("__{name}Unknown"),
            library: library.clone(),
        }
    }
}

pub struct Field<'m> {
    pub id: ItemId,
    pub item: &'m Item,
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

fn fields(model: &Model, name_of: impl Fn(&Item) -> Option<String>) -> Vec<Field<'_>> {
    let mut taken = HashSet::new();
    let field = |(id, item)| {
        let name = field_name(&name_of(item)?, item.name.span());
        taken.insert(name.to_string()).then_some(Field { id, item, name })
    };
    model.items.iter().enumerate().filter_map(field).collect()
}

pub fn data_fields(model: &Model) -> Vec<Field<'_>> {
    fields(model, |item| item.is_open.then(|| item.snake_case()))
}

pub fn solution_fields(model: &Model) -> Vec<Field<'_>> {
    let is_result = |keyword| !matches!(keyword, Keyword::Set | Keyword::Param | Keyword::Assert);
    fields(model, |item| item.keyword.is_some_and(is_result).then(|| item.label.clone()))
}

fn primitive(name: &str) -> TokenStream {
    let name = Ident::new(name, Span::call_site());
    quote!(::core::primitive::#name)
}

pub fn label_type(model: &Model, root: ItemId) -> TokenStream {
    match model.label_type(root) {
        LabelType::Text => quote!(::std::string::String),
        LabelType::Integer(name) => primitive(name),
        LabelType::Custom(rust) => rust.tokens.clone(),
    }
}

/// The tuple of the label types of an item's indices. A scalar has none.
pub fn key_type(model: &Model, id: ItemId) -> Option<TokenStream> {
    let labels: Vec<TokenStream> = model.roots(id).into_iter().map(|root| label_type(model, root)).collect();
    (!labels.is_empty()).then(|| quote!((#(#labels,)*)))
}

fn field_type(model: &Model, library: &TokenStream, Field { id, item, .. }: &Field) -> Option<TokenStream> {
    if model.roots(*id).len() > crate::check::MOST_INDICES {
        return None;
    }
    let (key, mark) = (key_type(model, *id), model.integer_variable().map(|_| quote!(__Kind)));
    Some(match (&item.kind, key) {
        (Kind::Unknown, _) => return None,
        (Kind::Set(_), key) => quote!(#library::Set<#key>),
        (Kind::Parameter(parameter), key) if item.is_open => {
            let value = match parameter.holds {
                Holds::Member(set) => label_type(model, model.root(set)),
                _ => primitive(&parameter.rust_type),
            };
            match key {
                Some(key) => quote!(#library::Table<#key, #value>),
                None if parameter.default.is_some() => quote!(::core::option::Option<#value>),
                None => value,
            }
        }
        (Kind::Constraint(_), Some(key)) => quote!(#library::Rows<#key, #mark>),
        (Kind::Constraint(_), None) if item.domain.filtered => quote!(::core::option::Option<#library::Row<#mark>>),
        (Kind::Constraint(_), None) => quote!(#library::Row<#mark>),
        (Kind::Variable { .. }, Some(key)) => quote!(#library::Variables<#key, #mark>),
        (_, Some(key)) => quote!(#library::Values<#key>),
        (_, None) => primitive("f64"),
    })
}

/// The modeller's doc comment, then what the declaration says.
pub fn documentation(model: &Model, id: ItemId) -> TokenStream {
    let item = &model.items[id];
    let noun = match item.keyword {
        Some(Keyword::Set) => "set",
        Some(Keyword::Param) => "parameter",
        Some(Keyword::Var) => "variable",
        Some(Keyword::Constraint) => "constraint",
        Some(Keyword::Let) => "expression",
        _ => "objective",
    };
    let sets = item.domain.query.indices.iter().map(|index| model.label(model.indices[*index].set));
    let indices = if item.domain.query.indices.is_empty() { String::new() } else { format!("[{}]", join(sets, ", ")) };
    let unit = if item.unit.is_empty() { String::new() } else { format!(", in `{}`", item.unit) };
    let (docs, line) = (&item.attributes.docs, format!(" The {noun} `{}{indices}`{unit}.", item.label));
    quote!(#docs #[doc = ""] #[doc = #line])
}

fn declare(model: &Model, names: &Names, fields: &[Field]) -> TokenStream {
    let unknown = &names.unknown;
    let declaration = |field: &Field| {
        let (docs, name) = (documentation(model, field.id), &field.name);
        let of_type = field_type(model, &names.library, field).unwrap_or_else(|| quote!(#unknown));
        quote!(#docs pub #name: #of_type,)
    };
    fields.iter().map(declaration).collect()
}

pub fn types(model: &Model, names: &Names) -> TokenStream {
    let Names { model: name, data, solution, library, .. } = names;
    let (visibility, docs) = (&model.visibility, &model.attributes.docs);
    let (data_fields, solution_fields) =
        (declare(model, names, &data_fields(model)), declare(model, names, &solution_fields(model)));
    let model_line = format!(" An optimisation model. It is built from [`{data}`] and solved for [`{solution}`].");
    let (data_line, solution_line) = (format!(" The data of [`{name}`]."), format!(" A solution of [`{name}`]."));
    // The solution of an integer model has a parameter, so that its relaxation can have the same fields with duals.
    let (parameter, mark) =
        model.integer_variable().map(|_| (quote!(<__Kind = #library::Integer>), quote!(__Kind))).unzip();
    let allowed = quote!(#[allow(dead_code, nonstandard_style, unreachable_pub, clippy::all, clippy::pedantic)]);
    quote! {
        #docs #[doc = ""] #[doc = #model_line]
        #allowed
        #[derive(::core::clone::Clone, ::core::fmt::Debug)]
        #visibility struct #name {
            model: #library::__private::Model<#data>,
        }

        #[doc = #data_line]
        #allowed
        #[derive(::core::clone::Clone)]
        #visibility struct #data {
            #data_fields
        }

        #[doc = #solution_line]
        #allowed
        #[derive(::core::clone::Clone)]
        #visibility struct #solution #parameter {
            #solution_fields
            __answer: #library::Answer<#mark>,
        }
    }
}
