//! A model of parts is the model written out flat, under qualified names.

use lp_dsl::{Options, Problem, Set, Table, model, part};
use lp_models::parts::{Flow, Stock};

use crate::support::{assert_error, assert_near, column_names, row, row_names};

#[track_caller]
fn assert_same_matrix(parts: &Problem, flat: &Problem) {
    let numbers = |it: &Problem| {
        let limits = [it.costs(), it.column_lower(), it.column_upper(), it.row_lower(), it.row_upper()];
        (
            it.offset(),
            limits.map(<[f64]>::to_vec),
            it.matrix().iter().map(|(value, at)| (at, *value)).collect::<Vec<_>>(),
        )
    };
    assert_eq!(numbers(parts), numbers(flat));
}

#[test]
fn the_energy_system_is_its_flat_model_entry_for_entry() -> Result<(), lp_dsl::Error> {
    model! {
        Flat {
            set Z;
            set L in (Z, Z);
            set F = {"coal", "gas"};
            set H = 0..30;
            param years = 30 / 8760;
            param load[Z, H];
            param breeze[Z, H];
            param sun[Z, H];
            param existing[F] = [300, 100];
            param most[F] = [0, 2000];
            param capital[F] = [200_000, 70_000];
            param running[F] = [60, 110];
            var farms[Z] >= 0, <= 3000;
            var wind[Z, H] >= 0;
            var panels[Z] >= 0;
            var solar[Z, H] >= 0;
            var plants[Z, f in F] >= 0, <= most[f];
            var burn[Z, F, H] >= 0;
            var size[Z] >= 0;
            var charge[Z, H] >= 0;
            var release[Z, H] >= 0;
            var level[Z, H] >= 0;
            var flow[H, L] >= 0;
            var wires[L] >= 0;
            minimize cost: sum(years * 110_000 * farms[z] + years * 40_000 * panels[z] + years * 12_000 * size[z] for z in Z)
                + sum(years * capital[f] * plants[z, f] for z in Z, f in F)
                + sum(running[f] * burn[z, f, h] for z in Z, f in F, h in H) + sum(years * 15_000 * wires[l] for l in L);
            constraint a[z in Z, h in H]: wind[z, h] <= breeze[z, h] * farms[z];
            constraint b[z in Z, h in H]: solar[z, h] <= sun[z, h] * panels[z];
            constraint c[z in Z, f in F, h in H]: burn[z, f, h] <= existing[f] + plants[z, f];
            constraint d[z in Z, h in H]: level[z, h] == level[z, prev_cyclic(h)] + 0.9 * charge[z, h] - release[z, h];
            constraint e[z in Z, h in H]: level[z, h] <= size[z];
            constraint g[z in Z, h in H]: 4 * charge[z, h] + 4 * release[z, h] <= size[z];
            constraint k[h in H, n in Z]: sum(flow[h, n, j] for (n, j) in L) - sum(flow[h, i, n] for (i, n) in L)
                == wind[n, h] + solar[n, h] + sum(burn[n, f, h] for f in F) + release[n, h] - charge[n, h] - load[n, h];
            constraint m[h in H, l in L]: flow[h, l] <= wires[l];
        }
    }
    for (zones, seed) in [(1, 1), (2, 2), (5, 3)] {
        let data = lp_models::energy_system::synthetic(zones, 30, seed);
        let (z, l, load, breeze, sun) =
            (data.zones.clone(), data.lines.clone(), data.load.clone(), data.breeze.clone(), data.sunshine.clone());
        let flat = Flat::new(FlatData { z, l, load, breeze, sun })?;
        assert_same_matrix(lp_models::energy_system::EnergySystem::new(data)?.problem(), flat.problem());
    }
    Ok(())
}

mod site {
    use lp_dsl::part;

    #[derive(Clone, PartialEq, Eq, Hash)]
    pub enum Shift {
        Day,
        Night,
    }

    impl std::fmt::Display for Shift {
        fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            out.write_str(if *self == Self::Day { "day" } else { "night" })
        }
    }

    const WAGE: f64 = 10.0;
    const PREFIX: &str = "lat";

    fn premium(shift: &Shift, level: u8) -> f64 {
        if *shift == Shift::Night { level.into() } else { 1.0 }
    }

    part! {
        pub(super) Crew(param level: i64, let work) {
            set Shifts: Shift = {Shift::Day, Shift::Night};
            var staff[Shifts] >= 0;
            let cost = sum(WAGE * premium(s, level) * staff[s] for s in Shifts);
            constraint cover: sum(staff[s] for s in Shifts) >= work;
            constraint days: staff[Shift::Day] <= ceil(1.5);
        }

        /// It is public, but its inner part and its Rust items are not.
        pub Shop(set Machines, param need[Machines]) {
            param level: i64 default 2;
            var run[m in Machines] >= need[m];
            part tool[m in Machines if m.trim().starts_with(PREFIX)]: Tool(run[m]);
        }

        Tool(let run) {
            constraint most: run <= WAGE.sqrt().powi(2) + 1;
        }

        pub(super) Works(set Machines, param need[Machines]) {
            param level: i64 default 2;
            var run[m in Machines] >= need[m];
            part crew[m in Machines if m.starts_with(PREFIX)]: Crew(level, run[m]);
            let cost = sum(crew[m].cost for m in Machines if m.starts_with("lat"));
        }
    }
}

