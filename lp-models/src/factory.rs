//! What to make, stock and sell each month, on machines with limited hours.

use lp_dsl::{Table, model};

model! {
    /// What to make, stock and sell each month, on machines with limited hours.
    pub Factory {
        set Products;
        set Machines;
        set Months;

        param profit[Products];
        param installed[Machines] >= 0;
        /// The hours that one machine works in a month.
        param working_hours >= 0;
        param hours[Machines, Products] >= 0, default 0;
        /// The most that can be sold.
        param market[Months, Products] >= 0;
        param holding;
        param most_stock >= 0;
        param final_stock >= 0, <= most_stock;

        var make[Months, Products] >= 0;
        var sell[m in Months, p in Products] >= 0, <= market[m, p];
        var stock[Months, Products] >= 0, <= most_stock;

        maximize total: sum(profit[p] * sell[m, p] - holding * stock[m, p] for m in Months, p in Products);

        constraint capacity[m in Months, k in Machines]:
            sum(hours[k, p] * make[m, p] for p in Products) <= working_hours * installed[k];
        constraint balance[m in Months, p in Products]:
            (if m != first(Months) { stock[prev(m), p] } else { 0 }) + make[m, p] == sell[m, p] + stock[m, p];
        constraint closing[p in Products]: stock[last(Months), p] == final_stock;
    }
}

/// Seven products over six months, after H. P. Williams, "Model Building in Mathematical Programming".
pub fn sample() -> FactoryData {
    let hours = [
        [1.5, 2.1, 0.0, 0.0, 0.9, 0.6, 1.5],
        [0.3, 0.6, 0.0, 0.9, 0.0, 1.8, 0.0],
        [0.6, 0.0, 2.4, 0.0, 0.0, 0.0, 1.8],
        [0.15, 0.09, 0.0, 0.21, 0.3, 0.0, 0.24],
        [0.0, 0.0, 0.03, 0.0, 0.15, 0.0, 0.15],
    ];
    let market = [
        [500, 1000, 300, 300, 800, 200, 100],
        [600, 500, 200, 0, 400, 300, 150],
        [300, 600, 0, 0, 500, 400, 100],
        [200, 300, 400, 500, 200, 0, 100],
        [0, 100, 500, 100, 1000, 300, 0],
        [500, 500, 100, 300, 1100, 500, 60],
    ];
    FactoryData {
        products: (1..=7).map(|number| format!("product {number}")).collect(),
        machines: ["grinder", "vertical drill", "horizontal drill", "borer", "planer"].into(),
        months: ["January", "February", "March", "April", "May", "June"].into(),
        profit: Table::in_order([10, 6, 8, 4, 11, 9, 3]),
        installed: Table::in_order([4, 2, 3, 1, 1]),
        working_hours: 384.0,
        hours: Table::in_order(hours.concat()),
        market: Table::in_order(market.concat()),
        holding: 0.5,
        most_stock: 100.0,
        final_stock: 50.0,
    }
}
