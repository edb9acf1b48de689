lp_dsl::part! {
    // Its errors are reported here once, and at none of its uses.
    Faulty(set Hours, let load[Hours]) {
        param shares[1..=2] = [1, 2, 3];
        var output[Hours];
        minimize cost: sum(output[h] for h in Hours);
        constraint meet[h in Hours]: output[h] * load[h] >= outer;
    }

    Signature(var x) {}
    Valued(param rate = 1) {}
    Unseparated(let x let y) {}
    Keywordless(Hours) {}

    #[check(solvable)]
    #[blocks(Hours)]
    Attributed(set Hours) {}

    Endless(set Hours) {
        part again: Endless(Hours);
    }
}

lp_dsl::model! {
    User {
        set Day = 0..4;
        var x[Day];
        part one: Faulty(Day, x);
        part two: Faulty(Day, x);
    }
}

fn main() {
    println!("{}", User::new(UserData { one: UserOneData {} }).unwrap().solve().unwrap().one.output[0]);
}
