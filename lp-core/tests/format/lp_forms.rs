//! The many ways to write one problem in the LP format, and the choices made where readers differ.

use lp_core::format::Format;

use crate::{LP_PLAN, assert_is_plan, describe, gzip, lp_plan_with, read, utf16};

#[test]
fn spellings_of_the_plan() {
    for (old, new) in [
        ("Maximize", "MAX"),
        ("Maximize", "maximise:"),
        ("Maximize\n profit:", "Maximum"),
        ("Subject To", "s.t."),
        ("Subject To", "ST"),
        ("Subject To", "such  that"),
        ("Subject To", "subject to:"),
        (" mix:", "Lazy Constraints\n mix:"),
        ("Bounds", "bound"),
        ("General", "Integers"),
        ("General\n", "gen "),
        ("End\n", "bin\nsemi-continuous\nsos\nEND"),
        ("End\n", "End\n\\ done\n\x1a"),
        ("3 chairs + 5 tables + 7", "3chairs+5tables+7"),
        ("3 chairs + 5 tables + 7", "9 + chairs + 5 * tables\n - 2 + 2\n chairs"),
        ("3 chairs + 5 tables + 7", "+.3e1 chairs - -50E-1tables + 7. \\ + 8"),
        ("2 chairs <= 40", "chairs + chairs + 0 tables - 5 =< 30 + 5"),
        ("2 chairs <= 40", "40 >= 2 chairs"),
        ("2 chairs <= 40", "-inf <= 2 chairs\n < 40"),
        ("2 chairs <= 40", "\n+2\nchairs\n<=\n+40"),
        ("1.5 tables >= 3", "1.5 tables => 3"),
        ("1.5 tables >= 3", "1.5 tables ≥ 3"),
        ("0 <= chairs - tables <= 4", "5 >= 1 + chairs\n − tables >= 1"),
        ("wood:", "wood :"),
        ("tables <= 9", "9 >= tables"),
        ("tables <= 9", "9>=tables>=-0"),
        ("chairs free", "-Infinity <= chairs <= +INF"),
        ("chairs free", "chairs >= -1e30"),
        ("\n", "\r\n\r\n"),
        ("\n ", "\n"),
        ("\n ", " \n\t"),
    ] {
        println!("{new:?}");
        assert_is_plan(lp_plan_with(old, new));
    }
    assert_is_plan(gzip(utf16(LP_PLAN, u16::to_le_bytes)));
    assert_eq!(read(LP_PLAN).name, "plan");
}

#[test]
fn a_model_may_be_one_line() {
    let expected = "Maximize 0\nc1: -inf to -1\nb: 2 to 2\nx: integer 0 to 1, cost -1, [(0, -1.0), (1, 2.0)]\n";
    assert_eq!(describe(&read("max -x st -x <= -1 b: 2x == 2 bin x end")), expected);
}

#[test]
fn unnamed_rows_end_with_their_line_and_get_free_names() {
    let file = read("min\nst\n x >= 1\n - y >= -2\n 0 <= 3\n -x = 0\n c1: >= -4\nend");
    let expected = "\
Minimize 0
c1~2: 1 to inf
c2: -2 to inf
c3: -inf to 3
c4: 0 to 0
c1: -4 to inf
x: real 0 to inf, cost 0, [(0, 1.0), (3, -1.0)]
y: real 0 to inf, cost 0, [(1, -1.0)]
";
    assert_eq!(describe(&file), expected);
}

#[test]
fn names_may_look_like_keywords_and_numbers() {
    for name in ["end", "bin", "st", "max", "free", "bounds", "e", "e1", "inflow", "x[New-York,2]", "a.b('c')", "東"] {
        let text = format!("min\n obj: 2 {name}\ns.t.\n {name}: {name} >= 1\nBounds\n {name} <= 4\ngen\n {name}\nEND");
        let expected = format!("Minimize 0\n{name}: 1 to inf\n{name}: integer 0 to 4, cost 2, [(0, 1.0)]\n");
        let file = read(text);
        assert_eq!((describe(&file), file.warnings), (expected, vec![]));
    }
    let problem = read("min 2e+x\nst\n1: x >= 1\nnorth-east: x <= 2\nst + x <= 3\nend").problem;
    assert_eq!([problem.row_name(0), problem.row_name(1)], ["1", "north-east"]);
    assert_eq!([0, 1, 2].map(|column| problem.column_name(column)), ["e", "x", "st"]);
}

#[test]
fn choices_draw_a_warning() {
    for (tail, meaning, warning) in [
        ("bounds\n x <= -1", "x: real 0 to -1", "line 5: column `x` has a negative upper bound"),
        ("bounds\n x <= 1\n x <= 2", "x: real 0 to 2", "line 6: column `x` has a second upper bound"),
        ("bounds\n x >= 2\nbinary\n x", "x: integer 2 to 1", "line 5: binary column `x` has a bound"),
        ("general\n y", "y: integer 0 to inf", "line 5: column `y` is in no constraint"),
        ("a: x <= 5", "a~2: -inf to 5", "line 4: a second row is called `a`"),
        ("Bounds:\n x <= 5", "Bounds: -inf to 5", "line 4: `Bounds` is taken for a row's name"),
        ("b: gen <= 5\ngen\n x", "x: integer", "line 5: `gen` is taken for a heading"),
    ] {
        let file = read(format!("min x\nst\na: x >= -3\n{tail}\nend"));
        assert!(describe(&file).contains(meaning), "{}", describe(&file));
        assert!(file.warnings.len() == 1 && file.warnings[0].to_string().starts_with(warning), "{:?}", file.warnings);
    }
}

#[test]
fn a_column_that_only_looks_like_a_stand_in_is_kept() {
    let text = "min x + ~range1 + ~constant\nst\n x - ~range1 = 0\n x - ~range2 = 1\n x + ~range3 = 0\nend";
    assert_eq!(read(text).problem.num_columns(), 5);
}

#[test]
fn formats_by_name() {
    let formats = ["a.b.LP", "a.mps.GZ", "lp", "a.gz", "a.lp.txt"].map(Format::from_path);
    assert_eq!(formats, [Some(Format::Lp), Some(Format::Mps), None, None, None]);
}
