//! A model compiles where the library has another name, or is reached through another crate.

extern crate core as lp_dsl;
extern crate lp_dsl as modelling;

mod facade {
    pub use modelling::model as declare;
}

fn twice(value: f64) -> f64 {
    2.0 * value
}

facade::declare! {
    Crates {
        set Goods;
        param weight[Goods];
        param room default 10;

        var take[Goods]: integer >= 0;
        maximize count: sum(take[g] for g in Goods);
        constraint fit: sum(twice(weight[g]) * take[g] for g in Goods) <= room;
    }
}

modelling::part! {
    Doubled(set Goods, param weight[Goods], let take[Goods]) {
        let load = sum(twice(weight[g]) * take[g] for g in Goods);
    }
}

facade::declare! {
    Cart {
        set Goods = {"nails"};
        param weight[Goods] = [1.5];
        var take[Goods]: integer >= 0;
        part cargo: Doubled(Goods, weight, take);
        maximize count: sum(take[g] for g in Goods);
        constraint fit: cargo.load <= 10;
    }
}

#[test]
fn so_does_that_of_a_part() {
    assert_eq!(Cart::new().solve().unwrap().count, 3.0);
}

#[test]
fn generated_code_finds_the_library() {
    let data = CratesData { goods: ["nails"].into(), weight: modelling::Table::in_order([1.5]), room: None };
    assert_eq!(Crates::new(data).unwrap().solve().unwrap().count, 3.0);
}
