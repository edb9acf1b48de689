use lp_dsl::model;

model! {
    Shapes {
        set Rows = 1..=2;
        set Cells in (Rows, Rows);
        param scalar = [1, 2];
        param unlabelled[Rows] = {1, 2};
        param deep[Rows] = [[1], [2]];
        param ragged[Rows, Rows] = [[1, 2], [3]];
        param keyed[Rows, Rows] = {1: 5};
        param both[r in Rows] default 0 = 2 * r;
        param title: String;
        param corner in Cells;
        param typed: u32 in Rows;
        param chosen in Rows >= 1;
    }
}

fn main() {}
