//! The demands of the form "this or that": special ordered sets, semi-continuous columns and indicator rows.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::{InvalidProblem, Problem, require_index, require_length};

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// How many members of a special ordered set may differ from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SosKind {
    /// At most one.
    One,
    /// At most two, which are neighbours.
    Two,
}

impl SosKind {
    /// One or two.
    pub fn width(self) -> usize {
        self as usize + 1
    }
}

/// A special ordered set, after Beale and Tomlin (1970).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sos {
    /// What files and conflicts call it.
    pub name: String,
    /// How many members may differ from zero.
    pub kind: SosKind,
    /// The members, in their order.
    pub columns: Vec<usize>,
}

impl Sos {
    /// The places from the first member that is not zero to the last.
    pub(crate) fn span(&self, is_nonzero: impl Fn(usize) -> bool) -> Range<usize> {
        let first = self.columns.iter().position(|&column| is_nonzero(column));
        let last = self.columns.iter().rposition(|&column| is_nonzero(column));
        first.zip(last).map_or(0..0, |(first, last)| first..last + 1)
    }
}

/// The condition under which a row must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indicator {
    /// A binary column.
    pub column: usize,
    /// Whether the row holds where that is one, or where it is zero.
    pub value: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Disjunctions {
    pub sets: Vec<Sos>,
    pub semicontinuous: BTreeSet<usize>,
    /// By row.
    pub indicators: BTreeMap<usize, Indicator>,
}

impl Disjunctions {
    /// Follows the rows and columns to their new places. What has none is dropped.
    pub fn renumber(&mut self, rows: impl Fn(usize) -> Option<usize>, columns: impl Fn(usize) -> Option<usize>) {
        for set in &mut self.sets {
            set.columns = set.columns.iter().filter_map(|&column| columns(column)).collect();
        }
        self.semicontinuous = self.semicontinuous.iter().filter_map(|&column| columns(column)).collect();
        let moved =
            |(&row, it): (&usize, &Indicator)| Some((rows(row)?, Indicator { column: columns(it.column)?, ..*it }));
        self.indicators = self.indicators.iter().filter_map(moved).collect();
    }
}

impl Problem {
    /// Adds a special ordered set of `columns`, in their order, and returns its index. They need no bounds.
    ///
    /// Fails, and changes nothing, if a column does not exist or comes twice.
    pub fn add_sos(
        &mut self,
        name: impl Into<String>,
        kind: SosKind,
        columns: &[usize],
    ) -> Result<usize, InvalidProblem> {
        let (name, mut seen) = (name.into(), BTreeSet::new());
        for &column in columns {
            require_index("column", column, self.num_columns())?;
            if !seen.insert(column) {
                let column = self.column_name(column);
                return Err(InvalidProblem::new(format!("column `{column}` comes twice in the set `{name}`")));
            }
        }
        self.disjunctions.sets.push(Sos { name, kind, columns: columns.to_vec() });
        Ok(self.disjunctions.sets.len() - 1)
    }

    /// The special ordered sets.
    pub fn sos_sets(&self) -> &[Sos] {
        &self.disjunctions.sets
    }

    /// Drops the special ordered sets that fail a test.
    #[doc(hidden)]
    pub fn retain_sos_sets(&mut self, keep: impl FnMut(&Sos) -> bool) {
        self.disjunctions.sets.retain(keep);
    }

    /// Says whether `column` may be zero as well as within its bounds. If it is an integer too, it is semi-integer.
    ///
    /// Fails if there is no such column.
    pub fn set_semicontinuous(&mut self, column: usize, semicontinuous: bool) -> Result<(), InvalidProblem> {
        require_index("column", column, self.num_columns())?;
        let marked = &mut self.disjunctions.semicontinuous;
        _ = if semicontinuous { marked.insert(column) } else { marked.remove(&column) };
        Ok(())
    }

    /// Whether `column` may be zero as well as within its bounds.
    pub fn is_semicontinuous(&self, column: usize) -> bool {
        self.disjunctions.semicontinuous.contains(&column)
    }

    /// Says under which condition `row` must hold, or that it always must. Its columns need no bounds.
    ///
    /// Fails if there is no such row or column. The solve fails if the column is not binary by then.
    pub fn set_indicator(&mut self, row: usize, indicator: Option<Indicator>) -> Result<(), InvalidProblem> {
        require_index("row", row, self.num_rows())?;
        indicator.iter().try_for_each(|it| require_index("column", it.column, self.num_columns()))?;
        _ = match indicator {
            Some(indicator) => self.disjunctions.indicators.insert(row, indicator),
            None => self.disjunctions.indicators.remove(&row),
        };
        Ok(())
    }

    /// The condition under which `row` must hold, if it has one.
    pub fn indicator(&self, row: usize) -> Option<Indicator> {
        self.disjunctions.indicators.get(&row).copied()
    }

