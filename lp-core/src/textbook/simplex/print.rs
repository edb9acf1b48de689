//! A step in words, and its tableau as text and as LaTeX.
//!
//! An objective is shown as the equation `z - d . x = value`, so its row has minus the reduced costs `d`.

use std::fmt;

use num_traits::{One, Signed, Zero};

use super::tableau::{Kind, Row};
use super::{Action, Phase, Step};
use crate::textbook::fraction::Fraction;

/// How names, numbers and the pivot are written.
struct Notation {
    name: fn(&str) -> String,
    magnitude: fn(&Fraction) -> String,
    mark: fn(&str) -> String,
}

const TEXT: Notation = Notation { name: printable, magnitude: Fraction::to_string, mark: |it| format!("[{it}]") };

const LATEX: Notation = Notation {
    name: latex_text,
    magnitude: |it| {
        if it.is_integer() { it.to_string() } else { format!("\\tfrac{{{}}}{{{}}}", it.numer(), it.denom()) }
    },
    mark: |it| format!("\\boxed{{{it}}}"),
};

impl Notation {
    fn number(&self, value: &Fraction) -> String {
        format!("{}{}", if value.is_negative() { "-" } else { "" }, (self.magnitude)(&value.abs()))
    }

    /// `multiple * M + rest`.
    fn with_m(&self, multiple: &Fraction, rest: &Fraction) -> String {
        let factor = match self.number(multiple) {
            _ if multiple.is_zero() => return self.number(rest),
            one if multiple.abs().is_one() => one.replace('1', ""),
            fraction if fraction.contains('/') => format!("({fraction})"),
            other => other,
        };
        let rest = if rest.is_zero() { String::new() } else { self.number(rest) };
        format!("{factor}M{}{rest}", if rest.is_empty() || rest.starts_with('-') { "" } else { "+" })
    }
}

impl Step {
    /// What the method does with this tableau, in a sentence.
    pub fn description(&self) -> String {
        let names = self.variables();
        let basic = |row: usize| &names[self.tableau.basis[row]];
        match self.action {
            Action::Pivot { row, column, to_upper } => {
                let enters = format!("{} enters", names[column]);
                let leaves = format!("{} leaves{}", basic(row), if to_upper { " at its upper bound" } else { "" });
                if self.phase.is_dual() { format!("{leaves}, {enters}") } else { format!("{enters}, {leaves}") }
            }
            Action::Flip { column } => format!("{} moves to its upper bound", names[column]),
            Action::Feasible => "the basis is feasible".into(),
            Action::Cycle { since } => format!("a cycle, back at the basis of step {since}; Bland's rule takes over"),
            Action::Cut { row } => format!("{} is not whole, so its row gives a cut", basic(row)),
            Action::Optimal if self.seeks_any_point => "an integer point, so the problem is unbounded".into(),
            Action::Optimal => "optimal".into(),
            Action::Infeasible { row: None } => "infeasible, as the artificial variables cannot reach zero".into(),
            Action::Infeasible { row: Some(row) } => format!("infeasible, as {} cannot reach its bound", basic(row)),
            Action::Unbounded { column } => format!("unbounded, as nothing stops {}", names[column]),
            Action::GiveUp => "the cuts have reached their limit".into(),
        }
    }

    /// The tableau as a LaTeX `array` for math mode, with the pivot in a box and the description above.
    pub fn latex(&self) -> String {
        let (lines, objectives) = self.cells(&LATEX);
        let mut text = format!("\\begin{{array}}{{l|{}|r}}\n", "r".repeat(lines[0].len() - 2));
        for (at, line) in lines.iter().enumerate() {
            text +=
                &format!("{} \\\\{}\n", line.join(" & "), if at == 0 || at == objectives { " \\hline" } else { "" });
        }
        let heading = latex_text(&self.heading());
        // The stretch keeps the fractions of two rows apart.
        format!(
            "{{\\def\\arraystretch{{1.4}}\\begin{{array}}{{l}}\n{heading} \\\\\n{text}\\end{{array}}\n\\end{{array}}}}"
        )
    }

