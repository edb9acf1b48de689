//! `lp-dsl trace`, run as a user runs it, and the textbook methods on the gallery's models.

use std::fs;

use assert_cmd::Command;
use lp_core::textbook::{Path, Polynomial, Simplex, Start, Variant};
use serde_json::{Value, json};

const METHODS: [&str; 5] = ["tableau", "ellipsoid", "karmarkar", "barrier", "path-following"];
const PAINT: &str = "Maximize\n 5 a + 4 b\nSubject To\n m1: 6 a + 4 b <= 24\n m2: a + 2 b <= 6\nEnd\n";
const INFEASIBLE: &str = "Minimize\n a\nSubject To\n low: a + b <= 1\n high: a + b >= 2\nEnd\n";
const UNBOUNDED: &str = "Maximize\n a\nSubject To\n near: a - b <= 1\nEnd\n";

/// The exit status, standard output and standard error.
fn trace(model: &str, flags: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lp-dsl"));
    let done = command.args(["trace", "-"]).args(flags).write_stdin(model).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (done.status.code().unwrap(), text(done.stdout), text(done.stderr))
}

fn trace_json(model: &str, flags: &[&str]) -> (i32, Value) {
    let (exit, output, notes) = trace(model, &[flags, &["--json"]].concat());
    (exit, serde_json::from_str(&output).unwrap_or_else(|_| panic!("{output}{notes}")))
}

fn is_near(found: &Value, expected: f64, tolerance: f64) -> bool {
    (found.as_f64().unwrap() - expected).abs() <= tolerance
}

#[test]
fn each_method_reports_as_solve_does_with_its_steps() {
    for method in METHODS {
        let (exit, report) = trace_json(PAINT, &["--method", method]);
        assert_eq!((exit, &report["status"]), (0, &json!("optimal")));
        assert!(is_near(&report["objective"], 21.0, 1e-9) && is_near(&report["rows"][0]["dual"], 0.75, 1e-9));
        let last = report["steps"].as_array().unwrap().last().unwrap();
        assert!(is_near(&last["objective"], 21.0, 1e-2) && is_near(&last["values"][1], 1.5, 1e-2), "{last}");
        for (model, status, proof) in [(INFEASIBLE, 3, "farkas"), (UNBOUNDED, 4, "ray")] {
            let (exit, report) = trace_json(model, &["--method", method]);
            assert_eq!((exit, report[proof].as_array().unwrap().len()), (status, 2), "{method}");
        }
        let (_, text, _) = trace(PAINT, &["--method", method]);
        assert!(text.contains("Step") && text.contains("Objective   21\n"), "{text}");
    }
}

#[test]
fn tableaus_are_exact_in_every_style() {
    let step = &trace_json(PAINT, &[]).1["steps"][1];
    assert_eq!([&step["action"], &step["row"], &step["column"]], [&json!("pivot"), &json!(1), &json!(1)]);
    assert_eq!(step["tableau"]["entries"][1], json!(["0", "4/3", "-1/6", "1"]));
    assert!(trace(PAINT, &[]).1.contains("[4/3]"));
    let latex = trace(PAINT, &["--latex"]).1;
    assert!(latex.contains(r"\boxed{\tfrac{4}{3}}") && latex.trim().ends_with(r"\]"), "{latex}");
    for (start, phase) in [("two-phase", "phase one"), ("big-m", "M-method"), ("dual", "dual")] {
        let (exit, report) = trace_json(INFEASIBLE, &["--start", start, "--rule", "bland", "--lexicographic"]);
        assert_eq!((exit, &report["steps"][0]["phase"]), (3, &json!(phase)));
    }
}

#[test]
fn an_integer_file_gets_cuts() {
    let model = PAINT.replace("End", "General\n a b\nEnd");
    let (exit, report) = trace_json(&model, &[]);
    assert_eq!((exit, &report["objective"], &report["rows"][0]["dual"]), (0, &json!(20.0), &Value::Null));
    assert!(report["steps"].as_array().unwrap().iter().any(|step| step["action"] == "cut"));
    assert_eq!(trace_json(&model, &["--relax"]).1["objective"], json!(21.0));
    assert_eq!(trace(&model, &["--cut-limit", "0"]).0, 5);
    let (exit, _, notes) = trace(&model, &["--method", "barrier"]);
    assert!(exit == 1 && notes.contains("--relax"), "{notes}");
}

#[test]
fn two_columns_are_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("path.svg");
    let draw = |model: &str, method| trace(model, &["--method", method, "--draw", path.to_str().unwrap()]);
    let (exit, _, notes) = draw(&PAINT.replace("5 a", "c + 5 a"), "tableau");
    assert!(exit == 1 && notes.contains("has 3") && !path.exists(), "{notes}");
    for (model, method) in [PAINT, INFEASIBLE, UNBOUNDED].into_iter().flat_map(|it| METHODS.map(|method| (it, method)))
    {
        draw(model, method);
        let picture = fs::read_to_string(&path).unwrap();
        assert!(picture.starts_with("<svg") && picture.contains("<circle") && !picture.contains("NaN"));
        assert_eq!(picture.contains("No point is feasible"), model == INFEASIBLE);
        fs::remove_file(&path).unwrap();
    }
}

#[test]
fn wrong_usage_and_large_problems_are_refused() {
    assert_eq!(trace(PAINT, &["--method", "barrier", "--rule", "bland"]).0, 2);
    assert_eq!(trace(PAINT, &["--latex", "--json"]).0, 2);
    let terms: String = (0..200).map(|column| format!("x{column} + ")).collect();
    let (exit, output, notes) = trace(&PAINT.replace("5 a", &(terms + "a")), &[]);
    assert!(exit == 1 && output.is_empty() && notes.contains("too large"), "{notes}");
}

#[test]
fn every_method_solves_the_gallery() {
    let mut solved = 0;
    // Cutting stock has no columns until they are generated.
    for entry in lp_models::gallery().iter().filter(|entry| entry.name() != "cutting-stock") {
        let instance = entry.build().unwrap();
        let problem = &instance.problem().relaxation();
        let expected = problem.solve().unwrap().objective();
        let starts = [Start::TwoPhase, Start::BigM, Start::Dual];
        let tableaus = starts.map(|start| Simplex::new(problem, Variant::new().start(start)).map(Simplex::finish));
        let methods = [Polynomial::Ellipsoid, Polynomial::Karmarkar, Polynomial::Barrier, Polynomial::PathFollowing];
        let paths = methods.map(|method| Path::new(problem, method).map(Path::finish));
        for (method, outcome) in tableaus.into_iter().chain(paths).enumerate() {
            match outcome {
                Ok(outcome) => {
                    let found =
                        outcome.unwrap_or_else(|error| panic!("{} {method}: {error}", entry.name())).objective();
                    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{} {method}: {found}", entry.name());
                    solved += 1;
                }
                Err(refusal) => assert!(refusal.to_string().contains("too large"), "{refusal}"),
            }
        }
    }
    assert!(solved >= 90, "{solved}");
}
