//! Ship goods from plants to markets at least cost.

use lp_dsl::{Table, model};

model! {
    /// Ship goods from plants to markets at least cost.
    pub Transport {
        set Plants;
        set Markets;

        param capacity[Plants] >= 0;
        param demand[Markets] >= 0;
        param cost[Plants, Markets];

        var ship[Plants, Markets] >= 0;

        minimize total: sum(cost[i, j] * ship[i, j] for i in Plants, j in Markets);

        constraint supply[i in Plants]: sum(ship[i, j] for j in Markets) <= capacity[i];
        constraint meet[j in Markets]: sum(ship[i, j] for i in Plants) >= demand[j];
    }
}

/// Two plants and three markets.
pub fn sample() -> TransportData {
    TransportData {
        plants: ["Seattle", "San Diego"].into(),
        markets: ["New York", "Chicago", "Miami"].into(),
        capacity: Table::in_order([350, 600]),
        demand: Table::in_order([325, 300, 275]),
        cost: Table::in_order([2.5, 1.7, 1.8, 3.5, 1.9, 1.4]),
    }
}
