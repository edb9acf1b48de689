//! A report for a person to read.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use lp_core::{Condition, Sensitivity, harmless};

use super::explanation::Listing;
use super::{Explanation, Report, Table};
use crate::terminal::hanging;

const SIGNIFICANT_DIGITS: usize = 10;
/// Room for those digits with a sign, a point and an exponent.
const NUMBER_WIDTH: usize = SIGNIFICANT_DIGITS + 7;
/// A longer name pushes its own line out, and no other.
const MOST_NAME_WIDTH: usize = 60;
/// The summary names this many of the columns that run away; the table has them all.
const MOST_RUNAWAYS: usize = 5;

pub fn write(report: &Report<'_>, explanation: &Explanation, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "Status      {}", report.status.name().replace('_', " "))?;
    if let Some(message) = &report.message {
        writeln!(output, "Reason      {}", hanging(message, "            "))?;
    }
    runaways(&report.columns, output)?;
    if let Some(progress) = report.progress {
        writeln!(output, "Stopped at  {progress}")?;
    }
    if let Some(objective) = report.objective {
        writeln!(output, "Objective   {}", number(objective))?;
    }
    if let Some(search) = report.search {
        if search.bound.is_finite() {
            writeln!(output, "Bound       {}", number(search.bound))?;
        }
        if search.gap.is_finite() {
            writeln!(output, "Gap         {:.4}%", 100.0 * search.gap)?;
        }
        writeln!(output, "Nodes       {}", search.nodes)?;
    }
    writeln!(output, "Size        {} x {} (rows x columns)", report.rows.count, report.columns.count)?;
    writeln!(output, "Iterations  {}", report.iterations)?;
    writeln!(output, "Time        {:.3} s", report.solve_time.as_secs_f64())?;
    if let Some(listing) = &explanation.conflict {
        return conflict(listing, output);
    }
    let (mut columns, mut rows) = (Further::default(), Further::default());
    if let Some(sensitivity) = &explanation.sensitivity {
        caveats(sensitivity, output)?;
        let ends = |range: Option<RangeInclusive<f64>>| range.into_iter().flat_map(|it| [*it.start(), *it.end()]);
        let of_row = move |row| {
            sensitivity.slack(row).into_iter().chain(sensitivity.rhs(row)).chain(ends(sensitivity.rhs_range(row)))
        };
        columns = Further::new(&["Cost from", "Cost to"], move |at| ends(sensitivity.cost_range(at)).collect());
        rows = Further::new(&["Slack", "RHS", "RHS from", "RHS to"], move |row| of_row(row).collect());
    }
    table(&report.columns, ["Column", "Value", "Reduced cost", "Ray"], &columns, output)?;
    table(&report.rows, ["Row", "Activity", "Dual", "Farkas multiplier"], &rows, output)
}

fn runaways(columns: &Table<'_>, output: &mut dyn Write) -> io::Result<()> {
    let Some(ray) = columns.certificate else { return Ok(()) };
    let mut moved = (0..ray.len()).filter(|&column| ray[column] != 0.0);
    let describe =
        |at: usize| format!("{} {}", harmless((columns.name)(at)), if ray[at] > 0.0 { "rises" } else { "falls" });
    let named: Vec<String> = moved.by_ref().take(MOST_RUNAWAYS).map(describe).collect();
    match moved.count() {
        0 => writeln!(output, "Runs away   {}", named.join(", ")),
        more => writeln!(output, "Runs away   {}, and {more} more", named.join(", ")),
    }
}

fn caveats(sensitivity: &Sensitivity, output: &mut dyn Write) -> io::Result<()> {
    if sensitivity.is_degenerate() {
        writeln!(output, "Note        the optimum is degenerate: other duals and ranges may be as valid")?;
    }
    if sensitivity.may_have_other_optima() {
        writeln!(output, "Note        the optimum may not be unique: other values may be as good")?;
    }
    Ok(())
}

fn conflict(listing: &Listing, output: &mut dyn Write) -> io::Result<()> {
    let claim =
        if listing.is_minimal { "but can once any one is dropped" } else { "though the list may not be minimal" };
    let proviso =
        if listing.needs_integers && listing.has_integers { " with whole values in the integer columns" } else { "" };
    writeln!(output, "\nThese cannot all hold{proviso}, {claim}:")?;
    listing.members.iter().try_for_each(|member| {
        let kind = if matches!(member.condition, Condition::Row(_)) { "row  " } else { "bound" };
        let (name, lower, upper) = (harmless(&member.name), *member.allowed.start(), *member.allowed.end());
        match (lower.is_finite(), upper.is_finite()) {
            _ if matches!(member.condition, Condition::Sos(_)) => writeln!(output, "  set    {name}"),
            _ if lower == upper => writeln!(output, "  {kind}  {name} = {}", number(lower)),
            (true, true) => writeln!(output, "  {kind}  {} <= {name} <= {}", number(lower), number(upper)),
            (true, false) => writeln!(output, "  {kind}  {name} >= {}", number(lower)),
            (false, _) => writeln!(output, "  {kind}  {name} <= {}", number(upper)),
        }
    })
}

/// Numbers that follow those of a table, and are computed line by line.
#[derive(Default)]
struct Further<'a> {
    headings: &'a [&'a str],
    numbers: Option<Box<dyn Fn(usize) -> Vec<f64> + 'a>>,
}

impl<'a> Further<'a> {
    fn new(headings: &'a [&'a str], numbers: impl Fn(usize) -> Vec<f64> + 'a) -> Self {
        Self { headings, numbers: Some(Box::new(numbers)) }
    }
}

fn table(
    table: &Table<'_>,
    [title, headings @ ..]: [&str; 4],
    further: &Further<'_>,
    output: &mut dyn Write,
) -> io::Result<()> {
    let lists = headings.into_iter().zip([table.values, table.prices, table.certificate]);
    let lists: Vec<(&str, &[f64])> = lists.filter_map(|(heading, list)| Some((heading, list?))).collect();
    // Of a certificate, only the members that take part in it are of interest.
    let shown = || (0..table.count).filter(|&index| table.certificate.is_none_or(|numbers| numbers[index] != 0.0));
    if lists.is_empty() || shown().next().is_none() {
        return Ok(());
    }
    let name = |index| harmless((table.name)(index));
    let width = shown().map(|index| name(index).chars().count()).fold(title.len(), usize::max).min(MOST_NAME_WIDTH);
    write!(output, "\n{title:width$}")?;
    let mut headings = lists.iter().map(|(heading, _)| heading).chain(further.headings);
    headings.try_for_each(|heading| write!(output, "  {heading:>NUMBER_WIDTH$}"))?;
    for index in shown() {
        write!(output, "\n{:width$}", name(index))?;
        let mut numbers =
            lists.iter().map(|(_, list)| list[index]).chain(further.numbers.iter().flat_map(|of| of(index)));
        numbers.try_for_each(|value| write!(output, "  {:>NUMBER_WIDTH$}", number(value)))?;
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
