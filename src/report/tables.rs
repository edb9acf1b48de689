//! Sortable tables. A large declaration shows its largest entries.

use lp_engine::schema::{ItemId, Kind};
use lp_engine::{count, number};
use maud::{Markup, html};

use super::largest;
use crate::Answer;
use crate::answer::cleaned;

const MOST_LINES: usize = 300;

/// The labels of a line, and then its numbers.
type Line = (Vec<String>, Vec<f64>);

fn table(labels: &[&str], numbers: &[&str], lines: impl Iterator<Item = Line>, note: Option<String>) -> Markup {
    html! {
        div {
            div.table { table {
                thead { tr {
                    @for name in labels { th { button { (name) } } }
                    @for name in numbers { th.number { button { (name) } } }
                } }
                tbody { @for (texts, values) in lines { tr {
                    @for text in texts { td { (text) } }
                    @for value in values.iter().take(numbers.len()) { td.number { (number(cleaned(*value))) } }
                } } }
            } }
            @if let Some(note) = note { p.note { (note) } }
        }
    }
}

/// All members if they are few, else those that are largest in `size`, with a note that says so.
fn members(total: usize, what: &str, size: impl Fn(usize) -> f64) -> (Vec<usize>, Option<String>) {
    if total <= MOST_LINES {
        return ((0..total).collect(), None);
    }
    let (shown, nonzero) = largest((0..total).map(size), MOST_LINES);
    let [total, nonzero, listed] = [total, nonzero, shown.len()].map(|amount| count(amount, "", ""));
    (
        shown,
        Some(format!("{nonzero} of {total} members have a {what} other than zero. The {listed} largest are shown.")),
    )
}

fn family(
    answer: &Answer,
    id: ItemId,
    numbers: &[&str],
    chosen: (Vec<usize>, Option<String>),
    cells: impl Fn(usize) -> Vec<f64>,
) -> Markup {
    let domain = answer.store().domain(id);
    let lines = chosen.0.into_iter().map(|member| (domain.labels(&domain.tuple(member)), cells(member)));
    table(&domain.roots().iter().map(|root| root.name()).collect::<Vec<_>>(), numbers, lines, chosen.1)
}

pub fn scalars(answer: &Answer, ids: &[ItemId]) -> Markup {
    let line = |id: &ItemId| {
        let item = answer.store().item(*id);
        let name = if item.unit.is_empty() { item.name.to_owned() } else { format!("{} ({})", item.name, item.unit) };
        (vec![name], answer.values_of(*id).to_vec())
    };
    table(&["name"], &["value"], ids.iter().map(line), None)
}

pub fn values(answer: &Answer, id: ItemId) -> Markup {
    let (values, first) = (answer.values_of(id), answer.store().positions(id).start);
    let chosen = members(values.len(), "value", |member| values[member]);
    if answer.has_prices() && matches!(answer.store().item(id).kind, Kind::Variable(_)) {
        let cells = |member: usize| vec![values[member], answer.column_at(first + member).reduced_cost()];
        family(answer, id, &["value", "reduced cost"], chosen, cells)
    } else {
        family(answer, id, &["value"], chosen, |member| vec![values[member]])
    }
}

pub fn rows(answer: &Answer, id: ItemId) -> Markup {
    let positions = answer.store().positions(id);
    let cells = |member: usize| answer.row_numbers(positions.start + member);
    let (what, place) = if answer.has_prices() { ("dual", 2) } else { ("slack", 1) };
    let chosen = members(positions.len(), what, |member| cells(member)[place]);
    family(answer, id, answer.row_headings(), chosen, cells)
}

pub fn binding(answer: &Answer) -> Markup {
    let price = |row: usize| answer.row_at(row).dual();
    let mut rows: Vec<usize> = (0..answer.store().own_rows()).filter(|row| answer.row_at(*row).is_binding()).collect();
    rows.sort_by(|a, b| price(*b).abs().total_cmp(&price(*a).abs()));
    let note = (rows.len() > MOST_LINES || rows.is_empty())
        .then(|| format!("{}.", count(rows.len(), "constraint binds", "constraints bind")));
    let line = |row: usize| (vec![answer.row_at(row).name()], vec![answer.row_at(row).activity(), price(row)]);
    let numbers = &["limit", "price"][..1 + usize::from(answer.has_prices())];
    table(&["constraint"], numbers, rows.into_iter().take(MOST_LINES).map(line), note)
}
