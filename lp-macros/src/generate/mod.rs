//! Writes the Rust for a model. This stage cannot fail: a faulty model still gets its types, with empty loops.
//!
//! Everything but the three types stands in an anonymous constant, and every name of ours starts with `__`.

mod fields;
mod functions;
mod inputs;
mod interface;
mod loans;
mod loops;
mod navigation;
pub mod parts;
mod program;
mod statics;
mod types;

use lp_engine::schema::Schema;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

pub use self::navigation::is_in_editor;
use self::statics::Written;
use self::types::Names;
use crate::evaluate::Evaluated;
use crate::ir::diagnostics::Diagnostics;
use crate::ir::model::{Kind, Model};
use crate::ir::syntax::{Keyword, Name};
use crate::plan::Plan;

/// Where the macro runs.
pub struct Host<'h> {
    /// The path of `lp_dsl`, under whatever name the user's crate has it.
    pub library: &'h TokenStream,
    pub in_editor: bool,
}

fn own(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::call_site())
}

fn float(value: f64) -> TokenStream {
    let size = match value.abs() {
        size if size.is_finite() => proc_macro2::TokenTree::from(Literal::f64_suffixed(size)).into(),
        f64::INFINITY => quote!(__lp::F64::INFINITY),
        _ => quote!(__lp::F64::NAN),
    };
    if value.is_sign_negative() { quote!((-#size)) } else { size }
}

/// A type projected from an array of faulty length is the compiler's error type. A faulty type would be `()`.
fn error_type(error: &TokenStream) -> TokenStream {
    quote!(<[(); #error] as ::core::iter::IntoIterator>::Item)
}

/// The types of a model whose fields are not known.
fn unknown_types<'n>(names: &Names, visibility: &TokenStream, uses: impl Iterator<Item = &'n Name>) -> TokenStream {
    let Names { model, data, solution, unknown, .. } = names;
    let mut all: Vec<Ident> = uses.map(|name| fields::type_of_use(model, name, "Data")).collect();
    all.sort();
    all.dedup();
    let allowed = types::allowed();
    [model, data, solution]
        .into_iter()
        .chain(&all)
        .map(|name| quote!(#allowed #visibility type #name = #unknown;))
        .collect()
}

pub fn generate(
    model: &Model,
    plan: &Plan,
    schema: &Schema,
    literal: Option<&Evaluated>,
    diagnostics: &Diagnostics,
    &Host { library, in_editor }: &Host,
) -> TokenStream {
    let names = Names::new(&model.name, library);
    let (Names { data, unknown, .. }, visibility) = (&names, &model.visibility);
    let errors = diagnostics.errors();
    let faulty = !errors.is_empty();
    let errors = errors.split_first().map(|(first, rest)| {
        let error = error_type(first);
        quote!(#[doc(hidden)] #visibility type #unknown = #error; #(#rest)*)
    });
    if model.has_gaps && !in_editor {
        let uses = model.items.iter().filter(|item| item.keyword == Some(Keyword::Part)).map(|item| &item.name);
        let aliases = unknown_types(&names, visibility, uses);
        return quote!(#errors #aliases);
    }
    let (navigation, completion) =
        (navigation::uses(model, Some(&names), in_editor), in_editor.then(|| navigation::completion(model)));
    let standard = if faulty { Vec::new() } else { model.standard_functions() };
    let is_users = functions::any_is_users(&standard);
    // The constants of a ratio model would describe a matrix that the solver never sees.
    let has_ratio = model.items.iter().any(|item| matches!(item.kind, Kind::Denominator(_)));
    let sizes = interface::sizes(
        &names,
        literal.filter(|_| !has_ratio).map(|it| &it.problem),
        faulty,
        diagnostics.has_provisional_errors(),
        &is_users,
    );
    let (types, interface) = (types::types(model, &names), interface::interface(model, &names, &sizes));
    let matrix = literal.filter(|it| it.is_static).map(|it| it.problem.clone());
    let program = program::program(model, plan, data, matrix.is_some(), faulty);
    let (schema, matrix) = (schema.written(), matrix.written());
    let provisional = (!faulty).then(|| diagnostics.provisional_errors(&is_users));
    let (items, warnings) =
        (functions::around(&standard, plan, quote!(#interface #program #provisional)), diagnostics.warnings());
    quote! {
        #completion
        #errors
        #types
        #[allow(unused, nonstandard_style, clippy::all, clippy::pedantic)]
        const _: () = {
            use #library::__private as __lp;

            static __SCHEMA: __lp::Schema<'static> = #schema;
            static __MATRIX: ::core::option::Option<__lp::Matrix<'static>> = #matrix;

            #items
            #navigation
        };
        #warnings
    }
}
