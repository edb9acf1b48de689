//! Implements the traits by which the engine reaches a model's data and runs its loops.

use lp_engine::schema::Keeping;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{functions, inputs, loops};
use crate::ir::model::{Item, Kind, Model};
use crate::plan::{COLUMNS, Plan};

/// A method of `lp_engine::Program` that runs loops.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    Members,
    Numbers,
    Recurrence,
    Expressions,
    Evaluate,
    Graph,
    Costs,
    Columns,
    Rows,
}

impl Method {
    const ALL: [Self; 9] = {
        use Method::*;
        [Members, Numbers, Recurrence, Expressions, Evaluate, Graph, Costs, Columns, Rows]
    };

    /// The one that runs a part of an item's routine.
    fn of(item: &Item, part: usize, is_literal: bool) -> Option<Self> {
        match (&item.kind, item.keeping) {
            (Kind::Set(_), _) => Some(Self::Members),
            (Kind::Parameter(_), _) => Some(if item.recurrence.is_empty() { Self::Numbers } else { Self::Recurrence }),
            (Kind::Expression(_), Keeping::Stored) => Some(Self::Expressions),
            (Kind::Expression(_), Keeping::Inlined) => (part == 0 || !is_literal).then_some(Self::Evaluate),
            (Kind::Expression(_), Keeping::Linked) => Some(Self::Graph),
            (Kind::Denominator(_), _) => Some(Self::Costs),
            // A static matrix stands in for the checks, the bounds, the objective and the entries.
            _ if is_literal => None,
            (Kind::Objective(_), _) => Some(Self::Costs),
            (Kind::Constraint(_), _) => Some(Self::Rows),
            _ => Some(if part == COLUMNS { Self::Columns } else { Self::Numbers }),
        }
    }

    fn has_parts(self) -> bool {
        matches!(self, Self::Numbers | Self::Evaluate)
    }

    fn name_and_output(self) -> (TokenStream, TokenStream) {
        match self {
            Self::Members => (quote!(members), quote!(__lp::Tuples)),
            Self::Numbers => (quote!(numbers), quote!(__lp::Numbers<'_>)),
            Self::Expressions => (quote!(expressions), quote!(__lp::ExpressionWriter<'_>)),
            Self::Recurrence => (quote!(recurrence), quote!(__lp::Recurrence<'_>)),
            Self::Evaluate => (quote!(evaluate), quote!(__lp::Evaluator<'_>)),
            Self::Graph => (quote!(graph), quote!(__lp::GraphWriter<'_>)),
            Self::Costs => (quote!(costs), quote!(__lp::Costs<'_>)),
            Self::Columns => (quote!(columns), quote!(__lp::ColumnWriter<'_>)),
            Self::Rows => (quote!(rows), quote!(impl __lp::Sink)),
        }
    }
}

pub fn program(model: &Model, plan: &Plan, data: &Ident, is_literal: bool, faulty: bool) -> TokenStream {
    // The static matrix took the standard functions for what their names say. If one is not, the loops run.
    let standard = if faulty { Vec::new() } else { model.standard_functions() };
    let (is_literal, is_void) = (is_literal && standard.is_empty(), functions::any_is_users(&standard));
    let methods = Method::ALL.map(|method| {
        let (name, out) = method.name_and_output();
        let signature = quote!(__store: &__lp::Store<'_>, __out: &mut #out);
        let mut arms = TokenStream::new();
        for (id, (item, routine)) in model.items.iter().zip(&plan.items).enumerate() {
            for (part, steps) in routine.parts.iter().enumerate() {
                if !steps.is_empty() && !faulty && Method::of(item, part, is_literal) == Some(method) {
                    let body = loops::routine(model, plan, steps);
                    let pattern = if method.has_parts() { quote!((#id, #part)) } else { quote!(#id) };
                    arms.extend(
                        quote!(#pattern => { fn __run(#signature) -> __lp::Step { #body } __run(__store, __out) }),
                    );
                }
            }
        }
        let (part, choice) = match method.has_parts() {
            true => (quote!(__part: __lp::Usize,), quote!((__item, __part))),
            false => (quote!(), quote!(__item)),
        };
        quote! {
            fn #name(&self, __item: __lp::Usize, #part #signature) -> __lp::Step {
                match #choice { #arms _ => ::core::result::Result::Ok(()) }
            }
        }
    });
    let (inputs, reading) = inputs::inputs(model, faulty);
    quote! {
        impl __lp::Program for #data {
            fn given(&self, __item: __lp::Usize, __name: &__lp::Str) -> __lp::Given<'_> { __lp::given(self, __item, __name) }
            #(#methods)*
        }

        impl __lp::Data for #data {
            fn schema() -> &'static __lp::Schema<'static> { &__SCHEMA }
            fn matrix() -> ::core::option::Option<&'static __lp::Matrix<'static>> { __MATRIX.as_ref().filter(|_| !#is_void) }
            #inputs
        }

        __lp::api::__if_files! { impl __lp::Readable for #data { #reading } }
    }
}
