//! Each model of the gallery gives its known answer.

use lp_dsl::{Method, Options, Table};
use lp_models::{diet, gallery, transportation};

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= 1e-9 * (1.0 + expected.abs()), "{actual} is not {expected}");
}

#[test]
fn every_model_gives_its_optimum_by_every_method() {
    let optima = [("diet", 0.108_662_278_207), ("transportation", 1762.5), ("lot-sizing", 2540.0), ("max-flow", 13.0)];
    assert_eq!(gallery().len(), optima.len());
    for (entry, (name, optimum)) in gallery().iter().zip(optima) {
        assert_eq!(entry.name(), name);
        assert!(entry.source().starts_with("model! {") && entry.source().ends_with("    }\n}"), "{name}");
        for method in [Method::Auto, Method::Dual, Method::Primal] {
            assert_near(
                entry.build().unwrap().solve_with(&Options::new().method(method)).unwrap().objective(),
                optimum,
            );
        }
    }
}

#[test]
fn stiglers_diet_has_five_foods_and_heeds_a_maximum() {
    let mut model = diet::Diet::new(diet::sample()).unwrap();
    let plan = model.solve().unwrap();
    let bought: Vec<String> = plan.buy.iter().filter(|(_, dollars)| *dollars > 1e-9).map(|(food, _)| food).collect();
    assert_eq!(bought, ["Wheat Flour (Enriched)", "Liver (Beef)", "Cabbage", "Spinach", "Navy Beans, Dried"]);

    model.update(|data| data.maximum.set("Protein (g)", 100)).unwrap();
    let lean = model.solve().unwrap();
    assert_near(lean.intake["Protein (g)"], 100.0);
    assert!(lean.total > plan.total && lean.need.dual("Protein (g)") < 0.0);
}

#[test]
fn transportation_takes_other_data() {
    let data = transportation::TransportData {
        capacity: Table::in_order([25, 600]),
        demand: Table::in_order([15, 12, 13]),
        cost: Table::in_order([4, 9, 8, 10, 7, 9]),
        ..transportation::sample()
    };
    assert_near(transportation::Transport::new(data).unwrap().solve().unwrap().total, 251.0);
}
