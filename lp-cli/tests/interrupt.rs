//! Ctrl-C, sent to the program as a terminal sends it.
#![cfg(unix)]

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

#[test]
fn an_interrupted_read_reports_a_limit() {
    let mut program = Command::new(env!("CARGO_BIN_EXE_lp-dsl"))
        .args(["solve", "-", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    // More than a pipe holds, so the write returns only once the program is reading.
    let mut input = program.stdin.take().unwrap();
    input.write_all(format!("NAME endless\n{}", "* a comment\n".repeat(200_000)).as_bytes()).unwrap();
    let signal = Command::new("sh").args(["-c", &format!("kill -INT {}", program.id())]).status();
    assert!(signal.unwrap().success());
    let done = program.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&done.stdout).unwrap();
    assert_eq!((done.status.code(), report["status"].as_str()), (Some(5), Some("limit")));
    assert_eq!(report["message"], "interrupted while loading the problem");
}
