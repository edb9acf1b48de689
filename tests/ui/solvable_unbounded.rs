use lp_dsl::model;

model! {
    #[check(solvable)]
    Trade {
        set Goods = {"tea", "salt"};
        param margin[Goods] = [2, -1];

        var buy[Goods] >= 0;
        var cash;
        var rent >= 0;

        maximize profit: sum(margin[g] * buy[g] for g in Goods) - rent;

        constraint budget: cash + rent + sum(buy[g] for g in Goods) == 100;
    }
}

fn main() {}
