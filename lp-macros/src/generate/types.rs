//! The three types of a model, with their fields and documentation.

use lp_engine::schema::{Holds, ItemId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::fields::{Field, Member, Nest, data_fields, members, solution_fields};
use crate::ir::model::{Kind, LabelType, Model};
use crate::ir::syntax::{Keyword, plain};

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
    pub fn new(model: &Ident, library: &TokenStream) -> Self {
        let (name, span) = (plain(model), model.span());
        Self {
            model: model.clone(),
            data: format_ident!("{name}Data", span = span),
            solution: format_ident!("{name}Solution", span = span),
            unknown: format_ident!("__{name}Unknown"),
            library: library.clone(),
        }
    }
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
    let (key, mark) = (key_type(model, *id), model.is_discrete().then(|| quote!(__Kind)));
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
        Some(Keyword::Part) => "part",
        _ => "objective",
    };
    let sets = item.domain.query.indices.iter().map(|index| model.label(model.indices[*index].set).to_owned());
    let member = plain(&model.spell(id, &sets.collect::<Vec<_>>()));
    let unit = if item.unit.is_empty() { String::new() } else { format!(", in `{}`", item.unit) };
    let (docs, line) = (&item.attributes.docs, format!(" The {noun} `{member}`{unit}."));
    quote!(#docs #[doc = ""] #[doc = #line])
}

/// The fields of the type that is `depth` uses down. The types of the uses below it go to `inner`.
fn declare(nest: &Nest, names: &Names, fields: &[Field], depth: usize, inner: &mut TokenStream) -> TokenStream {
    let (model, unknown) = (nest.model, &names.unknown);
    let declaration = |member| {
        let (id, name, of_type) = match member {
            Member::Own(field) => {
                (field.id, &field.name, field_type(model, &names.library, field).unwrap_or_else(|| quote!(#unknown)))
            }
            Member::Use(id, name, below) => (id, name, declare_use(nest, names, id, below, depth + 1, inner)),
        };
        let docs = documentation(model, id);
        quote!(#docs pub #name: #of_type,)
    };
    members(fields, depth).map(declaration).collect()
}

/// Adds the type of a use to `inner`, and returns it.
fn declare_use(
    nest: &Nest,
    names: &Names,
    id: ItemId,
    fields: &[Field],
    depth: usize,
    inner: &mut TokenStream,
) -> TokenStream {
    let (Nest { model, suffix }, name, library) = (nest, nest.type_of(id), &names.library);
    let is_marked = |field: &Field| match field.item.kind {
        Kind::Variable { .. } => !model.roots(field.id).is_empty(),
        ref other => matches!(other, Kind::Constraint(_)),
    };
    let is_marked = model.is_discrete() && fields.iter().any(is_marked);
    let (parameter, mark) = is_marked.then(|| (quote!(<__Kind = #library::Integer>), quote!(<__Kind>))).unzip();
    let line = format!(" The {} of the part `{}` in [`{}`].", suffix.to_lowercase(), model.label(id), names.model);
    let (own, visibility) = (declare(nest, names, fields, depth, inner), &model.visibility);
    let shown = members(fields, depth).map(|member| match member {
        Member::Own(Field { name, item, .. })
            if item.is_open && item.as_parameter().is_some() && item.domain.factors.is_empty() =>
        {
            let is_optional = item.as_parameter().is_some_and(|it| it.default.is_some());
            let value = if is_optional {
                quote!(self.#name.as_ref())
            } else {
                quote!(::core::option::Option::Some(&self.#name))
            };
            (plain(name), quote!(&#library::__private::shown(#value)))
        }
        Member::Own(Field { name, .. }) | Member::Use(_, name, _) => (plain(name), quote!(&self.#name)),
    });
    let ((labels, values), (allowed, text)): ((Vec<_>, Vec<_>), _) = (shown.unzip(), (allowed(), name.to_string()));
    inner.extend(quote! {
        #[doc = #line]
        #allowed
        #[derive(::core::clone::Clone)]
        #visibility struct #name #parameter { #own }

        impl #mark ::core::fmt::Debug for #name #mark {
            fn fmt(&self, __out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __out.debug_struct(#text)#(.field(#labels, #values))*.finish()
            }
        }
    });
    quote!(#name #mark)
}

pub fn allowed() -> TokenStream {
    quote!(#[allow(dead_code, nonstandard_style, unreachable_pub, private_interfaces, clippy::all, clippy::pedantic)])
}

pub fn types(model: &Model, names: &Names) -> TokenStream {
    let Names { model: name, data, solution, library, .. } = names;
    let (visibility, docs, mut of_uses) = (&model.visibility, &model.attributes.docs, TokenStream::new());
    let [data_fields, solution_fields] = [("Data", data_fields(model)), ("Solution", solution_fields(model))]
        .map(|(suffix, fields)| declare(&Nest { model, suffix }, names, &fields, 0, &mut of_uses));
    let model_line = format!(" An optimisation model. It is built from [`{data}`] and solved for [`{solution}`].");
    let (data_line, solution_line) = (format!(" The data of [`{name}`]."), format!(" A solution of [`{name}`]."));
    // The solution of an integer model has a parameter, so that its relaxation can have the same fields with duals.
    let (parameter, mark) = model.is_discrete().then(|| (quote!(<__Kind = #library::Integer>), quote!(__Kind))).unzip();
    let allowed = allowed();
    quote! {
        #docs #[doc = ""] #[doc = #model_line]
        #allowed
        #[derive(::core::clone::Clone, ::core::fmt::Debug)]
        #visibility struct #name {
            model: #library::Planning<#data>,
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

        #of_uses
    }
}
