use lp_dsl::model;

fn toll(distance: f64) -> f64 {
    distance.sqrt()
}

model! {
    #[check(solvable)]
    Open {
        set Towns;
        param distance[Towns];
        param price[t in Towns] = toll(distance[t]);

        var visit[Towns] >= 0;

        minimize total: sum(price[t] * visit[t] for t in Towns);
    }
}

// A model with another error gets that one alone.
model! {
    #[check(solvable)]
    Faulty {
        var x >= 0;

        constraint negative: x <= -1;
        constraint slip: x <= limit;
    }
}

fn main() {}
