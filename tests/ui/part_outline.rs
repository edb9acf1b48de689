lp_dsl::part! { set Hours; }

lp_dsl::part! { Bare(set Hours); }

lp_dsl::part! {
    #[unit(kg)]
    Weighed {}

    Rota(set Shifts: char, set Days, param need[Shifts, Days]) {
        var staff[s in Shifts, d in Days] >= need[s, d];
    }
}

lp_dsl::model! {
    Wrong {
        set Days = 1..=7;
        set Letters: char;
        part typed: Rota(Days, Days, |s, d| s + d);
        part short: Rota(Letters, Days, |d| d);
    }

    Misplaced {
        part rota = Rota(a: 1);
    }
}

fn main() {}
