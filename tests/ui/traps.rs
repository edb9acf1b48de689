#![deny(deprecated)]

lp_dsl::model! {
    Traps {
        param n: usize;
        set Nodes = 1..=n;
        set Arcs in (Nodes, Nodes);
        set Fossil = {"coal", "gas"};
        set Green = {"wind"};
        set Fuels = Fossil | Green;
        set Sizes = {2, 3};
        param largest = max(s for s in Sizes if s > 3);
        var flow[Arcs] >= largest;
        var burn[Fuels];

        constraint pattern: sum(flow[m, n] for (m, n) in Arcs) <= 1;
        constraint label: sum(burn[f] for f in Fuels if f == "gsa") <= 1;
        constraint whole_tuple[a in Arcs]: burn["gas"] <= 1;
    }
}

fn main() {}
