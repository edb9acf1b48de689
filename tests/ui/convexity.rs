use lp_dsl::model;

model! {
    Bends {
        param penalty <= 0;
        var x;
        var y;
        let worst = max(x, y);

        maximize spread: abs(x);
        constraint either: max(x, y) >= 1;
        constraint signed: penalty * abs(y) <= 1;
        constraint named: worst >= 2;
        constraint equal: abs(x) == 1;
        constraint band: 1 <= min(x, y) <= 2;
        constraint nested: max(min(x, y), 0) <= 1;
        constraint twice: abs(abs(x) - 1) <= 1;
    }

    Ratio {
        var x >= 1;
        minimize rate: abs(x - 2) / x;
    }
}

fn main() {}
