//! The programs that define the language. They must keep compiling as they stand.

mod transport {
    use lp_dsl::{Table, model};

    model! {
        /// Ship goods from plants to markets at least cost.
        pub Transport {
            set Plants;
            set Markets;

            param capacity[Plants] >= 0;
            param demand[Markets] >= 0;
            param cost[Plants, Markets];

            var ship[Plants, Markets] >= 0;

            minimize total: sum(cost[i, j] * ship[i, j] for i in Plants, j in Markets);

            constraint supply[i in Plants]: sum(ship[i, j] for j in Markets) <= capacity[i];
            constraint meet[j in Markets]: sum(ship[i, j] for i in Plants) >= demand[j];
        }
    }

    #[test]
    fn gives_its_answers() -> Result<(), lp_dsl::Error> {
        let mut model = Transport::new(TransportData {
            plants: ["Seattle", "San Diego"].into(),
            markets: ["New York", "Chicago", "Miami"].into(),
            capacity: [("Seattle", 350.0), ("San Diego", 600.0)].into(),
            demand: [("New York", 325.0), ("Chicago", 300.0), ("Miami", 275.0)].into(),
            cost: Table::in_order([2.5, 1.7, 1.8, 3.5, 1.9, 1.4]),
        })?;

        let plan = model.solve()?;
        assert!((plan.objective() - 1762.5).abs() < 1e-9);
        assert!((plan.ship[("Seattle", "Chicago")] - 25.0).abs() < 1e-9);
        assert!((plan.meet.dual("Chicago") - 1.9).abs() < 1e-9);
        assert!((plan.supply.dual("Seattle") + 0.2).abs() < 1e-9);
        println!("{plan}");

        model.update(|data| data.demand.set("Chicago", 340.0))?;
        assert!((model.solve()?.objective() - plan.objective() - 76.0).abs() < 1e-9);
        Ok(())
    }
}

mod lot_sizing {
    use lp_dsl::model;

    model! {
        #[check(solvable)]
        LotSizing {
            set Periods = 1..=6;

            param demand[Periods] = [60, 100, 140, 200, 120, 80];
            param cost[Periods] = [3, 4, 3, 4, 4, 5];
            param holding = 0.6;
            param opening = 20;

            var make[Periods] >= 0, <= 180;
            var stock[Periods] >= 0;

            minimize total: sum(cost[t] * make[t] + holding * stock[t] for t in Periods);

            constraint balance[t in Periods]:
                make[t] + (if t > 1 { stock[t - 1] } else { opening }) == demand[t] + stock[t];
        }
    }

    const _: () = assert!(LotSizing::ROWS == 6 && LotSizing::COLUMNS == 12 && LotSizing::NONZEROS == 17);

    #[test]
    fn gives_its_answers() -> Result<(), lp_dsl::Error> {
        let plan = LotSizing::new().solve()?;
        assert!((plan.objective() - 2540.0).abs() < 1e-9);
        assert!((plan.make[3] - 180.0).abs() < 1e-9);
        Ok(())
    }
}

mod max_flow {
    use lp_dsl::model;

    model! {
        MaxFlow {
            set Nodes = {"s", "a", "b", "c", "d", "t"};
            set Arcs in (Nodes, Nodes) = {
                ("s", "a"), ("s", "b"), ("a", "b"), ("a", "c"), ("b", "d"), ("c", "t"), ("d", "c"), ("d", "t"),
            };

            param source in Nodes = "s";
            param sink in Nodes = "t";
            param capacity[Arcs] = [10, 8, 3, 6, 9, 10, 2, 5];

            var flow[(i, j) in Arcs] >= 0, <= capacity[i, j];

            let inflow[n in Nodes] = sum(flow[i, n] for (i, n) in Arcs);
            let outflow[n in Nodes] = sum(flow[n, j] for (n, j) in Arcs);

            maximize throughput: inflow[sink] - outflow[sink];

            constraint conserve[n in Nodes if n != source && n != sink]: inflow[n] == outflow[n];
        }
    }

    #[test]
    fn gives_its_answers() -> Result<(), lp_dsl::Error> {
        let plan = MaxFlow::new().solve()?;
        assert!((plan.objective() - 13.0).abs() < 1e-9);
        assert!((plan.outflow["s"] - plan.inflow["s"] - 13.0).abs() < 1e-9);
        Ok(())
    }
}