#[test]
fn parts_nest_and_bring_their_own_rust_items() -> Result<(), lp_dsl::Error> {
    use site::Works as Renamed;
    // None of these is what the parts mean.
    #[allow(unused)]
    const WAGE: f64 = 0.0;
    #[allow(unused)]
    fn ceil(_: f64) -> f64 {
        100.0
    }
    model! {
        Firm {
            set Towns;
            set Tools = {"lathe", "saw"};
            param m[Towns, Tools];
            part works[s in Towns]: Renamed(Tools, m[s]);
            part shop: site::Shop(Tools, |_| 1);
            minimize total: sum(works[t].cost for t in Towns);
        }
    }
    let mut model = Firm::new(FirmData {
        towns: ["Ash", "Elm"].into(),
        m: Table::in_order([3, 1, 5, 1]),
        works: FirmWorksData { level: [("Elm", 4)].into() },
        shop: FirmShopData { level: None },
    })?;
    assert_eq!(row(model.problem(), "works[Elm].crew[lathe].days"), "works[Elm].crew[lathe].staff[day] <= 2");
    assert_eq!(row_names(model.problem()).last().unwrap(), "shop.tool[lathe].most");
    let plan = model.solve()?;
    assert_near(plan.total, 20.0 + 20.0 + 20.0 + 120.0);
    assert_near(plan.works.crew.staff[("Elm", "lathe", site::Shift::Night)], 3.0);
    assert_near(plan.works.crew.cover.dual(("Elm", "lathe")), 40.0);
    assert_eq!(format!("{:?}", model.data().shop), "FirmShopData { level: default }");
    assert_error(model.update(|data| data.works.level.set("Ash", 300)), &["does not fit the type", "\"Ash\""]);
    Ok(())
}

mod one {
    lp_dsl::part! { pub Limit(let x) { constraint most: x <= 1; } }
}

mod other {
    macro_rules! twins {
        ($($module:ident)*) => { $(pub mod $module { lp_dsl::part! { pub Limit(let x) { constraint most: x <= 2; } } })* };
    }
    twins!(a b);
}

#[test]
fn parts_of_one_name_stay_apart_and_a_literal_model_stays_literal() -> Result<(), lp_dsl::Error> {
    part! { Limit(let x) { part inner: one::Limit(2 * x); } }
    model! {
        #[check(solvable)]
        Three {
            var x;
            part first: Limit(x);
            part second: crate::parts::other::a::Limit(x);
            part third: other::b::Limit(x);
            maximize most: x;
        }
    }
    const { assert!(Three::ROWS == 3) };
    assert_eq!(row_names(Three::new().problem()), ["first.inner.most", "second.most", "third.most"]);
    assert_near(Three::new().solve()?.first.inner.most.dual(), 0.5);
    Ok(())
}

model! {
    Supply {
        set Goods;
        set Weeks = {"one", "two", "three"};
        param orders[Goods, Weeks];
        param room;
        var make[Goods, Weeks]: integer >= 0, <= room;
        part store[g in Goods]: Stock(Weeks, 1, make[g], orders[g]);
        minimize held: sum(store[g].level[t] for g in Goods, t in Weeks);
    }
}

#[test]
fn conflicts_relaxations_starts_and_latex_have_qualified_names() -> Result<(), lp_dsl::Error> {
    let mut model = Supply::new(SupplyData { goods: ["nuts"].into(), orders: Table::in_order([2, 5, 9]), room: 6.0 })?;
    let plan = model.solve_from(&Options::new(), |start| start.store.level.set(("nuts", "two"), 3))?;
    assert_near(plan.held, 5.0);
    assert!(plan.to_string().contains("store[nuts].level[two]"), "{plan}");
    assert_near(model.solve_relaxation()?.store.balance.dual(("nuts", "three")), 2.0);
    assert!(Supply::LATEX.contains(r"\mathit{store.level}_{g,t}"), "{}", Supply::LATEX);

    model.update(|data| data.room = 4.0)?;
    let line = include_str!("../../lp-models/src/parts.rs").lines().position(|it| it.contains("constraint balance"));
    let place = format!("lp-models/src/parts.rs:{}: constraint balance[t in Periods]: ", line.unwrap() + 1);
    assert_error(model.solve(), &[&place, "store[nuts].balance[three]: "]);
    let relaxed = model.least_relaxation(&Options::new(), |rules| {
        rules.store.balance.protect();
        rules.make.weigh(1.0);
    })?;
    assert!(!relaxed.changes.is_empty() && relaxed.changes.iter().all(|change| change.name.starts_with("make[")));
    Ok(())
}

