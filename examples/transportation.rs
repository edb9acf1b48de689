//! Ships from two plants to three markets, reads a price, and asks what more demand would cost.

use lp_dsl::Table;
use lp_models::transportation::{Transport, TransportData};

fn main() -> Result<(), lp_dsl::Error> {
    let mut model = Transport::new(TransportData {
        plants: ["Seattle", "San Diego"].into(),
        markets: ["New York", "Chicago", "Miami"].into(),
        capacity: [("Seattle", 350), ("San Diego", 600)].into(),
        demand: [("New York", 325), ("Chicago", 300), ("Miami", 275)].into(),
        cost: Table::in_order([2.5, 1.7, 1.8, 3.5, 1.9, 1.4]),
    })?;
    let plan = model.solve()?;
    println!("{plan}\n");
    println!("One more unit for Chicago costs {:.2}.", plan.meet.dual("Chicago"));

    model.update(|data| data.demand["Chicago"] += 40.0)?;
    println!("Forty more cost {:.2}.", model.solve()?.total - plan.total);
    Ok(())
}
