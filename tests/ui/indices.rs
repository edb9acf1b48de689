use lp_dsl::model;

model! {
    Transport {
        set Plants;
        set Markets;
        param capacity[Plants];
        param demand[Markets];
        param rate;
        var ship[Plants, Markets] >= 0;

        constraint few[i in Plants, j in Markets]: ship[i] <= 1;
        constraint many[i in Plants, j in Markets]: ship[i, j] <= capacity[i, j];
        constraint none: ship <= 1;
        constraint scalar[i in Plants, j in Markets]: ship[i, j] <= rate[i];
        constraint tuple[i in Plants, j in Markets]: ship[(i, j)] <= 1;
        constraint supply[i in Plants]: sum(ship[j, i] for j in Markets) <= capacity[i];
        constraint other[i in Plants, j in Markets]: ship[i, j] <= demand[i];
        constraint unbound[i in Plants]: sum(ship[i, j] for j in Markets) <= demand[j];
        constraint rebound[i in Plants, j in Markets]: sum(ship[i, j] for i in Plants) <= 1;
        constraint whole[i in Plants]: ship[i, Markets] <= 1;
        constraint unquoted[i in Plants]: ship[i, Chicago] <= 1;
        constraint numbered[i in Plants]: ship[i, 1] <= 1;
        constraint indexed[i in Plants, j in Markets]: ship[i, j] <= i[j];
        constraint round[i in Plants, j in Markets]: ship(i, j) <= 1;
        constraint pattern: sum(ship[i, j] for (i, j) in Plants) <= 1;
        constraint nameless: sum(ship["a", "b"] for 1 in Plants) <= 1;
    }
}

fn main() -> Result<(), lp_dsl::Error> {
    let plan = Transport::new(TransportData {
        plants: ["Seattle"].into(),
        markets: ["Miami"].into(),
        capacity: [("Seattle", 350)].into(),
        demand: [("Miami", 275)].into(),
        rate: 1.0,
    })?
    .solve()?;
    println!("{} {}", plan.ship[("Seattle", "Miami")], plan.rebound.dual(("Seattle", "Miami")));
    Ok(())
}
