lp_dsl::model! {
    Declarations {
        set Tasks;
        set Crews;
        set Loose[Tasks];
        set Typed[Tasks]: u32;
        set Filled[Tasks] in Tasks default Tasks;
        set Defined default {"a"} = {"b"};
        set Numbers: u32 default {"a"};
        set Mixed[t in Tasks] = {t} | Crews;
        set Listed[Tasks] in Tasks = {"pour": "dig"};
        set Reach[t in Tasks] = Reach[t] | {t};
    }

    Uses {
        set Tasks;
        set Crews;
        set Periods = 1..=6;
        set Before[Tasks] in Tasks;
        set Able[Tasks] in Crews;
        set Open[Periods] in Crews;
        param days[Tasks];
        var start[Tasks];
        var hire[Crews];

        constraint foreign[c in Crews]: sum(start[u] for u in Before[c]) <= 1;
        constraint count[t in Tasks]: sum(start[u] for u in Before[t, t]) <= 1;
        constraint member[t in Tasks]: sum(start[c] for c in Able[t]) <= 1;
        constraint index[t in Tasks]: sum(hire[t] for c in Able[t]) <= 1;
        constraint tested[c in Crews]: sum(start[t] for t in Tasks if t in Before[c]) <= len(Able[c]);
        constraint lag[p in Periods]: sum(hire[c] for c in Open[p - 1]) <= 1;
        constraint edge[t in Tasks, u in Before[t]]: start[prev(u)] <= start[u];
        constraint whole: start[first(Before)] <= 1;
        constraint number[t in Tasks]: start[t] <= Before[t];
        constraint plain[t in Tasks]: sum(start[u] for u in Tasks[t]) + sum(start[u] for u in days[t]) <= 1;
        constraint in_place[t in Tasks]: sum(hire[u] for u in Tasks - {t}) + sum(hire[u] for u in {u for u in Before[t]}) <= 1;
    }
}

fn main() {}
