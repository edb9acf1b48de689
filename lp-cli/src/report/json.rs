//! A report as one JSON object, written as it is made, with a line for each column and row.

use std::io::{self, Write};

use super::{Report, Table};
use crate::terminal;

pub fn write(report: &Report<'_>, output: &mut dyn Write) -> io::Result<()> {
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
    write!(output, ",\n  \"iterations\": {},\n  \"solve_seconds\": ", report.iterations)?;
    number(Some(report.solve_time.as_secs_f64()), output)?;
    table(&report.columns, ["columns", "value", "reduced_cost"], output)?;
    table(&report.rows, ["rows", "activity", "dual"], output)?;
    for (key, certificate) in [("farkas", report.rows.certificate), ("ray", report.columns.certificate)] {
        if let Some(numbers) = certificate {
            array(key, numbers.len(), output, |index, output| number(Some(numbers[index]), output))?;
        }
    }
    writeln!(output, "\n}}")
}

fn table(table: &Table<'_>, [key, value, price]: [&str; 3], output: &mut dyn Write) -> io::Result<()> {
    array(key, table.count, output, |index, output| {
        write!(output, "{{ \"name\": ")?;
        string(&(table.name)(index), output)?;
        for (key, numbers) in [(value, table.values), (price, table.prices)] {
            if let Some(numbers) = numbers {
                write!(output, ", \"{key}\": ")?;
                number(Some(numbers[index]), output)?;
            }
        }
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

/// The shortest digits that read back as the same number, or `null`. Adding zero clears the sign of a zero.
fn number(value: Option<f64>, output: &mut dyn Write) -> io::Result<()> {
    Ok(serde_json::to_writer(output, &value.map(|value| value + 0.0))?)
}

/// JSON lets some characters through that a terminal acts on, so those are escaped too.
fn string(text: &str, output: &mut dyn Write) -> io::Result<()> {
    if !text.contains(terminal::is_active) {
        return Ok(serde_json::to_writer(output, text)?);
    }
    serde_json::to_string(text)?.chars().try_for_each(|character| {
        if terminal::is_active(character) {
            write!(output, "\\u{:04x}", u32::from(character))
        } else {
            write!(output, "{character}")
        }
    })
}
