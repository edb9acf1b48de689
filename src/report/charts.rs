//! Bars and heat maps.

use lp_engine::schema::ItemId;
use lp_engine::{Domain, count, number};
use maud::{Markup, html};

use super::largest;
use crate::Answer;
use crate::answer::cleaned;

pub const BLUE: &str = "#2b6cb0";
pub const ORANGE: &str = "#c05621";
pub const GREY: &str = "#5b6878";

const MOST_BARS: usize = 25;
const MOST_CELLS_ACROSS: usize = 30;
const MOST_LETTERS: usize = 28;

/// About the width of a letter, in pixels.
const LETTER: f64 = 7.0;

/// A drawing that also stands as a file of its own.
pub fn canvas(width: f64, height: f64, description: &str, content: &Markup) -> Markup {
    let (width, height) = (width.ceil(), height.ceil());
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
            role="img" aria-label=(description) font-family="system-ui, sans-serif" font-size="12" { (content) }
    }
}

/// A coordinate, short enough to keep the page small.
pub fn pixels(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

/// A label that fits a drawing, without the control characters that XML forbids.
pub fn shortened(label: &str) -> String {
    let mut letters = label.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = letters.by_ref().take(MOST_LETTERS).collect();
    if letters.next().is_some() { start + "…" } else { start }
}

pub fn text_width<'l>(labels: impl IntoIterator<Item = &'l String>) -> f64 {
    labels.into_iter().map(|label| shortened(label).chars().count()).max().unwrap_or(0) as f64 * LETTER + 10.0
}

fn colour(value: f64) -> &'static str {
    if value < 0.0 { ORANGE } else { BLUE }
}

/// Few values all get a bar. Of many, the largest do.
fn bars(values: &[f64], what: &str, label: impl Fn(usize) -> String) -> Markup {
    const LENGTH: f64 = 260.0;
    const STEP: f64 = 20.0;
    let (mut shown, nonzero) = largest(values.iter().copied().filter(|value| value.is_finite()), MOST_BARS);
    if nonzero == 0 || values.iter().any(|value| !value.is_finite()) {
        return html! {};
    } else if values.len() <= MOST_BARS / 2 {
        shown = (0..values.len()).collect();
    }
    let labels: Vec<String> = shown.iter().map(|at| label(*at)).collect();
    let (low, high) =
        shown.iter().fold((0_f64, 0_f64), |(low, high), at| (low.min(values[*at]), high.max(values[*at])));
    let left = text_width(&labels);
    let x = |value: f64| pixels(left + (value - low) / (high - low) * LENGTH);
    let height = STEP * shown.len() as f64;
    let content = html! {
        @for (line, (at, label)) in shown.iter().zip(&labels).enumerate() {
            @let (value, y) = (cleaned(values[*at]), STEP * line as f64);
            text x=(left - 6.0) y=(y + 14.0) text-anchor="end" { (shortened(label)) title { (label) } }
            rect x=(x(value.min(0.0))) y=(y + 3.0) width=(pixels((x(value) - x(0.0)).abs())) height="14" fill=(colour(value)) {}
            text x=(x(value.max(0.0)) + 5.0) y=(y + 14.0) fill=(GREY) { (number(value)) }
        }
        line x1=(x(0.0)) x2=(x(0.0)) y2=(height) stroke=(GREY) {}
    };
    html! { figure {
        (canvas(left + LENGTH + 90.0, height, what, &content))
        @if nonzero > shown.len() {
            figcaption { "The " (shown.len()) " largest of " (count(nonzero, what, what)) " that are not zero." }
        }
    } }
}

/// For each of two indices, the members that are drawn: all, or those with the largest sums.
fn axes(domain: &Domain, values: &[f64]) -> [Vec<usize>; 2] {
    let (mut sums, mut tuple) = ([0, 1].map(|axis| vec![0.0; domain.roots()[axis].size() as usize]), [0; 2]);
    let is_small = sums.iter().all(|sums| sums.len() <= MOST_CELLS_ACROSS);
    for (member, value) in values.iter().enumerate().filter(|(_, value)| is_small || **value != 0.0) {
        domain.write_tuple(member, &mut tuple);
        (0..2).for_each(|axis| sums[axis][tuple[axis] as usize] += if is_small { 1.0 } else { value.abs() });
    }
    sums.map(|sums| largest(sums.into_iter(), MOST_CELLS_ACROSS).0)
}

