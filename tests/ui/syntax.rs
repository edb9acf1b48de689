use lp_dsl::model;

model! {
    Recovered {
        set Plants;
        param capacity{Plants};
        param rate = 2
        var spare = 3;
        variable make[Plants] >= 0;
        #[inline] var x;
        #[check(solvable)] var y;
        param huge = 1e999;
        param bytes = b"ab";
        param priced[Plants] = {"a": 1, "b" 2};
        let half: x / 2;

        minimise total: 3x + y;
        constraint juxtaposed: 3 x <= 1;
        constraint power: x^2 <= 1;
        constraint turned: x =< 1;
        constraint cut: x + <= 1;
        constraint chained[i in Plants]: make[i][i] <= 1;
        constraint grouped: (x + y)[1] <= 1;
        constraint trailing: make[i] <= 1 for i in Plants;
        constraint filtered[i in Plants]: make[i] <= 1 if rate > 1;
        constraint worded[i in Plants if rate > 1 and rate < 3]: make[i] <= 1;
        constraint assigned: sum(make[i] for i = Plants) <= 1;
        constraint ampl: sum {i in Plants} make[i] <= 1;
        constraint colon[i in Plants: rate > 1]: make[i] <= 1;
        constraint path: x <= f64::;
        constraint cast: x <= rate as f64;
        constraint field: x <= rate.value;
        constraint then: x <= if rate > 1 then 1 else 2;
        constraint still_checked: x * y <= 1;
    }
}

const _: () = assert!(Recovered::ROWS > 0);

fn main() -> Result<(), lp_dsl::Error> {
    let plan = Recovered::new(RecoveredData { plants: ["a"].into(), capacity: [("a", 1)].into() })?.solve()?;
    println!("{} {}", plan.make["a"], plan.chained.dual("a"));
    Ok(())
}
