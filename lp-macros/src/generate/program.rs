//! Implements the traits by which the engine reaches a model's data and runs its loops.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{inputs, loops};
use crate::ir::model::{Kind, Model};
use crate::plan::{COLUMNS, Plan};

/// A method of `lp_engine::Program` that runs loops.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    Members,
    Numbers,
    Expressions,
    Costs,
    Columns,
    Rows,
}

impl Method {
    const ALL: [Self; 6] = [Self::Members, Self::Numbers, Self::Expressions, Self::Costs, Self::Columns, Self::Rows];

    /// The one that runs a part of an item's routine.
    fn of(kind: &Kind, part: usize, is_literal: bool) -> Option<Self> {
        match kind {
            Kind::Set(_) => Some(Self::Members),
            Kind::Parameter(_) => Some(Self::Numbers),
            Kind::Expression(_) => Some(Self::Expressions),
            Kind::Denominator(_) => Some(Self::Costs),
            // A static matrix stands in for the checks, the bounds, the objective and the entries.
            _ if is_literal => None,
            Kind::Objective(_) => Some(Self::Costs),
            Kind::Constraint(_) => Some(Self::Rows),
            _ => Some(if part == COLUMNS { Self::Columns } else { Self::Numbers }),
        }
    }

    fn name_and_output(self) -> (TokenStream, TokenStream) {
        match self {
            Self::Members => (quote!(members), quote!(__lp::Tuples)),
            Self::Numbers => (quote!(numbers), quote!(__lp::Numbers<'_>)),
            Self::Expressions => (quote!(expressions), quote!(__lp::ExpressionWriter<'_>)),
            Self::Costs => (quote!(costs), quote!(__lp::Costs<'_>)),
            Self::Columns => (quote!(columns), quote!(__lp::ColumnWriter<'_>)),
            Self::Rows => (quote!(rows), quote!(impl __lp::Sink)),
        }
    }
}

pub fn program(model: &Model, plan: &Plan, data: &Ident, is_literal: bool, faulty: bool) -> TokenStream {
    let methods = Method::ALL.map(|method| {
        let (name, out) = method.name_and_output();
        let signature = quote!(__store: &__lp::Store<'_>, __out: &mut #out);
        let mut arms = TokenStream::new();
        for (id, (item, routine)) in model.items.iter().zip(&plan.items).enumerate() {
            for (part, steps) in routine.parts.iter().enumerate() {
                if !steps.is_empty() && !faulty && Method::of(&item.kind, part, is_literal) == Some(method) {
                    let body = loops::routine(model, steps);
                    let pattern = if method == Method::Numbers { quote!((#id, #part)) } else { quote!(#id) };
                    arms.extend(
                        quote!(#pattern => { fn __run(#signature) -> __lp::Step { #body } __run(__store, __out) }),
                    );
                }
            }
        }
        let (part, choice) = match method {
            Method::Numbers => (quote!(__part: __lp::Usize,), quote!((__item, __part))),
            _ => (quote!(), quote!(__item)),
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
            fn matrix() -> ::core::option::Option<&'static __lp::Matrix<'static>> { __MATRIX.as_ref() }
            #inputs
        }

        __lp::api::__if_files! { impl __lp::Readable for #data { #reading } }
    }
}
