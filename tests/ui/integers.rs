use lp_dsl::model;

model! {
    Faulty {
        set Sites;
        param flag[Sites];
        var a: bool;
        var b: u32;
        var c: f64;
        var open[Sites]: binary;
        var crew: integer >= 0, <= 9;
        var made[Sites] >= 0;
        constraint unbounded[s in Sites]: open[s] == 0 => made[s] <= 0;
        constraint not_binary: crew == 0 => a + b + c <= 1;
        constraint not_a_flag[s in Sites]: open[s] == 2 => made[s] >= 1;
        constraint not_equal[s in Sites]: open[s] >= 1 => made[s] >= 1;
        constraint on_data[s in Sites]: flag[s] == 1 => made[s] >= 1;
        constraint turned: crew => 3;
    }

    Rate {
        var crew: integer >= 1, <= 9;
        maximize rate: 1 / crew;
    }

    #[check(solvable)]
    Odd {
        var x: integer >= 0, <= 9;
        constraint odd: 2 * x == 7;
    }

    Sound {
        set Days = 1..=2;
        var crew[Days]: integer >= 0;
        constraint meet[d in Days]: crew[d] >= d;
    }
}

fn main() {
    let plan = Sound::new().solve().unwrap();
    let _ = plan.meet.dual(1);
    let _ = Sound::new().solve_relaxation().unwrap().meet.dual(1);
}
