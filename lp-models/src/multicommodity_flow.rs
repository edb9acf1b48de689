//! Route several demands through one network at least cost, within its capacities.

use lp_dsl::{Table, model};

model! {
    /// Route several demands through one network at least cost, within its capacities.
    #[blocks(Commodities)]
    pub MulticommodityFlow {
        set Nodes;
        set Arcs in (Nodes, Nodes);
        set Commodities;

        param origin[Commodities] in Nodes;
        param destination[Commodities] in Nodes;
        param amount[Commodities] >= 0;
        param cost[Arcs] >= 0;
        param capacity[Arcs] >= 0;

        var flow[Commodities, Arcs] >= 0;

        minimize total: sum(cost[i, j] * flow[k, i, j] for k in Commodities, (i, j) in Arcs);

        constraint balance[k in Commodities, n in Nodes]:
            sum(flow[k, n, j] for (n, j) in Arcs) - sum(flow[k, i, n] for (i, n) in Arcs)
                == (if n == origin[k] { amount[k] } else { 0 }) - (if n == destination[k] { amount[k] } else { 0 });
        constraint share[(i, j) in Arcs]: sum(flow[k, i, j] for k in Commodities) <= capacity[i, j];
    }
}

/// Three freights that compete for the cheap arcs of the network of [`min_cost_flow`](crate::min_cost_flow).
pub fn sample() -> MulticommodityFlowData {
    let crate::min_cost_flow::MinCostFlowData { nodes, arcs, cost, capacity, .. } = crate::min_cost_flow::sample();
    MulticommodityFlowData {
        nodes,
        arcs,
        commodities: ["flour", "feed", "bran"].into(),
        origin: Table::in_order(["north mill", "south mill", "south mill"]),
        destination: Table::in_order(["new town", "old town", "new town"]),
        amount: Table::in_order([40, 30, 20]),
        cost,
        capacity,
    }
}
