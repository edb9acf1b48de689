lp_dsl::model! {
    Habits {
        set Tasks;
        set Before[Tasks] in Tasks;
        param days[Tasks];
        param n: usize;
        set Longer[t in Tasks] = {u in Tasks: days[u] > days[t]};
        set Long = {u in Tasks if days[u] > 9};
        set Both = Tasks union Tasks;
        set Fifths = 0..=n by 5;
        set Tenths = 0..=n.step_by(10);
        var start[Tasks];
        constraint negated[t in Tasks, u in Tasks if !u in Before[t]]: start[t] >= 0;
        constraint worded[t in Tasks, u in Tasks if u not in Before[t]]: start[t] >= 0;
        constraint odd[t in Tasks]: start[t] >= n mod 2;
        constraint switched[if n > 0]: sum(start[t] for t in Tasks) >= 0;
        constraint whole[t in Tasks]: start[t] >= sum(start[u] for u in Before);
        constraint python[p in Before]: start[p[0]] >= 0;
    }
}

lp_dsl::model! {
    Questions {
        set Tasks;
        set Before[Tasks] in Tasks;
        set Chain[t in Tasks] = Before[t] | {v for u in Before[t], v in Chain[u]};
        var start[Tasks];
        constraint paired[t in Tasks, u in Tasks if Before[t, u]]: start[t] >= start[u];
        constraint filled[t in Tasks if Before[t]]: start[t] >= 0;
        constraint some[t in Tasks if any(u for u in Before[t])]: start[t] >= 0;
        constraint counted[t in Tasks]: start[t] >= card(Before[t]);
        constraint lower[t in Tasks if t.to_lowercase() == "dig"]: start[t] >= 0;
        constraint trimmed[t in Tasks if t.trim() == t]: start[t] >= 0;
    }
}

fn main() {}
