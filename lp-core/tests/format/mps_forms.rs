//! The many spellings of one problem.

use crate::{PLAN, assert_is_plan, describe, plan_with, read};

fn free_form(indent: &str) -> String {
    let squeeze = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    PLAN.lines().map(|line| format!("{}{}\n", if line.starts_with(' ') { indent } else { "" }, squeeze(line))).collect()
}

/// Renames keep the width, so the plan stays in fixed form.
#[track_caller]
fn assert_reads_renamed(text: &str, renames: &[(&str, &str)]) {
    let (mut text, mut expected) = (text.to_owned(), describe(&read(PLAN)));
    for (old, new) in renames {
        text = text.replace(old, new);
        expected = expected.replace(old, new.trim_end());
    }
    assert_eq!(describe(&read(text)), expected);
}

#[test]
fn fixed_and_free_form() {
    assert_is_plan(PLAN);
    assert_is_plan(free_form(" "));
    assert_is_plan(free_form(""));
    assert_is_plan(PLAN.lines().map(|line| format!("  {line}\n")).collect::<String>());
    assert_eq!(read(PLAN).name, "plan");
}

#[test]
fn keywords_in_any_case() {
    assert_is_plan(PLAN.to_lowercase());
}

#[test]
fn names_with_spaces() {
    assert_reads_renamed(PLAN, &[("chairs", "ch a 1")]);
    assert_reads_renamed(PLAN, &[("wood", "w  1"), ("tables", "mix 12"), ("rhs", "r 1"), ("bound", "b n d")]);
    assert_reads_renamed(PLAN, &[("café", "é é "), ("M1 ", "M 1")]);
    assert_reads_renamed(PLAN, &[("wood", "$log"), ("café", "c fé"), ("mix", "m *")]);
}

#[test]
fn names_that_look_like_keywords_comments_or_numbers() {
    for text in [PLAN.to_owned(), free_form(" ")] {
        assert_reads_renamed(&text, &[("chairs", "RANGES"), ("tables", "ENDATA"), ("mix", "RHS"), ("rhs", "RHS")]);
        assert_reads_renamed(&text, &[("wood", "*ob*"), ("rhs", "*r*"), ("chairs", "$chair"), ("tables", "*     ")]);
        assert_reads_renamed(&text, &[("wood", "1   "), ("mix", "2  "), ("chairs", "3     "), ("bound", "4    ")]);
        assert_reads_renamed(&text, &[("chairs", "MARKER"), ("wood", "'ab'"), ("mix", "SOS")]);
    }
    assert_reads_renamed(&free_form(""), &[("chairs", "BOUNDS"), ("rhs", "RHS"), ("tables", "SOS")]);
}

#[test]
fn blank_names_repeat_the_last() {
    let text = plan_with("chairs    mix", "          mix").replace("rhs       profit", "          profit");
    assert_is_plan(text.replace("MI bound", "MI      "));
    assert_reads_renamed(&text, &[("mix", "m x")]);
}

#[test]
fn set_names_may_be_left_out() {
    assert_is_plan(free_form(" ").replace("rhs ", "").replace("range ", "").replace("bound ", ""));
}

#[test]
fn comments_and_blank_lines() {
    assert_is_plan(plan_with("\n", "\n\n* ROWS 1 2\n   * a remark\n$ another\n"));
    for comment in [" $ why not\n", " *because\n"] {
        assert_is_plan(plan_with("\n", comment));
    }
    for comment in ["   $ a remark\n", "              $ a much longer remark\n"] {
        assert_reads_renamed(&plan_with("\n", comment), &[("chairs", "ch a 1")]);
    }
}

#[test]
fn card_sequence_numbers() {
    let number = |line: &str| if line.len() > 7 { format!("{line:72}PLAN0010\n") } else { format!("{line}\n") };
    assert_is_plan(plan_with("OBJSENSE\n", "objsens\n").lines().map(number).collect::<String>());
}

#[test]
fn spellings_of_the_sense() {
    assert_is_plan(plan_with("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"));
    assert_is_plan(plan_with("    MAX", "MAX"));
    assert_is_plan(format!("OBJSENSE\n MAX\n{}", plan_with("OBJSENSE\n    MAX\n", "")));
}

#[test]
fn spellings_of_numbers() {
    for number in ["1.5D0", "15d-1", "+.15E+01", "0001.50"] {
        assert_is_plan(plan_with("1.5", number));
    }
}

#[test]
fn lazy_constraints_are_rows() {
    assert_is_plan(plan_with(" E  mix", "LAZYCONS\n E  mix"));
}

#[test]
fn text_after_the_end_is_ignored() {
    assert_is_plan(format!("{PLAN}IMPORTANCES\nchairs 2\nROWS\n\x1a"));
}
