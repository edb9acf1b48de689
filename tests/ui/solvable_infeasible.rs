use lp_dsl::model;

model! {
    #[check(solvable)]
    Transport {
        set Plants = {"Seattle", "San Diego"};
        set Markets = {"New York", "Chicago"};
        param capacity[Plants] = [350, 200];
        param demand[Markets] = [325, 300];

        var ship[Plants, Markets] >= 0;

        constraint supply[i in Plants]: sum(ship[i, j] for j in Markets) <= capacity[i];
        constraint contract: ship["Seattle", "Chicago"] >= 10;
        constraint meet[j in Markets]: sum(ship[i, j] for i in Plants) >= demand[j];
    }
}

model! {
    #[check(solvable)]
    LotSizing {
        set Periods = 1..=4;
        param demand[Periods] = [60, 100, 400, 80];

        var make[Periods] >= 0, <= 180;
        var stock[Periods] >= 0;

        constraint balance[t in Periods]: make[t] + (if t > 1 { stock[t - 1] } else { 0 }) == demand[t] + stock[t];
    }
}

model! {
    #[check(solvable)]
    Near {
        var x;
        var y >= 0;

        constraint close: abs(x - 10) + 2 * y <= 3;
        constraint low: x <= 5;
    }
}

fn main() {}
