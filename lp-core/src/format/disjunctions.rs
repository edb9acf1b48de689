//! Special ordered sets, indicators and semi-continuous columns as a file gives them.

use super::ReadError;
use super::diagnostics::{Quoted, Warnings};
use crate::{Indicator, Problem, SosKind};

struct Set {
    name: String,
    kind: SosKind,
    /// Each column with its weight, which gives its place.
    members: Vec<(usize, f64)>,
    line: u64,
}

#[derive(Default)]
pub(super) struct Disjunctions {
    sets: Vec<Set>,
    /// Each with its row and its line.
    indicators: Vec<(usize, Indicator, u64)>,
    pub semicontinuous: Vec<usize>,
}

/// The kind that `S1` or `S2` names, and nothing for a word that names none.
pub(super) fn kind_of_set(word: &str) -> Result<Option<SosKind>, ReadError> {
    match word.as_bytes() {
        [b'S' | b's', b'1'] => Ok(Some(SosKind::One)),
        [b'S' | b's', b'2'] => Ok(Some(SosKind::Two)),
        [b'S' | b's', b'3'..=b'9'] => Err(ReadError::unsupported("special ordered sets of a higher order", word)),
        _ => Ok(None),
    }
}

impl Disjunctions {
    pub fn open_set(&mut self, name: &str, kind: SosKind, line: u64) {
        let name = if name.is_empty() { format!("sos{}", self.sets.len() + 1) } else { name.to_owned() };
        self.sets.push(Set { name, kind, members: Vec::new(), line });
    }

    pub fn last_set_name(&self) -> Option<&str> {
        self.sets.last().map(|set| &*set.name)
    }

    /// Adds a member to the last set. Without a weight, it follows the one before.
    pub fn add_member(&mut self, column: usize, weight: Option<f64>) -> Result<(), ReadError> {
        let set = self.sets.last_mut().ok_or_else(|| ReadError::malformed("a set must start with S1 or S2"))?;
        let next = set.members.last().map_or(1.0, |last| last.1 + 1.0);
        set.members.push((column, weight.unwrap_or(next)));
        Ok(())
    }

    /// Sets the weight of the member that was added last.
    pub fn weigh_last_member(&mut self, weight: f64) {
        self.sets.last_mut().and_then(|set| set.members.last_mut()).into_iter().for_each(|member| member.1 = weight);
    }

    pub fn add_indicator(&mut self, row: usize, column: usize, value: f64, line: u64) -> Result<(), ReadError> {
        if value != 0.0 && value != 1.0 {
            return Err(ReadError::malformed(format!("an indicator is compared with 0 or 1, not with {value}")));
        }
        self.indicators.push((row, Indicator { column, value: value == 1.0 }, line));
        Ok(())
    }

    /// Every column that any of them names.
    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut usize> {
        let members = self.sets.iter_mut().flat_map(|set| &mut set.members).map(|member| &mut member.0);
        members.chain(self.indicators.iter_mut().map(|it| &mut it.1.column)).chain(&mut self.semicontinuous)
    }

    pub fn add_to(self, problem: &mut Problem, warnings: &mut Warnings) -> Result<(), ReadError> {
        let malformed = |fault: crate::InvalidProblem| ReadError::malformed(crate::harmless(fault.to_string()));
        for Set { name, kind, mut members, line } in self.sets {
            members.sort_by(|a, b| a.1.total_cmp(&b.1));
            if kind == SosKind::Two && members.windows(2).any(|pair| pair[0].1 == pair[1].1) {
                let message =
                    format_args!("set {} has equal weights: those members keep the file's order", Quoted(&name));
                warnings.add("equal weights", line, message);
            }
            let columns: Vec<usize> = members.into_iter().map(|member| member.0).collect();
            problem.add_sos(name, kind, &columns).map_err(|fault| malformed(fault).at_line(line))?;
        }
        for (row, indicator, line) in self.indicators {
            let fault = if problem.indicator(row).is_some_and(|earlier| earlier != indicator) {
                format!("row {} has a second indicator", Quoted(&problem.row_name(row)))
            } else if !problem.is_binary(indicator.column) {
                format!("the indicator {} is not binary", Quoted(&problem.column_name(indicator.column)))
            } else {
                problem.set_indicator(row, Some(indicator)).map_err(malformed)?;
                continue;
            };
            return Err(ReadError::malformed(fault).at_line(line));
        }
        self.semicontinuous
            .into_iter()
            .try_for_each(|column| problem.set_semicontinuous(column, true).map_err(malformed))
    }
}
