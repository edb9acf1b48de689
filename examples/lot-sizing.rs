//! A production plan whose data is all in the source, so the compiler builds its matrix.

use lp_dsl::model;

model! {
    #[check(solvable)]
    Production {
        set Weeks = 1..=6;

        #[unit(tonne)] param demand[Weeks] = [60, 100, 140, 200, 120, 80];
        #[unit(usd / tonne)] param cost[Weeks] = [3, 4, 3, 4, 4, 5];
        #[unit(usd / tonne)] param holding = 0.6;

        #[unit(tonne)] var make[Weeks] >= 0, <= 180;
        #[unit(tonne)] var stock[Weeks] >= 0;

        minimize total: sum(cost[t] * make[t] + holding * stock[t] for t in Weeks);

        constraint balance[t in Weeks]: (if t > 1 { stock[t - 1] } else { 20 }) + make[t] - stock[t] == demand[t];
    }
}

fn main() -> Result<(), lp_dsl::Error> {
    println!("{} rows, {} columns, {} nonzeros", Production::ROWS, Production::COLUMNS, Production::NONZEROS);
    println!("{}", Production::new().solve()?);
    Ok(())
}
