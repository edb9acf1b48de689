//! What only the data shows to be suspicious.

use lp_dsl::{Table, model};

model! {
    Plants {
        set Units;
        set Fuels;
        set Backs[Units] in Units;
        param fuel[Units] in Fuels;
        param size[Units];
        param reserve[u in Units] = max(size[v] for v in Backs[u]);
        param quiet[u in Units] = max(0, max(size[v] for v in Backs[u])) + if len(Backs[u]) > 0 { min(size[v] for v in Backs[u]) };
        var run[u in Units] >= reserve[u], <= quiet[u] + 9;
        constraint gas: sum(run[u] for u in Units if fuel[u] == "gsa") <= 1;
        constraint others: sum(run[u] for u in Units - {"old"} if fuel[u] in {"gas", "oil"}) <= 1;
        constraint coal if "coal" in Fuels: sum(run[u] for u in Units if fuel[u] == "coal") <= 1;
    }
}

#[test]
fn stray_labels_and_empty_extremes_are_warned_of_until_the_data_has_them() -> Result<(), lp_dsl::Error> {
    let mut model = Plants::new(PlantsData {
        units: ["a", "b"].into(),
        fuels: ["gas"].into(),
        backs: [("a", "b")].into(),
        fuel: Table::in_order(["gas", "gas"]),
        size: Table::in_order([1, 2]),
    })?;
    let warnings: Vec<String> = model.warnings().iter().map(ToString::to_string).collect();
    let expected = [
        "parameter `reserve`: `max(size[v] for v in Backs[u])` ranges over no members, so it is -inf for u = \"b\"",
        "constraint `gas`: \"gsa\" is not a member of `Fuels`, so no condition can match it\nhelp: did you mean \"gas\"?",
        "\"oil\" is not a member of `Fuels`",
        "\"old\" is not a member of `Units`",
    ];
    assert!(warnings.len() == 4 && warnings.iter().zip(expected).all(|(it, part)| it.contains(part)), "{warnings:#?}");
    model.update(|data| {
        data.fuels.extend(["gsa", "oil"]);
        data.units.insert("old");
        data.backs.extend([("b", "a"), ("old", "a")]);
        data.fuel.set("old", "oil");
        data.size.set("old", 1);
    })?;
    assert_eq!(model.warnings(), []);
    Ok(())
}
