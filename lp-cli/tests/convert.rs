//! `lp-dsl convert`, run as a user runs it.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::Value;
use tempfile::{TempDir, tempdir};

/// Both rows bind at 5 chairs and 7.5 tables, which earn 52.5.
const WORKSHOP: &str = "\
\\Problem name: workshop
Maximize
 profit: 3 chairs + 5 tables + 10
Subject To
 wood: 2 chairs + 4 tables <= 40
 labour: 1 <= 3 chairs + 2 tables <= 30
End
";

fn folder() -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("shop.lp"), WORKSHOP).unwrap();
    folder
}

fn run(folder: &Path, arguments: &str) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lp-dsl"));
    command.current_dir(folder).args(arguments.split(' ')).write_stdin(WORKSHOP).assert()
}

#[track_caller]
fn assert_fails(run: Assert, code: i32, cause: &str) {
    let notes = String::from_utf8_lossy(&run.get_output().stderr).into_owned();
    assert!(notes.contains(cause), "{notes}");
    run.code(code).stdout("");
}

#[test]
fn a_chain_of_conversions_keeps_the_answer_and_the_names() {
    let folder = folder();
    for step in ["shop.lp a.mps.gz", "a.mps.gz b.LP.gz", "b.LP.gz c.txt --to mps", "c.txt d.lp", "d.lp d.lp"] {
        run(folder.path(), &format!("convert {step}")).success().stdout("").stderr("");
    }
    assert!(fs::read(folder.path().join("b.LP.gz")).unwrap().starts_with(b"\x1f\x8b"));
    assert!(fs::read_to_string(folder.path().join("c.txt")).unwrap().starts_with("NAME          workshop\n"));
    let solved = run(folder.path(), "solve d.lp --json").success();
    let answer: Value = serde_json::from_slice(&solved.get_output().stdout).unwrap();
    assert!((answer["objective"].as_f64().unwrap() - 62.5).abs() < 1e-9);
    assert_eq!(answer["columns"].as_array().unwrap().len(), 2);
    assert_eq!(answer["rows"][1]["name"], "labour");
}

#[test]
fn standard_streams() {
    let converted = run(folder().path(), "convert - - --to mps").success();
    assert!(converted.get_output().stdout.ends_with(b"ENDATA\n"));
}

#[test]
fn content_decides_the_format_and_the_name_only_breaks_a_tie() {
    let folder = folder();
    fs::write(folder.path().join("misnamed.mps"), WORKSHOP).unwrap();
    run(folder.path(), "convert misnamed.mps out.lp").success();
    fs::write(folder.path().join("typo.lp"), "Maximal x\nEnd").unwrap();
    assert_fails(run(folder.path(), "convert typo.lp out.lp"), 1, "typo.lp: line 1: expected `Minimize`");
}

#[test]
fn a_failure_leaves_the_folder_as_it_was() {
    let folder = folder();
    fs::write(folder.path().join("crossed.lp"), "min x\nst\n 2 <= x <= 1\nend").unwrap();
    assert_fails(run(folder.path(), "convert crossed.lp shop.lp --to mps"), 1, "shop.lp: row `c1` has bounds that");
    assert_fails(run(folder.path(), "convert absent.mps shop.lp"), 1, "absent.mps");
    assert_fails(run(folder.path(), "convert shop.lp absent/shop.mps"), 1, "absent/shop.mps");
    assert_fails(run(folder.path(), "convert shop.lp shop.txt"), 2, "--to mps");
    assert_eq!(fs::read_to_string(folder.path().join("shop.lp")).unwrap(), WORKSHOP);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = folder();
    let (link, target) = (folder.path().join("link.mps"), folder.path().join("target.mps"));
    symlink("target.mps", &link).unwrap();
    run(folder.path(), "convert shop.lp link.mps").success();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    run(folder.path(), "convert shop.lp link.mps --to lp").success();
    assert!(link.is_symlink() && fs::read_to_string(&target).unwrap().ends_with("End\n"));
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}
