use lp_dsl::model;

fn distance(from: f64, to: f64) -> f64 {
    (from - to).abs()
}

fn describe(size: f64) -> String {
    size.to_string()
}

model! {
    Calls {
        set Towns;
        param east[Towns];
        param unknown[t in Towns] = distanse(east[t], 0);
        param few[t in Towns] = distance(east[t]);
        param label[t in Towns] = distance(t, 0);
        param text[t in Towns] = describe(east[t]);
        param method[t in Towns] = east[t].logistic();
        param root[t in Towns] = cbrt(east[t]);
        param constant = LIMIT;
        var x <= constant;
        constraint all[t in Towns]: x <= unknown[t] + few[t] + label[t] + text[t] + method[t] + root[t];
    }
}

fn main() {}