#[test]
fn a_part_s_own_sets_and_tables_are_shared_or_indexed_as_their_data_is() -> Result<(), lp_dsl::Error> {
    part! {
        Curve(set Hours, param life: usize >= 1) {
            set Steps;
            set Modes = {"low", "high"};
            set Ages = 1..=life;
            param weight[Modes] = [1, 2];
            param width[Steps] > 0;
            param spare: bool default false;
            assert len(Steps) > 0;
            var taken[s in Steps] >= 0, <= width[s];
            var old[Ages] >= 0;
            let total[t in Hours] = sum(weight[m] * taken[s] for m in Modes, s in Steps) + if t > first(Hours) { total[t - 1] };
            constraint keep if spare: taken[first(Steps)] <= old[life];
        }
    }
    model! {
        Curves {
            set Units;
            set Day = 1..=2;
            param t[Units]: usize;
            part unit[s in Units]: Curve(Day, t[s]);
            constraint all: sum(unit[u].weight["high"] * unit[u].total[2] for u in Units) <= 9;
            constraint each[u in Units, s in unit[u].Steps if s != first(unit[u].Steps)]: unit[u].taken[s] >= 1;
        }
    }
    let mut model = Curves::new(CurvesData {
        units: ["a", "b"].into(),
        t: Table::in_order([1_usize, 2]),
        unit: CurvesUnitData {
            steps: Set::from_lists([("a", vec!["x"]), ("b", vec!["y", "x"])]),
            width: Table::in_order([1, 2, 3]),
            spare: [("b", true)].into(),
        },
    })?;
    let problem = model.problem();
    assert_eq!(column_names(problem)[2..], ["unit[b].taken[x]", "unit[a].old[1]", "unit[b].old[1]", "unit[b].old[2]"]);
    assert_eq!(row_names(problem), ["unit[b].keep", "all", "each[b,x]"]);
    assert_eq!(row(problem, "unit[b].keep"), "unit[b].taken[y] - unit[b].old[2] <= 0");
    assert_eq!(row(problem, "all"), "12 unit[a].taken[x] + 12 unit[b].taken[y] + 12 unit[b].taken[x] <= 9");
    assert_error(model.update(|data| data.t.set("a", 0_usize)), &["`unit[a].life` is 0, but must be >= 1"]);
    assert_error(model.update(|data| data.unit.width.set(("b", "x"), 0)), &["`unit[b].width[x]` is 0"]);
    Ok(())
}

#[test]
fn units_and_helpers_work_through_parts() -> Result<(), lp_dsl::Error> {
    part! {
        Penalty(#[unit(usd / MW)] param price >= 0, let miss) {
            let cost = price * abs(miss);
            var band >= 0, <= 9;
            constraint within: -band <= miss <= band;
        }
    }
    model! {
        Plan {
            set Pairs in (Sides, Sides) = {("a", "b")};
            set Sides = {"a", "b"};
            #[unit(MW)] var output[Sides] >= 3;
            part off[Pairs]: Penalty(2, output["a"] - 1);
            part one_way[(i, _) in Pairs]: Penalty(3, output[i]);
            minimize total: sum(off[p].cost + one_way[p].cost for p in Pairs);
        }
    }
    let plan = Plan::new().solve()?;
    assert!(plan.to_string().contains("total = 13 usd"), "{plan}");
    assert_eq!(plan.rows().next().unwrap().name(), "off[a,b].within");
    assert!(row_names(Plan::new().problem()).contains(&"off[a,b].within.lower".to_owned()));
    Ok(())
}

#[cfg(feature = "decomposition")]
#[test]
fn an_indexed_use_gives_the_blocks_of_a_decomposition() -> Result<(), lp_dsl::Error> {
    model! {
        #[blocks(Goods)]
        Shared {
            set Goods = {"a", "b"};
            set Nodes = {"s", "m", "t"};
            set Arcs in (Nodes, Nodes) = {("s", "t"), ("s", "m"), ("m", "t")};
            param supply[Goods, Nodes] = [[3, 0, -3], [2, 0, -2]];
            part network[g in Goods]: Flow(Nodes, Arcs, supply[g]);
            constraint room: sum(network[g].flow["s", "t"] for g in Goods) <= 4;
            minimize hops: sum(network[g].flow[a] for g in Goods, a in Arcs);
        }
    }
    assert_near(Shared::new().solve_with(&Options::new().method(lp_dsl::Method::DantzigWolfe))?.hops, 6.0);
    Ok(())
}

#[test]
fn an_argument_can_switch_an_indicator() -> Result<(), lp_dsl::Error> {
    part! {
        Line(set Weeks, let open[Weeks]) {
            var make[Weeks] >= 0, <= 5;
            constraint shut[t in Weeks]: open[t] == 0 => make[t] <= 1;
        }
    }
    model! {
        Works {
            set Weeks = 1..=2;
            param rent[Weeks] = [3, 6];
            var staffed[Weeks]: binary;
            part line: Line(Weeks, staffed);
            maximize profit: sum(line.make[t] - rent[t] * staffed[t] for t in Weeks);
        }
    }
    let plan = Works::new().solve()?;
    assert_near(plan.line.make[1], 5.0);
    assert_near(plan.line.make[2], 1.0);
    Ok(())
}
