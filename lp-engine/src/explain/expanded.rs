//! A whole model written out row by row, for debugging.

use std::fmt::{self, Display, Formatter};

use super::rows::{self, Style};
use crate::build::built::Built;
use crate::schema::Kind;

/// Displays the objective, each row and the bounds of each column, with all their numbers.
pub struct Expanded<'b>(pub &'b Built<'b>);

impl Display for Expanded<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (problem, store) = (self.0.problem(), self.0.store());
        if let Some(objective) = store.schema().items.iter().find(|item| matches!(item.kind, Kind::Objective)) {
            let affine = |coefficients: &[f64], constant: f64| {
                let terms: Vec<_> = coefficients.iter().copied().enumerate().filter(|term| term.1 != 0.0).collect();
                let sum = rows::sum(store, &terms, Style::Whole);
                let sign = if constant < 0.0 { '-' } else { '+' };
                if constant == 0.0 { sum } else { format!("{sum} {sign} {}", Style::Whole.number(constant.abs())) }
            };
            let (sense, above) = (
                if store.schema().maximize { "maximize" } else { "minimize" },
                affine(problem.costs(), problem.offset()),
            );
            match self.0.ratio() {
                Some(below) => writeln!(
                    out,
                    "{sense} {}: ({above}) / ({})",
                    objective.name,
                    affine(&below.coefficients, below.constant)
                )?,
                None => writeln!(out, "{sense} {}: {above}", objective.name)?,
            }
        }
        let all: Vec<usize> = (0..problem.num_rows()).collect();
        rows::write(self.0, &all, Style::Whole).iter().try_for_each(|row| writeln!(out, "{row}"))?;
        (0..problem.num_columns()).try_for_each(|column| {
            let (name, lower, upper) =
                (store.shown_column(column), problem.column_lower()[column], problem.column_upper()[column]);
            let bounds = if lower.is_finite() || upper.is_finite() {
                rows::limited(&name, lower, upper, Style::Whole)
            } else {
                format!("{name} free")
            };
            writeln!(out, "{bounds}{}", if problem.is_integer(column) { ", integer" } else { "" })
        })
    }
}
