mod a {
    lp_dsl::part! { pub Chicken { part egg: crate::b::Egg; } }
}

mod b {
    lp_dsl::part! { pub Egg { part chicken: crate::a::Chicken; } }
}

fn main() {}
