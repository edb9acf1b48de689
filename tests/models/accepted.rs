//! Correct models in many styles. Each must compile without an error or a warning, and give its known answer.

#![deny(warnings, clippy::pedantic)]
#![forbid(unsafe_code)]

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;

use lp_dsl::{Error, Table, model};

use crate::support::{assert_near, row, row_names};

#[test]
fn every_form_of_guard_admits_a_lag_over_a_range() -> Result<(), Error> {
    model! {
        Lags {
            var x[Periods] >= 0;
            var level[0..=horizon] >= 0;
            minimize total: sum(x[t] for t in Periods) + level[horizon];
            constraint greater[t in Periods if t > 1]: x[t] >= x[t - 1] + 1;
            constraint flipped[t in Periods if 2 <= t]: x[t] >= x[t - 1];
            constraint unequal[t in Periods if t != first(Periods)]: x[t] >= x[prev(t)];
            constraint member[t in Periods if t - 2 in Periods]: x[t] >= x[t - 2];
            constraint negated[t in Periods if !(t == 1 || t == horizon)]: x[t + 1] >= x[t - 1];
            constraint ahead[t in Periods if t + 1 <= len(Periods)]: x[t + 1] >= x[t];
            constraint written[t in 1..horizon]: x[t + 1] >= x[t];
            constraint declared[t in Later]: x[t] >= x[t - 1];
            constraint removed[t in Periods - {1}]: x[t] >= x[t - 1];
            constraint even[t in Periods if t % 2 == 0]: x[t] >= x[t - 1];
            constraint delayed[t in Periods if t > lead]: x[t] >= x[t - lead];
            constraint chained[t in Periods]: x[t] >= if t == 1 { 0 } else if t == 2 { x[t - 1] } else { x[t - 2] };
            constraint window[t in Periods]: sum(x[s] for s in max(1, t - 2)..=t) <= 100;
            constraint back[t in Periods]: sum(x[t - k] for k in 0..3 if k < t) <= 100;
            constraint wrapped[t in Periods]: x[t % horizon + 1] + x[t] <= 100;
            constraint running[t in Periods]: level[t] == level[t - 1] + x[t];
            set Later = 2..=horizon;
            set Periods = 1..=horizon;
            param horizon: usize;
            param lead: u8 default 2;
        }
    }
    assert_near(Lags::new(LagsData { horizon: 4, lead: None })?.solve()?.objective(), 12.0);
    Ok(())
}

#[test]
fn every_form_of_guard_admits_a_step_over_labels() -> Result<(), Error> {
    model! {
        Steps {
            set Months;
            var staff[Months] >= 1;
            minimize total: sum(staff[m] for m in Months);
            constraint grow[m in Months if m != first(Months)]: staff[m] >= staff[prev(m)] + 1;
            constraint placed[m in Months if position(m) >= 2]: staff[m] >= staff[prev(prev(m))];
            constraint ordered[m in Months if m < last(Months)]: staff[next(m)] >= staff[m];
            constraint tested[m in Months if next(m) in Months]: staff[next(m)] >= staff[m];
            constraint branch[m in Months]: staff[m] >= if first(Months) == m { 0 } else { staff[prev(m)] };
            constraint round[m in Months]: staff[m] - staff[prev_cyclic(m)] <= 5;
            constraint so_far[m in Months]: sum(staff[k] for k in Months if k <= m) <= 50;
            constraint inner[m in Months - {first(Months), last(Months)}]: staff[m] <= 9;
        }
    }
    let model = Steps::new(StepsData { months: vec!["May", "June", "July"].into() })?;
    assert_eq!(row(model.problem(), "inner[June]"), "staff[June] <= 9");
    assert_near(model.solve()?.objective(), 6.0);
    Ok(())
}

#[test]
fn members_named_by_parameters_make_a_set() -> Result<(), Error> {
    model! {
        Path {
            set Nodes;
            set Arcs in (Nodes, Nodes);
            param source in Nodes;
            param sink in Nodes;
            param length[Arcs] > 0;
            set Ends = {source, sink};
            var take[Arcs] >= 0;
            let out[n in Nodes] = sum(take[n, j] for (n, j) in Arcs) - sum(take[i, n] for i in Nodes if (i, n) in Arcs);
            minimize total: sum(length[i, j] * take[i, j] for (i, j) in Arcs);
            constraint through[n in Nodes - {source, sink}]: out[n] == 0;
            constraint ends[n in Ends]: out[n] == if n in {source} { 1 } else { -1 };
            constraint leave: sum(take[source, j] for (source, j) in Arcs) <= 1;
        }
    }
    let length = BTreeMap::from([(("s", "a"), 1.0), (("a", "t"), 2.0), (("s", "t"), 4.0)]);
    let model = Path::new(PathData {
        nodes: BTreeSet::from(["s", "a", "t"]).into(),
        arcs: length.keys().copied().collect(),
        source: "s".into(),
        sink: "t".into(),
        length: length.into(),
    })?;
    assert_eq!(row_names(model.problem()), ["through[a]", "ends[s]", "ends[t]", "leave"]);
    assert_near(model.solve()?.objective(), 3.0);
    Ok(())
}

