//! A report as one JSON object, written as it is made, with a line for each column and row.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use lp_core::Condition;

use super::explanation::Listing;
use super::{Explanation, Report, Table};

pub fn write(report: &Report<'_>, explanation: &Explanation, output: &mut dyn Write) -> io::Result<()> {
    write!(output, "{{\n  \"status\": \"{}\"", report.status.name())?;
    if let Some(message) = &report.message {
        write!(output, ",\n  \"message\": ")?;
        string(message, output)?;
    }
    if let Some(progress) = report.progress {
        write!(output, ",\n  \"stopped_at\": {{ \"stage\": \"{}\", \"objective\": ", progress.stage())?;
        number(progress.objective(), output)?;
        write!(output, ", \"infeasibility\": ")?;
        number(progress.infeasibility(), output)?;
        write!(output, " }}")?;
    }
    write!(output, ",\n  \"objective\": ")?;
    number(report.objective, output)?;
    if let Some(search) = report.search {
        for (key, value) in [("bound", search.bound), ("gap", search.gap)] {
            write!(output, ",\n  \"{key}\": ")?;
            number(Some(value), output)?;
        }
        write!(output, ",\n  \"nodes\": {}", search.nodes)?;
    }
    write!(output, ",\n  \"iterations\": {},\n  \"solve_seconds\": ", report.iterations)?;
    number(Some(report.solve_time.as_secs_f64()), output)?;
    let sensitivity = explanation.sensitivity.as_ref();
    if let Some(sensitivity) = sensitivity {
        write!(output, ",\n  \"degenerate\": {}", sensitivity.is_degenerate())?;
        write!(output, ",\n  \"may_have_other_optima\": {}", sensitivity.may_have_other_optima())?;
    }
    table(&report.columns, ["columns", "value", "reduced_cost"], output, |column, output| {
        range("cost_range", sensitivity.and_then(|it| it.cost_range(column)), output)
    })?;
    table(&report.rows, ["rows", "activity", "dual"], output, |row, output| {
        let Some(sensitivity) = sensitivity else { return Ok(()) };
        for (key, value) in [("slack", sensitivity.slack(row)), ("rhs", sensitivity.rhs(row))] {
            write!(output, ", \"{key}\": ")?;
            number(value, output)?;
        }
        range("rhs_range", sensitivity.rhs_range(row), output)
    })?;
    for (key, certificate) in [("farkas", report.rows.certificate), ("ray", report.columns.certificate)] {
        if let Some(numbers) = certificate {
            array(key, numbers.len(), output, |index, output| number(Some(numbers[index]), output))?;
        }
    }
    explanation.conflict.iter().try_for_each(|listing| conflict(listing, output))?;
    if let Some(steps) = &explanation.steps {
        array("steps", steps.len(), output, |index, output| encoded(&steps[index], output))?;
    }
    writeln!(output, "\n}}")
}

fn range(key: &str, range: Option<RangeInclusive<f64>>, output: &mut dyn Write) -> io::Result<()> {
    let Some(range) = range else { return Ok(()) };
    write!(output, ", \"{key}\": [")?;
    number(Some(*range.start()), output)?;
    write!(output, ", ")?;
    number(Some(*range.end()), output)?;
    write!(output, "]")
}

fn conflict(listing: &Listing, output: &mut dyn Write) -> io::Result<()> {
    let key_of = |condition| match condition {
        Condition::LowerBound(_) => "lower",
        Condition::UpperBound(_) => "upper",
        _ => "rows",
    };
    write!(output, ",\n  \"iis\": {{")?;
    for (key, ending) in [("rows", ","), ("lower", ","), ("upper", "")] {
        write!(output, "\n    \"{key}\": [")?;
        for (index, member) in listing.members.iter().filter(|member| key_of(member.condition) == key).enumerate() {
            output.write_all(if index == 0 { b"" } else { b", " })?;
            string(&member.name, output)?;
        }
        write!(output, "]{ending}")?;
    }
    write!(output, "\n  }},\n  \"iis_minimal\": {}", listing.is_minimal)?;
    if listing.needs_integers { write!(output, ",\n  \"iis_needs_integers\": true") } else { Ok(()) }
}

fn table(
    table: &Table<'_>,
    [key, value, price]: [&str; 3],
    output: &mut dyn Write,
    more_fields: impl Fn(usize, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    array(key, table.count, output, |index, output| {
        write!(output, "{{ \"name\": ")?;
        string(&(table.name)(index), output)?;
        for (key, numbers) in [(value, table.values), (price, table.prices)] {
            if let Some(numbers) = numbers {
                write!(output, ", \"{key}\": ")?;
                number(Some(numbers[index]), output)?;
            }
        }
        more_fields(index, output)?;
        write!(output, " }}")
    })
}

fn array(
    key: &str,
    count: usize,
    output: &mut dyn Write,
    element: impl Fn(usize, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    write!(output, ",\n  \"{key}\": [")?;
    for index in 0..count {
        output.write_all(if index == 0 { b"\n    " } else { b",\n    " })?;
        element(index, output)?;
    }
    output.write_all(if count == 0 { b"]" } else { b"\n  ]" })
}

/// The shortest digits that read back as the same number, or `null` for an infinity or none. Adding zero clears the
/// sign of a zero.
fn number(value: Option<f64>, output: &mut dyn Write) -> io::Result<()> {
    Ok(serde_json::to_writer(output, &value.map(|value| value + 0.0))?)
}

/// JSON lets some characters through that a terminal acts on, so those are escaped too.
fn string(text: &str, output: &mut dyn Write) -> io::Result<()> {
    if !text.contains(lp_core::is_active) {
        return Ok(serde_json::to_writer(output, text)?);
    }
    encoded(&serde_json::to_string(text)?, output)
}

fn encoded(json: &str, output: &mut dyn Write) -> io::Result<()> {
    json.chars().try_for_each(|character| {
        if lp_core::is_active(character) {
            write!(output, "\\u{:04x}", u32::from(character))
        } else {
            write!(output, "{character}")
        }
    })
}
