use lp_dsl::model;

model! {
    Diet {
        set Foods;
        param cost[Foods];
        var buy[Foods] >= 0;
        minimize total: sum(cost[f] * buy[f] for f in Foods);
    }
}

fn main() -> Result<(), lp_dsl::Error> {
    let plan = Diet::new(DietData { foods: ["bread"].into() })?.solve()?;
    println!("{}", plan.bought["bread"]);
    Ok(())
}
