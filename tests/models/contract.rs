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
