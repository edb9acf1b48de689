use lp_dsl::model;

model! {
    Integers {
        set Machines = 1..=3;
        set Jobs = 1..=5;
        var run[Machines, Jobs] >= 0;
        constraint once[j in Jobs]: sum(run[j, m] for m in Machines) == 1;
        constraint quoted: run[1, "2"] == 0;
    }

    Network {
        set Nodes;
        set Ports in Nodes;
        set Years: u32;
        set Goods = {"coal", "grain"};
        set Arcs in (Nodes, Nodes);
        param fee[Ports];
        var load[Nodes];
        var flow[Arcs];
        var sold[Goods];

        constraint superset[n in Nodes]: load[n] <= fee[n];
        constraint dense[i in Nodes]: sum(flow[i, j] for j in Nodes) <= 1;
        set Tolled in Arcs;
        param toll[Tolled];
        constraint wider[(i, j) in Arcs]: flow[i, j] <= toll[i, j];
        constraint selects[g in Goods]: sum(load[j] for (g, j) in Arcs) <= 1;
        constraint kinds[y in Years]: load[y] <= 1;
        constraint tested[y in Years, n in Nodes if n == y]: load[n] <= 1;
        constraint single: sum(load[i] for (i, j, k) in Arcs) <= 1;
        constraint slip: sold["grian"] <= 1;
        constraint stranger: sold["timber"] <= 1;
    }
}

const _: () = assert!(Integers::ROWS == 6 && Integers::COLUMNS == 15);

fn main() {
    let _ = Integers::new().solve().map(|plan| plan.run[(1, 2)]);
}
