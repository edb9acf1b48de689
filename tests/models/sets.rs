//! Sets of every kind, order functions, and parameters of every kind.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use lp_dsl::{Table, model};

use crate::support::{assert_error, assert_near, column_names, row, row_names};

#[test]
fn set_algebra_keeps_the_order_of_its_operands() {
    model! {
        Algebra {
            set All = {"a", "b", "c", "d", "e"};
            set Left in All = {"d", "a", "b"};
            set Right in All = {"b", "e", "d"};
            set Either = Left | Right;
            set Both = Left & Right;
            set Rest = All - Left - Right;
            var either[Either];
            var both[Both];
            var rest[Rest];
            var inline[All & Right];
            minimize none: 0 * (sum(either[i] for i in Left) + sum(both[i] for i in Both)
                + sum(rest[i] for i in Rest) + sum(inline[i] for i in All & Right));
        }
    }
    let names = column_names(Algebra::new().problem()).join(" ");
    assert_eq!(names, "either[d] either[a] either[b] either[e] both[d] both[b] rest[c] inline[b] inline[d] inline[e]");
}

#[test]
fn a_union_of_unrelated_sets_takes_their_members() {
    model! {
        Network {
            set Plants;
            set Depots;
            set Nodes = Plants | Depots;
            set Arcs in (Nodes, Nodes);
            param supply[Plants];
            var flow[Arcs] >= 0;
            var store[Nodes] >= 0;
            constraint send[p in Plants]: sum(flow[p, j] for (p, j) in Arcs) + store[p] == supply[p];
            constraint any[n in Nodes]: store[n] <= if n in Plants { supply[n] } else { 7 };
            constraint direct: sum(flow[p, d] for p in Plants, d in Depots if (p, d) in Arcs) >= 1;
        }
    }
    let model = Network::new(NetworkData {
        plants: ["p", "both"].into(),
        depots: ["both", "d"].into(),
        arcs: [("p", "both"), ("d", "p"), ("both", "d")].into(),
        supply: Table::in_order([3, 4]),
    })
    .unwrap();
    let problem = model.problem();
    assert_eq!(row(problem, "send[both]"), "flow[both,d] + store[both] == 4");
    assert_eq!(row(problem, "any[p]"), "store[p] <= 3");
    assert_eq!(row(problem, "any[d]"), "store[d] <= 7");
    assert_eq!(row(problem, "direct"), "flow[p,both] + flow[both,d] >= 1");
}

#[test]
fn order_functions_follow_the_set_of_their_index() {
    model! {
        Order {
            set Months = {"jan", "feb", "mar", "apr"};
            set Odd in Months = {"mar", "jan"};
            var x[Months];
            constraint back[m in Months if m != first(Months)]: x[m] >= x[prev(m)] + position(m);
            constraint on[m in Months if m != last(Months)]: x[next(m)] <= len(Months);
            constraint round[m in Months]: x[prev_cyclic(m)] == 2 * x[next_cyclic(m)];
            constraint odd[m in Odd]: x[next_cyclic(m)] <= position(m);
            constraint upto[m in Months]: sum(x[k] for k in Months if k <= m) <= 1;
        }
    }
    let model = Order::new();
    let problem = model.problem();
    assert_eq!(row(problem, "back[mar]"), "- x[feb] + x[mar] >= 2");
    assert_eq!(row(problem, "on[mar]"), "x[apr] <= 4");
    assert_eq!(row(problem, "round[jan]"), "- 2 x[feb] + x[apr] == 0");
    assert_eq!(row(problem, "odd[jan]"), "x[mar] <= 1");
    assert_eq!(row(problem, "upto[feb]"), "x[jan] + x[feb] <= 1");
}

