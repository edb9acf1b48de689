//! The methods and traits of a model's types. Each hands over to `lp_dsl::__private::Model`.

use lp_core::Problem;
use proc_macro2::TokenStream;
use quote::quote;

use super::fields::{Field, Nest, solution_fields};
use super::own;
use super::types::{Names, key_type};
use crate::ir::diagnostics::located_at;
use crate::ir::model::{Kind, Model};
use crate::ir::syntax::Keyword;

/// `ROWS`, `COLUMNS` and `NONZEROS`. A faulty model has them too, so that their users give no further errors.
///
/// They fail to evaluate if `is_void`, since the user's own function stands in for a standard one.
pub fn sizes(
    names: &Names,
    literal: Option<&Problem>,
    faulty: bool,
    may_be_faulty: bool,
    is_void: &TokenStream,
) -> TokenStream {
    let unknown = &names.unknown;
    let (of_type, sizes) = match literal {
        _ if faulty => (quote!(#unknown), [0; 3]),
        Some(problem) => (quote!(__lp::Usize), [problem.num_rows(), problem.num_columns(), problem.num_nonzeros()]),
        None if may_be_faulty => (quote!(__lp::Usize), [0; 3]),
        None => return TokenStream::new(),
    };
    let [rows, columns, nonzeros] = sizes.map(|size| quote!(__lp::static_size(#size, #is_void)));
    quote! {
        /// The number of rows of the model's matrix.
        pub const ROWS: #of_type = #rows;
        /// The number of columns of the model's matrix.
        pub const COLUMNS: #of_type = #columns;
        /// The number of nonzeros in the model's matrix.
        pub const NONZEROS: #of_type = #nonzeros;
    }
}

fn with_data(Names { model, data, solution, .. }: &Names, has_integers: bool) -> TokenStream {
    let linear = has_integers.then(|| quote!(<__lp::api::Linear>));
    quote! {
        impl #model {
            /// Checks the data and builds the model.
            ///
            /// # Errors
            /// Names each declaration and member whose data is missing, repeated, unknown or fails a check.
            pub fn new(__data: #data) -> __lp::Result<Self> {
                Self::with_size_limit(__data, __lp::api::DEFAULT_SIZE_LIMIT)
            }

            /// Like [`Self::new`], with another limit on the rows, columns and nonzeros.
            ///
            /// # Errors
            /// As for [`Self::new`].
            pub fn with_size_limit(__data: #data, __limit: __lp::Usize) -> __lp::Result<Self> {
                __lp::Model::new(__data, __limit).checked().map(|__model| Self { model: __model.into() })
            }

            /// The data that the model is built from.
            #[must_use]
            pub fn data(&self) -> &#data {
                self.model.__model.data()
            }

            /// Changes the data and builds the model again. The next solve starts from the last one's basis.
            ///
            /// # Errors
            /// As for [`Self::new`]. The model then stays as it was.
            pub fn update<__Result>(&mut self, __change: impl ::core::ops::FnOnce(&mut #data) -> __Result) -> __lp::Result<__Result> {
                self.model.__model.update(__change)
            }

            /// Column generation. Solves with any integers relaxed, lets the closure add to the data in the light of
            /// the duals, and solves again from there until it returns `false`. The model keeps what was added.
            ///
            /// # Errors
            /// As for [`Self::update`] and [`Self::solve_with`]. Limits on time and iterations count over all rounds.
            pub fn generate_columns(
                &mut self,
                __options: &__lp::api::Options,
                mut __extend: impl ::core::ops::FnMut(&#solution #linear, &mut #data) -> ::core::primitive::bool,
            ) -> __lp::Result<#solution #linear> {
                self.model.__model.generate(__options, true, |__answer, __data| __extend(&__solution(__answer.cast()), __data)).map(__solution)
            }

            /// Row generation: like [`Self::generate_columns`], but integers stay whole in each round.
            ///
            /// # Errors
            /// As for [`Self::generate_columns`].
            pub fn generate_rows(
                &mut self,
                __options: &__lp::api::Options,
                mut __extend: impl ::core::ops::FnMut(&#solution, &mut #data) -> ::core::primitive::bool,
            ) -> __lp::Result<#solution> {
                self.model.__model.generate(__options, false, |__answer, __data| __extend(&__solution(__answer.cast()), __data)).map(__solution)
            }
        }

        __lp::api::__if_files! {
            impl #data {
                /// Reads the data from a folder of CSV files, an `.xlsx` workbook or a `.json` file.
                ///
                /// # Errors
                /// All faults at once, each with its file, row and column.
                pub fn read(__path: impl ::core::convert::AsRef<::std::path::Path>) -> __lp::Result<Self> {
                    __lp::read(__path.as_ref()).map(|(__data, _)| __data)
                }

                /// Like [`Self::read`], with the account of what was read and what was not.
                ///
                /// # Errors
                /// As for [`Self::read`].
                pub fn read_with_account(__path: impl ::core::convert::AsRef<::std::path::Path>) -> __lp::Result<(Self, __lp::api::Account)> {
                    __lp::read(__path.as_ref())
                }

                /// Saves the data: as a workbook if the path ends in `.xlsx`, as JSON for `.json`, or else as a folder.
                ///
                /// # Errors
                /// If it cannot be written. No file is then left half written.
                pub fn write(&self, __path: impl ::core::convert::AsRef<::std::path::Path>) -> __lp::Result<()> {
                    __lp::write_data(self, __path.as_ref())
                }
            }
        }
    }
}

fn without_data(Names { model, data, .. }: &Names) -> TokenStream {
    quote! {
        impl #model {
            /// The model. What could not be checked while compiling is reported by [`Self::solve`].
            #[must_use]
            pub fn new() -> Self {
                Self { model: __lp::Model::new(#data {}, __lp::api::DEFAULT_SIZE_LIMIT).into() }
            }

            /// Builds the model with another limit on the rows, columns and nonzeros.
            ///
            /// # Errors
            /// If it is past the limit, or has a fault that could not be found while compiling.
            pub fn with_size_limit(__limit: __lp::Usize) -> __lp::Result<Self> {
                __lp::Model::new(#data {}, __limit).checked().map(|__model| Self { model: __model.into() })
            }
        }

        impl ::core::default::Default for #model {
            fn default() -> Self {
                Self::new()
            }
        }
    }
}

/// The methods for an infeasible model. Their closures get a field for each constraint and variable.
fn explanations(model: &Model, Names { model: name, solution, .. }: &Names) -> TokenStream {
    let mut fields = solution_fields(model);
    fields.retain(|field| matches!(field.item.keyword, Some(Keyword::Var | Keyword::Constraint)));
    let types =
        Nest { model, suffix: "__Leeways" }.unnamed(&own("Leeways"), &fields, 0, &|_| quote!(__lp::api::Leeway));
    let (ids, fields): (Vec<_>, Vec<_>) = fields.iter().map(|field| (field.id, field.access())).unzip();
    quote! {
        /// A leeway for each constraint, and for the bounds of each variable.
        #types

        fn __leeways(__adjust: impl ::core::ops::FnOnce(&mut __Leeways)) -> __lp::Leeways {
            let mut __all = <__Leeways as ::core::default::Default>::default();
            __adjust(&mut __all);
            ::std::vec![#((#ids, __all.#fields)),*]
        }

        impl #name {
            /// An irreducible conflict that blames nothing protected, as with `|rules| rules.supply.protect()`.
            /// It is `None` if the model is feasible.
            ///
            /// # Errors
            /// If the solver cannot tell whether it is.
            pub fn find_conflict(
                &self,
                __options: &__lp::api::Options,
                __adjust: impl ::core::ops::FnOnce(&mut __Leeways),
            ) -> __lp::Result<::core::option::Option<__lp::api::Infeasible>> {
                self.model.__model.find_conflict(__options, &__leeways(__adjust))
            }

            /// Moves limits as little as makes the model feasible, and solves it. The closure protects or weighs
            /// constraints and variables, as in `|rules| rules.meet.weigh(2.0)`.
            ///
            /// # Errors
            /// If the protected ones conflict among themselves, and as for [`Self::solve_with`].
            pub fn least_relaxation(
                &self,
                __options: &__lp::api::Options,
                __adjust: impl ::core::ops::FnOnce(&mut __Leeways),
            ) -> __lp::Result<__lp::api::Relaxed<#solution>> {
                self.model.__model.least_relaxation(__options, &__leeways(__adjust), __solution)
            }
        }
    }
}

/// What the methods of `Planning` need to know of a model.
fn planning(model: &Model, Names { model: name, data, solution, .. }: &Names) -> TokenStream {
    let mut variables = solution_fields(model);
    variables.retain(|it| {
        matches!(it.item.kind, Kind::Variable { .. }) && model.roots(it.id).len() <= crate::check::MOST_INDICES
    });
    let (ids, fields): (Vec<_>, Vec<_>) = variables.iter().map(|field| (field.id, field.access())).unzip();
    let type_of = |field: &Field| match key_type(model, field.id) {
        Some(key) => quote!(__lp::api::Table<#key>),
        None => quote!(::core::option::Option<__lp::F64>),
    };
    let types = Nest { model, suffix: "__Start" }.unnamed(&own("Start"), &variables, 0, &type_of);
    let linear = model.is_discrete().then(|| quote!(<__lp::api::Linear>));
    let has_two = (model.objectives().count() == 2)
        .then(|| quote!(#[diagnostic::do_not_recommend] impl __lp::TwoObjectives for #data {}));
    quote! {
        /// Values of your own, for each variable.
        #types

        #has_two

        impl __lp::Planned for #data {
            type Plan = __Start;
            type Solution = #solution;
            type Priced = #solution #linear;

            fn guesses(__plan: &__Start) -> ::std::vec::Vec<(__lp::Usize, &dyn __lp::Guess)> {
                ::std::vec![#((#ids, &__plan.#fields)),*]
            }
            fn solution(__answer: __lp::api::Answer) -> Self::Solution { __solution(__answer) }
            fn priced(__answer: __lp::api::Answer) -> Self::Priced { __solution(__answer) }
            fn answer(__plan: &Self::Solution) -> __lp::api::Answer { __plan.__answer.cast() }
        }

        impl ::core::ops::Deref for #name {
            type Target = __lp::api::Planning<#data>;

            fn deref(&self) -> &Self::Target {
                &self.model
            }
        }

        impl ::core::ops::DerefMut for #name {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.model
            }
        }
    }
}

fn integer_methods(Names { model: name, solution, .. }: &Names) -> TokenStream {
    quote! {
        impl #name {
            /// Solves the model with its integers free to take any value. That solution has duals.
            ///
            /// # Errors
            /// As for [`Self::solve`].
            pub fn solve_relaxation(&self) -> __lp::Result<#solution<__lp::api::Linear>> {
                self.solve_relaxation_with(&__lp::api::Options::new())
            }

            /// Solves the relaxation with a chosen method, limits or threads.
            ///
            /// # Errors
            /// As for [`Self::solve_with`].
            pub fn solve_relaxation_with(&self, __options: &__lp::api::Options) -> __lp::Result<#solution<__lp::api::Linear>> {
                self.model.__model.solve_relaxation(__options).map(__solution)
            }

            /// Solves from a plan of your own, or part of one, as with `|start| start.open.set("north", 1)`.
            /// The solver completes it, and passes over one that is infeasible.
            ///
            /// # Errors
            /// If it names what is not a member, and as for [`Self::solve_with`].
            pub fn solve_from(
                &self,
                __options: &__lp::api::Options,
                __fill: impl ::core::ops::FnOnce(&mut __Start),
            ) -> __lp::Result<#solution> {
                self.model.__model.solve_from(__options, __fill).map(__solution)
            }
        }
    }
}

