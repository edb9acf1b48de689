//! The modeller's names collide with nothing, and generated code is clean under strict lints.
#![deny(warnings, missing_docs, clippy::pedantic)]
#![forbid(unsafe_code)]

use crate::support::assert_near;

#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
mod hostile {
    pub struct Result;
    pub struct Option;
    pub struct Some;
    pub struct None;
    pub struct Ok;
    pub struct Err;
    pub struct Vec;
    pub struct String;
    pub struct Clone;
    pub struct Default;
    pub struct f64;
    pub struct usize;
    pub struct u32;
    pub struct str;
    pub const data: () = ();
    pub const store: () = ();
    pub const model: () = ();
    mod core {}
    mod std {}

    lp_dsl::model! {
        pub Table {
            set Type;
            set Set = 1..=2;
            param r#match[Type] default 1;
            param self = 1;
            param default = 2;
            param out[i in Set] = i;
            var objective[Type] >= 0;
            var solve >= self;
            var sum[Set] >= default;
            let status = solve + sum(out[i] * sum[i] for i in Set);
            minimize r#fn: status + sum(r#match[store] * objective[store] for store in Type);
            constraint rows[data in Type]: objective[data] >= 1;
            constraint Self: solve <= 9;
        }
    }
}

#[test]
fn names_of_rust_and_of_the_library_are_free() {
    let data = hostile::TableData { r#type: ["a", "b"].into(), r#match: [("b", 3)].into() };
    let plan = hostile::Table::new(data).unwrap().solve().unwrap();
    assert_near(plan.objective(), 11.0);
    assert_near(plan.r#fn, 11.0);
    assert_near(plan.objective["a"] + plan.solve + plan.status + plan.rows.dual("b"), 12.0);
    assert_near(plan.Self_.slack(), 8.0);
    assert_eq!(plan.status(), lp_dsl::Status::Optimal);
}

/// A public model, which must be documented throughout.
pub mod public {
    lp_dsl::model! {
        /// A model.
        pub First {
            /// Some things.
            set HTTPServers;
            param unitCost[HTTPServers];
            var x[HTTPServers] >= 1;
            minimize cost: sum(unitCost[i] * x[i] for i in HTTPServers);
        }
    }
    lp_dsl::model! {
        pub Second {
            var x >= 2;
            minimize cost: x;
        }
    }
}

#[test]
fn models_share_a_module_and_cross_threads() {
    fn shareable<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    let data = public::FirstData { http_servers: ["a"].into(), unit_cost: [("a", 5)].into() };
    let first = shareable(shareable(public::First::new(data).unwrap()).solve().unwrap());
    assert_near(first.cost + public::Second::default().solve().unwrap().cost, 7.0);
}

#[test]
fn a_model_can_come_from_another_macro() {
    macro_rules! bounded {
        ($visibility:vis $name:ident, $variable:ident, $limit:expr, $label:ty) => {
            lp_dsl::model! {
                $visibility $name {
                    set Things: $label = {4, 7};
                    var $variable[Things] <= 2 * $limit;
                    maximize total: sum($variable[i] for i in Things);
                }
            }
        };
    }
    bounded!(Made, amount, 1 + 2, u8);
    assert_near(Made::new().solve().unwrap().amount[7], 6.0);
}
