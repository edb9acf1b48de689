//! Which warehouses to open, and whom to serve from each, at least cost.

use lp_dsl::{Table, model};

model! {
    /// Which warehouses to open, and whom to serve from each, at least cost.
    pub FacilityLocation {
        set Sites;
        set Customers;

        param opening_cost[Sites] >= 0;
        param capacity[Sites] >= 0;
        param demand[Customers] >= 0;
        /// The cost of one unit on its way.
        param cost[Sites, Customers];

        var open[Sites]: binary;
        var ship[Sites, c in Customers] >= 0, <= demand[c];

        minimize total:
            sum(opening_cost[s] * open[s] for s in Sites) + sum(cost[s, c] * ship[s, c] for s in Sites, c in Customers);

        constraint meet[c in Customers]: sum(ship[s, c] for s in Sites) == demand[c];
        constraint room[s in Sites]: sum(ship[s, c] for c in Customers) <= capacity[s] * open[s];
        /// Whole plans meet this anyway, but it brings the relaxation much closer to them.
        constraint closed[s in Sites, c in Customers]: open[s] == 0 => ship[s, c] <= 0;
    }
}

/// Four sites and six towns, with made-up figures.
pub fn sample() -> FacilityLocationData {
    let cost = [[2, 4, 7, 9, 6, 8], [5, 2, 3, 6, 7, 9], [8, 6, 3, 2, 5, 6], [6, 8, 7, 5, 2, 3]];
    FacilityLocationData {
        sites: ["north", "east", "south", "west"].into(),
        customers: ["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"].into(),
        opening_cost: Table::in_order([420, 380, 450, 400]),
        capacity: Table::in_order([160, 150, 180, 140]),
        demand: Table::in_order([50, 40, 60, 45, 55, 35]),
        cost: Table::in_order(cost.concat()),
    }
}
