use lp_dsl::model;

model! {
    Products {
        set Items = 1..=3;
        var x;
        var y;
        var z[Items];
        let both = x + y;
        param twice = 2 * x;
        param checked <= x;
        var capped <= both;

        constraint product: x * y <= 1;
        constraint quotient: 1 / x <= 1;
        constraint remainder: x % 2 == 0;
        constraint filter: sum(z[i] for i in Items if z[i] > 0) <= 1;
        constraint index: z[x] <= 1;
        constraint root: f64::sqrt(x) <= 1;
        constraint span: sum(z[i] for i in 1..=x) <= 1;
    }
}

fn main() {}
