//! Integer variables and indicator constraints.

use lp_dsl::{Options, Table, model};
use lp_models::facility_location::{self, FacilityLocation};
use lp_models::lot_sizing_setups::{self, LotSizingSetups};

use crate::support::{assert_error, assert_near, row};

#[test]
fn setups_and_their_relaxation() {
    let mut model = LotSizingSetups::new(lot_sizing_setups::sample()).unwrap();
    assert_eq!(row(model.problem(), "idle[2]"), "make[2] - 180 setup[2] <= 0");
    let (plan, relaxed) = (model.solve().unwrap(), model.solve_relaxation().unwrap());
    assert_near(plan.total, 3344.0);
    assert!(plan.gap() <= 1e-4 && plan.as_linear().is_none() && !plan.to_string().contains("dual"));
    assert!(plan.idle.iter().all(|(period, row)| row.is_binding() == (plan.setup[period] == 0.0)));
    assert!(relaxed.total < 3344.0 && relaxed.balance.dual(1) > 0.0);
    model.update(|data| data.setup_cost = 0.0).unwrap();
    assert_near(model.solve().unwrap().total, 2540.0);
}

#[test]
fn facility_location_agrees_with_trying_every_choice_of_sites() {
    use lp_models::transportation::{Transport, TransportData};
    let model = FacilityLocation::new(facility_location::sample()).unwrap();
    let data = model.data().clone();
    let cost_of = |choice: u32| {
        let open = || data.sites.iter().enumerate().map(|(at, site)| (site, f64::from(choice >> at & 1)));
        let capacity = open().map(|(site, open)| (site.clone(), open * data.capacity[site])).collect();
        let (plants, markets, demand, cost) =
            (data.sites.clone(), data.customers.clone(), data.demand.clone(), data.cost.clone());
        let shipping =
            Transport::new(TransportData { plants, markets, capacity, demand, cost }).unwrap().solve().ok()?.total;
        Some(shipping + open().map(|(site, open)| open * data.opening_cost[site]).sum::<f64>())
    };
    assert_near(model.solve().unwrap().total, (0..16).filter_map(cost_of).fold(f64::INFINITY, f64::min));
}

model! {
    Switched {
        set Parts = 0..2;
        param weight[Parts];
        param limit;
        param gain[Parts];
        var x[Parts]: integer >= -2, <= 3;
        var on[0..4]: binary;
        maximize total: sum(gain[p] * x[p] for p in Parts) + 3 * on[0] - 2 * on[1] + 4 * on[2] + 2 * on[3];
        constraint below: on[0] == 1 => sum(weight[p] * x[p] for p in Parts) <= limit;
        constraint equal: on[1] == 0 => x[0] + on[1] == x[1] + limit;
        constraint within: on[2] == 1 => -1 <= weight[0] * x[0] + x[1] <= 1;
        constraint near: 1 == on[3] => abs(x[0] - limit) + max(x[1], weight[1]) <= 2;
    }
}

#[test]
fn indicators_agree_with_enumeration() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let [w0, w1, limit, g0, g1] = [(); 5].map(|()| f64::from(random.i8(-3..=3)));
        let best = |(a, b): (f64, f64)| {
            let holds = [
                w0 * a + w1 * b <= limit,
                a != b + limit,
                (w0 * a + b).abs() <= 1.0,
                (a - limit).abs() + b.max(w1) <= 2.0,
            ];
            g0 * a
                + g1 * b
                + holds.iter().zip([3.0, -2.0, 4.0, 2.0]).map(|(holds, gain)| f64::from(*holds) * gain).sum::<f64>()
        };
        let points = (-2..=3).flat_map(|a| (-2..=3).map(move |b| (f64::from(a), f64::from(b))));
        let model =
            Switched::new(SwitchedData { weight: Table::in_order([w0, w1]), limit, gain: Table::in_order([g0, g1]) });
        assert_near(model.unwrap().solve().unwrap().total, points.map(best).fold(f64::MIN, f64::max));
    }
}

#[test]
fn a_bound_that_the_data_leaves_open_is_asked_for() {
    let mut data = lot_sizing_setups::sample();
    data.capacity = f64::INFINITY;
    assert_error(LotSizingSetups::new(data), &["constraint `idle`", "an upper bound on `make[1]`", "`var make`"]);
}

#[test]
fn a_start_is_kept_when_a_limit_stops_the_search() {
    let model = FacilityLocation::new(facility_location::sample()).unwrap();
    let plan = model.solve_from(&Options::new().node_limit(0), |start| start.open = Table::in_order([1; 4])).unwrap();
    let best = model.solve().unwrap().total;
    assert!(plan.bound() <= best + 1e-6 && best <= plan.total + 1e-6);
    assert_error(model.solve_from(&Options::new(), |start| start.open.set("nowhere", 1)), &["`open`", "nowhere"]);
}

#[test]
fn whole_numbers_can_be_the_conflict() {
    model! {
        Odd {
            var x: integer >= 0, <= 9;
            var y: binary >= -1;
            constraint harmless: x + y <= 20;
            constraint odd: 2 * x + 4 * y == 7;
        }
    }
    assert_eq!((Odd::new().problem().column_lower()[1], Odd::new().problem().column_upper()[1]), (0.0, 1.0));
    assert_error(Odd::new().solve(), &["odd: 2 * x + 4 * y == 7", "whole"]);
    assert!(!Odd::new().solve().unwrap_err().to_string().contains("harmless"));
    assert_near(Odd::new().least_relaxation(&Options::new(), |_| ()).unwrap().penalty, 1.0);
}