    /// Whether it takes a search: it has an integer or a semi-continuous column, a special ordered set or an indicator.
    /// Its solutions then have no duals.
    pub fn is_discrete(&self) -> bool {
        self.has_integers() || self.has_disjunctions()
    }

    /// The linear problem that is left once every discrete choice is made as in `values`, usually those of a solution.
    /// Its duals are the prices of that solution.
    ///
    /// Fails if the number of values is wrong, or they break a special ordered set.
    pub fn fixed_at(&self, values: &[f64]) -> Result<Self, InvalidProblem> {
        require_length("values", values.len(), self.num_columns())?;
        let mut fixed = self.decided_by(values).map_err(InvalidProblem::new)?;
        for (column, is_integer) in std::mem::take(&mut fixed.integer).into_iter().enumerate() {
            if is_integer {
                (fixed.column_lower[column], fixed.column_upper[column]) =
                    (values[column].round(), values[column].round());
            }
        }
        Ok(fixed)
    }

    pub(crate) fn disjunctions(&self) -> &Disjunctions {
        &self.disjunctions
    }

    pub(crate) fn disjunctions_mut(&mut self) -> &mut Disjunctions {
        &mut self.disjunctions
    }

    pub(crate) fn has_disjunctions(&self) -> bool {
        let Disjunctions { sets, semicontinuous, indicators } = &self.disjunctions;
        !(sets.is_empty() && semicontinuous.is_empty() && indicators.is_empty())
    }

    /// A copy with no sets, with free rows for the indicators, and with bounds that take in the zero of a
    /// semi-continuous column.
    pub(crate) fn without_disjunctions(&self) -> Self {
        let mut plain = self.clone();
        let Disjunctions { semicontinuous, indicators, .. } = std::mem::take(&mut plain.disjunctions);
        for column in semicontinuous {
            let (lower, upper) = (&mut plain.column_lower[column], &mut plain.column_upper[column]);
            (*lower, *upper) = if *lower > *upper { (0.0, 0.0) } else { (lower.min(0.0), upper.max(0.0)) };
        }
        indicators.into_keys().for_each(|row| (plain.row_lower[row], plain.row_upper[row]) = FREE);
        plain
    }

    /// A copy in which each disjunction has become the alternative that `values` take.
    pub(crate) fn decided_by(&self, values: &[f64]) -> Result<Self, String> {
        let mut plain = self.clone();
        let Disjunctions { sets, semicontinuous, indicators } = std::mem::take(&mut plain.disjunctions);
        for column in semicontinuous.into_iter().filter(|column| values[*column] == 0.0) {
            (plain.column_lower[column], plain.column_upper[column]) = (0.0, 0.0);
        }
        for set in sets {
            let (span, width) = (set.span(|column| values[column] != 0.0), set.kind.width());
            if span.len() > width {
                return Err(format!("too many members of the set `{}` are not zero", set.name));
            }
            let first = span.start.min(set.columns.len().saturating_sub(width));
            for (_, &column) in set.columns.iter().enumerate().filter(|(at, _)| !(first..first + width).contains(at)) {
                let (lower, upper) = (&mut plain.column_lower[column], &mut plain.column_upper[column]);
                (*lower, *upper) = (lower.max(0.0), upper.min(0.0));
            }
        }
        for (row, _) in indicators.into_iter().filter(|(_, it)| values[it.column].round() != f64::from(it.value)) {
            (plain.row_lower[row], plain.row_upper[row]) = FREE;
        }
        Ok(plain)
    }

    pub(crate) fn is_binary(&self, column: usize) -> bool {
        self.is_integer(column) && self.column_lower[column] > -1.0 && self.column_upper[column] < 2.0
    }

    /// Refuses an indicator whose column is not binary.
    pub(crate) fn validate_indicators(&self) -> Result<(), InvalidProblem> {
        let Some((&row, it)) = self.disjunctions.indicators.iter().find(|(_, it)| !self.is_binary(it.column)) else {
            return Ok(());
        };
        let (row, column) = (self.row_name(row), self.column_name(it.column));
        Err(InvalidProblem::new(format!("column `{column}` is the indicator of row `{row}`, but is not binary")))
    }

    /// Refuses a problem with any disjunction, for a method that knows only rows, bounds and integers.
    pub(crate) fn require_no_disjunctions(&self) -> Result<(), InvalidProblem> {
        let Disjunctions { sets, semicontinuous, indicators } = &self.disjunctions;
        let cause = (sets.first().map(|set| format!("`{}` is a special ordered set", set.name)))
            .or_else(|| {
                semicontinuous.first().map(|at| format!("column `{}` is semi-continuous", self.column_name(*at)))
            })
            .or_else(|| indicators.keys().next().map(|at| format!("row `{}` has an indicator", self.row_name(*at))));
        cause.map_or(Ok(()), |cause| {
            Err(InvalidProblem::new(format!("{cause}, which this cannot take: use the relaxation")))
        })
    }
}
