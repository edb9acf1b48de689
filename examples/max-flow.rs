//! The greatest flow through a sparse network, and from the duals the arcs that limit it.

use lp_dsl::model;

model! {
    Pipes {
        set Nodes = {"s", "a", "b", "c", "d", "t"};
        set Arcs in (Nodes, Nodes);
        param capacity[Arcs] >= 0;

        var flow[Arcs] >= 0;

        maximize throughput: sum(flow[i, "t"] for (i, "t") in Arcs);

        constraint limit[(i, j) in Arcs]: flow[i, j] <= capacity[i, j];
        constraint conserve[n in Nodes - {"s", "t"}]:
            sum(flow[i, n] for (i, n) in Arcs) == sum(flow[n, j] for (n, j) in Arcs);
    }
}

fn main() -> Result<(), lp_dsl::Error> {
    let pipes = [
        (("s", "a"), 10),
        (("s", "b"), 8),
        (("a", "b"), 3),
        (("a", "c"), 6),
        (("b", "d"), 9),
        (("c", "t"), 10),
        (("d", "c"), 2),
        (("d", "t"), 5),
    ];
    let plan = Pipes::new(PipesData { arcs: pipes.map(|(arc, _)| arc).into(), capacity: pipes.into() })?.solve()?;

    println!("The greatest flow is {}. The cut that limits it:", plan.throughput);
    for ((from, to), _) in plan.limit.iter().filter(|(_, row)| row.dual() > 0.5) {
        println!("  {from} -> {to} carries {}", plan.flow[(&from, &to)]);
    }
    Ok(())
}
