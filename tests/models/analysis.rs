//! Ranges, curves, conflicts and relaxations under the modeller's names.

use std::ops::RangeInclusive;

use lp_dsl::{Error, Options, model};
use lp_models::paint::{self, Paint};
use lp_models::transportation::{self, Transport};

use crate::support::{assert_error, assert_near};

#[track_caller]
fn assert_range(range: Result<RangeInclusive<f64>, Error>, low: f64, high: f64) {
    let range = range.unwrap();
    assert_near(*range.start(), low);
    assert_near(*range.end(), high);
}

#[test]
fn the_ranges_of_paint() {
    let plan = Paint::new(paint::sample()).unwrap().solve().unwrap();
    assert_range(plan.make.cost_range("exterior"), 2.0, 6.0);
    assert_range(plan.make.cost_range("interior"), 10.0 / 3.0, 10.0);
    assert_range(plan.limit.rhs_range("pigment"), 20.0, 36.0);
    assert_range(plan.limit.rhs_range("resin"), 4.0, 20.0 / 3.0);
    let sensitivity = plan.sensitivity().unwrap();
    assert!(!sensitivity.is_degenerate() && !sensitivity.may_have_other_optima());
    let text = sensitivity.to_string();
    let line = text.lines().find(|line| line.contains("pigment")).unwrap();
    assert_eq!(line.split_whitespace().collect::<Vec<_>>(), ["limit[pigment]", "0", "0.75", "24", "20", "36"]);
}

#[test]
fn curves_agree_with_updates() {
    let mut model = Paint::new(paint::sample()).unwrap();
    let plan = model.solve().unwrap();
    let (pigment, profit) =
        (plan.limit.rhs_curve("pigment", 0.0..).unwrap(), plan.make.cost_curve("interior", ..).unwrap());
    for value in [0.0, 5.0, 13.0, 22.0, 50.0] {
        model.update(|data| data.available.set("pigment", value)).unwrap();
        assert_near(pigment.value_at(value).unwrap(), model.solve().unwrap().total);
    }
    model.update(|data| data.available.set("pigment", 24)).unwrap();
    for value in [-1.0, 2.0, 7.0, 30.0] {
        model.update(|data| data.profit.set("interior", value)).unwrap();
        assert_near(profit.value_at(value).unwrap(), model.solve().unwrap().total);
    }
}

#[test]
fn scalars_ties_and_ratios() {
    model! {
        Tie { var x >= 0; var y >= 0; maximize total: x + y; constraint cap: x + y <= 4; }
        Rate { var x >= 1, <= 2; maximize rate: 1 / x; }
    }
    let plan = Tie::new().solve().unwrap();
    assert!(plan.sensitivity().unwrap().may_have_other_optima());
    assert!(plan.column("x").unwrap().cost_range().unwrap().contains(&1.0) && plan.column("cap").is_none());
    assert_eq!(plan.cap.rhs_range().unwrap(), 0.0..=f64::INFINITY);
    assert_error(Rate::new().solve().unwrap().sensitivity(), &["ratio"]);
}

fn overbooked() -> Transport {
    let mut data = transportation::sample();
    data.demand.set("Miami", 425);
    Transport::new(data).unwrap()
}

#[test]
fn protected_families_are_not_blamed() {
    let conflict = |protect_supply: bool| {
        let found = overbooked().find_conflict(&Options::new(), |rules| {
            if protect_supply {
                rules.supply.protect()
            }
        });
        found.unwrap().unwrap().to_string()
    };
    assert!(conflict(false).contains("supply[Seattle]") && conflict(false).contains("meet[Miami]"));
    assert!(!conflict(true).contains("supply") && conflict(true).contains("meet[Miami]"));
    assert!(
        Transport::new(transportation::sample()).unwrap().find_conflict(&Options::new(), |_| ()).unwrap().is_none()
    );
}

#[test]
fn the_least_relaxation_follows_the_weights() {
    let relaxed = overbooked().least_relaxation(&Options::new(), |rules| rules.meet.weigh(3.0)).unwrap();
    assert_near(relaxed.penalty, 100.0);
    assert_eq!(
        relaxed.changes.iter().map(|it| (&*it.name, it.from, it.to.round())).collect::<Vec<_>>(),
        [("supply[Seattle]", 350.0, 450.0)]
    );
    assert_near(relaxed.plan.total, 325.0 * 2.5 + 125.0 * 1.7 + 175.0 * 1.9 + 425.0 * 1.4);

    let relaxed = overbooked().least_relaxation(&Options::new(), |rules| rules.supply.protect()).unwrap();
    assert!(relaxed.to_string().starts_with("1 limit moves, at a penalty of 100\n  meet[New York]: from 325 to 225\n"));

    let stuck = overbooked().least_relaxation(&Options::new(), |rules| {
        rules.supply.protect();
        rules.meet.protect();
    });
    assert!(matches!(stuck, Err(Error::Infeasible(_))));
}

model! {
    Stock {
        set Weeks = 1..3;
        param need[Weeks] = [3, 0.1];
        var make_up[Weeks] >= 0, <= 5;
        var level;
        minimize total: sum(2 * make_up[t] for t in Weeks if t > 1) - 1;
        constraint cover[t in Weeks]: make_up[t] >= need[t] / 3 + level;
    }
}

#[test]
fn a_model_as_rows_and_as_latex() {
    let rows = "minimize total: 2 * make_up[2] - 1\ncover[1]: make_up[1] - level >= 1\n\
                cover[2]: make_up[2] - level >= 0.03333333333333333\n0 <= make_up[1] <= 5\n0 <= make_up[2] <= 5\nlevel free\n";
    assert_eq!(Stock::new().expanded().to_string(), rows);
    for part in [
        r"\sum_{\substack{t \in \mathit{Weeks} \\ t > 1}} 2 \cdot \mathit{make\_up}_{t} - 1",
        r"\ge \frac{\mathit{need}_{t}}{3} + \mathit{level} && \forall\, t \in \mathit{Weeks} && \text{(cover)}",
        r"0 \le \mathit{make\_up}_{i} \le 5 && \forall\, i \in \mathit{Weeks}",
        r"\mathit{Weeks} = \{1, \dots, 2\}",
    ] {
        assert!(Stock::LATEX.contains(part), "{part} is not in\n{}", Stock::LATEX);
    }
}
