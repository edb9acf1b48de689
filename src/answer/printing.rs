//! Prints a solution for people.

use std::fmt::{self, Display, Formatter};

use lp_engine::schema::{ItemId, Kind};
use lp_engine::{count, number};

use super::Answer;

const MOST_LINES: usize = 40;

/// Smaller numbers are the solver's rounding, and are printed as 0.
const NOISE: f64 = 1e-11;

pub(crate) fn cleaned(value: f64) -> f64 {
    if value.abs() < NOISE { 0.0 } else { value }
}

/// A line of a table, or a remark between its lines.
pub(super) enum Line {
    Cells(String, Vec<(f64, &'static str)>),
    Remark(String),
}

impl Answer {
    /// The lines of one declaration. A member that is not `worth` one is left out as `dull`.
    pub(super) fn lines(
        &self,
        id: ItemId,
        all: bool,
        dull: &str,
        worth: impl Fn(usize) -> bool,
        cells: impl Fn(usize) -> Vec<(f64, &'static str)>,
    ) -> Vec<Line> {
        let (name, domain) = (self.store().item(id).name, self.store().domain(id));
        let is_scalar = domain.roots().is_empty();
        let (mut lines, mut left_out) = (Vec::new(), [0_usize; 2]);
        for member in 0..domain.size() {
            match worth(member) {
                false if !all && !is_scalar => left_out[0] += 1,
                _ if !all && lines.len() == MOST_LINES => left_out[1] += 1,
                _ => lines.push(Line::Cells(
                    lp_core::harmless(domain.member_name(self.store().item(id), member)),
                    cells(member),
                )),
            }
        }
        let more = (left_out[1] > 0).then(|| count(left_out[1], "more", "more"));
        let parts: Vec<String> =
            more.into_iter().chain((left_out[0] > 0).then(|| count(left_out[0], dull, dull))).collect();
        lines.extend((!parts.is_empty()).then(|| Line::Remark(format!("({name}: {} not shown)", parts.join(" and ")))));
        lines
    }

    fn value_lines(&self, id: ItemId, all: bool) -> Vec<Line> {
        let (values, unit) = (self.values_of(id), self.store().item(id).unit);
        self.lines(
            id,
            all,
            "at zero",
            |member| cleaned(values[member]) != 0.0,
            |member| vec![(cleaned(values[member]), unit)],
        )
    }

    fn row_lines(&self, id: ItemId, all: bool) -> Vec<Line> {
        let (item, first) = (self.store().item(id), self.store().positions(id).start);
        self.lines(
            id,
            all,
            "with slack",
            |member| self.row_at(first + member).is_binding(),
            |member| {
                let row = self.row_at(first + member);
                vec![
                    (if row.is_binding() { 0.0 } else { row.slack() }, item.unit),
                    (cleaned(row.dual()), item.price_unit),
                ]
            },
        )
    }
}

pub(super) fn write_table(out: &mut Formatter<'_>, title: &str, headings: &[&str], lines: &[Line]) -> fmt::Result {
    if lines.is_empty() {
        return Ok(());
    }
    let rows =
        || lines.iter().filter_map(|line| if let Line::Cells(name, cells) = line { Some((name, cells)) } else { None });
    let name_width = rows().map(|(name, _)| name.chars().count() + 2).fold(title.len(), usize::max);
    let widths = |column: usize| {
        let sizes = rows().map(|(_, cells)| (number(cells[column].0).len(), cells[column].1.chars().count()));
        sizes.fold((headings[column].len(), 0), |widths, sizes| (widths.0.max(sizes.0), widths.1.max(sizes.1)))
    };
    let widths: Vec<(usize, usize)> = (0..headings.len()).map(widths).collect();
    let format = |name: &str, cells: Vec<(String, &str)>| {
        let cell = |((value, unit), (width, unit_width)): ((String, &str), &(usize, usize))| match unit_width {
            0 => format!("  {value:>width$}"),
            _ => format!("  {value:>width$} {unit:<unit_width$}"),
        };
        format!("{name:<name_width$}{}", cells.into_iter().zip(&widths).map(cell).collect::<String>())
    };
    write!(
        out,
        "\n\n{}",
        format(title, headings.iter().map(|heading| (heading.to_string(), "")).collect()).trim_end()
    )?;
    lines.iter().try_for_each(|line| match line {
        Line::Remark(remark) => write!(out, "\n  {remark}"),
        Line::Cells(name, cells) => {
            let cells = cells.iter().map(|(value, unit)| (number(*value), *unit)).collect();
            write!(out, "\n{}", format(&format!("  {name}"), cells).trim_end())
        }
    })
}

impl<M> Display for Answer<M> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.cast().print(out)
    }
}

impl Answer {
    fn print(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (schema, all) = (self.store().schema(), out.alternate());
        let own = || schema.items.iter().enumerate().filter(|(_, item)| !item.hidden);
        let status = if schema.objectives.is_empty() { "feasible" } else { self.verdict() };
        write!(out, "{}: {status}", schema.name)?;
        for (at, objective) in schema.objectives.iter().enumerate() {
            let item = &schema.items[objective.item];
            let value = format!("{} {}", number(cleaned(self.values_of(objective.item)[0])), item.unit);
            write!(out, ", {} = {}", item.name, value.trim_end())?;
            if at == 0 && self.gap().is_finite() && self.gap() > 1e-9 {
                write!(out, " (bound {}, gap {:.3}%)", number(self.bound()), 100.0 * self.gap())?;
            }
        }
        let values = |wanted: fn(Kind) -> bool| -> Vec<Line> {
            own().filter(|(_, item)| wanted(item.kind)).flat_map(|(id, _)| self.value_lines(id, all)).collect()
        };
        write_table(out, "variable", &["value"], &values(|kind| matches!(kind, Kind::Variable(_))))?;
        write_table(out, "expression", &["value"], &values(|kind| kind.is_let()))?;
        let constraints = own().filter(|(_, item)| matches!(item.kind, Kind::Constraint { .. }));
        let lines: Vec<Line> = constraints.flat_map(|(id, _)| self.row_lines(id, all)).collect();
        write_table(out, "constraint", &["slack", "dual"][..1 + usize::from(self.has_prices())], &lines)?;
        if self.has_prices() && !self.point().later.is_empty() && !lines.is_empty() && self.gap() > 1e-9 {
            let first = schema.items[schema.objectives[0].item].name;
            write!(out, "\nnote: the duals are those of `{first}` at its own optimum, before it gave way")?;
        }
        Ok(())
    }
}
