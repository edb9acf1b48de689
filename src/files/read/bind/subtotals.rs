//! Warns of subtotals whose labels do not say so, such as quarters among months or regions above their towns.

use super::reading::Reading;
use super::totals::figure_of;
use crate::files::read::findings::Findings;
use crate::files::read::text::numbers::Mark;
use crate::files::read::text::quoted;

/// Sums are compared in so many columns.
const MOST_COMPARED: usize = 20;
/// One sum that holds in so many columns is no chance.
const CONVINCING_COLUMNS: usize = 3;

pub fn check(reading: &Reading, findings: &mut Findings) {
    for is_across in [false, true] {
        let mut indices = (0..reading.axes.len()).filter(|at| reading.axes[*at].is_across() == is_across);
        let (Some(index), None) = (indices.next(), indices.next()) else { continue };
        let (height, width) = (reading.rows.len(), reading.columns.len());
        let (lines, others) = if is_across { (width, height) } else { (height, width) };
        let entry = |line: usize, other: usize| if is_across { other * width + line } else { line * width + other };
        let figure = |line: usize, other: usize| {
            let value = reading.value(entry(line, other));
            figure_of(value, Mark::Point).or_else(|| figure_of(value, Mark::Comma)).unwrap_or(0.0)
        };
        let others = others.min(MOST_COMPARED);
        let found = first_sum(0..lines, others, figure).or_else(|| first_sum((0..lines).rev(), others, figure));
        if let Some(spot) = found.map(|line| reading.label_spot(entry(line, 0), index)) {
            findings.warnings.add("totals in doubt", || {
                let (place, label) = (reading.grid.place(spot), quoted(&reading.grid.at(spot).text()));
                format!("{place}: {label} counts as a member, although it is the sum of its neighbours\nhelp: delete the subtotals, or put the word `total` in their labels")
            });
        }
    }
}

/// The first line that is the sum of the group before it, if that can hardly be chance: it holds in several columns, or
/// all lines fall into two or more such groups.
fn first_sum(lines: impl Iterator<Item = usize>, others: usize, figure: impl Fn(usize, usize) -> f64) -> Option<usize> {
    let (mut sums, mut addends, mut ends) = (vec![0.0; others], 0, Vec::new());
    // The sums of the subtotals since the last total of those, such as a half-year after two quarters.
    let mut higher_sums = vec![0.0; others];
    for line in lines {
        let equals = |sums: &[f64]| (0..others).all(|at| (figure(line, at) - sums[at]).abs() <= 1e-9 * sums[at].abs());
        if addends > 1 && equals(&sums) {
            if sums.iter().filter(|sum| **sum != 0.0).count() >= CONVINCING_COLUMNS {
                return ends.first().copied().or(Some(line));
            }
            ends.push(line);
            higher_sums.iter_mut().zip(&mut sums).for_each(|(higher, sum)| *higher += std::mem::take(sum));
            addends = 0;
        } else if addends == 0 && ends.len() > 1 && equals(&higher_sums) {
            higher_sums.fill(0.0);
        } else {
            sums.iter_mut().enumerate().for_each(|(other, sum)| *sum += figure(line, other));
            addends += usize::from((0..others).any(|other| figure(line, other) != 0.0));
        }
    }
    ends.first().copied().filter(|_| ends.len() > 1 && addends == 0)
}
