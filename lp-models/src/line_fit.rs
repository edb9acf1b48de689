//! The line with the least sum of absolute errors, or the least greatest error.

use lp_dsl::{Table, model};

model! {
    /// The line with the least sum of absolute errors, or the least greatest error.
    pub LineFit {
        set Points;

        param x[Points];
        param y[Points];
        /// Whether the greatest error counts, and not the sum.
        param minimax: bool default false;

        var slope;
        var intercept;

        let error[p in Points] = abs(slope * x[p] + intercept - y[p]);

        minimize misfit: if minimax { max(error[p] for p in Points) } else { sum(error[p] for p in Points) };
    }
}

/// Six points, one of them an outlier.
pub fn sample() -> LineFitData {
    LineFitData {
        points: ["a", "b", "c", "d", "e", "f"].into(),
        x: Table::in_order(1..=6),
        y: Table::in_order([2.1, 3.9, 6.2, 7.8, 14.0, 12.1]),
        minimax: None,
    }
}
