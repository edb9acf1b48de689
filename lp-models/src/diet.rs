//! The cheapest foods that meet each nutrient's limits.

use lp_dsl::{Table, model};

use crate::stigler::{ALLOWANCES, FOODS};

model! {
    /// The cheapest foods that meet each nutrient's limits.
    pub Diet {
        set Foods;
        set Nutrients;

        /// The price of one unit of a food.
        param cost[Foods] >= 0;
        /// The amount of a nutrient in one unit of a food.
        param content[Foods, Nutrients] >= 0, default 0;
        param minimum[Nutrients] >= 0;
        param maximum[n in Nutrients] >= minimum[n], default inf;

        var buy[Foods] >= 0;

        let intake[n in Nutrients] = sum(content[f, n] * buy[f] for f in Foods);

        minimize total: sum(cost[f] * buy[f] for f in Foods);

        constraint need[n in Nutrients]: minimum[n] <= intake[n] <= maximum[n];
    }
}

/// The 77 foods of G. J. Stigler, "The Cost of Subsistence" (1945). The unit of each is a dollar's worth in 1939.
pub fn sample() -> DietData {
    DietData {
        foods: FOODS.map(|(food, _)| food).into(),
        nutrients: ALLOWANCES.map(|(nutrient, _)| nutrient).into(),
        cost: FOODS.map(|(food, _)| (food, 1.0)).into(),
        content: Table::in_order(FOODS.iter().flat_map(|(_, nutrients)| nutrients)),
        minimum: ALLOWANCES.into(),
        maximum: Table::new(),
    }
}