    fn heading(&self) -> String {
        format!("Step {} ({}): {}", self.number, self.phase, self.description())
    }

    /// The headings, the objectives, the rows and any upper bounds; and the number of objectives.
    fn cells(&self, notation: &Notation) -> (Vec<Vec<String>>, usize) {
        let (tableau, names) = (&self.tableau, self.variables());
        // An artificial variable is left out once it has done its work.
        let is_shown = |at: &usize| {
            tableau.variables[*at].kind != Kind::Artificial
                || matches!(self.phase, Phase::One | Phase::BigM)
                || tableau.basis.contains(at)
        };
        let shown: Vec<usize> = (0..names.len()).filter(is_shown).collect();
        // The cell of no column is that of the value.
        let line = |label: &str, cell: &dyn Fn(Option<usize>) -> String| -> Vec<String> {
            [(notation.name)(label)]
                .into_iter()
                .chain(shown.iter().map(|at| cell(Some(*at))))
                .chain([cell(None)])
                .collect()
        };
        let entry = |row: &Row, at: Option<usize>| at.map_or(&row.value, |at| &row.entries[at]).clone();
        let signed = |row: &Row, at| -entry(row, at) * &tableau.sense;

        let mut lines = vec![line("basis", &|at| (notation.name)(at.map_or("value", |at| &names[at])))];
        match self.phase {
            Phase::One => lines.push(line("w", &|at| notation.number(&-entry(&tableau.auxiliary, at)))),
            Phase::DualOne => lines.push(line("w", &|at| notation.number(&signed(&tableau.auxiliary, at)))),
            _ => {}
        }
        let penalty = |at| if self.phase == Phase::BigM { signed(&tableau.auxiliary, at) } else { Fraction::zero() };
        lines.push(line("z", &|at| notation.with_m(&penalty(at), &signed(&tableau.costs, at))));
        let objectives = lines.len() - 1;
        for (here, row) in tableau.rows.iter().enumerate() {
            lines.push(line(&names[tableau.basis[here]], &|at| {
                let is_pivot =
                    matches!(self.action, Action::Pivot { row, column, .. } if (row, Some(column)) == (here, at));
                let number = notation.number(&entry(row, at));
                if is_pivot { (notation.mark)(&number) } else { number }
            }));
        }
        let upper = |at: usize| tableau.variables[at].upper.as_ref();
        if shown.iter().any(|at| upper(*at).is_some()) {
            lines.push(line("(at most)", &|at| at.and_then(upper).map(|it| notation.number(it)).unwrap_or_default()));
        }
        (lines, objectives)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lines, objectives) = self.cells(&TEXT);
        let width = |at: usize| lines.iter().map(|line| line[at].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
        writeln!(formatter, "{}", printable(&self.heading()))?;
        for (at, line) in lines.iter().enumerate() {
            let mut text = String::new();
            for (column, (cell, width)) in line.iter().zip(&widths).enumerate() {
                let padding = " ".repeat(width - cell.chars().count());
                text += &match column {
                    0 => format!("{cell}{padding} |"),
                    _ if column + 1 == line.len() => format!("| {padding}{cell}"),
                    _ => format!(" {padding}{cell} "),
                };
            }
            writeln!(formatter, "{}", text.trim_end())?;
            if at == objectives {
                writeln!(formatter, "{}", "-".repeat(text.chars().count()))?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::One => "phase one",
            Self::BigM => "M-method",
            Self::Two => "primal",
            Self::DualOne => "dual phase one",
            Self::Dual => "dual",
        })
    }
}

fn printable(text: &str) -> String {
    text.chars().map(|it| if it.is_control() { it.escape_default().to_string() } else { it.to_string() }).collect()
}

fn latex_text(text: &str) -> String {
    let escape = |letter| match letter {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        _ => letter.to_string(),
    };
    format!("\\text{{{}}}", printable(text).chars().map(escape).collect::<String>())
}
