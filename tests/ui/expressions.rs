use lp_dsl::model;

model! {
    Values {
        set Foods;
        set Pairs in (Foods, Foods);
        param cost[Foods];
        param rate;

        param label = "bread";
        param tuple = (1, 2) * 3;
        param list = 2 * [1, 2];
        param whole = 2 * Foods;
        param truth = 2 * (rate > 1);
        param flag = if rate { 1 } else { 0 };
        param either = if (rate > 1) | (rate < 0) { 1 } else { 0 };
        param slip = summ(cost[f] for f in Foods);
        param product = prod(cost[f] for f in Foods);
        param plain = sum(cost);
        param lone = max(rate);
        param size = lenn(Foods);
        param method = Foods.len();
        param head = cost[first(Pairs)];
        param place = position(rate);
    }
}

fn main() {}
