use lp_dsl::model;

model! {
    Deep {
        set S = 1..=1;
        var x;
        constraint brackets:
            ((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((
            x
            )))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))) <= 1;
        var wide[S, S, S, S, S, S, S, S, S, S, S, S, S];
        let loops = sum(x for
            a0 in S, a1 in S, a2 in S, a3 in S, a4 in S, a5 in S, a6 in S, a7 in S, a8 in S,
            b0 in S, b1 in S, b2 in S, b3 in S, b4 in S, b5 in S, b6 in S, b7 in S, b8 in S,
            c0 in S, c1 in S, c2 in S, c3 in S, c4 in S, c5 in S, c6 in S, c7 in S, c8 in S,
            d0 in S, d1 in S, d2 in S, d3 in S, d4 in S, d5 in S, d6 in S, d7 in S, d8 in S,
            e0 in S, e1 in S, e2 in S, e3 in S, e4 in S, e5 in S, e6 in S, e7 in S, e8 in S,
        );
    }
}

fn main() {}
