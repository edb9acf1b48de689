//! Stigler's diet: the cheapest of 77 foods that meet nine daily allowances, at the prices of 1939.

use lp_dsl::model;

model! {
    Diet {
        set Foods;
        set Nutrients;

        param per_dollar[Foods, Nutrients] >= 0, default 0;
        param allowance[Nutrients] >= 0;

        var spend[Foods] >= 0;

        minimize total: sum(spend[f] for f in Foods);

        constraint need[n in Nutrients]: sum(per_dollar[f, n] * spend[f] for f in Foods) >= allowance[n];
    }
}

fn main() -> Result<(), lp_dsl::Error> {
    let stigler = lp_models::diet::sample();
    let (foods, nutrients) = (stigler.foods, stigler.nutrients);
    let plan =
        Diet::new(DietData { foods, nutrients, per_dollar: stigler.content, allowance: stigler.minimum })?.solve()?;

    println!("Stigler's diet costs {:.6} dollars a day:", plan.total);
    for (food, dollars) in plan.spend.iter().filter(|(_, dollars)| *dollars > 0.0) {
        println!("  {food:<24}{dollars:.6}");
    }
    Ok(())
}
