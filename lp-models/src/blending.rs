//! The cheapest blend of alloys whose content of each metal lies within limits.

use lp_dsl::{Table, model};

model! {
    /// The cheapest blend of alloys whose content of each metal lies within limits.
    pub Blending {
        set Alloys;
        set Metals;

        #[unit(usd / kg)] param price[Alloys];
        #[unit(kg)] param stock[Alloys] >= 0, default inf;
        /// A metal's share of an alloy's weight.
        #[unit(1)] param share[Alloys, Metals] >= 0, <= 1, default 0;
        #[unit(1)] param least[Metals] >= 0, default 0;
        #[unit(1)] param most[m in Metals] >= least[m], default 1;
        #[unit(kg)] param order >= 0;

        #[unit(kg)] var melt[a in Alloys] >= 0, <= stock[a];

        let content[m in Metals] = sum(share[a, m] * melt[a] for a in Alloys);

        minimize total: sum(price[a] * melt[a] for a in Alloys);

        constraint weight: sum(melt[a] for a in Alloys) == order;
        constraint grade[m in Metals]: least[m] * order <= content[m] <= most[m] * order;
    }
}

/// A tonne with exactly 30% lead, from five alloys of lead, zinc and tin.
pub fn sample() -> BlendingData {
    let shares = [[0.1, 0.1, 0.8], [0.1, 0.6, 0.3], [0.4, 0.5, 0.1], [0.6, 0.3, 0.1], [0.3, 0.2, 0.5]];
    BlendingData {
        alloys: ["pewter scrap", "die-cast scrap", "roofing", "battery plate", "solder"].into(),
        metals: ["lead", "zinc", "tin"].into(),
        price: Table::in_order([7.5, 4.2, 3.9, 3.1, 6.4]),
        stock: [("battery plate", 250), ("solder", 400)].into(),
        share: Table::in_order(shares.concat()),
        least: [("lead", 0.3), ("tin", 0.35)].into(),
        most: [("lead", 0.3), ("zinc", 0.4)].into(),
        order: 1000.0,
    }
}
