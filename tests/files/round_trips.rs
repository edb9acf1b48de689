//! What is written reads back unchanged.

use std::fmt;

use lp_dsl::{Problem, Table, model};
use lp_models::transportation::{self, Transport, TransportData};

use crate::FORMS;

fn contents(problem: &Problem) -> impl PartialEq + fmt::Debug + use<> {
    let names: Vec<_> = (0..problem.num_columns()).map(|column| problem.column_name(column)).collect();
    let vectors =
        [problem.costs(), problem.column_lower(), problem.column_upper(), problem.row_lower(), problem.row_upper()];
    (names, vectors.map(<[f64]>::to_vec), problem.matrix().to_owned())
}

#[test]
fn every_gallery_model_in_every_form() {
    for (entry, form) in lp_models::gallery().iter().flat_map(|entry| FORMS.iter().map(move |form| (entry, form))) {
        let folder = tempfile::tempdir().unwrap();
        entry.write_sample(folder.path().join(form)).unwrap();
        let read =
            entry.build_from(folder.path().join(form)).unwrap_or_else(|error| panic!("{}: {error}", entry.name()));
        assert_eq!(contents(read.problem()), contents(entry.build().unwrap().problem()), "{} as {form}", entry.name());
    }
}

#[test]
fn awkward_labels_stay_text_and_read_back() {
    let labels = [
        "=1+1",
        "+A1",
        "-2",
        "@SUM(A1)",
        "'=quoted",
        "007",
        "1e3",
        "a,b",
        "a;=b",
        "say \"hi\"",
        "two\nlines",
        "Köln",
        "Plants",
        "TRUE",
    ];
    let data = TransportData {
        plants: labels.into(),
        markets: ["#1"].into(),
        capacity: labels.iter().map(|label| (*label, 1.0 / 3.0)).collect(),
        demand: [("#1", 1e-300)].into(),
        cost: Table::in_order(labels.map(|label| label.len() as f64)),
    };
    let folder = tempfile::tempdir().unwrap();
    for path in FORMS.iter().map(|form| folder.path().join(form)) {
        data.write(&path).unwrap();
        let read = TransportData::read(&path).unwrap();
        assert_eq!(read.plants, data.plants, "{}", path.display());
        assert_eq!(
            contents(Transport::new(read).unwrap().problem()),
            contents(Transport::new(data.clone()).unwrap().problem())
        );
    }
    let text = std::fs::read_to_string(folder.path().join("tables/capacity.csv")).unwrap();
    assert!(text.lines().all(|line| !line.trim_start_matches('"').starts_with(['=', '+', '-', '@'])), "{text}");
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
enum Shift {
    Day,
    Night,
}

impl fmt::Display for Shift {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self:?}")
    }
}

model! {
    Rota {
        set Shifts: Shift = {Shift::Day, Shift::Night};
        set Hosts: std::net::Ipv4Addr;
        param need[Shifts, Hosts];
        param bonus default 2;
        var staff[s in Shifts, h in Hosts] >= need[s, h];
        minimize total: bonus + sum(staff[s, h] for s in Shifts, h in Hosts);
    }
}

#[test]
fn labels_of_the_users_own_types() {
    let data = RotaData { hosts: [std::net::Ipv4Addr::LOCALHOST].into(), need: Table::in_order([3, 4]), bonus: None };
    let folder = tempfile::tempdir().unwrap();
    for path in FORMS.iter().map(|form| folder.path().join(form)) {
        data.write(&path).unwrap();
        assert_eq!(Rota::new(RotaData::read(&path).unwrap()).unwrap().solve().unwrap().objective(), 9.0);
    }
}

#[test]
fn a_solution_has_a_table_for_each_declaration() {
    let (plan, folder) =
        (Transport::new(transportation::sample()).unwrap().solve().unwrap(), tempfile::tempdir().unwrap());
    FORMS.iter().for_each(|form| plan.write(folder.path().join(form)).unwrap());
    let text = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(text("tables/ship.csv").contains("Seattle,Chicago,25,0"));
    assert!(text("tables/meet.csv").starts_with("Markets,activity,slack,dual\nNew York,325,0,2.7"));
    assert!(text("a.json").contains("\"objective\": 1762.5"));
    assert!(plan.write(folder.path().join("plan.doc")).unwrap_err().to_string().contains("plan.doc"));
}
