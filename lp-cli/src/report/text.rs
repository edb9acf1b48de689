//! A report for a person to read.

use std::io::{self, Write};

use super::{Report, Table};
use crate::terminal::harmless;

const SIGNIFICANT_DIGITS: usize = 10;
/// Room for those digits with a sign, a point and an exponent.
const NUMBER_WIDTH: usize = SIGNIFICANT_DIGITS + 7;
/// A longer name pushes its own line out, and no other.
const MOST_NAME_WIDTH: usize = 60;

pub fn write(report: &Report<'_>, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "Status      {}", report.status.name().replace('_', " "))?;
    if let Some(message) = &report.message {
        writeln!(output, "Reason      {}", harmless(message))?;
    }
    if let Some(progress) = report.progress {
        writeln!(output, "Stopped at  {progress}")?;
    }
    if let Some(objective) = report.objective {
        writeln!(output, "Objective   {}", number(objective))?;
    }
    writeln!(output, "Size        {} x {} (rows x columns)", report.rows.count, report.columns.count)?;
    writeln!(output, "Iterations  {}", report.iterations)?;
    writeln!(output, "Time        {:.3} s", report.solve_time.as_secs_f64())?;
    table(&report.columns, ["Column", "Value", "Reduced cost", "Ray"], output)?;
    table(&report.rows, ["Row", "Activity", "Dual", "Farkas multiplier"], output)
}

fn table(table: &Table<'_>, [title, headings @ ..]: [&str; 4], output: &mut dyn Write) -> io::Result<()> {
    let lists = headings.into_iter().zip([table.values, table.prices, table.certificate]);
    let lists: Vec<(&str, &[f64])> = lists.filter_map(|(heading, list)| Some((heading, list?))).collect();
    // Of a certificate, only the members that take part in it are of interest.
    let shown = || (0..table.count).filter(|&index| table.certificate.is_none_or(|numbers| numbers[index] != 0.0));
    if lists.is_empty() || shown().next().is_none() {
        return Ok(());
    }
    let name = |index| harmless(&(table.name)(index));
    let width = shown().map(|index| name(index).chars().count()).fold(title.len(), usize::max).min(MOST_NAME_WIDTH);
    write!(output, "\n{title:width$}")?;
    lists.iter().try_for_each(|(heading, _)| write!(output, "  {heading:>NUMBER_WIDTH$}"))?;
    for index in shown() {
        write!(output, "\n{:width$}", name(index))?;
        lists.iter().try_for_each(|(_, list)| write!(output, "  {:>NUMBER_WIDTH$}", number(list[index])))?;
    }
    writeln!(output)
}

/// Rounds away the noise in the last digits, and uses an exponent only for very large and very small numbers.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.*e}", SIGNIFICANT_DIGITS - 1).parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e15 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn numbers_are_short() {
        let shown = [-0.0, 0.1 + 0.2, -464.753_142_857_14, 1e6, 1.5e-9, 2e19].map(number);
        assert_eq!(shown, ["0", "0.3", "-464.7531429", "1000000", "1.5e-9", "2e19"]);
    }
}
