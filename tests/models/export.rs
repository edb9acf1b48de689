//! A model goes to other solvers under its own names.
#![cfg(feature = "files")]

use std::path::Path;

use lp_dsl::solver::format::read_path;
use lp_dsl::{Table, model};

use crate::support::{assert_near, column_names, row_names};

model! {
    Bakery {
        set Goods;
        param profit[Goods];
        var bake[Goods] >= 0, <= 40;
        maximize income: sum(profit[g] * bake[g] for g in Goods) - 25;
        constraint oven: sum(bake[g] for g in Goods) <= 100;
        constraint least[g in Goods]: bake[g] >= 5;
    }
}

#[test]
fn a_model_exports_with_legal_and_unique_names() {
    let goods = ["rye bread", "rye_bread", "éclair"].into();
    let model = Bakery::new(BakeryData { goods, profit: Table::in_order([1.0, 2.0, 3.0]) }).unwrap();
    for (file, columns, row) in [
        ("bakery.mps", ["bake[rye_bread]~2", "bake[rye_bread]", "bake[éclair]"], "least[éclair]"),
        ("bakery.lp.gz", ["bake(rye_bread)", "bake(rye_bread)~2", "bake({e9}clair)"], "least({e9}clair)"),
    ] {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(file);
        model.problem().write(&path).unwrap();
        let copy = read_path(&path).unwrap().problem;
        assert_eq!(column_names(&copy), columns);
        assert_eq!([&row_names(&copy)[0], &row_names(&copy)[3]], ["oven", row]);
        assert_near(copy.solve().unwrap().objective(), 20.0 + 80.0 + 120.0 - 25.0);
    }
    let error = model.problem().write("bakery.txt").unwrap_err();
    assert!(error.to_string().starts_with("bakery.txt: the name shows no format"), "{error}");
}
