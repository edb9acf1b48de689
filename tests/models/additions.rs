//! Indexed sets, defaults, conditions on whole constraints and methods of labels: their data, results and errors.

use std::collections::{BTreeMap, HashMap};

use lp_dsl::{Set, Table, model};

use crate::support::{assert_error, assert_near, column_names, row, row_names};

model! {
    Staffing {
        set Teams;
        set People;
        set Staff[Teams] in People;
        set Reserve[t in Teams] in People - Staff[t] default {};
        param lead[t in Teams] in Staff[t];
        param hours[t in Teams, p in Staff[t]] >= 0, default 8;
        assert staffed[t in Teams]: all(hours[t, p] < 20 for p in Staff[t]);

        var work[t in Teams, p in Staff[t]] >= 0, <= hours[t, p];
        maximize total: sum(work[t, p] for (t, p) in Staff) + len(Reserve);
        constraint leads[t in Teams]: work[t, lead[t]] <= 1;
    }
}

fn staffing(staff: Set<(String, String)>) -> StaffingData {
    let (teams, people) = (["red", "blue"].into(), ["a", "b", "c"].into());
    StaffingData {
        teams,
        people,
        staff,
        reserve: Set::new(),
        lead: [("red", "c"), ("blue", "b")].into(),
        hours: Table::new(),
    }
}

#[test]
fn an_indexed_set_comes_from_tuples_or_from_lists() -> Result<(), lp_dsl::Error> {
    let lists = [("blue", vec!["b"]), ("red", vec!["c", "a"])];
    let sets = [
        [("red", "c"), ("blue", "b"), ("red", "a")].into(),
        HashMap::from(lists.clone()).into(),
        BTreeMap::from(lists.clone().map(|(team, list)| (team.to_owned(), list))).into(),
        Set::from_lists(lists),
    ];
    for staff in sets {
        let model = Staffing::new(staffing(staff))?;
        assert_eq!(column_names(model.problem()), ["work[red,c]", "work[red,a]", "work[blue,b]"]);
        assert_near(model.solve()?.total, 10.0);
    }
    let wide: Set<(String, i64, String)> = BTreeMap::from([(("red", 1), ["a"])]).into();
    let long: Set<(String, i64, String)> = Set::from_lists([("red", [(1, "a")])]);
    assert!(wide == long && wide.contains(("red", 1, "a")));
    Ok(())
}

#[test]
fn an_indexed_set_is_checked_and_updated() -> Result<(), lp_dsl::Error> {
    let mut model = Staffing::new(staffing([("red", "c"), ("blue", "b")].into()))?;
    assert_error(
        model.update(|data| data.staff.insert(("green", "a"))),
        &["set `Staff`", "\"green\" is not a member of `Teams`"],
    );
    assert_error(model.update(|data| data.lead.set("red", "a")), &["`lead in Staff[t]` does not hold for t = \"red\""]);
    assert_error(model.update(|data| data.reserve.insert(("red", "c"))), &["`Reserve`", "People - Staff[t]", "\"c\""]);
    assert_error(
        model.update(|data| data.hours.set(("red", "b"), 3)),
        &["(\"red\", \"b\") is not a member of `Staff`"],
    );
    assert_error(model.update(|data| data.hours.set(("red", "c"), 30)), &["for `staffed[red]` and p = \"c\""]);
    model.solve()?;
    model.update(|data| data.staff.insert(("blue", "a")))?;
    assert_near(model.solve()?.work[("blue", "a")], 8.0);
    Ok(())
}

#[test]
fn an_index_outside_an_indexed_set_or_a_let_is_an_error_and_no_empty_sum() {
    model! {
        Shifted {
            set Days = 1..=3;
            set Open[d in Days] = {e for e in Days if e < d};
            param shift: i32;
            param late: i32;
            var x[Days];
            let none[d in Days] = sum(x[e] for e in Days if e > 9);
            constraint sets: sum(x[e] for d in Days, e in Open[d + shift]) <= 0;
            constraint lets[d in Days]: x[d] + none[d + late] <= 0;
            constraint tests: sum(x[d] for d in Days if 1 in Open[d - shift]) <= len(Open[1 - shift]);
        }
    }
    assert!(Shifted::new(ShiftedData { shift: 0, late: 0 }).is_ok());
    let outside = ["`Open[d + shift]` is outside `Days` for d = 3", "`Open[d - shift]` is outside `Days` for d = 1"];
    assert_error(Shifted::new(ShiftedData { shift: 1, late: 0 }), &outside);
    assert_error(Shifted::new(ShiftedData { shift: 0, late: 1 }), &["`none[d + late]` is outside `Days` for d = 3"]);
}