mod project {
    use lp_dsl::model;

    model! {
        Project {
            set Tasks;
            set Before[Tasks] in Tasks;
            set Final = {t for t in Tasks if !any(t in Before[u] for u in Tasks)};

            param days[Tasks] > 0;
            param fastest[t in Tasks] > 0, default days[t];
            param rush_cost[Tasks] >= 0, default 0;
            param deadline;
            param earliest[t in Tasks] = if len(Before[t]) > 0 { max(earliest[u] + fastest[u] for u in Before[t]) };

            assert possible[t in Final]: earliest[t] + fastest[t] <= deadline;

            var start[t in Tasks] >= earliest[t];
            var saved[t in Tasks] >= 0, <= days[t] - fastest[t];
            let end[t in Tasks] = start[t] + days[t] - saved[t];

            minimize extra: sum(rush_cost[t] * saved[t] for t in Tasks);
            constraint order[t in Tasks, u in Before[t]]: start[t] >= end[u];
            constraint in_time[t in Final]: end[t] <= deadline;
        }
    }

    #[test]
    fn gives_its_answers() -> Result<(), lp_dsl::Error> {
        let mut model = Project::new(ProjectData {
            tasks: ["roof", "wire", "frame", "pour", "dig"].into(),
            before: [("pour", "dig"), ("frame", "pour"), ("wire", "pour"), ("roof", "frame"), ("roof", "wire")].into(),
            days: [("dig", 4), ("pour", 3), ("frame", 6), ("wire", 5), ("roof", 2)].into(),
            fastest: [("dig", 2), ("frame", 4), ("wire", 3), ("roof", 1)].into(),
            rush_cost: [("dig", 100), ("frame", 300), ("wire", 150), ("roof", 250)].into(),
            deadline: 11.0,
        })?;
        assert!((model.solve()?.extra - 750.0).abs() < 1e-9);

        let error = model.update(|data| data.deadline = 9.0).unwrap_err();
        assert!(error.to_string().contains("possible[roof]"));
        Ok(())
    }
}

mod water {
    use lp_dsl::model;

    model! {
        Water {
            set Nodes = {"well", "hub", "town"};
            set Pipes in (Nodes, Nodes) = {("well", "hub"), ("town", "hub"), ("well", "town")};
            set Years = (2030..=2040).step_by(5);

            param price[Pipes] = [2, 3, 7];
            param need[Years] = [4, 6, 10];
            param resilient: bool;
            param discount[y in Years] = if y == first(Years) { 1 } else { 0.8 * discount[prev(y)] };

            var build[Pipes, Years] >= 0;
            var flow[Pipes, Years];
            let size[p in Pipes, y in Years] = build[p, y] + if y != first(Years) { size[p, prev(y)] };
            let inflow[n in Nodes, y in Years] =
                sum(flow[p, y] for p in Pipes if p.1 == n) - sum(flow[p, y] for p in Pipes if p.0 == n);

            minimize cost: sum(discount[y] * price[p] * build[p, y] for p in Pipes, y in Years);
            constraint within[p in Pipes, y in Years]: -size[p, y] <= flow[p, y] <= size[p, y];
            constraint through[y in Years]: inflow["hub", y] == 0;
            constraint serve[y in Years]: inflow["town", y] == need[y];
            constraint spare if resilient: size["well", "town", last(Years)] >= 3;
        }
    }

    #[test]
    fn gives_its_answers() -> Result<(), lp_dsl::Error> {
        let mut model = Water::new(WaterData { resilient: false })?;
        let plan = model.solve()?;
        assert!((plan.cost - 40.8).abs() < 1e-9);
        assert!((plan.flow[("town", "hub", 2040)] + 10.0).abs() < 1e-9);

        model.update(|data| data.resilient = true)?;
        assert!((model.solve()?.cost - 44.64).abs() < 1e-9);
        Ok(())
    }
}

mod grid {
    use lp_dsl::model;

    mod parts {
        lp_dsl::part! {
            /// A plant that runs at any level up to its capacity.
            pub Generator(set Hours) {
                param capacity >= 0;
                param price;
                var output[Hours] >= 0, <= capacity;
                let cost = sum(price * output[h] for h in Hours);
            }
        }

