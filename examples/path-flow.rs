//! Column generation: multicommodity flow on paths, priced by shortest paths.
//!
//! `cargo run --release --example path-flow`

use std::collections::HashMap;

use lp_dsl::{Options, Set, Table, model};
use lp_models::multicommodity_flow::{self, MulticommodityFlow};

model! {
    PathFlow {
        set Nodes;
        set Arcs in (Nodes, Nodes);
        set Commodities;
        set Paths;
        /// The arcs of each path.
        set Steps in (Paths, Nodes, Nodes);

        param carries[Paths] in Commodities;
        param amount[Commodities] >= 0;
        param cost[Arcs] >= 0;
        param capacity[Arcs] >= 0;
        param length[p in Paths] = sum(cost[i, j] for (p, i, j) in Steps if (i, j) in Arcs);

        var flow[Paths] >= 0;
        /// Keeps the model feasible until it has enough paths.
        var unserved[Commodities] >= 0;

        minimize total: sum(length[p] * flow[p] for p in Paths) + 1e4 * sum(unserved[k] for k in Commodities);

        constraint serve[k in Commodities]: sum(flow[p] for p in Paths if carries[p] == k) + unserved[k] == amount[k];
        constraint share[(i, j) in Arcs]: sum(flow[p] for (p, i, j) in Steps) <= capacity[i, j];
    }
}

/// The length and the nodes of a shortest path, by the method of Bellman and Ford.
fn shortest_path(arcs: &[((String, String), f64)], from: &str, to: &str) -> Option<(f64, Vec<String>)> {
    let mut best = HashMap::from([(from, (0.0, vec![from.to_owned()]))]);
    for ((tail, head), weight) in arcs.iter().cycle().take(arcs.len() * arcs.len()) {
        if let Some((length, mut nodes)) = best.get(&**tail).cloned()
            && best.get(&**head).is_none_or(|(known, _)| length + weight < *known)
        {
            nodes.push(head.clone());
            best.insert(head, (length + weight, nodes));
        }
    }
    best.remove(to)
}

fn main() -> Result<(), lp_dsl::Error> {
    let on_arcs = MulticommodityFlow::new(multicommodity_flow::sample())?;
    let network = on_arcs.data().clone();
    let mut model = PathFlow::new(PathFlowData {
        nodes: network.nodes,
        arcs: network.arcs,
        commodities: network.commodities,
        paths: Set::new(),
        steps: Set::new(),
        carries: Table::new(),
        amount: network.amount,
        cost: network.cost,
        capacity: network.capacity,
    })?;

    let plan = model.generate_columns(&Options::new(), |plan, data| {
        let arcs: Vec<_> = data.cost.iter().map(|(arc, cost)| (arc.clone(), cost - plan.share.dual(arc))).collect();
        let before = data.paths.len();
        for (commodity, row) in plan.serve.iter() {
            let found = shortest_path(&arcs, &network.origin[&commodity], &network.destination[&commodity]);
            if let Some((_, nodes)) = found.filter(|(length, _)| *length < row.dual() - 1e-7) {
                let path = format!("{commodity}: {}", nodes.join(" > "));
                data.steps.extend(nodes.windows(2).map(|ends| (&path, &ends[0], &ends[1])));
                data.carries.set(&path, commodity);
                data.paths.insert(path);
            }
        }
        data.paths.len() > before
    })?;

    plan.flow.iter().filter(|(_, flow)| *flow > 0.0).for_each(|(path, flow)| println!("{flow:>5} {path}"));
    println!("{} on {} paths, and {} on arcs", plan.total, plan.flow.len(), on_arcs.solve()?.total);
    assert!((plan.total - on_arcs.solve()?.total).abs() < 1e-6);
    Ok(())
}