#[test]
fn literal_models_have_the_new_forms() -> Result<(), lp_dsl::Error> {
    model! {
        #[check(solvable)]
        Literal {
            set Units = {"wind north", "gas", "wind south"};
            set Years = (2030..2045).step_by(5);
            set Backs[Units] in Units = {"gas": {"wind south", "wind north"}};
            set Same[Units] in Units = {("gas", "gas")};
            param size[u in Units] = if u.starts_with("wind") { ceil(sqrt(u.len())) } else { len(Same[u]) };
            param worth[y in Years] = if y != first(Years) { 2 * worth[prev(y)] } else { round(exp(ln(3))) };
            var build[u in Units, Years] >= 0, <= size[u];
            let fleet[u in Units, y in Years] = build[u, y] + if y - 5 in Years { fleet[u, y - 5] };
            maximize value: sum(worth[y] * build[u, y] for u in Units, y in Years);
            constraint backed[u in Units, y in Years if len(Backs[u]) > 0]: sum(fleet[v, y] for v in Backs[u]) <= fleet[u, y];
        }
    }
    const _: () = assert!(Literal::ROWS == 3 && Literal::COLUMNS == 9 && Literal::NONZEROS == 18);
    let plan = Literal::new().solve()?;
    assert_near(plan.value, 21.0 + 3.0 * 12.0);
    assert_near(plan.fleet[("gas", 2040)], 3.0);
    assert_eq!(Literal::new().problem().column_upper()[0], 4.0);
    for part in [r"\left\lceil \sqrt{", r"\{2030, 2030 + 5, \dots, 2045 - 1\}", r"v \in \mathit{Backs}_{u}"] {
        assert!(Literal::LATEX.contains(part), "{part} is not in {}", Literal::LATEX);
    }
    Ok(())
}

#[test]
fn a_set_that_is_left_out_is_its_default() -> Result<(), lp_dsl::Error> {
    model! {
        Fleet {
            set Modes default {"road", "rail"};
            set Open in Modes default Modes;
            set Cuts: usize default {};
            var send[Open] <= 1;
            constraint cut[k in Cuts]: sum(send[m] for m in Open) <= k;
        }
    }
    let mut model = Fleet::new(FleetData { modes: Set::default(), open: Set::default(), cuts: Set::default() })?;
    assert_eq!(column_names(model.problem()), ["send[road]", "send[rail]"]);
    model.update(|data| data.modes.insert("sea"))?;
    assert_eq!(column_names(model.problem()), ["send[road]", "send[rail]", "send[sea]"]);
    model.update(|data| (data.open, data.cuts) = (Set::new(), [4_usize].into()))?;
    assert_eq!((model.problem().num_columns(), row_names(model.problem())), (0, vec!["cut[4]".to_owned()]));
    Ok(())
}

#[test]
fn a_default_may_be_a_formula_that_is_used_only_where_needed() -> Result<(), lp_dsl::Error> {
    model! {
        Prices {
            set Weeks = 1..=4;
            param load[Weeks] = [0, 2, 4, 8];
            param share[t in Weeks] <= 1, default 1 / load[t];
            param price[t in Weeks] > 0, default if t > 1 { price[t - 1] };
            var x[Weeks];
            constraint c: sum(share[t] * price[t] * x[t] for t in Weeks) <= 0;
        }
    }
    let mut model = Prices::new(PricesData { share: [(1, 1)].into(), price: [(1, 8), (3, 16)].into() })?;
    assert_eq!(row(model.problem(), "c"), "8 x[1] + 4 x[2] + 4 x[3] + 2 x[4] <= 0");
    assert_error(model.update(|data| data.share = Table::new()), &["`load[t]` is 0 for t = 1"]);
    assert_error(model.update(|data| data.price = [(2, 1)].into()), &["`price[1]` is 0, but must be > 0"]);
    Ok(())
}

#[test]
fn a_constraint_with_a_condition_is_there_or_not() -> Result<(), lp_dsl::Error> {
    model! {
        Switch {
            param strict: bool;
            var x >= 0, <= 9;
            var y[1..=2] <= 5;
            maximize total: x + y[1] + y[2];
            constraint cap if strict: abs(x - 1) <= 3;
            constraint each[k in 1..=2] if !strict: y[k] <= k;
        }
    }
    let mut model = Switch::new(SwitchData { strict: false })?;
    let plan = model.solve()?;
    assert!(plan.total == 12.0 && plan.cap.is_none() && plan.each.len() == 2 && !plan.to_string().contains("cap"));
    model.update(|data| data.strict = true)?;
    let plan = model.solve()?;
    assert!(plan.total == 14.0 && plan.each.is_empty());
    assert_eq!(plan.cap.map(|row| (row.name(), row.dual())), Some(("cap".to_owned(), 1.0)));
    Ok(())
}

