//! Row generation: the shortest round trip, with a row against each smaller loop added only when a plan has that loop.
//!
//! `cargo run --release --example lazy-rows`

use lp_dsl::{Options, Set, model};

model! {
    Tour {
        set Towns = 0..25;
        set Roads = {(i, j) for i in Towns, j in Towns if i < j};
        set Loops: usize;
        set OnLoop in (Loops, Towns);

        param east[t in Towns] = t * 37 % 101;
        param north[t in Towns] = t * t * 13 % 97;
        param km[(i, j) in Roads] = f64::hypot(east[i] - east[j], north[i] - north[j]);

        var take[Roads]: binary;

        minimize length: sum(km[i, j] * take[i, j] for (i, j) in Roads);

        constraint pass[t in Towns]: sum(take[t, j] for (t, j) in Roads) + sum(take[i, t] for (i, t) in Roads) == 2;
        constraint leave[l in Loops]:
            sum(take[i, j] for (i, j) in Roads if (l, i) in OnLoop && (l, j) in OnLoop) <= sum(1 for (l, _) in OnLoop) - 1;
    }
}

/// The towns of each loop, in the order of a trip along it.
fn loops(plan: &TourSolution) -> Vec<Vec<i64>> {
    let mut roads: Vec<(i64, i64)> =
        plan.take.iter().filter(|(_, taken)| *taken == 1.0).map(|(road, _)| road).collect();
    let mut loops = Vec::new();
    while let Some((_, mut here)) = roads.pop() {
        let mut towns = vec![here];
        while let Some(next) = roads.iter().position(|(i, j)| *i == here || *j == here) {
            let (i, j) = roads.swap_remove(next);
            here = i + j - here;
            towns.push(here);
        }
        loops.push(towns);
    }
    loops
}

fn main() -> Result<(), lp_dsl::Error> {
    let mut model = Tour::new(TourData { loops: Set::new(), on_loop: Set::new() })?;
    let plan = model.generate_rows(&Options::new(), |plan, data| {
        let found = loops(plan);
        for towns in found.iter().filter(|_| found.len() > 1) {
            let number = data.loops.len();
            data.loops.insert(number);
            data.on_loop.extend(towns.iter().map(|town| (number, *town)));
        }
        found.len() > 1
    })?;
    println!("{:.1} km, with {} loops ruled out: {:?}", plan.length, plan.leave.len(), loops(&plan)[0]);
    Ok(())
}