#[test]
fn subsets_and_unions_index_their_supersets() -> Result<(), Error> {
    model! {
        Depots {
            set Plants;
            set Shops;
            set Places = Plants | Shops;
            set Large in Shops;
            set Small = Shops - Large;
            set Links = {(p, s) for p in Plants, s in Shops if toll[p] + toll[s] < 9};
            param toll[Places] default 1;
            param extra[Large];
            var send[Links] >= 0;
            var held[Places] >= 0;
            minimize total: sum(toll[s] * send[p, s] for (p, s) in Links) + sum(held[n] for n in Places);
            constraint need[s in Shops]: sum(send[p, s] for (p, s) in Links) >= 1 + if s in Large { extra[s] } else { 0 };
            constraint small[s in Small]: held[s] >= 1;
            constraint both[s in Shops & Large]: held[s] >= extra[s];
            constraint guarded[n in Places if n in Plants]: held[n] >= sum(send[n, s] for (n, s) in Links);
        }
    }
    let data = DepotsData {
        plants: ["p"].into(),
        shops: ["a", "b"].into(),
        large: ["b"].into(),
        toll: HashMap::from([("a".to_owned(), 2.0)]).into(),
        extra: vec![("b", 3.0)].into(),
    };
    assert_near(Depots::new(data)?.solve()?.objective(), 6.0 + 1.0 + 3.0 + 5.0);
    Ok(())
}

#[test]
fn units_follow_a_blend() -> Result<(), Error> {
    model! {
        Blend {
            set Ores = {"rich", "poor"};
            #[unit(usd / tonne)] param price[Ores] = {"rich": 30, "poor": 10};
            #[unit(kg / tonne)] param metal[Ores] = [400, 100];
            #[unit(kg / tonne)] param kilos = 1_000;
            #[unit(1)] param grade = 0.2;
            #[unit(tonne / day)] param pace = 5;
            #[unit(day)] param days = 2;
            param batch = pace * days;
            #[unit(tonne)] var buy[Ores] >= 0, <= 2 * batch;
            let mass = sum(buy[o] for o in Ores);
            #[unit(usd)] minimize bill: sum(price[o] * buy[o] for o in Ores) + 5;
            constraint size: batch <= mass <= batch + 1;
            constraint rich: sum(metal[o] * buy[o] for o in Ores) / kilos >= grade * mass;
            constraint mean: mass / len(Ores) <= max(batch, 3);
        }
    }
    assert_near(Blend::new().solve()?.objective(), 500.0 / 3.0 + 5.0);
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shift {
    Day,
    Night,
}

impl fmt::Display for Shift {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Day { "day" } else { "night" })
    }
}

const BASE_WAGE: f64 = 10.0;

fn premium(shift: Shift, store: u32) -> f64 {
    if shift == Shift::Night { f64::from(store) } else { 0.0 }
}

#[test]
fn sets_hold_rust_types_and_parameters_call_rust() -> Result<(), Error> {
    model! {
        Roster {
            set Shifts: Shift = {Shift::Day, Shift::Night};
            set Stores: u32;
            set Grades: char = {'a', 'b'};
            param open[Stores]: bool;
            param wage[s in Shifts, k in Stores] = BASE_WAGE + premium(s, k);
            var crew[Shifts, k in Stores if open[k], Grades] >= 0;
            minimize total: sum(wage[s, k] * crew[s, k, g] for s in Shifts, k in Stores, g in Grades if open[k]);
            constraint cover[s in Shifts, k in Stores if open[k]]: crew[s, k, 'a'] >= if s == Shift::Day { 2 } else { 1 };
        }
    }
    let plan = Roster::new(RosterData { stores: (7..9).collect(), open: [(7, true), (8, false)].into() })?.solve()?;
    assert_near(plan.objective(), 37.0);
    assert_near(plan.crew[(Shift::Night, 7, 'a')], 1.0);
    Ok(())
}

#[test]
fn matrices_are_written_with_capitals_and_bare_ranges() -> Result<(), Error> {
    model! {
        Standard {
            param m: usize;
            param n: usize;
            param A[1..=m, 1..=n];
            param b[1..=m];
            param c[1..=n];
            var x[1..=n] >= 0;
            maximize z: sum(c[j] * x[j] for j in 1..=n);
            constraint Rows[i in 1..=m]: sum(A[i, j] * x[j] for j in 1..=n) <= b[i];
        }
    }
    let (a, b) = (Table::in_order([1, 0, 0, 2, 3, 2]), Table::in_order([4, 12, 18]));
    let data = StandardData { m: 3, n: 2, a, b, c: [(1, 3.0), (2, 5.0)].into() };
    assert_near(Standard::new(data)?.solve()?.z, 36.0);
    Ok(())
}

