//! The greatest flow through a network from a source to a sink.

use lp_dsl::{Table, model};

model! {
    /// The greatest flow through a network from a source to a sink.
    pub MaxFlow {
        set Nodes;
        set Arcs in (Nodes, Nodes);

        param source in Nodes;
        param sink in Nodes;
        param capacity[Arcs] >= 0;
        assert source != sink;

        var flow[(i, j) in Arcs] >= 0, <= capacity[i, j];

        let inflow[n in Nodes] = sum(flow[i, n] for (i, n) in Arcs);
        let outflow[n in Nodes] = sum(flow[n, j] for (n, j) in Arcs);

        maximize throughput: inflow[sink] - outflow[sink];

        constraint conserve[n in Nodes if n != source && n != sink]: inflow[n] == outflow[n];
    }
}

/// Six nodes and eight arcs.
pub fn sample() -> MaxFlowData {
    MaxFlowData {
        nodes: ["s", "a", "b", "c", "d", "t"].into(),
        arcs: [("s", "a"), ("s", "b"), ("a", "b"), ("a", "c"), ("b", "d"), ("c", "t"), ("d", "c"), ("d", "t")].into(),
        source: "s".into(),
        sink: "t".into(),
        capacity: Table::in_order([10, 8, 3, 6, 9, 10, 2, 5]),
    }
}
