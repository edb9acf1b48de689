lp_dsl::model! {
    Tuples {
        set Plants;
        set Markets;
        set Routes in (Plants, Markets);
        param demand[Markets];
        var ship[Routes];

        constraint side[r in Routes]: ship[r] <= demand[r.0];
        constraint beyond[r in Routes]: ship[r] <= demand[r.2];
        constraint all_of_it[r in Routes]: ship[r] <= demand[r];
        constraint number[r in Routes]: ship[r] <= r;
        constraint single[m in Markets]: sum(ship[r] for r in Routes if r.1 == m.0) <= demand.0;
        constraint ordered[r in Routes, s in Routes if r < s]: ship[r] <= ship[s];
        constraint unequal[r in Routes, m in Markets if r == m]: ship[r] <= 1;
        constraint swapped[r in Routes]: ship[r.1, r.0] <= 1;
        constraint nested[r in Routes]: ship[r].0 <= 1;
    }
}

fn main() {}
