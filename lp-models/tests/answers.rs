//! Each model of the gallery gives its known answer.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use lp_dsl::{Method, Options, Stage, Table};
use lp_models::{best_ratio, diet, farmer, gallery, line_fit, paint, transportation};

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= 1e-9 * (1.0 + expected.abs()), "{actual} is not {expected}");
}

#[test]
fn every_model_gives_its_optimum_by_every_method() {
    // HiGHS gave these, from the same figures set out as matrices.
    let optima = [
        ("diet", 0.108_662_278_207),
        ("transportation", 1762.5),
        ("lot-sizing", 2540.0),
        ("lot-sizing-setups", 3344.0),
        ("facility-location", 1730.0),
        ("max-flow", 13.0),
        ("paint", 21.0),
        ("blending", 4840.0),
        ("line-fit", 4.5),
        ("best-ratio", 1.5),
        ("factory", 95548.881219),
        ("two-products", 28040.0),
        ("cutting-stock", 453.0),
        ("farmer", 108390.0),
        ("min-cost-flow", 590.0),
        ("multicommodity-flow", 620.0),
        ("energy-system", 12_638_279.605_158),
    ];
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

#[test]
fn paint_has_its_prices_and_its_best_ratio() {
    let plan = paint::Paint::new(paint::sample()).unwrap().solve().unwrap();
    plan.make.values().iter().zip([3.0, 1.5]).for_each(|(made, expected)| assert_near(*made, expected));
    plan.limit.iter().zip([0.75, 0.5, 0.0, 0.0]).for_each(|((_, row), expected)| assert_near(row.dual(), expected));
    let plan = best_ratio::BestRatio::new(best_ratio::sample()).unwrap().solve().unwrap();
    plan.make.values().iter().for_each(|made| assert_near(*made, 2.0));
}

#[test]
fn the_line_with_the_least_greatest_error() {
    let data = line_fit::LineFitData { minimax: Some(true), ..line_fit::sample() };
    let plan = line_fit::LineFit::new(data).unwrap().solve().unwrap();
    assert_near(plan.misfit, 2.025);
    assert_near(plan.error["b"], (2.0 * plan.slope + plan.intercept - 3.9).abs());
}

#[test]
fn the_farmer_plants_by_the_odds() {
    let mut model = farmer::Farmer::new(farmer::sample()).unwrap();
    let third = 1.0 / 3.0;
    let cases = [
        ([third; 3], 108_390.0, Some([170.0, 80.0, 250.0])),
        ([0.0, 1.0, 0.0], 118_600.0, Some([120.0, 80.0, 300.0])),
        ([0.25, 0.25, 0.5], 94_525.0, None),
    ];
    for (odds, profit, acres) in cases {
        model.update(|data| data.probability = Table::in_order(odds)).unwrap();
        let plan = model.solve().unwrap();
        assert_near(plan.profit, profit);
        plan.plant
            .values()
            .iter()
            .zip(acres.into_iter().flatten())
            .for_each(|(planted, acres)| assert_near(*planted, acres));
    }
}

#[test]
fn flow_models_go_to_the_network_method_by_themselves() {
    for name in ["transportation", "min-cost-flow", "max-flow", "lot-sizing"] {
        let model = gallery().iter().find(|entry| entry.name() == name).unwrap().build().unwrap();
        let reports = Arc::new(AtomicU64::new(0));
        let counted = Arc::clone(&reports);
        let options = Options::new().progress_interval(Duration::ZERO).on_progress(move |progress| {
            assert_eq!(progress.stage(), Stage::NetworkSimplex, "{name}");
            counted.fetch_add(1, Ordering::Relaxed);
            ControlFlow::Continue(())
        });
        let iterations = model.solve_with(&options).unwrap().iterations();
        assert!(iterations > 0 && reports.load(Ordering::Relaxed) == iterations, "{name}");
    }
}
