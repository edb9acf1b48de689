use lp_dsl::model;

model! {}

model! {
    set Foods;
}

model! {
    Unbraced;
}

model! {
    Gaps {
        # comment
        set Foods;
        set Stores: 5;
        param rate: ;
        var x;
        minimize: x;
        constraint x >= 1;
        subject to limit: x <= 3;
        x <= 2;
        constraint cap x <= 4;
    }
}

fn main() -> Result<(), lp_dsl::Error> {
    let plan = Gaps::new(GapsData { foods: ["a"].into(), stores: [1].into(), rate: 1.0 })?.solve()?;
    println!("{plan} {}", plan.x);
    Ok(())
}
