//! What to plant before the harvest is known: a two-stage model with scenarios.

use lp_dsl::{Table, model};

model! {
    /// What to plant before the harvest is known: a two-stage model with scenarios.
    #[blocks(Scenarios)]
    pub Farmer {
        set Crops;
        set Scenarios;
        /// The crops that can be bought to make up a shortfall.
        set Feeds in Crops;

        param land >= 0;
        param planting[Crops];
        param price[Crops];
        /// The most that sells at the full price.
        param quota[Crops] >= 0, default inf;
        param surplus_price[c in Crops] <= price[c], default 0;
        param need[Feeds] >= 0;
        param purchase_price[Feeds];
        param probability[Scenarios] >= 0;
        param harvest[Scenarios, Crops] >= 0;
        assert abs(sum(probability[s] for s in Scenarios) - 1) <= 1e-6;

        var plant[Crops] >= 0;
        var sell[Scenarios, c in Crops] >= 0, <= quota[c];
        var sell_surplus[Scenarios, Crops] >= 0;
        var buy[Scenarios, Feeds] >= 0;

        let income[s in Scenarios] =
            sum(price[c] * sell[s, c] + surplus_price[c] * sell_surplus[s, c] for c in Crops)
            - sum(purchase_price[f] * buy[s, f] for f in Feeds);

        maximize profit:
            sum(probability[s] * income[s] for s in Scenarios) - sum(planting[c] * plant[c] for c in Crops);

        constraint area: sum(plant[c] for c in Crops) <= land;
        constraint balance[s in Scenarios, c in Crops]:
            harvest[s, c] * plant[c] + (if c in Feeds { buy[s, c] - need[c] } else { 0 })
                >= sell[s, c] + sell_surplus[s, c];
    }
}

/// The farm of J. R. Birge and F. Louveaux, "Introduction to Stochastic Programming", with three harvests.
pub fn sample() -> FarmerData {
    FarmerData {
        crops: ["wheat", "corn", "beets"].into(),
        scenarios: ["good", "fair", "bad"].into(),
        feeds: ["wheat", "corn"].into(),
        land: 500.0,
        planting: Table::in_order([150, 230, 260]),
        price: Table::in_order([170, 150, 36]),
        quota: [("beets", 6000)].into(),
        surplus_price: [("beets", 10)].into(),
        need: Table::in_order([200, 240]),
        purchase_price: Table::in_order([238, 210]),
        probability: Table::in_order([1.0 / 3.0; 3]),
        harvest: Table::in_order([[3.0, 3.6, 24.0], [2.5, 3.0, 20.0], [2.0, 2.4, 16.0]].concat()),
    }
}
