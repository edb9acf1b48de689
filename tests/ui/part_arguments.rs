lp_dsl::part! {
    Stock(set Weeks, let arrivals[Weeks], param sales[Weeks]) {
        var level[Weeks] >= 0;
        constraint balance[t in Weeks]: level[t] == (if t > 1 { level[t - 1] }) + arrivals[t] - sales[t];
    }

    Store(#[unit(MWh)] param size, param efficiency > 0, <= 1) {
        #[unit(MWh)] var level >= 0, <= size * efficiency;
    }

    Idle(let on) {
        var output >= 0, <= 5;
        constraint off: on == 0 => output <= 0;
    }

    Flow(set Nodes, set Arcs in (Nodes, Nodes)) {
        var flow[Arcs] >= 0;
    }

    Named(set Units) {
        var on[u in Units if u.starts_with("wind")];
    }

    Floor(let value, param least) {
        param steps[1..=2] = [least, 2 * least];
        constraint above: value >= steps[1];
    }
}

lp_dsl::model! {
    Wrong {
        set Weeks = 1..=4;
        set Goods;
        set Sites;
        set Routes in (Goods, Sites);
        param orders[Weeks];
        param price[Goods];
        #[unit(MW)] param power;
        var make[Weeks];
        var buy[Goods];

        part few: Stock(Weeks, make);
        part many: Stock(Weeks, make, orders, 1);
        part foreign: Stock(Weeks, buy, orders);
        part varying: Stock(Weeks, make, make);
        part no_set: Stock(orders, make, orders);
        part texts: Stock(Goods, buy, price);
        part numbers: Named(Weeks);
        part tuples: Named(Routes);
        part constant: Stock(Weeks, make, 5);
        part formula: Stock(Weeks, |t, g| make[t], orders);
        part indexed: Stock(Weeks, make[1], orders);
        part scalar: Floor(|t| make[t], 1);
        part unit: Store(power, 0.9);
        part check: Store(5, 1.2);
        part crossed: Flow(Goods, Routes);
        part single: Flow(Goods, Goods);
        part bent: Floor(abs(make[1]), 1);
        part switch: Idle(make[1]);
        part table[g in Goods]: Floor(buy[g], price[g]);
    }
}

fn main() {}
