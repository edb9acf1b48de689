lp_dsl::part! {
    Generator(set Hours) {
        param capacity >= 0;
        var output[Hours] >= 0, <= capacity;
        constraint ramp[h in Hours]: output[h] - output[prev_cyclic(h)] <= 1;
    }
}

lp_dsl::model! {
    Wrong {
        set Day = 0..4;
        set Fuels;
        var x;
        part plant[Fuels]: Generator(Day);
        part lost[Fules]: Generator(Day);

        constraint slip[f in Fuels, h in Day]: plant[f].outptu[h] <= 1;
        constraint absent[f in Fuels]: x <= plant[f].price;
        constraint argument[f in Fuels]: x <= len(plant[f].Hours);
        constraint unindexed[f in Fuels, h in Day]: plant.output[f, h] <= 1;
        constraint swapped[f in Fuels, h in Day]: plant[h].output[f] <= 1;
        constraint whole[f in Fuels]: plant[f] <= 1;
        constraint row[f in Fuels]: plant[f].ramp[0] <= 1;
        constraint unqualified: x <= capacity;
        constraint other: x.output <= plnat["a"].capacity;
    }

    Unreadable {
        set Day = 0..4;
        part nameless Generator(Day);
        part pathless: (Day);
        part named: Generator(Hours = Day);
        part closure: Generator(|1| Day);
    }
}

fn main() {}
