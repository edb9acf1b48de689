//! Ship several products over links whose capacity they share.

use lp_dsl::{Table, model};

model! {
    /// Ship several products over links whose capacity they share.
    #[blocks(Products)]
    pub TwoProducts {
        set Sources;
        set Destinations;
        set Products;
        /// The products that each link carries.
        set Routes in (Sources, Destinations, Products);
        set Links = {(s, d) for (s, d, _) in Routes};

        param supply[Sources, Products] >= 0;
        param demand[Destinations, Products] >= 0;
        param cost[Routes];
        param capacity[Links] >= 0, default inf;

        var ship[Routes] >= 0;

        minimize total: sum(cost[s, d, p] * ship[s, d, p] for (s, d, p) in Routes);

        constraint send[s in Sources, p in Products]: sum(ship[s, d, p] for (s, d, p) in Routes) <= supply[s, p];
        constraint meet[d in Destinations, p in Products]: sum(ship[s, d, p] for (s, d, p) in Routes) >= demand[d, p];
        constraint share[(s, d) in Links if capacity[s, d] < inf]:
            sum(ship[s, d, p] for (s, d, p) in Routes) <= capacity[s, d];
    }
}

/// Two products, three sources and three destinations.
pub fn sample() -> TwoProductsData {
    let cost = [
        (("s1", "d1", "p1"), 5),
        (("s1", "d2", "p1"), 5),
        (("s1", "d2", "p2"), 18),
        (("s2", "d1", "p1"), 8),
        (("s2", "d1", "p2"), 15),
        (("s2", "d2", "p1"), 9),
        (("s2", "d2", "p2"), 12),
        (("s2", "d3", "p1"), 7),
        (("s2", "d3", "p2"), 14),
        (("s3", "d2", "p1"), 10),
        (("s3", "d2", "p2"), 20),
        (("s3", "d3", "p1"), 8),
    ];
    TwoProductsData {
        sources: ["s1", "s2", "s3"].into(),
        destinations: ["d1", "d2", "d3"].into(),
        products: ["p1", "p2"].into(),
        routes: cost.map(|(route, _)| route).into(),
        supply: Table::in_order([80, 400, 200, 1500, 200, 300]),
        demand: Table::in_order([60, 300, 100, 1000, 200, 500]),
        cost: cost.into(),
        capacity: [(("s1", "d2"), 300), (("s2", "d1"), 300), (("s2", "d2"), 700), (("s2", "d3"), 600)].into(),
    }
}
