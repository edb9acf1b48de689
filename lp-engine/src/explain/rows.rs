//! Rows written out with their numbers, as in `make[1] - stock[1] == 40`.

use std::collections::HashSet;

use lp_core::{Names, Problem};

use crate::build::built::Built;
use crate::data::store::Store;
use crate::reformulate::matrix::Terms;
use crate::text::{count, number};

/// The most terms of a row that are written out.
const MOST_TERMS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// A few terms with rounded numbers, and helpers as the calls that they stand for.
    Brief,
    Whole,
}

impl Style {
    pub fn number(self, value: f64) -> String {
        let is_exact = self == Self::Brief || number(value).parse() == Ok(value);
        if is_exact { number(value) } else { format!("{value:?}") }
    }
}

pub(super) fn limited(subject: &str, lower: f64, upper: f64, style: Style) -> String {
    match (lower, upper) {
        _ if lower == upper => format!("{subject} == {}", style.number(lower)),
        (f64::NEG_INFINITY, _) => format!("{subject} <= {}", style.number(upper)),
        (_, f64::INFINITY) => format!("{subject} >= {}", style.number(lower)),
        _ => format!("{} <= {subject} <= {}", style.number(lower), style.number(upper)),
    }
}

/// The text of each of some `rows`, from one pass over the matrix.
pub(super) fn write(built: &Built, rows: &[usize], style: Style) -> Vec<String> {
    let (problem, store) = (if style == Style::Brief { built.explained() } else { built.problem() }, &**built.store());
    let wanted: HashSet<usize> = rows.iter().copied().collect();
    let terms = Terms::new(problem, |row| wanted.contains(&row) || wanted.contains(&store.declared_row(row)));
    let writer = Writer { store, problem, terms, style };
    let text = |&row: &usize| {
        let name = if style == Style::Brief { store.shown_row(row) } else { lp_core::harmless(store.row(row)) };
        let condition = problem.indicator(row).map(|it| match it.column < store.own_columns() {
            true => format!("{} == {} => ", store.shown_column(it.column), u8::from(it.value)),
            false => "… => ".to_owned(),
        });
        format!("{name}: {}{}", condition.unwrap_or_default(), writer.relation(row))
    };
    rows.iter().map(text).collect()
}

/// What each of some `rows`, which hold the arguments of `piecewise` terms, asks of its argument.
pub(super) fn ranges(built: &Built, rows: &[usize]) -> Vec<String> {
    let (problem, store) = (built.explained(), &**built.store());
    let terms = Terms::new(problem, |row| rows.binary_search(&row).is_ok());
    let text = |&row: &usize| {
        let column = store.line_of(row)?;
        let (points, first) = (&store.forms.lines.get(&column)?.points, problem.row_lower()[row]);
        let own: Vec<_> = terms.of(row).iter().copied().filter(|term| term.0 < column).collect();
        let last = first + points[points.len() - 1][0] - points[0][0];
        let (range, name) = (limited(&sum(store, &own, Style::Brief), first, last, Style::Brief), store.served(column));
        Some(format!("`piecewise` in `{}`, whose points keep `{range}`", lp_core::harmless(name)))
    };
    rows.iter().filter_map(text).collect()
}

struct Writer<'w> {
    store: &'w Store<'w>,
    problem: &'w Problem,
    terms: Terms,
    style: Style,
}

impl Writer<'_> {
    fn relation(&self, row: usize) -> String {
        let Self { store, problem, style, .. } = *self;
        if let Some(set) = store.forms.sets.binary_search(&row).ok().and_then(|set| problem.sos_sets().get(set)) {
            let members = set.columns.iter().map(|column| store.shown_column(*column));
            return format!("sos{}({})", set.kind.width(), self.listed(members, ", "));
        }
        let Some(disjunction) = store.forms.disjunctions.get(&row).filter(|_| style == Style::Brief) else {
            let lower = problem.row_lower()[self.lower_half(row).unwrap_or(row)].max(problem.row_lower()[row]);
            return limited(&sum(store, self.terms.of(row), style), lower, problem.row_upper()[row], style);
        };
        let wholes = |rows: &[usize]| {
            let halves: HashSet<usize> = rows.iter().filter_map(|row| self.lower_half(*row)).collect();
            rows.iter().copied().filter(|row| !halves.contains(row)).collect::<Vec<_>>()
        };
        let part = |row: &usize| match store.forms.disjunctions.contains_key(row) {
            true => format!("({})", self.relation(*row)),
            false => self.relation(*row),
        };
        match &disjunction.alternatives[..] {
            [] => "it has no alternative".to_owned(),
            all => self.listed(all.iter().map(|(_, rows)| self.listed(wholes(rows).iter().map(part), " && ")), " || "),
        }
    }

    /// The twin of a row of an alternative, if the two were written as one equation or range.
    fn lower_half(&self, row: usize) -> Option<usize> {
        self.store.forms.declared_row(row).filter(|_| self.style == Style::Brief)?;
        self.store.twin(row).filter(|twin| self.terms.of(*twin) == self.terms.of(row))
    }

    fn listed(&self, parts: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
        let most = if self.style == Style::Brief { MOST_TERMS } else { usize::MAX };
        let more = (parts.len() > most).then(|| format!("… ({})", count(parts.len() - most, "more", "more")));
        parts.take(most).chain(more).collect::<Vec<_>>().join(separator)
    }
}

pub(super) fn sum(store: &Store, terms: &[(usize, f64)], style: Style) -> String {
    let (mut text, most) = (String::new(), if style == Style::Brief { MOST_TERMS } else { usize::MAX });
    for &(column, value) in terms.iter().take(most) {
        text += match (text.is_empty(), value < 0.0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        if value.abs() != 1.0 {
            text += &format!("{} * ", style.number(value.abs()));
        }
        text += &if style == Style::Brief { variable(store, column) } else { store.shown_column(column) };
    }
    match terms.len() {
        0 => "0".to_owned(),
        all if all <= most => text,
        all => format!("{text} + … ({})", count(all - most, "more term", "more terms")),
    }
}

/// A helper, whose name ends like `.abs1`, is written as the call that it stands for.
fn variable(store: &Store, column: usize) -> String {
    match store.column_family(column).map(|family| store.item(family.item)) {
        Some(item) if item.hidden => {
            let function = item.name.rsplit('.').next().unwrap_or_default();
            format!("{}(…)", function.trim_end_matches(|letter: char| letter.is_ascii_digit()))
        }
        _ => store.shown_column(column),
    }
}
