//! The most profitable mix of products from limited resources.

use lp_dsl::{Table, model};

model! {
    /// The most profitable mix of products from limited resources.
    pub Paint {
        set Products;
        set Resources;

        param profit[Products];
        /// What one unit of a product takes of a resource.
        param usage[Resources, Products] default 0;
        param available[Resources];

        var make[Products] >= 0;

        maximize total: sum(profit[p] * make[p] for p in Products);

        constraint limit[r in Resources]: sum(usage[r, p] * make[p] for p in Products) <= available[r];
    }
}

/// Two paints, two raw materials, and two limits on what the market takes of interior paint.
pub fn sample() -> PaintData {
    PaintData {
        products: ["exterior", "interior"].into(),
        resources: ["pigment", "resin", "interior surplus", "interior demand"].into(),
        profit: Table::in_order([5, 4]),
        usage: Table::in_order([[6, 4], [1, 2], [-1, 1], [0, 1]].concat()),
        available: Table::in_order([24, 6, 1, 2]),
    }
}
