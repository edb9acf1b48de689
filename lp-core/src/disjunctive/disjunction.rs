//! One disjunction: how far a point is from meeting it, and the two branches that it splits into.

use std::collections::HashMap;

use crate::{Indicator, Problem, Sos};

pub enum Disjunction<'p> {
    /// Zero, or within bounds that exclude it.
    Semicontinuous {
        column: usize,
        lower: f64,
        upper: f64,
    },
    Set(&'p Sos),
    Row {
        row: usize,
        switch: Indicator,
        terms: Vec<(usize, f64)>,
        lower: f64,
        upper: f64,
    },
}

/// Bounds that a branch imposes.
#[derive(Clone, Copy)]
pub enum Decision {
    Column(usize, f64, f64),
    Row(usize, f64, f64),
}

impl<'p> Disjunction<'p> {
    /// Those of a problem that rule anything out.
    pub fn all_of(problem: &'p Problem) -> Vec<Self> {
        let given = problem.disjunctions();
        let semicontinuous = given.semicontinuous.iter().filter_map(|&column| {
            let (lower, upper) = (problem.column_lower()[column], problem.column_upper()[column]);
            (lower <= upper && (lower > 0.0 || upper < 0.0)).then_some(Self::Semicontinuous { column, lower, upper })
        });
        let sets = given.sets.iter().filter(|set| set.columns.len() > set.kind.width()).map(Self::Set);
        let mut terms: HashMap<usize, Vec<_>> = given.indicators.keys().map(|row| (*row, Vec::new())).collect();
        for column in (0..problem.num_columns()).filter(|_| !given.indicators.is_empty()) {
            for (row, value) in problem.entries(column).filter(|entry| entry.1 != 0.0) {
                terms.entry(row).and_modify(|terms| terms.push((column, value)));
            }
        }
        let rows = given.indicators.iter().map(|(&row, &switch)| Self::Row {
            row,
            switch,
            terms: terms.remove(&row).unwrap_or_default(),
            lower: problem.row_lower()[row],
            upper: problem.row_upper()[row],
        });
        semicontinuous.chain(sets).chain(rows).collect()
    }

    /// The bounds that its big Ms rest on: a column, and 0 for its lower bound or 1 for its upper.
    pub fn needed_bounds(&self) -> Vec<(usize, usize)> {
        match self {
            Self::Semicontinuous { column, lower, .. } => vec![(*column, usize::from(*lower > 0.0))],
            Self::Set(set) => set.columns.iter().flat_map(|&column| [(column, 0), (column, 1)]).collect(),
            Self::Row { terms, lower, upper, .. } => {
                let signs = [(*lower, -1.0), (*upper, 1.0)].into_iter().filter(|(limit, _)| limit.is_finite());
                let of_side =
                    |(_, sign): (f64, f64)| terms.iter().map(move |it| (it.0, usize::from(sign * it.1 > 0.0)));
                signs.flat_map(of_side).collect()
            }
        }
    }

    /// Whether the bounds of a `node` leave a choice.
    pub fn is_open(&self, node: &Problem) -> bool {
        let bounds = |column: usize| (node.column_lower()[column], node.column_upper()[column]);
        match *self {
            Self::Semicontinuous { column, .. } => {
                matches!(bounds(column), (lower, upper) if lower < upper && lower <= 0.0 && upper >= 0.0)
            }
            Self::Set(set) => set.span(|column| bounds(column) != (0.0, 0.0)).len() > set.kind.width(),
            Self::Row { row, switch, lower, upper, .. } => {
                let idle = f64::from(!switch.value);
                bounds(switch.column) != (idle, idle)
                    && (node.row_lower()[row], node.row_upper()[row]) != (lower, upper)
            }
        }
    }

    /// How far a point is from its nearest alternative.
    pub fn violation(&self, values: &[f64]) -> f64 {
        match *self {
            Self::Semicontinuous { column, lower, upper } => {
                values[column].abs().min((lower - values[column]).max(values[column] - upper)).max(0.0)
            }
            Self::Set(set) if set.span(|column| values[column] != 0.0).len() <= set.kind.width() => 0.0,
            Self::Set(set) => {
                let size = |columns: &[usize]| columns.iter().map(|column| values[*column].abs()).sum::<f64>();
                let kept = set.columns.windows(set.kind.width()).map(size).fold(0.0, f64::max);
                (size(&set.columns) - kept).max(f64::MIN_POSITIVE)
            }
            Self::Row { switch, ref terms, lower, upper, .. } => {
                let activity: f64 = terms.iter().map(|(column, value)| value * values[*column]).sum();
                (lower - activity).max(activity - upper).max(0.0)
                    * (values[switch.column] - f64::from(!switch.value)).abs()
            }
        }
    }

    /// Two branches that between them hold all its alternatives, and neither of which holds a point that violates it.
    /// The one nearer to the point is last.
    pub fn branches(&self, values: &[f64]) -> [Vec<Decision>; 2] {
        let zero = |column: &usize| Decision::Column(*column, 0.0, 0.0);
        let (branches, prefers_first) = match *self {
            Self::Semicontinuous { column, lower, upper } => {
                let is_small = 2.0 * values[column].abs() < lower.abs().min(upper.abs());
                ([vec![zero(&column)], vec![Decision::Column(column, lower, upper)]], is_small)
            }
            // The split is at the centre of mass, as Beale and Tomlin have it.
            Self::Set(set) => {
                let (span, width) = (set.span(|column| values[column] != 0.0), set.kind.width());
                let sizes = set.columns.iter().map(|column| values[*column].abs());
                let moment: f64 = sizes.clone().enumerate().map(|(at, size)| at as f64 * size).sum();
                let total: f64 = sizes.clone().sum();
                let last_kept = ((moment / total) as usize).min(span.end - 2).max(span.start + width - 1);
                let (before, after) = (&set.columns[..last_kept + 2 - width], &set.columns[last_kept + 1..]);
                let is_early = 2.0 * sizes.take(last_kept + 1).sum::<f64>() > total;
                ([after.iter().map(zero).collect(), before.iter().map(zero).collect()], is_early)
            }
            Self::Row { row, switch, lower, upper, .. } => {
                let [off, on] = [!switch.value, switch.value].map(f64::from);
                let hold = vec![Decision::Column(switch.column, on, on), Decision::Row(row, lower, upper)];
                ([vec![Decision::Column(switch.column, off, off)], hold], (values[switch.column] - off).abs() < 0.5)
            }
        };
        let [first, second] = branches;
        if prefers_first { [second, first] } else { [first, second] }
    }
}
