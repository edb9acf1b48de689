//! The mix of products that earns the most for each unit of cost.

use lp_dsl::{Table, model};

model! {
    /// The mix of products that earns the most for each unit of cost.
    pub BestRatio {
        set Products;
        set Resources;

        param profit[Products];
        param cost[Products];
        /// The cost of making nothing.
        param overhead;
        param usage[Resources, Products] default 0;
        param available[Resources];

        var make[Products] >= 0;

        let earned = sum(profit[p] * make[p] for p in Products);
        let spent = sum(cost[p] * make[p] for p in Products) + overhead;

        maximize rate: earned / spent;

        constraint limit[r in Resources]: sum(usage[r, p] * make[p] for p in Products) <= available[r];
    }
}

/// The products and resources of [`paint`](crate::paint), with costs.
pub fn sample() -> BestRatioData {
    let crate::paint::PaintData { products, resources, profit, usage, available } = crate::paint::sample();
    BestRatioData { products, resources, profit, cost: Table::in_order([3, 1]), overhead: 4.0, usage, available }
}
