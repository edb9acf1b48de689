//! Special ordered sets, semi-continuous columns and indicators, in each program's spelling.

use lp_core::format::{Format, ReadErrorKind};
use lp_core::{Indicator, SosKind};

use crate::{lp_plan_with, plan_with, read, refusal, written};

#[track_caller]
fn assert_has_set(text: &str, kind: SosKind, columns: &[usize]) {
    let problem = read(text).problem;
    for problem in [read(written(&problem, Format::Mps)).problem, read(written(&problem, Format::Lp)).problem, problem]
    {
        let sets: Vec<_> = problem.sos_sets().iter().map(|set| (&*set.name, set.kind, &set.columns[..])).collect();
        assert_eq!(sets, [("pick", kind, columns)], "{text}");
    }
}

#[test]
fn sets_are_read_in_the_order_of_their_weights() {
    for section in [
        "SOS\n S2 pick\n    chairs 2\n    tables 1",
        "SOS\n S2 SOS pick 3\n    pick chairs 2\n    pick tables 1",
        "SOS\n S2 pick\n    chairs:2.5\n    tables:-1",
        "SOS\n S2 pick\n    tables\n    chairs",
        "SETS\n S2 pick\n    pick chairs 7 tables 6",
    ] {
        assert_has_set(&plan_with("ENDATA", &format!("{section}\nENDATA")), SosKind::Two, &[1, 0]);
    }
    for section in ["SOS\n pick: S1:: chairs:1 tables:2", "sos\n pick: S1 :: tables : 5\n  chairs : 4"] {
        assert_has_set(&lp_plan_with("End", &format!("{section}\nEnd")), SosKind::One, &[0, 1]);
    }
}

#[test]
fn semi_continuous_and_semi_integer_columns_keep_their_bounds() {
    let in_mps = |kind| {
        plan_with(" UP bound     tables    9", &format!(" LO bound     tables    2\n {kind} bound     tables    9"))
    };
    let in_lp =
        |heading| lp_plan_with(" tables <= 9", " 2 <= tables <= 9").replace("End", &format!("{heading}\n tables\nEnd"));
    for text in [in_mps("SC"), in_mps("SI"), in_lp("Semi-Continuous"), in_lp("semis")] {
        let problem = read(&text).problem;
        for problem in
            [read(written(&problem, Format::Mps)).problem, read(written(&problem, Format::Lp)).problem, problem]
        {
            assert_eq!([0, 1].map(|column| problem.is_semicontinuous(column)), [false, true], "{text}");
            assert_eq!((problem.is_integer(1), problem.column_lower()[1], problem.column_upper()[1]), (true, 2.0, 9.0));
        }
    }
}

#[test]
fn indicators_name_a_binary_column_and_its_value() {
    let binary = |text: String| text.replace("tables    9", "tables    1").replace("tables <= 9", "tables <= 1");
    let in_lp = lp_plan_with("2 chairs <= 40", "tables = 0 -> 2 chairs <= 40");
    for text in [plan_with("ENDATA", "INDICATORS\n IF wood tables 0\nENDATA"), in_lp] {
        let problem = read(binary(text.clone())).problem;
        assert_eq!([0, 1].map(|row| problem.indicator(row)), [Some(Indicator { column: 1, value: false }), None]);
        let error = refusal(text);
        assert!(error.message().contains("is not binary") && error.line().is_some(), "{error}");
    }
}

#[test]
fn faulty_sections_are_refused_with_their_line() {
    for (text, cause) in [
        (plan_with("ENDATA", "SOS\n    chairs 1\nENDATA"), "must start with S1 or S2"),
        (plan_with("ENDATA", "SOS\n S1 pick\n    stools 1\nENDATA"), "stools"),
        (plan_with("ENDATA", "SOS\n S1 pick\n    chairs 1\n    chairs 2\nENDATA"), "comes twice"),
        (plan_with("ENDATA", "INDICATORS\n IF wood tables 2\nENDATA"), "0 or 1"),
        (plan_with("ENDATA", "INDICATORS\n IF profit tables 1\nENDATA"), "cannot have an indicator"),
        (lp_plan_with("End", "SOS\n chairs:1\nEnd"), "must start with S1 or S2"),
    ] {
        let error = refusal(text);
        assert!(error.message().contains(cause) && error.line().is_some(), "{error}");
    }
    assert_eq!(refusal(plan_with("ENDATA", "SOS\n S3 pick\nENDATA")).kind(), ReadErrorKind::Unsupported);
}
