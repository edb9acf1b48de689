//! The cheapest flow through a network from its supplies to its demands.

use lp_dsl::{Table, model};

model! {
    /// The cheapest flow through a network from its supplies to its demands.
    pub MinCostFlow {
        set Nodes;
        set Arcs in (Nodes, Nodes);

        /// What a node puts into the network. A demand is negative.
        param supply[Nodes] default 0;
        param cost[Arcs];
        param capacity[Arcs] >= 0, default inf;

        var flow[(i, j) in Arcs] >= 0, <= capacity[i, j];

        minimize total: sum(cost[i, j] * flow[i, j] for (i, j) in Arcs);

        constraint balance[n in Nodes]:
            sum(flow[n, j] for (n, j) in Arcs) - sum(flow[i, n] for (i, n) in Arcs) == supply[n];
    }
}

/// Two mills supply two towns through two depots.
pub fn sample() -> MinCostFlowData {
    let arcs = [
        ("north mill", "river depot"),
        ("north mill", "rail depot"),
        ("north mill", "old town"),
        ("south mill", "river depot"),
        ("south mill", "rail depot"),
        ("river depot", "rail depot"),
        ("river depot", "old town"),
        ("rail depot", "old town"),
        ("rail depot", "new town"),
        ("old town", "new town"),
    ];
    MinCostFlowData {
        nodes: ["north mill", "south mill", "river depot", "rail depot", "old town", "new town"].into(),
        arcs: arcs.into(),
        supply: [("north mill", 50), ("south mill", 40), ("old town", -35), ("new town", -55)].into(),
        cost: Table::in_order([2, 4, 9, 3, 2, 1, 3, 4, 3, 4]),
        capacity: Table::in_order([30, 25, 20, 30, 25, 15, 25, 20, 45, 20]),
    }
}
