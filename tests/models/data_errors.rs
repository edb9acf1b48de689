//! Bad data at run time is named by its declaration and its member.

use lp_dsl::{Error, Table, model};

use crate::support::assert_error;

model! {
    Routes {
        set Towns;
        set Ports in Towns;
        set Roads in (Towns, Towns);
        param low[Towns] >= 0;
        param high[t in Towns] >= low[t];
        param toll[Roads] default 0;
        param length[Roads];
        param share;
        assert sum(low[t] for t in Towns) <= 100;
        var load[t in Towns] >= low[t], <= high[t] * share;
        var trips[Roads] >= 0;
        minimize cost: sum((toll[a, b] + 1 / length[a, b]) * trips[a, b] for (a, b) in Roads);
        constraint back[(a, b) in Roads if a in Ports]: length[a, b] * trips[a, b] >= trips[b, a] + load[a];
    }
}

fn with(change: impl FnOnce(&mut RoutesData)) -> Result<Routes, Error> {
    let mut data = RoutesData {
        towns: ["Bremen", "Kassel", "Erfurt"].into(),
        ports: ["Bremen"].into(),
        roads: [("Bremen", "Kassel"), ("Kassel", "Bremen"), ("Kassel", "Erfurt")].into(),
        low: Table::in_order([1, 2, 3]),
        high: [("Erfurt", 5), ("Bremen", 5), ("Kassel", 5)].into(),
        toll: Table::new(),
        length: Table::in_order([3, 3, 1]),
        share: 1.0,
    };
    change(&mut data);
    Routes::new(data)
}

#[test]
fn sets_are_checked() {
    assert!(with(|_| ()).is_ok());
    assert_error(
        with(|data| data.towns = ["Bremen", "Kassel", "Bremen"].into()),
        &["set `Towns`", "\"Bremen\" is listed twice"],
    );
    assert_error(
        with(|data| data.ports.insert("Bermen")),
        &["set `Ports`", "\"Bermen\" is not a member of `Towns`", "did you mean \"Bremen\"?"],
    );
    assert_error(
        with(|data| data.roads = [("Kassel", "Erfurt"); 2].into()),
        &["set `Roads`", "(\"Kassel\", \"Erfurt\") is listed twice"],
    );
}

#[test]
fn tables_are_checked() {
    assert_error(with(|data| data.high.remove("Kassel")), &["parameter `high`", "no value for `high[Kassel]`"]);
    assert_error(with(|data| data.high = [("Kassel", 5), ("Kassel", 6)].into()), &["\"Kassel\" is listed twice"]);
    assert_error(with(|data| data.toll = [(("Kassel", "Erfurt"), 0); 2].into()), &["parameter `toll`", "listed twice"]);
    assert_error(
        with(|data| data.toll.set(("Erfurt", "Kassel"), 1)),
        &["(\"Erfurt\", \"Kassel\") is not a member of `Roads`"],
    );
    assert_error(
        with(|data| data.low = Table::in_order([1, 2])),
        &["2 values in order, but it needs 3", "`Towns` (3)"],
    );
    assert_error(with(|data| data.low.set("Kassel", f64::NAN)), &["`low[Kassel]` is NaN"]);
    assert_error(with(|data| data.share = f64::NAN), &["`share` is NaN"]);
    assert_error(with(|data| data.low.set("Erfurt", -1)), &["`low[Erfurt]` is -1, but must be >= 0"]);
    assert_error(
        with(|data| data.high.set("Erfurt", 2)),
        &["`high >= low[t]` does not hold for t = \"Erfurt\"", "is 2", "is 3"],
    );
}

#[test]
fn what_is_computed_from_data_is_checked() {
    let huge = |data: &mut RoutesData| (data.low, data.high) = (Table::in_order([50; 3]), Table::in_order([60; 3]));
    assert_error(with(huge), &["`assert`", "the left side is 150"]);
    assert_error(with(|data| data.share = 0.5), &["variable `load`", "the lower bound of `load[Erfurt]`, 3, is above"]);
    assert_error(
        with(|data| data.length.set(("Kassel", "Erfurt"), 0)),
        &["objective `cost`", "division by zero", "b = \"Erfurt\""],
    );
    assert_error(
        with(|data| data.length.set(("Bremen", "Kassel"), f64::INFINITY)),
        &["`trips[Bremen,Kassel]` in `back[Bremen,Kassel]` is inf"],
    );
    assert_error(
        with(|data| data.toll.set(("Bremen", "Kassel"), f64::INFINITY)),
        &["`trips[Bremen,Kassel]` in `cost` is inf"],
    );
    assert_error(
        with(|data| data.ports.insert("Kassel")),
        &["constraint `back`", "`trips[b, a]` is outside `Roads`", "b = \"Erfurt\""],
    );
}

#[test]
fn all_faults_come_at_once() {
    let Err(Error::Data(error)) = with(|data| {
        data.low.set("Erfurt", -1);
        data.high.set("Weimar", 1);
        data.length = Table::new();
    }) else {
        panic!("the data is faulty")
    };
    assert_eq!(error.messages().len(), 3, "{error:?}");
}

#[test]
fn an_oversized_model_is_refused_with_its_size() {
    model! {
        Square {
            param n: u64;
            set Side = 1..=n;
            param weight[i in Side, j in Side] = i + j;
            var x[Side, Side];
            minimize total: sum(weight[i, j] * x[i, j] for i in Side, j in Side);
        }
        Dense {
            param n: u64;
            set Side = 1..=n;
            var x[Side];
            constraint all[i in Side]: sum(x[j] for j in Side) <= i;
        }
        Triangle {
            param n: u64;
            set Side = 1..=n;
            var x[Side];
            constraint all[i in Side]: sum(x[j] for j in Side if j <= i) <= i;
        }
        Billion {
            set Steps = 1..=1_000_000_000;
            var x[Steps] >= 0;
            minimize total: sum(x[t] for t in Steps);
        }
    }
    assert!(matches!(Square::new(SquareData { n: 1_000_000 }), Err(Error::TooLarge(_))));
    assert_error(
        Square::new(SquareData { n: 1_000_000 }),
        &["variable `x`", "1,000,000,000,000 columns", "100,000,000"],
    );
    assert_error(Square::new(SquareData { n: 1 << 40 }), &["set `Side`", "1,099,511,627,776 members"]);
    assert_error(Dense::new(DenseData { n: 1_000_000 }), &["constraint `all`", "1,000,000,000,000 terms"]);
    assert_error(Triangle::with_size_limit(TriangleData { n: 100 }, 5049), &["5,050 nonzeros", "5,049"]);
    assert!(Triangle::with_size_limit(TriangleData { n: 100 }, 5050).is_ok());
    assert_error(Billion::new().solve(), &["1,000,000,000 columns"]);
}