        lp_dsl::part! {
            /// A store that ends the cycle as full as it began.
            pub Storage(set Hours, param efficiency) {
                param size >= 0;
                var charge[Hours] >= 0;
                var release[Hours] >= 0;
                var level[Hours] >= 0, <= size;
                let output[h in Hours] = release[h] - charge[h];
                constraint carry[h in Hours]: level[h] == level[prev_cyclic(h)] + efficiency * charge[h] - release[h];
            }
        }
    }

    model! {
        Grid {
            set Day = 0..4;
            set Fuels;
            param load[Day] = [2, 2, 8, 6];

            part plant[Fuels]: parts::Generator(Day);
            part battery: parts::Storage(Day, 0.8);

            minimize cost: sum(plant[f].cost for f in Fuels);
            constraint balance[h in Day]: sum(plant[f].output[h] for f in Fuels) + battery.output[h] == load[h];
        }
    }

    #[test]
    fn it_gives_its_answers() -> Result<(), lp_dsl::Error> {
        let mut model = Grid::new(GridData {
            fuels: ["coal", "gas"].into(),
            plant: GridPlantData {
                capacity: [("coal", 5), ("gas", 10)].into(),
                price: [("coal", 10), ("gas", 40)].into(),
            },
            battery: GridBatteryData { size: 3.0 },
        })?;
        let plan = model.solve()?;
        assert!((plan.cost - 217.5).abs() < 1e-9);
        assert!((plan.plant.output[("coal", 2)] - 5.0).abs() < 1e-9);
        assert!((plan.battery.level[1] - 3.0).abs() < 1e-9);
        assert!((plan.balance.dual(2) - 40.0).abs() < 1e-9);

        model.update(|data| data.battery.size = 0.0)?;
        assert!((model.solve()?.cost - 300.0).abs() < 1e-9);
        Ok(())
    }
}

mod buying {
    use lp_dsl::model;

    model! {
        Buying {
            set Suppliers = {"north", "south"};
            set Points = 0..3;
            param amount[Suppliers, Points] = [[0, 100, 300], [0, 50, 200]];
            param bill[Suppliers, Points] = [[0, 1000, 2200], [0, 400, 1750]];
            param least[Suppliers] = [20, 60];

            var buy[s in Suppliers]: semicontinuous >= least[s], <= amount[s, last(Points)];
            let paid[s in Suppliers] = piecewise(buy[s], (amount[s, k], bill[s, k]) for k in Points);

            minimize cost: sum(paid[s] for s in Suppliers);
            constraint need: sum(buy[s] for s in Suppliers) >= 340;
        }
    }

    #[test]
    fn runs() -> Result<(), lp_dsl::Error> {
        let plan = Buying::new().solve()?;
        assert!((plan.cost - 2570.0).abs() < 1e-6);
        assert!((plan.paid["south"] - 490.0).abs() < 1e-6);
        Ok(())
    }
}

mod machine {
    use lp_dsl::{Options, model};

    model! {
        Machine {
            set Jobs = {"a", "b", "c", "d"};
            param hours[Jobs] = [3, 2, 4, 1];
            param due[Jobs] = [4, 9, 6, 20];

            var start[Jobs]: integer >= 0, <= 20;
            let end[j in Jobs] = start[j] + hours[j];

            minimize lateness: max(end[j] - due[j] for j in Jobs);
            then minimize waiting: sum(end[j] for j in Jobs);

            constraint apart[i in Jobs, j in Jobs if i < j]: end[i] <= start[j] || end[j] <= start[i];
        }
    }

    #[test]
    fn runs() -> Result<(), lp_dsl::Error> {
        let mut model = Machine::new();
        let plan = model.solve()?;
        assert_eq!((plan.lateness, plan.waiting), (1.0, 28.0));

        let front = model.pareto_front(&Options::new())?;
        let points: Vec<_> = front.iter().map(|plan| (plan.lateness, plan.waiting)).collect();
        assert_eq!(points, [(1.0, 28.0), (2.0, 23.0), (4.0, 20.0)]);

        model.fix(|fixed| fixed.start.set("b", 0))?;
        let plan = model.solve()?;
        assert_eq!((plan.lateness, plan.waiting), (3.0, 26.0));

        model.unfix_all();
        assert_eq!(model.solve()?.lateness, 1.0);
        Ok(())
    }
}
