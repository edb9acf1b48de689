//! `lp-dsl solve`, run as a user runs it.

use std::path::PathBuf;
use std::process::{self, Stdio};
use std::{env, fs};

use assert_cmd::Command;
use serde_json::{Value, json};

const PROGRAM: &str = env!("CARGO_BIN_EXE_lp-dsl");

/// Both rows bind: 2c + 4t = 40 and 3c + 2t = 30 give c = 5 and t = 7.5, and the prices are 9/8 and 1/4.
const WORKSHOP: &str = "\
NAME workshop
OBJSENSE MAX
ROWS
 N profit
 L wood
 L labour
COLUMNS
 chairs profit 3 wood 2
 chairs labour 3
 tables profit 5 wood 4
 tables labour 2
 stools profit 1 wood 2
RHS
 rhs wood 40 labour 30
ENDATA
";

struct Run {
    exit: i32,
    output: String,
    notes: String,
}

impl Run {
    fn json(&self) -> Value {
        serde_json::from_str(&self.output).unwrap_or_else(|_| panic!("{}{}", self.output, self.notes))
    }
}

fn run(command: &mut Command) -> Run {
    let done = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { exit: done.status.code().unwrap(), output: text(done.stdout), notes: text(done.stderr) }
}

fn solve(model: &str, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model.mps"), model).unwrap();
    run(Command::new(PROGRAM).current_dir(folder.path()).args(["solve", "model.mps"]).args(flags))
}

#[track_caller]
fn assert_close(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= 1e-9 * (1.0 + expected.abs()), "{found} is not {expected}");
}

#[test]
fn every_method_gives_the_optimum_with_its_prices() {
    for method in ["auto", "dual", "primal"] {
        let run = solve(WORKSHOP, &["--json", "--method", method, "--threads", "2", "--time-limit", "1e30"]);
        let answer = run.json();
        assert_eq!((run.exit, &answer["status"], run.notes.as_str()), (0, &json!("optimal"), ""));
        assert_close(&answer["objective"], 52.5);
        assert!(answer["iterations"].is_u64() && answer["solve_seconds"].is_f64());
        for (list, index, name, numbers) in [
            ("columns", 0, "chairs", [("value", 5.0), ("reduced_cost", 0.0)]),
            ("columns", 1, "tables", [("value", 7.5), ("reduced_cost", 0.0)]),
            ("columns", 2, "stools", [("value", 0.0), ("reduced_cost", -1.25)]),
            ("rows", 0, "wood", [("activity", 40.0), ("dual", 1.125)]),
            ("rows", 1, "labour", [("activity", 30.0), ("dual", 0.25)]),
        ] {
            assert_eq!(answer[list][index]["name"], name);
            numbers.iter().for_each(|(key, number)| assert_close(&answer[list][index][key], *number));
        }
    }
}

#[test]
fn the_plain_report_has_a_summary_and_two_tables() {
    let output = solve(WORKSHOP, &[]).output;
    let lines: Vec<String> = output.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for line in ["Status optimal", "Objective 52.5", "Column Value Reduced cost", "stools 0 -1.25", "wood 40 1.125"] {
        assert!(lines.iter().any(|found| found == line), "{output}");
    }
}

#[test]
fn json_keeps_every_digit() {
    let model = "ROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n FX b x 0.30000000000000004\nENDATA";
    assert_eq!(solve(model, &["--json"]).json()["columns"][0]["value"], 0.1 + 0.2);
}

#[test]
fn an_infeasible_problem_has_farkas_multipliers() {
    let run = solve("ROWS\n G need\nCOLUMNS\n x need 1\nRHS\n r need 2\nBOUNDS\n UP b x 1\nENDATA", &["--json"]);
    assert_eq!((run.exit, &run.json()["status"]), (3, &json!("infeasible")));
    assert!(run.json()["farkas"][0].as_f64().unwrap() > 0.0);
    assert_eq!(run.json()["rows"], json!([{ "name": "need" }]));
}

#[test]
fn crossed_bounds_are_named() {
    let run = solve(&WORKSHOP.replace("ENDATA", "BOUNDS\n LO b stools 2\n UP b stools 1\nENDATA"), &[]);
    assert_eq!(run.exit, 3);
    assert!(run.output.contains("column `stools`"), "{}", run.output);
}

#[test]
fn an_unbounded_problem_has_a_ray() {
    let run = solve("ROWS\n N cost\n G need\nCOLUMNS\n x cost -1 need 1\nENDATA", &["--json"]);
    assert_eq!((run.exit, &run.json()["status"]), (4, &json!("unbounded")));
    assert!(run.json()["ray"][0].as_f64().unwrap() > 0.0);
}

