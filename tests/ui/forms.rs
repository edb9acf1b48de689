use lp_dsl::{Options, model};

model! {
    Lines {
        set Points = 0..3;
        #[unit(tonne)] param amount[Points];
        #[unit(usd)] param bill[Points];
        #[unit(hour)] var time >= 0;
        var x >= 0;
        param on_data = piecewise(2, (0, 0), (3, 1));
        let no_points = piecewise(x, amount[0]);
        let no_pair = piecewise(x, amount[k] for k in Points);
        let triple = piecewise(x, (0, 0, 1), (1, 1));
        let mixed = piecewise(x, (0, 0), (amount[k], bill[k]) for k in Points);
        let moving = piecewise(x, (0, 0), (1, x));
        let bent = piecewise(abs(x), (0, 0), (1, 1));
        let units = piecewise(time, (amount[k], bill[k]) for k in Points);
        let looped[k in Points] = if k == 0 { x } else { piecewise(looped[k - 1], (0, 0), (1, 1)) };
    }

    OutOfOrder {
        var x;
        minimize cost: piecewise(x, (0, 0), (300, 20), (100, 10));
    }

    Sets {
        var x[0..3] >= 0;
        var on: binary;
        var no_least: semicontinuous <= 5;
        var misspelt: semi_continuous >= 1;
        constraint scaled: sos1(2 * x[k] for k in 0..3);
        constraint empty: sos2();
        constraint valued: sos1(x[k] for k in 0..3) <= no_least + misspelt;
        constraint switched: on == 1 => sos1(x[k] for k in 0..3);
    }

    Twice {
        var x >= 0;
        var y >= 0;
        constraint pick: sos2(x, y, x);
    }

    Logic {
        set Jobs;
        param size[Jobs];
        var start[Jobs] >= 0, <= 9;
        var free >= 0;
        var on[Jobs]: binary;
        constraint no_bound: free <= 1 || free >= 5;
        constraint strict[j in Jobs]: start[j] < 1 || start[j] >= 5;
        constraint a_value[j in Jobs]: on[j] || start[j] >= 5;
        constraint only_data[j in Jobs]: size[j] <= 1 || size[j] >= 5;
        constraint not_convex[j in Jobs]: abs(start[j] - 3) >= 1 || start[j] >= 5;
        constraint either[j in Jobs]: on[j] == 1 || on[first(Jobs)] == 0 => start[j] <= 1;
        constraint real[j in Jobs]: on[j] == 1 && start[j] == 0 => start[j] <= 1;
    }

    Unbounded {
        var x >= 0;
        #[nonconvex]
        minimize cost: x - 2 * max(x, 1);
    }

    #[nonconvex]
    Marks {
        #[nonconvex] var x >= 0;
        #[within(0.1)] constraint c: x <= 1;
        then constraint d: x <= 2;
        then minimize early: x;
        #[within(-1)] then minimize negative: x;
        maximize again: x;
        #[within(0.1)] then maximize last: x;
    }

    Ratio {
        var x >= 1, <= 2;
        minimize rate: 1 / x;
        then minimize size: x;
    }

    RatioOfLots {
        var x: semicontinuous >= 1, <= 2;
        minimize rate: 1 / (x + 1);
    }

    #[blocks(Cases)]
    Split {
        set Cases;
        var x[Cases] >= 0, <= 9;
        constraint gap[c in Cases]: x[c] <= 1 || x[c] >= 5;
    }

    Sound {
        var x >= 0, <= 9;
        minimize cost: piecewise(x, (0, 0), (9, 3));
        constraint some: x >= 1;
    }
}

fn main() {
    let mut model = Sound::new();
    let _ = model.pareto_front(&Options::new());
    let _ = model.solve().unwrap().some.dual();
    let _ = model.fix(|fixed| fixed.cost = Some(1.0));
}
