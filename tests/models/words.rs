//! The language's newer words give way to a declaration, or a Rust function, of the same name.

use crate::support::row;

#[test]
fn declarations_and_indices_may_have_their_names() -> Result<(), lp_dsl::Error> {
    lp_dsl::model! {
        Own {
            set part = 1..=2;
            set default = {"a"};
            param ceil[part] = [3, 4];
            param any = 2;
            param product[step_by in part] = 10 * step_by;
            param pow = pow(any, 3);
            var all[part] >= 0;
            var then >= len(default);
            assert any > 1;
            assert ceil[1] > 1;
            minimize round: then + sum(product[floor] * all[floor] for floor in part);
            constraint sqrt[exp in part if all(ceil[ln] > any for ln in part)]: all[exp] >= ceil[exp] + pow;
        }
    }
    let plan = Own::new().solve()?;
    assert_eq!((plan.round, plan.all[2], plan.then, plan.sqrt.dual(1)), (351.0, 12.0, 1.0, 10.0));
    Ok(())
}

mod of_the_module {
    mod helpers {
        pub fn sqrt(number: f64) -> f64 {
            -number
        }
    }

    use helpers::*;

    /// Rounds up to a multiple of ten.
    fn ceil(number: f64) -> f64 {
        (number / 10.0).ceil() * 10.0
    }

    fn all(count: usize) -> bool {
        count > 1
    }

    fn round(label: &str, digits: i32) -> usize {
        label.len() + digits as usize
    }

    lp_dsl::model! {
        pub Own {
            set Names = {"abc"};
            #[unit(kg)] param load = 1.5;
            // The standard `ceil` would fail the check and the unit.
            #[unit(crate_)] param crates >= 10 = ceil(load);
            var x;
            constraint c[n in Names if all(2)]: sqrt(-4) * x <= crates + floor(0.5) + round(n, 2);
        }

        pub Literal {
            var x;
            constraint c: x <= ceil(1.5);
        }
    }
}

#[test]
fn a_function_of_the_module_hides_the_standard_one() {
    assert_eq!(row(of_the_module::Own::new().problem(), "c[abc]"), "4 x <= 15");
    assert_eq!(row(of_the_module::Literal::new().problem(), "c"), "x <= 10");
}

#[test]
fn so_does_a_local_or_generic_one_but_not_a_variable() {
    fn exp(number: impl Into<f64>) -> f64 {
        number.into() + 100.0
    }

    let ln = 7.0;
    lp_dsl::model! {
        Local {
            var x;
            constraint c: x <= exp(0.5) + ln(1);
        }
    }
    assert_eq!(row(Local::new().problem(), "c"), format!("x <= {}", 93.5 + ln));
}

#[test]
#[allow(non_upper_case_globals)]
fn so_does_a_constant_and_a_function_beside_a_module_of_its_name() {
    mod round {
        pub fn round<T: Into<f64>>(number: T) -> f64 {
            number.into() + 100.0
        }

        pub fn up(number: f64) -> f64 {
            number.ceil()
        }
    }
    use round::round;
    const exp: fn(f64) -> f64 = |number| 2.0 * number;
    static ln: fn(u8) -> u8 = |number| 10 * number;

    lp_dsl::model! {
        Own {
            var x;
            constraint c: x <= round(0.5) + round::up(0.5) + exp(1.5) + ln(2);
        }
    }
    assert_eq!(row(Own::new().problem(), "c"), "x <= 124.5");
}
