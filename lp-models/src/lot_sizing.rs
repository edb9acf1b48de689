//! When to produce and when to hold stock, to meet each period's demand at least cost.

use lp_dsl::{Table, model};

model! {
    /// When to produce and when to hold stock, to meet each period's demand at least cost.
    pub LotSizing {
        param horizon: usize;
        set Periods = 1..=horizon;

        param demand[Periods] >= 0;
        /// The cost of making one unit.
        param cost[Periods];
        /// The cost of holding one unit from the end of a period to the next.
        param holding;
        /// The stock before the first period.
        param opening >= 0;
        /// The most that can be made in a period.
        param capacity >= 0;

        var make[Periods] >= 0, <= capacity;
        var stock[Periods] >= 0;

        minimize total: sum(cost[t] * make[t] + holding * stock[t] for t in Periods);

        constraint balance[t in Periods]:
            make[t] + (if t > 1 { stock[t - 1] } else { opening }) == demand[t] + stock[t];
    }
}

/// Six periods, with a peak of demand above the capacity.
pub fn sample() -> LotSizingData {
    LotSizingData {
        horizon: 6,
        demand: Table::in_order([60, 100, 140, 200, 120, 80]),
        cost: Table::in_order([3, 4, 3, 4, 4, 5]),
        holding: 0.6,
        opening: 20.0,
        capacity: 180.0,
    }
}
