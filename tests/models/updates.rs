//! `update`, and what a solution prints.

use lp_dsl::{Table, model};

use crate::support::{assert_error, assert_near};

model! {
    Transport {
        set Plants;
        set Markets;
        #[unit(tonne)] param capacity[Plants] >= 0;
        #[unit(tonne)] param demand[Markets] >= 0;
        #[unit(usd / tonne)] param cost[Plants, Markets];
        #[unit(tonne)] var ship[Plants, Markets] >= 0;
        let sent = sum(ship[i, j] for i in Plants, j in Markets);
        minimize total: sum(cost[i, j] * ship[i, j] for i in Plants, j in Markets);
        constraint supply[i in Plants]: sum(ship[i, j] for j in Markets) <= capacity[i];
        constraint meet[j in Markets]: sum(ship[i, j] for i in Plants) >= demand[j];
    }
}

fn transport() -> Transport {
    let data = TransportData {
        plants: ["Seattle", "San Diego"].into(),
        markets: ["New York", "Chicago", "Miami"].into(),
        capacity: Table::in_order([350, 600]),
        demand: Table::in_order([325, 300, 275]),
        cost: Table::in_order([2.5, 1.7, 1.8, 3.5, 1.9, 1.4]),
    };
    Transport::new(data).unwrap()
}

#[test]
fn a_refused_update_changes_nothing() {
    let mut model = transport();
    assert_error(model.update(|data| data.demand["Miami"] = -1.0), &["`demand[Miami]` is -1"]);
    assert_error(
        model.update(|data| data.markets.insert("Boston")),
        &["no value for `demand[Boston]`", "`cost[Seattle,Boston]`"],
    );
    assert_eq!(model.data().demand["Miami"], 275.0);
    assert_near(model.solve().unwrap().objective(), 1762.5);
}

#[test]
fn values_given_in_order_keep_their_labels_when_sets_change() {
    let mut model = transport();
    let before = model.solve().unwrap();
    model.update(|data| data.markets = ["Miami", "New York", "Chicago"].into()).unwrap();
    let reordered = model.solve().unwrap();
    assert_near(reordered.objective(), 1762.5);
    assert_eq!(reordered.iterations(), 0, "the old basis is still optimal");

    model
        .update(|data| {
            data.markets.remove("Miami");
            data.demand.remove("Miami");
            data.cost.retain(|(_, market), _| market != "Miami");
            data.markets.insert("Boston");
            data.demand.set("Boston", 10);
            data.cost.extend([(("Seattle", "Boston"), 9.0), (("San Diego", "Boston"), 2.0)]);
        })
        .unwrap();
    assert_near(model.solve().unwrap().objective(), 1762.5 - 275.0 * 1.4 + 20.0);
    assert_near(before.ship[("San Diego", "Miami")], 275.0);
}

#[test]
fn a_solution_prints_with_its_units() {
    let plan = transport().solve().unwrap();
    let expected = "\
Transport: optimal, total = 1762.5 usd

variable                   value
  ship[Seattle,New York]     325 tonne
  ship[Seattle,Chicago]       25 tonne
  ship[San Diego,Chicago]    275 tonne
  ship[San Diego,Miami]      275 tonne
  (ship: 2 at zero not shown)

expression  value
  sent        900 tonne

constraint         slack        dual
  supply[Seattle]      0 tonne  -0.2 usd / tonne
  (supply: 1 with slack not shown)
  meet[New York]       0 tonne   2.7 usd / tonne
  meet[Chicago]        0 tonne   1.9 usd / tonne
  meet[Miami]          0 tonne   1.4 usd / tonne";
    assert_eq!(plan.to_string(), expected);
    assert!(format!("{plan:#}").contains("supply[San Diego]     50 tonne"), "{plan:#}");
}
