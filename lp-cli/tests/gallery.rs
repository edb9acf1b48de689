//! `lp-dsl gallery`, as a user runs it.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

fn gallery(arguments: &[&str], exit: i32) -> String {
    let finished = cargo_bin_cmd!("lp-dsl").arg("gallery").args(arguments).assert().code(exit);
    String::from_utf8([&finished.get_output().stdout[..], &finished.get_output().stderr].concat()).unwrap()
}

#[test]
fn every_listed_model_shows_and_runs() {
    let list = gallery(&["list"], 0);
    assert!(list.lines().count() >= 4);
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        assert!(gallery(&["show", name], 0).starts_with("model! {"));
        assert!(gallery(&["run", name], 0).contains(": optimal, "));
    }
}

#[test]
fn json_has_the_modellers_names() {
    let answer: Value = serde_json::from_str(&gallery(&["run", "transportation", "--json"], 0)).unwrap();
    assert_eq!(answer["status"], "optimal");
    assert!((answer["objective"].as_f64().unwrap() - 1762.5).abs() < 1e-9);
    assert_eq!(answer["columns"][1]["name"], "ship[Seattle,Chicago]");
    assert_eq!(answer["rows"][3]["name"], "meet[Chicago]");
    assert!((answer["rows"][3]["dual"].as_f64().unwrap() - 1.9).abs() < 1e-9);
}

#[test]
fn a_limit_and_a_wrong_name_have_their_exit_statuses() {
    let answer: Value = serde_json::from_str(&gallery(&["run", "diet", "--time-limit", "0", "--json"], 5)).unwrap();
    assert_eq!(answer["status"], "limit");
    assert!(gallery(&["run", "dite"], 2).contains("diet"));
}

#[test]
fn a_template_is_edited_and_solved() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    gallery(&["template", "transportation", &path("data")], 0);
    assert!(gallery(&["template", "transportation", &path("data")], 1).contains("exists already"));
    std::fs::write(path("data/demand.csv"), "New York,325\nChicago,340\nMiami,275\n").unwrap();
    assert!(
        gallery(&["run", "transportation", "--data", &path("data"), "--out", &path("plan.xlsx")], 0).contains("1838.5")
    );
    assert!(std::fs::read(path("plan.xlsx")).unwrap().starts_with(b"PK"));
    std::fs::write(path("data/demand.csv"), "New York,325\nChicago,lots\nMiami,275\n").unwrap();
    assert!(gallery(&["run", "transportation", "--data", &path("data")], 1).contains("demand.csv, row 2, column 2"));
}

#[test]
fn check_prints_the_account_and_messages_keep_their_lines() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().display().to_string();
    let save = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    save("alloys.csv", "alloy,price,on hand\nscrap,2,400\n");
    save("Metals.csv", "metal\nlead\n");
    save("scalars.csv", "order,100\n");
    let printed = gallery(&["check", "blending", "--data", &path], 0);
    let stock: Vec<_> =
        printed.lines().find(|line| line.starts_with("param stock")).unwrap().split_whitespace().collect();
    assert_eq!(stock, ["param", "stock", "0", "1", "none"]);
    assert!(
        printed.contains("Not used:\n") && printed.contains("\nwarning: ") && printed.contains("\nhelp: "),
        "{printed}"
    );
    assert!(gallery(&["run", "blending", "--data", &path], 0).contains("\nwarning: "));

    save("alloys.csv", "alloy,price,stock\n\"scrap\nerror: x\",2,-1\ningot,,\n");
    let printed = gallery(&["check", "blending", "--data", &path], 1);
    let starts: Vec<_> = printed.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(starts, ["error:", "help:", "error:", "help:"], "{printed}");
}

#[test]
fn out_never_replaces_the_data() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().display().to_string();
    gallery(&["template", "transportation", &path], 0);
    std::fs::rename(folder.path().join("capacity.csv"), folder.path().join("supply.csv")).unwrap();
    let printed = gallery(&["run", "transportation", "--data", &path, "--out", &path], 1);
    assert!(printed.starts_with("error: ") && printed.contains("supply.csv"), "{printed}");
    assert!(!folder.path().join("summary.csv").exists());
}

#[test]
fn integers_blocks_and_generated_columns() {
    let run = |arguments: &[&str]| -> Value {
        serde_json::from_str(&gallery(&[&["run", "--json"], arguments].concat(), 0)).unwrap()
    };
    let is_near = |value: &Value, known: f64| (value.as_f64().unwrap() - known).abs() < 1e-6;
    assert!(is_near(&run(&["farmer", "--method", "benders"])["objective"], 108_390.0));
    assert!(is_near(&run(&["two-products", "--method", "dantzig-wolfe"])["objective"], 28_040.0));
    let rolls = run(&["cutting-stock"]);
    assert!(
        is_near(&rolls["objective"], 453.0) && is_near(&rolls["bound"], 452.25) && rolls["rows"][0]["dual"].is_null()
    );
    assert!(run(&["lot-sizing-setups", "--relax", "--ranging"])["rows"][0]["rhs_range"].is_array());
    assert!(gallery(&["run", "lot-sizing-setups", "--ranging"], 1).contains("--relax"));
    assert!(is_near(&run(&["paint", "--ranging"])["columns"][0]["cost_range"][1], 6.0));
}

#[test]
fn infeasible_data_gets_its_conflict() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().display().to_string();
    gallery(&["template", "transportation", &path], 0);
    std::fs::write(folder.path().join("demand.csv"), "New York,325\nChicago,900\nMiami,275\n").unwrap();
    let answer: Value =
        serde_json::from_str(&gallery(&["run", "transportation", "--data", &path, "--iis", "--json"], 3)).unwrap();
    assert!(answer["iis"]["rows"].as_array().unwrap().contains(&"meet[Chicago]".into()));
}

#[test]
fn a_failed_model_lists_no_helpers() {
    let answer: Value = serde_json::from_str(&gallery(&["run", "line-fit", "--time-limit", "0", "--json"], 5)).unwrap();
    let names: Vec<_> = answer["columns"].as_array().unwrap().iter().map(|column| column["name"].clone()).collect();
    assert_eq!(names, ["slope", "intercept"]);
    assert_eq!(answer["rows"], Value::Array(Vec::new()));
}