#[test]
fn a_time_limit_stops_the_solve() {
    let run = solve(&WORKSHOP.replace(" L wood", " E wood"), &["--json", "--time-limit", "0"]);
    assert_eq!((run.exit, &run.json()["status"]), (5, &json!("limit")));
}

#[test]
fn an_iteration_limit_says_where_the_solve_stood() {
    let model = WORKSHOP.replace(" L wood", " E wood").replace(" L labour", " E labour");
    let flags = ["--presolve", "off", "--method", "dual", "--iteration-limit", "0", "--json"];
    let run = solve(&model, &flags);
    let answer = run.json();
    assert_eq!((run.exit, &answer["status"], &answer["iterations"]), (5, &json!("limit"), &json!(0)));
    assert_eq!(answer["stopped_at"]["stage"], "dual simplex");
    assert!(solve(&model, &flags[..6]).output.contains("Stopped at  dual simplex, iteration 0"));
}

#[test]
fn an_integer_problem_has_a_bound_and_no_duals() {
    let model = "max\n 5 a + 4 b\nst\n r: 6 a + 4 b <= 24\n s: a + 2 b <= 6\ngeneral\n a b\nend\n";
    let run_with = |flags: &[&str]| run(Command::new(PROGRAM).args(["solve", "-"]).args(flags).write_stdin(model));
    let answer = run_with(&["--json", "--mip-gap", "0"]).json();
    assert_eq!([&answer["objective"], &answer["bound"], &answer["gap"]], [&json!(20.0), &json!(20.0), &json!(0.0)]);
    assert_eq!(
        (&answer["columns"][0], &answer["rows"][0]),
        (&json!({"name": "a", "value": 4.0}), &json!({"name": "r", "activity": 24.0}))
    );
    assert!(answer["nodes"].is_u64() && run_with(&[]).output.contains("Bound       20\nGap         0.0000%\nNodes"));
    let stopped = run_with(&["--node-limit", "0"]);
    assert!(stopped.exit == 5 && stopped.output.contains("node limit"), "{}", stopped.output);
    assert_eq!(run_with(&["--mip-gap", "-1"]).exit, 2);
}

#[test]
fn a_conflict_says_that_it_needs_integers() {
    let model = "min\n a\nst\n odd: 2 a - 2 b = 1\n other: a + b <= 9\ngeneral\n a b\nend\n";
    let answer = run(Command::new(PROGRAM).args(["solve", "-", "--iis", "--json"]).write_stdin(model)).json();
    assert_eq!((&answer["iis"]["rows"], &answer["iis_needs_integers"]), (&json!(["odd"]), &json!(true)));
    assert!(answer["status"] == "infeasible" && answer["farkas"].is_null());
}

#[test]
fn ranges_of_an_integer_problem_need_relax() {
    let model = WORKSHOP.replace("ENDATA", "BOUNDS\n UI b tables 9\nENDATA");
    let refused = solve(&model, &["--json", "--ranging"]);
    assert_eq!((refused.exit, refused.output.as_str()), (1, ""));
    assert!(refused.notes.contains("`tables` is integer") && refused.notes.contains("--relax"));
    assert_close(&solve(&model, &["--json", "--relax"]).json()["objective"], 52.5);
}

#[test]
fn bad_input_names_the_file_and_the_line() {
    let faulty = solve(&WORKSHOP.replace("labour 3\n", "labor 3\n"), &[]);
    assert_eq!(faulty.notes, "error: model.mps: line 9: row `labor` is not declared in ROWS\n");
    let missing = run(Command::new(PROGRAM).args(["solve", "missing.mps"]));
    assert!(missing.notes.starts_with("error: missing.mps: "));
    assert_eq!((faulty.exit, missing.exit), (1, 1));
}

#[test]
fn wrong_usage_exits_with_two() {
    for flags in [["--method", "guess"], ["--time-limit", "-1"], ["--time-limit", "nan"], ["--threads", "many"]] {
        assert_eq!(solve(WORKSHOP, &flags).exit, 2, "{flags:?}");
    }
}

#[test]
fn a_dash_reads_standard_input_and_warnings_stay_out_of_the_result() {
    let model = WORKSHOP.replace(" L wood", " N spare\n L wood");
    let run = run(Command::new(PROGRAM).args(["solve", "-", "--json"]).write_stdin(model));
    assert!(run.notes.starts_with("warning: standard input: line 5: free row `spare`"), "{}", run.notes);
    assert_close(&run.json()["objective"], 52.5);
}