#[test]
fn whole_numbers_are_indices_and_numbers() {
    model! {
        Hours {
            set Stock = 0..=horizon;
            set Periods = 1..=horizon;
            set Years: u16;
            param horizon: usize >= 1;
            param lead: u8;
            var level[Stock];
            var build[Years];
            constraint step[t in Periods]: level[t] - level[t - 1] == t / 2;
            constraint half[t in Periods]: level[t / 2] + level[(t - 2) % horizon] >= 0;
            constraint late[t in Periods if t > lead]: level[t - lead] <= level[horizon];
            constraint window[t in 2..=horizon]: sum(s * level[s] for s in t - 1..=t) >= 1 / 2;
            constraint grow[y in Years if y - 5 in Years]: build[y] >= build[y - 5];
        }
    }
    let model = Hours::new(HoursData { horizon: 4, lead: 3, years: [2030, 2020, 2025].into() }).unwrap();
    let problem = model.problem();
    assert_eq!(row(problem, "step[1]"), "- level[0] + level[1] == 0.5");
    assert_eq!(row(problem, "half[1]"), "level[0] + level[3] >= 0");
    assert_eq!(row(problem, "late[4]"), "level[1] - level[4] <= 0");
    assert_eq!(row(problem, "window[3]"), "2 level[2] + 3 level[3] >= 0.5");
    assert_eq!(row_names(problem)[12..], ["grow[2030]", "grow[2025]"]);
    let plan = model.solve().unwrap();
    assert_eq!(plan.build.iter().map(|(year, _)| year).collect::<Vec<u16>>(), [2030, 2020, 2025]);
    assert_eq!(plan.level.get(5_usize), None);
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

#[test]
fn a_set_holds_any_type_and_parameters_call_rust() {
    const BONUS: u8 = 3;
    fn wage(shift: Shift, town: &str, seniority: usize) -> f64 {
        (if shift == Shift::Night { 20.0 } else { 10.0 }) + town.len() as f64 + seniority as f64
    }
    fn is_open(town: &str) -> bool {
        town != "Ulm"
    }
    model! {
        Staff {
            set Shifts: Shift = {Shift::Day, Shift::Night};
            set Towns;
            param seniority: usize;
            param area[Towns];
            param need[Shifts] = {Shift::Night: 1, Shift::Day: 2 * BONUS};
            param pay[s in Shifts, t in Towns] = wage(s, t, seniority + 1) + area[t].sqrt() + f64::powi(2.0, 2);
            var staff[s in Shifts, t in Towns if is_open(t)] >= need[s];
            minimize cost: sum(pay[s, t] * staff[s, t] for s in Shifts, t in Towns if is_open(t));
            constraint nights: staff[Shift::Night, "Bonn"] >= 2;
        }
    }
    let data = StaffData { towns: ["Ulm", "Bonn"].into(), seniority: 1, area: Table::in_order([4, 9]) };
    let plan = Staff::new(data).unwrap().solve().unwrap();
    assert_near(plan.cost, 6.0 * 23.0 + 2.0 * 33.0);
    assert_near(plan.staff[(Shift::Night, "Bonn")], 2.0);
    assert_eq!(plan.staff.get((Shift::Day, "Ulm")), None);
}

#[test]
fn parameters_hold_members_flags_and_defaults() {
    model! {
        Kinds {
            set Sites;
            set Workers: u32;
            param hub in Sites;
            param spare in Sites default last(Sites);
            param home[Workers] in Sites;
            param active[Workers]: bool default true;
            param rate default 2;
            param hours[Workers, Sites] >= 0, default 8 * rate;
            let load[s in Sites] = sum(hours[w, s] for w in Workers if home[w] == s && active[w]);
            var x[Sites];
            constraint each[w in Workers]: x[home[w]] + 2 * x[hub] + 4 * x[spare] <= load[home[w]];
        }
    }
    let mut data = KindsData {
        sites: vec!["a".to_owned(), "b".to_owned(), "c".to_owned()].into(),
        workers: (1..4).collect(),
        hub: "b".into(),
        spare: None,
        home: HashMap::from([(1, "a"), (2, "a"), (3, "c")]).into(),
        active: BTreeMap::from([(3, false)]).into(),
        rate: None,
        hours: [((2, "a"), 1.5)].into(),
    };
    let model = Kinds::new(data.clone()).unwrap();
    assert_eq!(row(model.problem(), "each[1]"), "x[a] + 2 x[b] + 4 x[c] <= 17.5");
    assert_eq!(row(model.problem(), "each[3]"), "2 x[b] + 5 x[c] <= 0");
    assert_near(model.solve().unwrap().load["a"], 17.5);

    (data.rate, data.spare) = (Some(1.0), Some("a".into()));
    assert_eq!(row(Kinds::new(data.clone()).unwrap().problem(), "each[1]"), "5 x[a] + 2 x[b] <= 9.5");
    data.home.set(2, "d");
    assert_error(Kinds::new(data), &["parameter `home`", "\"d\" is not a member of `Sites`"]);
}

#[test]
fn rows_add_repeated_variables_and_may_be_empty() {
    model! {
        Rows {
            set Things;
            param floor;
            var x >= 0;
            var y[Things] >= 0;
            constraint twice: x + 2 * (x - 1) <= 10 - x;
            constraint cancels: x - x <= 1;
            constraint empty: sum(y[i] for i in Things) >= floor;
            constraint range: 8 >= x / 2 + 1 >= 2;
        }
    }
    let model = Rows::new(RowsData { things: lp_dsl::Set::new(), floor: 0.0 }).unwrap();
    assert_eq!(row(model.problem(), "twice"), "4 x <= 12");
    assert_eq!(row(model.problem(), "range"), "1 <= 0.5 x <= 7");
    assert_eq!(model.problem().num_nonzeros(), 2);
    let plan = model.solve().unwrap();
    assert!((2.0..=3.0).contains(&plan.x) && plan.objective() == 0.0);
    let impossible = Rows::new(RowsData { things: lp_dsl::Set::new(), floor: 1.0 }).unwrap();
    assert_error(impossible.solve(), &["infeasible", "empty"]);
}

#[test]
fn duals_follow_the_right_hand_side_as_written() {
    model! {
        Sides {
            param cap;
            var x >= 0;
            var y >= 0, <= 1;
            maximize gain: 3 * x + 5 * y + 7;
            constraint left: x + y <= cap;
            constraint right: 2 >= x - 4 * y;
        }
        Mirrored {
            var x;
            minimize cost: 3 * x;
            constraint floor: 2 <= x;
        }
    }
    let plan = Sides::new(SidesData { cap: 4.0 }).unwrap().solve().unwrap();
    assert_near(plan.gain, 21.0);
    assert_near(plan.left.dual(), 3.0);
    assert_near(plan.right.slack(), 3.0);
    assert_near(plan.columns().last().unwrap().reduced_cost(), 2.0);
    // `2 <= x + 1` lets `x` fall by one.
    assert_near(Mirrored::new().solve().unwrap().floor.dual(), -3.0);
}
