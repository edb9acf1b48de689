lp_dsl::model! {
    Certain {
        set Periods = 1..=6;
        set Goods;
        var make[Periods];
        param same[t in Periods] = same[t] + 1;
        param scalar = scalar + 1;
        param filtered[t in Periods if filtered[1] > 0] = 1;
        param edge[t in Periods] = edge[t - 1] + 1;
        param foreign[g in Goods] = sum(foreign[t] for t in Periods);
        param counted[t in Periods] = len({s for s in Periods if s < t && counted[s] > 0});
        let backlog[t in Periods] = max(0, make[t] + if t > 1 { backlog[t - 1] });
        let swing[t in Periods] = abs(make[t]) - if t > 1 { swing[t - 1] };
        minimize total: swing[6];
    }

    Literal {
        set Tasks = {"dig", "pour", "roof"};
        set Before[Tasks] in Tasks = {"pour": {"dig", "roof"}, "roof": {"pour"}};
        param depth[t in Tasks] = max(0, max(depth[u] + 1 for u in Before[t]));
        var start[t in Tasks] >= depth[t];
        minimize total: start["roof"];
    }

    Units {
        set Periods = 1..=6;
        #[unit(usd / tonne)] param price;
        #[unit(tonne)] var make[Periods];
        let worth[t in Periods] = make[t] + if t > 1 { price * worth[t - 1] };
        minimize total: worth[6];
    }
}

fn main() {}