pub fn interface(model: &Model, names: &Names, sizes: &TokenStream) -> TokenStream {
    let Names { model: name, data, solution, .. } = names;
    let constructors = if model.items.iter().any(|item| item.is_open) {
        with_data(names, model.is_discrete())
    } else {
        without_data(names)
    };
    let read = |Field { id, name, .. }: &Field| located_at(quote!(__lp::Field::read(&__answer, #id)), name.span());
    let fields = Nest { model, suffix: "Solution" }.values(&solution_fields(model), 0, &read);
    let kind = model.is_discrete().then(|| quote!(<__Kind>));
    let integer_methods = kind.as_ref().map(|_| integer_methods(names));
    let (explanations, planning, latex) = (explanations(model, names), planning(model, names), &model.latex);
    quote! {
        #constructors
        #explanations
        #planning
        #integer_methods

        impl #name {
            #sizes

            /// Solves the model.
            ///
            /// # Errors
            /// If it is infeasible or unbounded, or the solver gives no verified answer.
            pub fn solve(&self) -> __lp::Result<#solution> {
                self.solve_with(&__lp::api::Options::new())
            }

            /// Solves the model with a chosen method, limits or threads.
            ///
            /// # Errors
            /// As for [`Self::solve`], and if a limit stops the solver before it has a solution.
            pub fn solve_with(&self, __options: &__lp::api::Options) -> __lp::Result<#solution> {
                self.model.__model.solve(__options).map(__solution)
            }

            /// What is suspicious in the model's data, such as a column that was not used beside a parameter that took
            /// its default.
            #[must_use]
            pub fn warnings(&self) -> ::std::vec::Vec<__lp::api::Warning> {
                self.model.__model.warnings()
            }

            /// The model as the solver sees it. Columns and rows follow declaration order, then set order.
            #[must_use]
            pub fn problem(&self) -> &__lp::api::Problem {
                self.model.__model.problem()
            }

            #[doc(hidden)]
            pub fn __declared_size(&self) -> (__lp::Usize, __lp::Usize) {
                self.model.__model.declared_size()
            }

            /// The objective, each row and each bound, written out with their numbers.
            #[must_use]
            pub fn expanded(&self) -> impl ::core::fmt::Display + '_ {
                self.model.__model.expanded()
            }

            /// The model in index notation, as an `align*` environment for LaTeX with `amsmath` and `amssymb`.
            pub const LATEX: &'static __lp::Str = #latex;
        }

        fn __solution #kind(__answer: __lp::api::Answer) -> #solution #kind {
            #solution { #fields __answer: __answer.cast() }
        }

        impl #kind ::core::ops::Deref for #solution #kind {
            type Target = __lp::api::Answer #kind;

            fn deref(&self) -> &Self::Target {
                &self.__answer
            }
        }

        impl #kind ::core::fmt::Display for #solution #kind {
            fn fmt(&self, __out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.__answer, __out)
            }
        }

        impl #kind ::core::fmt::Debug for #solution #kind {
            fn fmt(&self, __out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&self.__answer, __out)
            }
        }

        impl ::core::fmt::Debug for #data {
            fn fmt(&self, __out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __lp::debug_data(self, __out)
            }
        }
    }
}
