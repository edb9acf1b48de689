//! Writes the schema, and the matrix of a literal model, as constants.

use lp_core::Problem;
use lp_engine::schema::{
    Comparison, Constant, Extreme, Helper, Holds, Indicator, Item, Keeping, Kind, Objective, Parameter, Points, Root,
    Schema, Site, Sos, Source, Subset, Variable,
};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use super::float;

/// A value that can be written as a constant expression.
pub trait Written {
    fn written(&self) -> TokenStream;
}

macro_rules! written_as {
    ($($type:ty => |$value:ident| $tokens:expr;)*) => {
        $(impl Written for $type {
            fn written(&self) -> TokenStream {
                let $value = self;
                $tokens
            }
        })*
    };
}

/// Writes a struct or a variant with each of its fields.
macro_rules! fields {
    ($($path:ident)::+ { $($field:ident),* }) => {{

        let fields = [$((Ident::new(stringify!($field), Span::call_site()), $field.written())),*];
        let fields = fields.iter().map(|(name, value)| quote!(#name: #value));
        quote!(__lp::$($path)::+ { #(#fields),* })
    }};
}

fn variant(of: &str, name: impl std::fmt::Display, fields: &[&dyn Written]) -> TokenStream {
    let [of, name] = [of, &name.to_string()].map(|name| Ident::new(name, Span::call_site()));
    let values = fields.iter().map(|field| field.written());
    if fields.is_empty() { quote!(__lp::#of::#name) } else { quote!(__lp::#of::#name(#(#values),*)) }
}

written_as! {
    bool => |value| quote!(#value);
    &str => |value| quote!(#value);
    i128 => |value| quote!(#value);
    usize => |value| proc_macro2::TokenTree::from(Literal::usize_unsuffixed(*value)).into();
    u32 => |value| (*value as usize).written();
    f64 => |value| float(*value);
    Comparison => |value| variant("Comparison", format!("{value:?}"), &[]);
    Extreme => |value| variant("Extreme", format!("{value:?}"), &[]);
    Keeping => |value| variant("Keeping", format!("{value:?}"), &[]);
    [Option<f64>; 2] => |value| {
        let [lower, upper] = value.map(|bound| bound.written());
        quote!([#lower, #upper])
    };
    Constant<'_> => |value| match value {
        Constant::Number(number) => variant("Constant", "Number", &[number]),
        Constant::Integer(integer) => variant("Constant", "Integer", &[integer]),
        Constant::Text(text) => variant("Constant", "Text", &[text]),
        Constant::Item(item) => variant("Constant", "Item", &[item]),
        Constant::Formula => variant("Constant", "Formula", &[]),
    };
    Holds => |value| match value {
        Holds::Real => variant("Holds", "Real", &[]),
        Holds::Whole(least, greatest) => variant("Holds", "Whole", &[least, greatest]),
        Holds::Member(set) => variant("Holds", "Member", &[set]),
    };
    Root<'_> => |value| match value {
        Root::Given => variant("Root", "Given", &[]),
        Root::Listed(labels) => variant("Root", "Listed", &[labels]),
        Root::Range(first, last, step) => variant("Root", "Range", &[first, last, step]),
        Root::Union(left, right) => variant("Root", "Union", &[left, right]),
        Root::Integers => variant("Root", "Integers", &[]),
    };
    Subset<'_> => |value| match value {
        Subset::Given => variant("Subset", "Given", &[]),
        Subset::Listed(labels) => variant("Subset", "Listed", &[labels]),
        Subset::Computed { sort_keys, may_repeat } => fields!(Subset::Computed { sort_keys, may_repeat }),
    };
    Source<'_> => |value| match value {
        Source::Given => variant("Source", "Given", &[]),
        Source::InOrder(values, shape) => variant("Source", "InOrder", &[values, shape]),
        Source::Keyed(labels, values) => variant("Source", "Keyed", &[labels, values]),
        Source::Computed => variant("Source", "Computed", &[]),
    };
    Parameter<'_> => |value| {
        let Parameter { source, holds, default, checks, is_let } = value;
        fields!(Parameter { source, holds, default, checks, is_let })
    };
    Variable => |value| {
        let Variable { bounds, is_integer, is_semicontinuous, helper, terms } = value;
        fields!(Variable { bounds, is_integer, is_semicontinuous, helper, terms })
    };
    Helper => |value| match value {
        Helper::Extreme(extreme) => variant("Helper", "Extreme", &[extreme]),
        Helper::Piecewise(points) => variant("Helper", "Piecewise", &[points]),
        Helper::Choice => variant("Helper", "Choice", &[]),
    };
    Points => |value| {
        let Points { argument, counts, xs, ys } = value;
        fields!(Points { argument, counts, xs, ys })
    };
    Sos => |value| {
        let Sos { allows_two, counts, members } = value;
        fields!(Sos { allows_two, counts, members })
    };
    Objective => |value| {
        let Objective { item, maximize, within } = value;
        fields!(Objective { item, maximize, within })
    };
    Indicator => |value| {
        let Indicator { switch, when, keeps_lower } = value;
        fields!(Indicator { switch, when, keeps_lower })
    };
    Kind<'_> => |value| match value {
        Kind::Root(root) => variant("Kind", "Root", &[root]),
        Kind::Subset(subset) => variant("Kind", "Subset", &[subset]),
        Kind::Parameter(parameter) => variant("Kind", "Parameter", &[parameter]),
        Kind::Variable(variable) => variant("Kind", "Variable", &[variable]),
        Kind::Constraint { defines, indicator, twin_of, counts_choices, sos } => fields!(Kind::Constraint { defines, indicator, twin_of, counts_choices, sos }),
        Kind::Expression(keeping) => variant("Kind", "Expression", &[keeping]),
        Kind::Assert | Kind::Objective | Kind::Denominator => variant("Kind", format!("{value:?}"), &[]),
    };
    Item<'_> => |value| {
        let Item { name, path_indices, file, line, source, unit, price_unit, hidden, owner, is_nonconvex, is_open, has_integer_labels, is_ordered, needs, domain, keys, default_set, recurrence, roots, dense_terms, kind } = value;
        fields!(Item { name, path_indices, file, line, source, unit, price_unit, hidden, owner, is_nonconvex, is_open, has_integer_labels, is_ordered, needs, domain, keys, default_set, recurrence, roots, dense_terms, kind })
    };
    Site<'_> => |value| {
        let Site { item, naming, message, help, indices } = value;
        fields!(Site { item, naming, message, help, indices })
    };
    Schema<'_> => |value| {
        let Schema { name, file, items, order, indexes, sites, quoted, objectives, has_forms, blocks, by_columns } = value;
        fields!(Schema { name, file, items, order, indexes, sites, quoted, objectives, has_forms, blocks, by_columns })
    };
    Problem => |value| {
        let (column_starts, row_indices, values) = value.matrix().into_raw_storage();
        let (offset, costs) = (value.offset(), value.costs());
        let (column_lower, column_upper) = (value.column_lower(), value.column_upper());
        let (row_lower, row_upper) = (value.row_lower(), value.row_upper());
        fields!(Matrix { offset, costs, column_lower, column_upper, row_lower, row_upper, column_starts, row_indices, values })
    };
}

impl<T: Written> Written for &[T] {
    fn written(&self) -> TokenStream {
        let items = self.iter().map(T::written);
        quote!(&[#(#items),*])
    }
}

impl<T: Written> Written for Option<T> {
    fn written(&self) -> TokenStream {
        self.as_ref()
            .map(T::written)
            .map_or(quote!(::core::option::Option::None), |value| quote!(::core::option::Option::Some(#value)))
    }
}

impl<A: Written, B: Written> Written for (A, B) {
    fn written(&self) -> TokenStream {
        let (a, b) = (self.0.written(), self.1.written());
        quote!((#a, #b))
    }
}

impl<A: Written, B: Written, C: Written> Written for (A, B, C) {
    fn written(&self) -> TokenStream {
        let (a, b, c) = (self.0.written(), self.1.written(), self.2.written());
        quote!((#a, #b, #c))
    }
}
