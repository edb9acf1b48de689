use lp_dsl::model;

model! {
    Sets {
        param size = 3;
        set Foods = {"bread", "milk"};
        set Days = 1..=7;
        set Shops;
        set Menu in (Foods, Days);
        set Stocked in (Shops, Days);

        set Listed = ["a", "b"];
        set Counted = 5;
        set Added = Foods + Shops;
        set Product = Foods * Days;
        set Unquoted = {bread, milk};
        set Mixed = {"a", 1};
        set Pairs = {("a", "b")};
        set Small: u8 = 1..=300;
        set Typed: u32 in Days;
        set Unlike = Foods | Days;
        set Joined = Menu | Stocked;
        set Triples in (Foods, Days) = {(f, d, s) for f in Foods, d in Days, s in Shops};
        var x[size];
    }
}

fn main() {}