fn heat_map(domain: &Domain, values: &[f64]) -> Markup {
    let [down, across] = axes(domain, values);
    let label = |axis: usize, members: &[usize]| -> Vec<String> {
        members.iter().map(|at| domain.roots()[axis].text(*at as u32)).collect()
    };
    let (rows, columns) = (label(0, &down), label(1, &across));
    let value_at = |row: usize, column: usize| {
        Some(cleaned(values[domain.position(&[down[row] as u32, across[column] as u32])? as usize]))
    };
    let cells = (0..down.len())
        .flat_map(|row| (0..across.len()).filter_map(move |column| Some((row, column, value_at(row, column)?))));
    let cells: Vec<_> = cells.collect();
    let most = cells.iter().map(|cell| cell.2.abs()).fold(0.0, f64::max);
    if !most.is_normal() {
        return html! {};
    }
    let has_numbers = across.len() <= 8;
    let (width, height) = if has_numbers { (60.0, 26.0) } else { (16.0, 16.0) };
    let is_slanted = text_width(&columns) - 10.0 > width;
    let (left, top) = (text_width(&rows), if is_slanted { text_width(&columns) * 0.75 + 8.0 } else { 20.0 });
    let content = html! {
        @for (row, label) in rows.iter().enumerate() {
            text x=(left - 6.0) y=(top + height * (row as f64 + 0.5) + 4.0) text-anchor="end" { (shortened(label)) }
        }
        @for (column, label) in columns.iter().enumerate() {
            @let (turn, anchor) = if is_slanted { (-45, "start") } else { (0, "middle") };
            text transform={ "translate(" (left + width * (column as f64 + 0.5)) " " (top - 6.0) ") rotate(" (turn) ")" }
                text-anchor=(anchor) { (shortened(label)) }
        }
        @for (row, column, value) in cells {
            @let (x, y, share) = (left + width * column as f64, top + height * row as f64, value.abs() / most);
            @let shade = if value == 0.0 { 0.05 } else { 0.15 + 0.85 * share };
            rect x=(x) y=(y) width=(width - 1.0) height=(height - 1.0) fill=(colour(value)) fill-opacity=(format!("{shade:.2}")) {
                title { (rows[row]) ", " (columns[column]) ": " (number(value)) }
            }
            @if has_numbers && value != 0.0 {
                text x=(x + width / 2.0) y=(y + 17.0) text-anchor="middle" pointer-events="none"
                    fill=(if share > 0.6 { "white" } else { "black" }) { (three_digits(value)) }
            }
        }
    };
    let is_part = rows.len().max(columns.len()) == MOST_CELLS_ACROSS && values.len() > rows.len() * columns.len();
    let overhang = if is_slanted { top } else { 4.0 };
    html! { figure {
        (canvas(left + width * columns.len() as f64 + overhang, top + height * rows.len() as f64, "heat map", &content))
        figcaption {
            (domain.roots()[0].name()) " down, " (domain.roots()[1].name()) " across"
            @if is_part { ": the members with the largest totals" } ". Darkest: " (number(most)) "."
        }
    } }
}

fn three_digits(value: f64) -> String {
    match value.abs() {
        100.0..1e7 => format!("{value:.0}"),
        1e-3..100.0 => number(format!("{value:.2e}").parse().unwrap_or(value)),
        _ => format!("{value:.1e}"),
    }
}

pub fn of_values(answer: &Answer, id: ItemId) -> Markup {
    /// Past this, the sums along an axis would take more memory than the model.
    const MOST_LABELS: u32 = 10_000_000;
    let (domain, values) = (answer.store().domain(id), answer.values_of(id));
    if domain.roots().len() == 2 && domain.roots().iter().all(|root| root.size() <= MOST_LABELS) {
        heat_map(&domain, values)
    } else {
        bars(values, "values", |member| domain.labels(&domain.tuple(member)).join(", "))
    }
}

pub fn of_prices(answer: &Answer) -> Markup {
    // A row may have priced the first objective, and have slack once that has given way to later ones.
    let price = |row: crate::Row| if answer.point().later.is_empty() || row.is_binding() { row.dual() } else { 0.0 };
    let duals: Vec<f64> = answer.rows().map(price).collect();
    bars(&duals, "prices", |row| answer.row_at(row).name())
}
