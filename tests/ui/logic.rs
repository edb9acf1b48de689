lp_dsl::model! {
    Logic {
        set Units;
        set Hours = 1..=24;
        set Years = (2030..=2050).step_by(5);
        set Still = (1..=9).step_by(0);
        set Months;
        param size[Units];
        param best in Units = if size[first(Units)] > 0 { first(Units) };
        var run[Units];
        var load[Hours];
        var build[Years];
        var stock[Months];

        assert numbers: all(size[u] for u in Units);
        assert spelt: forall(size[u] > 0 for u in Units);
        assert run: len(Units) > 0;
        constraint varies if any(run[u] > 0 for u in Units): load[1] <= 1;
        constraint counted: load[1] <= any(size[u] > 0 for u in Units);
        constraint multiplied: product(run[u] for u in Units) <= 1;
        constraint every: all(run[u] <= 1 for u in Units);
        constraint rounded: ceil(load[1]) <= 1;
        constraint yearly[y in Years if y > 2030]: build[y - 1] <= build[y];
        constraint far[h in Hours if h > 1]: load[prev(h, 2)] <= 1;
        constraint far_label[m in Months if m != first(Months)]: stock[prev(m, 2)] <= 1;
        constraint in_place[h in 2..=24]: load[prev(h)] <= 1;
        constraint half[h in Hours]: load[next_cyclic(h, 0.5)] <= 1;
        constraint reversed: sum(load[h] for h in (1..=24).rev()) <= 1;
        constraint bent: max(load[1], load[2]) <= load[3] <= abs(load[4]);
    }
}

fn main() {}
