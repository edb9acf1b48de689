#![deny(deprecated)]

use lp_dsl::model;

model! {
    Idle {
        set Days = 1..=2;
        set Spare;
        param rate;
        #[allow(unused)] param kept;
        param _scratch;
        var x;
        var y;
        constraint cap[d in Days]: x <= 1;
        constraint meant[_ in Days]: x <= 2;
    }
}

fn main() {}
