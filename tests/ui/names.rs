use lp_dsl::model;

model! {
    Unknown {
        set Markets;
        param demand[Markets];
        param price[Market];
        var sell[Markets] >= 0;
        maximize revenue: sum(price[j] * sell[j] for j in Markets) - rent;
        constraint meet[j in Markets]: sell[j] <= demnad[j];
        constraint stock[g in Goods]: held[g] <= 1;
        constraint floor: revenue >= 10;
    }

    Repeated {
        set Crops;
        param crops;
        param area[Crops];
        var area[Crops];
        var x;
        minimize cost: x;
        maximize gain: x;
        constraint limit: sum(x for crops in Crops) <= 1;
    }

    Circular {
        set Periods = 1..=3;
        param total[t in Periods] = total[t] + 1;
        param a = b + 1;
        param b = a * 2;
    }
}

fn main() -> Result<(), lp_dsl::Error> {
    let data = UnknownData { markets: ["a"].into(), demand: [("a", 1.0)].into(), price: [("a", 2.0)].into() };
    let mut model = Unknown::new(data)?;
    model.update(|data| data.price.set("a", 3.0))?;
    let plan = model.solve()?;
    println!("{plan} {} {} {}", plan.sell["a"], plan.meet.dual("a"), plan.stock.dual("b"));
    Circular::new().solve()?;
    Ok(())
}
