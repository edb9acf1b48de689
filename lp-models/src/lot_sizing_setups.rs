//! Lot-sizing with a set-up cost in each period that produces.

use lp_dsl::model;

model! {
    /// Lot-sizing with a set-up cost in each period that produces.
    pub LotSizingSetups {
        param horizon: usize;
        set Periods = 1..=horizon;

        param demand[Periods] >= 0;
        param cost[Periods];
        param setup_cost >= 0;
        param holding;
        param opening >= 0;
        param capacity >= 0;

        var make[Periods] >= 0, <= capacity;
        var stock[Periods] >= 0;
        var setup[Periods]: binary;

        minimize total: sum(cost[t] * make[t] + setup_cost * setup[t] + holding * stock[t] for t in Periods);

        constraint balance[t in Periods]:
            make[t] + (if t > 1 { stock[t - 1] } else { opening }) == demand[t] + stock[t];
        constraint idle[t in Periods]: setup[t] == 0 => make[t] <= 0;
    }
}

/// The six periods of [`lot_sizing`](crate::lot_sizing), at 200 a set-up.
pub fn sample() -> LotSizingSetupsData {
    let crate::lot_sizing::LotSizingData { horizon, demand, cost, holding, opening, capacity } =
        crate::lot_sizing::sample();
    LotSizingSetupsData { horizon, demand, cost, setup_cost: 200.0, holding, opening, capacity }
}
