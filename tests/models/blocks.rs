//! Models with `#[blocks]` give the same named results whole and in blocks.

use lp_dsl::{Method, Options, Set, Table, model};
use lp_models::farmer::{self, Farmer};
use lp_models::two_products::{self, TwoProducts};

use crate::support::{assert_error, assert_near};

fn by(method: Method) -> Options {
    Options::new().method(method)
}

#[test]
fn the_farmer_by_benders() {
    let mut model = Farmer::new(farmer::sample()).unwrap();
    let (plan, whole) = (model.solve_with(&by(Method::Benders)).unwrap(), model.solve().unwrap());
    assert_near(plan.profit, 108_390.0);
    plan.plant.values().iter().zip([170.0, 80.0, 250.0]).for_each(|(acres, known)| assert_near(*acres, known));
    assert_near(plan.income["bad"], whole.income["bad"]);
    assert_near(plan.area.dual(), whole.area.dual());
    assert!(plan.plant.cost_range("wheat").unwrap().contains(&-150.0));
    model.update(|data| data.probability = Table::in_order([0.25, 0.25, 0.5])).unwrap();
    assert_near(model.solve_with(&by(Method::Benders)).unwrap().profit, 94_525.0);
    assert_error(
        model.solve_with(&by(Method::DantzigWolfe)),
        &["balance[good,wheat]", "plant[wheat]", "Dantzig-Wolfe"],
    );
}

#[test]
fn two_products_by_dantzig_wolfe() {
    let mut model = TwoProducts::new(two_products::sample()).unwrap();
    assert_near(model.solve_with(&by(Method::DantzigWolfe)).unwrap().total, 28_040.0);
    assert_error(model.solve_with(&by(Method::Benders)), &["share[", "Benders"]);
    model.update(|data| data.capacity.set(("s2", "d2"), 10)).unwrap();
    assert_error(model.solve_with(&by(Method::DantzigWolfe)), &["infeasible", "share[s2,d2]"]);
}

model! {
    #[blocks(Days)]
    Depots {
        set Sites = {"a", "b", "c"};
        set Days = 1..=4;
        param need[Days] = [3, 9, 14, 6];
        var open[Sites]: binary;
        var serve[Sites, Days] >= 0, <= 6;
        let served[d in Days] = sum(serve[s, e] for s in Sites, e in Days if e == d);
        minimize total: sum((5 + position(s)) * open[s] for s in Sites) + 2 * max(abs(served[d] - need[d]) for d in Days);
        constraint idle[s in Sites, d in Days]: open[s] == 0 => serve[s, d] <= 0;
    }
}

#[test]
fn integers_indicators_and_helpers_in_blocks() {
    let plan = Depots::new().solve_with(&by(Method::Benders)).unwrap();
    assert_near(plan.total, 15.0);
    assert_eq!(plan.open.values(), [1.0, 1.0, 0.0]);
}

#[test]
fn a_model_without_blocks_says_how_to_get_them() {
    let model = lp_models::paint::Paint::new(lp_models::paint::sample()).unwrap();
    assert_error(model.solve_with(&by(Method::Benders)), &["#[blocks("]);
}

#[test]
fn cutting_stock_by_column_generation() {
    use lp_models::cutting_stock::{self, CuttingStock};
    let (bound, plan) =
        cutting_stock::solve(&mut CuttingStock::new(cutting_stock::sample()).unwrap(), &Options::new()).unwrap();
    assert_near(bound, 452.25);
    assert_eq!(plan.rolls, 453.0);
}

#[test]
fn rows_are_generated_until_the_closure_is_content() {
    model! {
        Capped {
            set Caps: u32;
            var x: integer <= 20;
            maximize most: x;
            constraint cap[c in Caps]: 2 * x <= c;
        }
    }
    let mut model = Capped::new(CappedData { caps: Set::new() }).unwrap();
    let plan = model
        .generate_rows(&Options::new(), |plan, data| (plan.x > 2.0).then(|| data.caps.insert(plan.x as u32)).is_some());
    assert_eq!((plan.unwrap().x, model.data().caps.iter().collect()), (2.0, vec![20, 10, 5]));
    assert_error(model.generate_rows(&Options::new(), |_, _| true), &["leaves the model as it was"]);
}
