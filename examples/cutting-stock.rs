//! Column generation: cutting patterns are priced by a knapsack, and the model is then solved in whole rolls.
//!
//! `cargo run --release --example cutting-stock`; the model and the pricing are in `lp-models/src/cutting_stock.rs`.

use lp_models::cutting_stock::{self, CuttingStock};

fn main() -> Result<(), lp_dsl::Error> {
    let mut model = CuttingStock::new(cutting_stock::sample())?;
    let (bound, plan) = cutting_stock::solve(&mut model, &lp_dsl::Options::new())?;
    println!("{} rolls, and no plan can do with less than {bound:.2}", plan.rolls);
    let data = model.data();
    for (pattern, rolls) in plan.cut.iter().filter(|(_, rolls)| *rolls > 0.0) {
        let pieces =
            data.widths.iter().filter_map(|width| Some(format!("{} x {width}", data.pieces.get((pattern, width))?)));
        println!("{rolls:>5} rolls cut into {}", pieces.collect::<Vec<_>>().join(" + "));
    }
    Ok(())
}