#[test]
fn names_cannot_steer_a_terminal() {
    let name = "a\x1b[2J\u{9b}\u{202e}\"\\";
    let model = WORKSHOP.replace("chairs", name);
    let integer = model.replace("ENDATA", &format!("BOUNDS\n BV b {name}\nENDATA"));
    let as_json = solve(&model, &["--json"]);
    assert_eq!(as_json.json()["columns"][0]["name"], name);
    for text in [as_json.output, solve(&model, &[]).output, solve(&integer, &["--ranging"]).notes] {
        assert!(text.contains("[2J") && !text.contains(['\x1b', '\u{9b}', '\u{202e}']), "{text:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, WORKSHOP).unwrap();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = process::Command::new(PROGRAM);
    let done = command.arg("solve").arg(file.path()).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn other_tools_files_give_their_reference_answers() {
    let data = env::var_os("LP_DSL_TEST_DATA").expect("LP_DSL_TEST_DATA must name the data folder");
    let folder = PathBuf::from(data).join("formats");
    let mut solved = 0;
    for line in fs::read_to_string(folder.join("reference.csv")).unwrap().lines().filter(|line| line.contains(".mps,"))
    {
        let fields: Vec<&str> = line.split(',').collect();
        let run = run(Command::new(PROGRAM).args(["solve", "--json"]).arg(folder.join(fields[0])));
        if fields[1] == "ambiguous" {
            assert!(run.notes.starts_with("warning: "), "{line}");
        } else if !run.notes.contains("--relax") {
            assert_eq!(run.json()["status"], fields[1], "{line}");
            fields[2].parse().into_iter().for_each(|objective| assert_close(&run.json()["objective"], objective));
            solved += 1;
        }
    }
    assert!(solved > 0);
}

#[test]
fn ranging_gives_each_limit_after_any_method() {
    let ways: [&[&str]; 3] = [&[], &["--method", "primal"], &["--method", "ipm", "--crossover", "off"]];
    for way in ways {
        let report = solve(WORKSHOP, &[&["--ranging", "--json"], way].concat()).json();
        let (chairs, stools, wood) = (&report["columns"][0], &report["columns"][2], &report["rows"][0]);
        assert_close(&chairs["cost_range"][0], 2.5);
        // Above this, wood is so cheap that stools pay.
        assert_close(&chairs["cost_range"][1], 5.5);
        assert_eq!(stools["cost_range"][0], Value::Null);
        assert_close(&stools["cost_range"][1], 2.25);
        assert_close(&wood["rhs_range"][0], 20.0);
        assert_close(&wood["rhs_range"][1], 60.0);
        assert_eq!([&report["degenerate"], &report["may_have_other_optima"]], [false, false]);
    }
    let text = solve(&WORKSHOP.replace("stools profit 1", "stools profit 2.25"), &["--ranging"]).output;
    let wood = text.lines().find(|line| line.starts_with("wood")).unwrap();
    assert_eq!(wood.split_whitespace().take(5).collect::<Vec<_>>(), ["wood", "40", "1.125", "0", "40"]);
    assert!(text.contains("may not be unique") && !text.contains("degenerate"), "{text}");
}

#[test]
fn iis_lists_the_rows_and_bounds_in_conflict() {
    let model = WORKSHOP.replace("ENDATA", "BOUNDS\n LO bound stools 21\nENDATA");
    let run = solve(&model, &["--iis", "--ranging", "--json"]);
    assert_eq!(run.json()["iis"], json!({ "rows": ["wood"], "lower": ["chairs", "tables", "stools"], "upper": [] }));
    assert_eq!((run.exit, &run.json()["iis_minimal"]), (3, &json!(true)));
    let text = solve(&model, &["--iis"]).output;
    assert!(text.contains("row    wood <= 40\n") && text.contains("bound  stools >= 21\n"), "{text}");
    assert!(solve(WORKSHOP, &["--iis", "--json"]).json().get("iis").is_none());
}

#[test]
fn the_columns_that_run_away_are_named() {
    let run = solve(&WORKSHOP.replace("stools profit 1 wood 2", "stools profit 1 wood -2"), &[]);
    assert_eq!(run.exit, 4);
    assert!(run.output.contains("Runs away   stools rises\n"), "{}", run.output);
}

#[test]
fn the_network_method_solves_a_network_and_says_why_another_problem_is_none() {
    let network = WORKSHOP.replace("chairs labour 3", "chairs labour 1");
    assert_eq!(solve(&network, &["--method", "network", "--json"]).json()["objective"], json!(60.0));
    let refused = solve(WORKSHOP, &["--method", "network", "--presolve", "off"]);
    assert!(refused.exit != 0 && refused.notes.contains("around the cycle of the columns `tables` and `chairs`"));
}
