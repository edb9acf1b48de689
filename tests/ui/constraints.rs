use lp_dsl::model;

model! {
    Relations {
        param limit = 3;
        var x > 0;
        var y >= 0, >= 1;
        var z: f32;

        constraint strict: x < limit;
        constraint apart: x != y;
        constraint assigned: x = y;
        constraint data: limit <= 4;
        constraint bare: x + y;
        constraint two: x <= 1 && y <= 1;
        constraint chosen: if limit > 1 { x <= 1 } else { y <= 1 };
        constraint zigzag: 1 <= x >= 0;
    }
}

const _: () = assert!(Relations::NONZEROS == 9);

fn main() {
    let _ = Relations::new().solve().map(|plan| plan.x + plan.y + plan.z + plan.bare.dual());
}
