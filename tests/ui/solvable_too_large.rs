#![deny(deprecated)]

use lp_dsl::model;

model! {
    #[check(solvable)]
    Huge {
        set Steps = 1..=1_000_000;

        var x[Steps] >= 0;

        constraint negative[t in Steps]: x[t] <= -1;
    }
}

fn main() {}
