use lp_dsl::model;

model! {
    #[check(solvable)]
    Yield {
        var x >= -1, <= 4;
        var y >= 0, <= 1;

        maximize rate: (y + 1) / x;
    }
}

fn main() {}
