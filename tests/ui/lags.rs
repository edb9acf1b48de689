use lp_dsl::model;

model! {
    Stock {
        param horizon: usize;
        set Periods = 1..=horizon;
        set Months;
        var stock[Periods];
        var staff[Months];

        constraint lag[t in Periods]: stock[t] >= stock[t - 1];
        constraint lead[t in Periods]: stock[t + 1] >= stock[t];
        constraint weak[t in Periods if t > 1]: stock[t] >= stock[t - 2];
        constraint start: stock[0] == 0;
        constraint hire[m in Months]: staff[m] >= staff[prev(m)];
        constraint fire[m in Months]: staff[next(m)] >= staff[m];
        constraint wrong_end[m in Months if m != last(Months)]: staff[m] >= staff[prev(m)];
        set Summer in Months;
        constraint subset[m in Summer]: staff[m] >= staff[prev(m)];
        constraint label[m in Months]: staff[m] >= staff[m - 1];
    }
}

fn main() {
    let _ = Stock::new(StockData { horizon: 3, months: ["May"].into(), summer: ["May"].into() });
}
