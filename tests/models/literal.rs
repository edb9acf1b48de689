//! A model gives the same problem, bit for bit, whether its data is in the source or comes at run time.

use lp_dsl::{Problem, Table};

fn bits(problem: &Problem) -> impl PartialEq + std::fmt::Debug + use<> {
    let (starts, rows, values) = problem.matrix().into_raw_storage();
    let offset = [problem.offset()];
    let numbers = [
        values,
        problem.costs(),
        &offset,
        problem.column_lower(),
        problem.column_upper(),
        problem.row_lower(),
        problem.row_upper(),
    ];
    let numbers = numbers.map(|numbers| numbers.iter().map(|number| number.to_bits()).collect::<Vec<_>>());
    (
        problem.sense(),
        starts.to_vec(),
        rows.to_vec(),
        numbers,
        crate::support::column_names(problem),
        crate::support::row_names(problem),
    )
}

/// Declares one model twice, with its data as literals and left open, and compares the two problems.
macro_rules! both_ways {
    ($test:ident, data { $($field:ident: [$($declaration:tt)*] = $literal:tt => $value:expr;)* } $($body:tt)*) => {
        #[test]
        fn $test() {
            lp_dsl::model! {
                Literal { $($($declaration)* = $literal;)* $($body)* }
                Open { $($($declaration)*;)* $($body)* }
            }
            let (literal, open) = (Literal::new(), Open::new(OpenData { $($field: $value),* }).unwrap());
            assert_eq!(bits(literal.problem()), bits(open.problem()));
            assert!(Literal::NONZEROS > 0 && Literal::NONZEROS == open.problem().num_nonzeros());
            assert_eq!((Literal::ROWS, Literal::COLUMNS), (open.problem().num_rows(), open.problem().num_columns()));
            let printed = |text: String| text.replace("Literal", "").replace("Open", "");
            assert_eq!(printed(format!("{:#}", literal.solve().unwrap())), printed(format!("{:#}", open.solve().unwrap())));
        }
    };
}

both_ways! {
    awkward_fractions,
    data {
        things: [set Things] = {"a", "b", "c"} => ["a", "b", "c"].into();
        weight: [param weight[Things]] = [0.1, 0.7, 1e-7] => Table::in_order([0.1, 0.7, 1e-7]);
        rate: [param rate] = 0.3 => 0.3;
    }
    param share[i in Things] = weight[i] / sum(weight[k] * rate for k in Things) - 1 / 3;
    var x[i in Things] >= -share[i] * share[i], <= max(weight[i], 0.2) + 0.1 + rate;
    minimize total: sum(x[i] / 3 * share[i] + x[i] * 0.1 - rate for i in Things) / 7;
    constraint mixed[i in Things]: 0.1 * x[i] + 0.2 * x[i] - (x[i] - rate) * weight[i] / 9 <= sum(rate * x[k] + 0.3 for k in Things);
    constraint range: -rate <= sum(-x[i] for i in Things) + 0.1 <= 2 - rate % 0.2;
}

both_ways! {
    lags_and_windows,
    data {
        horizon: [param horizon: usize] = 7 => 7;
        demand: [param demand[Periods]] = [3.3, 1, 4.1, 1, 5.9, 2, 6.5] => Table::in_order([3.3, 1.0, 4.1, 1.0, 5.9, 2.0, 6.5]);
    }
    set Periods = 1..=horizon;
    var make[Periods] >= 0, <= 9;
    var stock[Periods] >= 0;
    let made[t in Periods] = sum(0.9 * make[s] for s in Periods if s <= t && s > t - 3);
    minimize total: sum(make[t] * (1 + t / 10) + 0.3 * stock[t] for t in Periods);
    constraint balance[t in Periods]: make[t] + if t > 1 { 0.99 * stock[prev(t)] } else { 0.5 } == demand[t] + stock[t];
    constraint smooth[t in 2..=horizon]: made[t] - made[t - 1] / 3 <= 17.1;
}

both_ways! {
    sparse_joins,
    data {
        nodes: [set Nodes] = {"s", "a", "b", "t"} => ["s", "a", "b", "t"].into();
        arcs: [set Arcs in (Nodes, Nodes)] = {("b", "t"), ("s", "a"), ("a", "b"), ("s", "b"), ("a", "t")}
            => [("b", "t"), ("s", "a"), ("a", "b"), ("s", "b"), ("a", "t")].into();
        loss: [param loss[Arcs] default 0] = {("a", "t"): 0.3, ("s", "a"): 0.1} => [(("s", "a"), 0.1), (("a", "t"), 0.3)].into();
        sink: [param sink in Nodes] = "t" => "t".into();
    }
    set Paths = {(i, j, k) for (i, j) in Arcs, (j, k) in Arcs};
    set Ends = {k for (_, _, k) in Paths};
    var flow[Arcs] >= 0, <= 1.1;
    var path[(i, j, k) in Paths if k == sink] >= 0;
    maximize total: sum(path[i, j, k] for (i, j, k) in Paths if k == sink) - sum(loss[i, j] * flow[i, j] for (i, j) in Arcs);
    constraint carry[(i, j) in Arcs]: sum(path[i, j, sink] / 3 for (i, j, sink) in Paths) <= flow[i, j];
    constraint enter[n in Ends]: sum(flow[i, n] - loss[i, n] * flow[i, n] for (i, n) in Arcs) <= 1.7;
}

both_ways! {
    piecewise_terms,
    data {
        points: [set Points: u8] = {9, 4, 6} => [9, 4, 6].into();
        seen: [param seen[Points, Axes]] = [[0.1, 2], [0.7, -3], [1.3, 0.4]] => Table::in_order([0.1, 2.0, 0.7, -3.0, 1.3, 0.4]);
    }
    set Axes = {"x", "y"};
    var at[Axes];
    let distance[p in Points] = sum(abs(at[a] - seen[p, a]) / 3 for a in Axes);
    minimize total: max(distance[p] * p for p in Points) + 0.1 * distance[4];
    constraint inside: min(at["x"], 0.3 - at["y"]) >= -0.7;
}

#[test]
fn a_large_literal_model_falls_back_to_loops() {
    lp_dsl::model! {
        Large {
            set Steps = 1..=30_000;
            var x[t in Steps] >= t;
            minimize total: sum(x[t] for t in Steps);
        }
    }
    assert_eq!(Large::new().problem().column_lower()[29_999], 30_000.0);
}
