//! The ways between a model's items and the fields of its data.

use lp_engine::schema::Holds;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::fields::{Field, Nest, data_fields};
use super::types::label_type;
use crate::ir::diagnostics::located_at;
use crate::ir::model::{Item, LabelType, Model, SetSource};

/// The method that handles a field of this shape, and the argument that says what its values mean.
fn view(item: &Item) -> (Ident, TokenStream) {
    let method = match item.as_parameter() {
        None => "set",
        Some(_) if !item.domain.factors.is_empty() => "table",
        Some(parameter) if parameter.default.is_some() => "optional",
        Some(_) => "scalar",
    };
    let meaning = match item.as_parameter().map(|parameter| parameter.holds) {
        None => TokenStream::new(),
        Some(Holds::Member(_)) => quote!(, __lp::OfMembers),
        Some(_) => quote!(, __lp::OfNumbers),
    };
    (Ident::new(method, Span::call_site()), meaning)
}

/// A set's members, if they are written as Rust.
fn rust_members(item: &Item) -> Option<Vec<&TokenStream>> {
    let SetSource::Rust(members) = &item.as_set()?.source else { return None };
    Some(members.iter().map(|member| &member.tokens).collect())
}

/// The methods of `Data` that visit the fields, and those of `Readable`.
pub fn inputs(model: &Model, faulty: bool) -> (TokenStream, TokenStream) {
    let fields = if faulty { Vec::new() } else { data_fields(model) };
    let arms = |borrow: TokenStream| {
        let arm = |field @ Field { id, item, name, .. }: &Field| {
            let ((method, meaning), field) = (view(item), field.access());
            located_at(quote!(#id => __visitor.#method(#borrow self.#field #meaning),), name.span())
        };
        fields.iter().map(arm).collect::<TokenStream>()
    };
    let listed = model.items.iter().enumerate().filter(|_| !faulty).filter_map(|(id, item)| {
        let members = match item.as_set()?.source {
            SetSource::Gathered(set) => {
                let field = fields.iter().find(|field| field.id == set)?.access();
                quote!(__lp::distinct(self.#field.iter().map(|(.., __last)| __last)))
            }
            _ => rust_members(item).map(|members| quote!(::std::vec![#((#members,)),*]))?,
        };
        let label = label_type(model, id);
        Some(quote!(#id => __visitor.listed::<#label>(#members),))
    });
    let (shared, exclusive, reading) = (arms(quote!(&)), arms(quote!(&mut)), reading(model, &fields, faulty));
    let visits = quote! {
        fn visit<'__d>(&'__d self, __item: __lp::Usize, __visitor: &mut impl __lp::Visitor<'__d>) {
            match __item { #shared #(#listed)* _ => {} }
        }
        fn visit_mut(&mut self, __item: __lp::Usize, __visitor: &mut impl __lp::VisitorMut) {
            match __item { #exclusive _ => {} }
        }
    };
    (visits, reading)
}

/// Both methods are inline, so that only a program that reads files has code made for them.
fn reading(model: &Model, fields: &[Field], faulty: bool) -> TokenStream {
    let local = |field: &Field| format_ident!("__{}", field.id);
    let reads = fields.iter().map(|Field { id, item, name, .. }| {
        let (method, meaning) = view(item);
        located_at(quote!(__reader.#method(#id #meaning)), name.span())
    });
    let (locals, values) = (
        fields.iter().map(local),
        Nest { model, suffix: "Data" }.values(fields, 0, &|field| {
            let local = local(field);
            quote!(#local?)
        }),
    );
    let body = match faulty {
        true => quote!(::core::option::Option::None),
        false => quote!(#(let #locals = #reads;)* ::core::option::Option::Some(Self { #values })),
    };
    let custom = (0..model.items.len()).filter(|id| !faulty && matches!(model.label_type(*id), LabelType::Custom(_)));
    let parsers = custom.map(|id| {
        let (label, members) = (label_type(model, id), rust_members(&model.items[id]).unwrap_or_default());
        quote!(#id => (&__lp::Probe::<#label>(::core::marker::PhantomData)).parse(__text, &[#(#members),*]),)
    });
    quote! {
        #[inline]
        fn from_tables(__reader: &mut __lp::Reader<'_>) -> ::core::option::Option<Self> { #body }
        #[inline]
        fn parse_label(__root: __lp::Usize, __text: &__lp::Str) -> __lp::ParsedLabel {
            use __lp::{WithFromStr as _, WithoutFromStr as _};
            match __root { #(#parsers)* _ => ::core::result::Result::Err(::std::string::String::new()) }
        }
    }
}