#[test]
fn one_set_indexes_a_family_twice() {
    model! {
        Assign {
            set N = 0..3;
            param cost[i in N, j in N] = abs(i - j) + (i * j) % 2;
            var x[i in N, j in N if i != j] >= 0;
            minimize total: sum(cost[i, j] * x[i, j] for i in N, j in N if i != j);
            constraint leave[i in N]: sum(x[i, j] for j in N if j != i) == 1;
            constraint enter[j in N]: 1 == sum(x[i, j] for i in N if !(i == j));
            constraint pair[i in N, j in i + 1..3]: x[i, j] + x[j, i] <= 1;
        }
    }
    assert_near(Assign::new().solve().unwrap().objective(), 4.0);
}

#[test]
fn convex_terms_pass_through_lets_and_factors() -> Result<(), Error> {
    model! {
        Fit {
            set Points = 1..=3;
            param y[Points];
            param weight[Points];
            param risk >= 0, <= 1;
            var level;
            let miss[p in Points] = abs(y[p] - level);
            maximize score: -sum(weight[p] * miss[p] for p in Points) - (1 - risk) * max(miss[p] for p in Points) / 2;
            constraint floor: min(level, 10 - level) >= -max(y[p] for p in Points);
        }
    }
    let data =
        FitData { y: Table::in_order([1, 2, 6]), weight: (1..=3).map(|point| (point, 1.0)).collect(), risk: 0.0 };
    assert_near(Fit::new(data)?.solve()?.objective(), -7.0);
    Ok(())
}

#[test]
fn triples_are_sliced_and_projected() -> Result<(), Error> {
    model! {
        Goods {
            set Towns;
            set Kinds;
            set Roads in (Towns, Towns);
            set Loads in (Roads, Kinds);
            set Senders = {i for (i, _, _) in Loads};
            param room[Roads];
            var carry[Loads] >= 0;
            maximize moved: sum(carry[i, j, k] for (i, j, k) in Loads);
            constraint shared[(i, j) in Roads]: sum(carry[i, j, k] for (i, j, k) in Loads) <= room[i, j];
            constraint each[(i, j, k) in Loads if (j, i) in Roads]: carry[i, j, k] <= room[j, i];
            constraint coal[i in Senders]: sum(carry[i, j, "coal"] for (i, j, "coal") in Loads) <= 1;
        }
    }
    let data = GoodsData {
        towns: ["a", "b"].into(),
        kinds: ["coal", "salt"].into(),
        roads: [("a", "b"), ("b", "a")].into(),
        loads: [("a", "b", "coal"), ("a", "b", "salt")].into(),
        room: Table::in_order([9, 2]),
    };
    assert_near(Goods::new(data)?.solve()?.objective(), 3.0);
    Ok(())
}

#[test]
fn keywords_and_built_in_names_serve_as_names() {
    model! {
        Words {
            set Kinds = {"a", "b"};
            param min[Kinds] = [1, 2];
            param max[Kinds] = [3, inf];
            param len = 2;
            var use[k in Kinds] >= min[k], <= max[k];
            var type >= -1;
            minimize sum: sum(use[k] for k in Kinds) + len * type;
        }
    }
    assert_near(Words::new().solve().unwrap().sum, 1.0);
}

#[test]
fn ranges_may_start_where_the_data_says() -> Result<(), Error> {
    model! {
        Years {
            param start: i32;
            param end: i32 > start;
            set Years: i32 = start..=end;
            set Leap = {y for y in Years if y % 4 == 0};
            set Peak in Years = {start + 1};
            param discount[y in Years] = f64::powi(0.5, y - start);
            assert end - start <= 50 && start > 0;
            var save[Years] >= 0;
            minimize total: sum(discount[y] * save[y] for y in Years);
            constraint open: save[start] == 1;
            constraint grow[y in Years if y > start]: save[y] >= 2 * save[y - 1];
            constraint before[y in Leap if y != start]: save[y - 1] <= 100;
            constraint peak[y in Peak]: save[y] >= save[y - 1];
        }
    }
    assert_near(Years::new(YearsData { start: 2023, end: 2025 })?.solve()?.objective(), 3.0);
    Ok(())
}

#[test]
fn listed_labels_and_tuples_need_no_declared_superset() {
    model! {
        Listed {
            set Towns = {"a", "b", "c"};
            set Capitals = {"a"};
            set Roads in (Towns, Towns) = {("a", "b"), ("b", "c"), ("a", "c")};
            set Open = Roads - {("a", "c")};
            var x[Open] <= 2;
            var y[Towns] <= 1;
            maximize total: sum(x[i, j] for (i, j) in Roads if (i, j) in Open) + sum(y[t] for t in Capitals);
        }
    }
    assert_near(Listed::new().solve().unwrap().objective(), 5.0);
}