#[test]
fn labels_have_the_methods_of_their_type() {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    struct Size(u8);

    impl Size {
        fn litres(self, each: f64) -> f64 {
            f64::from(self.0) * each
        }
    }

    impl std::fmt::Display for Size {
        fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(out, "size {}", self.0)
        }
    }

    model! {
        Labels {
            set Units;
            set Sizes: Size;
            var x[Units];
            constraint c[s in Sizes]:
                sum(s.litres(0.5) * x[u] for u in Units if u.to_lowercase().contains("wind") || any(v != u && v.ends_with(u) for v in Units)) <= 0;
        }
    }
    let model = Labels::new(LabelsData { units: ["Wind 1", "gas", "biogas"].into(), sizes: [Size(6)].into() }).unwrap();
    assert_eq!(row(model.problem(), "c[size 6]"), "3 x[Wind 1] + 3 x[gas] <= 0");
}

#[test]
fn functions_and_steps_refuse_what_has_no_value() {
    model! {
        Undefined {
            param a;
            param step;
            set Marks = (0..9).step_by(step);
            var x[Marks];
            constraint c[m in Marks if sqrt(a) > 1]: x[next_cyclic(m, a)] <= 0;
        }
    }
    assert_error(Undefined::new(UndefinedData { a: -1.0, step: 1.0 }), &["`sqrt(a)` has no value"]);
    assert_error(Undefined::new(UndefinedData { a: 2.5, step: 1.0 }), &["`a` is a number of steps, and is not whole"]);
    assert_error(Undefined::new(UndefinedData { a: 2.0, step: 0.0 }), &["the step of the range is 0"]);
}

#[test]
fn a_let_that_is_written_in_place_is_still_checked_and_reported() -> Result<(), lp_dsl::Error> {
    model! {
        Weighted {
            set Items = 1..=2;
            param weight[Items];
            var x[i in Items] >= i, <= 5;
            let load[i in Items] = weight[i] * x[i] + 1;
            minimize total: x[1] + x[2];
            constraint c: load[1] >= 7;
        }
    }
    let mut model = Weighted::new(WeightedData { weight: Table::in_order([2, 10]) })?;
    assert_eq!(model.solve()?.load.values(), [7.0, 21.0]);
    assert_error(
        model.update(|data| data.weight.set(2, f64::INFINITY)),
        &["the coefficient of `x[2]` in `load[2]` is inf"],
    );
    Ok(())
}

#[test]
fn terms_that_cancel_in_a_let_still_do_under_a_factor() -> Result<(), lp_dsl::Error> {
    model! {
        Cancelling {
            set Items = 1..=2;
            param weight[Items] = [1, 5];
            var x[Items] >= 0, <= 1;
            var y;
            let summed = sum(weight[k] * (x[k] + y) for k in Items) - 6 * y;
            let listed = weight[1] * y + weight[2] * y - 6 * y;
            minimize total: 0.7 * summed + 0.7 * listed;
        }
    }
    assert_eq!(Cancelling::new().solve()?.total, 0.0);
    Ok(())
}

#[test]
fn a_condition_chooses_between_sets() -> Result<(), lp_dsl::Error> {
    model! {
        Chosen {
            set Tasks = {"a", "b", "c"};
            set Some in Tasks = {"c", "a"};
            param strict: bool;
            set Used = if strict { Some } else { Tasks };
            set Others[t in Tasks] = if t in Some { Used - {t} } else { {} };
            var x[Tasks];
            constraint all_used: sum(position(t) * x[t] for t in Used) >= 0;
            constraint c[t in Tasks]: x[t] >= sum(x[u] for u in if t == "b" { Some } else { Others[t] });
        }
    }
    let rows = |strict| {
        let model = Chosen::new(ChosenData { strict }).unwrap();
        ["all_used", "c[a]", "c[b]"].map(|name| crate::support::row(model.problem(), name))
    };
    assert_eq!(rows(true), ["x[a] >= 0", "x[a] - x[c] >= 0", "- x[a] + x[b] - x[c] >= 0"]);
    assert_eq!(rows(false), ["x[b] + 2 x[c] >= 0", "x[a] - x[b] - x[c] >= 0", "- x[a] + x[b] - x[c] >= 0"]);
    Ok(())
}

#[test]
fn a_member_outside_the_set_at_its_index_is_named() {
    lp_dsl::model! {
        #[allow(unused)]
        Cover {
            set Shops = {"north"};
            set People = {"p", "q"};
            set Staff[Shops] in People = {"north": {"p"}};
            set Deputies[s in Shops] in Staff[s];
        }
    }
    let outcome = Cover::new(CoverData { deputies: [("north", "q")].into() });
    assert_error(outcome, &["`member in Staff[s]` does not hold for s = \"north\" and member = \"q\""]);
}
