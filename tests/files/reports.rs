//! The HTML report.

use lp_dsl::{Answer, Table};
use lp_models::facility_location::{self, FacilityLocation};
use lp_models::paint::{self, Paint};
use lp_models::transportation::{Transport, TransportData};

fn page<M>(answer: &Answer<M>) -> String {
    let folder = tempfile::tempdir().unwrap();
    answer.write(folder.path().join("plan.html")).unwrap();
    std::fs::read_to_string(folder.path().join("plan.html")).unwrap()
}

#[test]
fn every_gallery_report_stands_alone() {
    for entry in lp_models::gallery() {
        let answer = entry.build().unwrap().solve_with(&lp_dsl::Options::new()).unwrap();
        let page = page(&answer);
        let shown = ["sparsity pattern", "Binding constraints"].map(|part| page.contains(part));
        assert_eq!(shown, [answer.rows().len() > 0; 2], "{}", entry.name());
        assert!(["NaN", "src=", "href=", "url("].iter().all(|part| !page.contains(part)), "{}", entry.name());
        assert_eq!(
            page.contains("Feasible region"),
            ["paint", "best-ratio"].contains(&entry.name()),
            "{}",
            entry.name()
        );
    }
}

#[test]
fn labels_stay_text() {
    let label = "<b onclick=\"x\">&</b>";
    let mut data = paint::sample();
    (data.products, data.resources) = ([label, "b"].into(), [label, "b", "c", "d"].into());
    let page = page(&Paint::new(data).unwrap().solve().unwrap());
    assert!(!page.contains("<b ") && page.contains("&lt;b onclick=&quot;x&quot;&gt;&amp;&lt;/b&gt;"));
}

#[test]
fn a_large_model_shows_its_largest_entries() {
    let names = || (0..400).map(|number| format!("place {number}")).collect();
    let data = TransportData {
        plants: names(),
        markets: names(),
        capacity: Table::in_order([400; 400]),
        demand: Table::in_order(1..=400),
        cost: Table::in_order((0..160_000).map(|at| if at % 401 == 0 { 1 } else { 2 })),
    };
    let page = page(&Transport::new(data).unwrap().solve().unwrap());
    assert!(page.len() < 500_000, "{}", page.len());
    assert!(page.contains("400 of 160,000 members") && page.contains("<td>place 399</td><td>place 399</td>"));
    assert!(!page.contains("<td>place 7</td><td>place 7</td>"));
}

#[test]
fn an_integer_plan_is_saved_with_its_bound() {
    let plan = FacilityLocation::new(facility_location::sample()).unwrap().solve().unwrap();
    let unproven = plan.with_bound(plan.objective() / 2.0, false);
    assert!(page(&unproven).contains("<dt>bound</dt><dd>865</dd></div><div><dt>gap</dt><dd>50.000%</dd>"));

    let folder = tempfile::tempdir().unwrap();
    unproven.write(folder.path().join("plan")).unwrap();
    let summary = std::fs::read_to_string(folder.path().join("plan/summary.csv")).unwrap();
    assert!(summary.contains("\nbound,") && summary.ends_with("gap,0.5\n"), "{summary}");

    assert!(!page(&Paint::new(paint::sample()).unwrap().solve().unwrap()).contains("<dt>gap"));
}

#[test]
fn a_set_of_an_indexed_use_is_shown_under_its_own_name() -> Result<(), lp_dsl::Error> {
    lp_dsl::part! {
        Site() {
            set Lines;
            var make[Lines] >= 1;
        }
    }
    lp_dsl::model! {
        Firm {
            set Sites;
            part site[Sites]: Site();
            minimize total: sum(site[s].make[l] for s in Sites, l in site[s].Lines);
        }
    }
    let firm = Firm::new(FirmData { sites: ["north"].into(), site: FirmSiteData { lines: [("north", "a")].into() } })?;
    let solution = firm.solve()?;
    let page = page(&solution);
    assert!(page.contains(">site.Lines<") && !page.contains("labels<"), "{page}");
    Ok(())
}
