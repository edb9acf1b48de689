//! The wording of an irreducible infeasible subsystem (IIS), which messages call a conflict.

use std::fmt::{self, Display, Formatter};

use lp_core::{Condition, Conflict, Infeasible, Options};

use super::{Finding, Group, MOST_LINES, by_family, rows};
use crate::build::built::Built;
use crate::data::store::Store;
use crate::schema::ItemId;
use crate::text::{count, number};

const HELP: &str = "check these numbers: one of these constraints or bounds must be loosened or removed";
const LONE_HELP: &str = "check its numbers, and that its sums range over the members that you meant";

/// The constraints and bounds that make a model infeasible. It displays as one message about all of them.
pub struct ConflictReport<'b> {
    store: &'b Store<'b>,
    /// The members of each constraint, and those written out on indented lines.
    constraints: Vec<(Group, String)>,
    /// A phrase for each variable and side.
    bounds: Vec<String>,
    conflict: Option<Conflict>,
}

impl<'b> ConflictReport<'b> {
    /// Searches for a conflict within the limits of `options`. What defines `abs`, `max` and `min` is always in force,
    /// and so are the `protected` declarations.
    pub fn new(built: &'b Built<'b>, proof: &Infeasible, protected: &[ItemId], options: &Options) -> Self {
        let (problem, store) = (built.problem(), &**built.store());
        let is_given =
            |condition| store.owner(condition).is_some_and(|id| store.item(id).hidden || protected.contains(&id));
        let conflict = problem.find_conflict(proof, is_given, options).ok();
        let (mut rows, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        for member in conflict.iter().flat_map(|conflict| conflict.members()) {
            match *member {
                Condition::Row(row) => rows.push(row),
                Condition::LowerBound(column) => lower.push(column),
                Condition::UpperBound(column) => upper.push(column),
                _ => {}
            }
        }
        let mut bounds = Vec::new();
        for (columns, side, symbol, values) in
            [(lower, "lower", ">=", problem.column_lower()), (upper, "upper", "<=", problem.column_upper())]
        {
            for group in by_family(store.columns(), &columns) {
                let noun = if group.positions.len() == 1 { "bound" } else { "bounds" };
                let list = group
                    .list(|column| format!("`{} {symbol} {}`", store.shown_column(column), number(values[column])));
                bounds.push(format!("the {side} {noun} {list}"));
            }
        }
        // A twin is listed under its constraint.
        rows.sort_by_key(|row| store.declared_row(*row));
        let of_constraint =
            |rows: &[usize]| Some(Group { item: store.owner(Condition::Row(rows[0]))?, positions: rows.to_vec() });
        let groups = rows.chunk_by(|a, b| store.owner(Condition::Row(*a)) == store.owner(Condition::Row(*b)));
        let constraints = with_lines(built, groups.filter_map(of_constraint).collect());
        Self { store, constraints, bounds, conflict }
    }

    /// The conflict, over the rows and columns of the model's problem.
    pub fn into_conflict(self) -> Option<Conflict> {
        self.conflict
    }

    fn is_minimal(&self) -> bool {
        self.conflict.as_ref().is_some_and(Conflict::is_minimal)
    }

    /// One finding for each constraint of the conflict; none if the conflict was not shown to be minimal.
    pub fn findings(&self) -> Vec<Finding> {
        let finding = |(group, lines): &(Group, String)| {
            let others = self.constraints.iter().filter(|(other, _)| other.item != group.item);
            let others = others.map(|(other, _)| other.list(|row| format!("`{}`", self.store.shown_row(row))));
            let against: String =
                others.chain(self.bounds.iter().cloned()).map(|phrase| format!("\n  {phrase}")).collect();
            let (model, subject) = (self.store.schema().name, self.store.item(group.item).describe());
            let ending = match (against.is_empty(), group.positions.len()) {
                (true, 1) => "\nno values of the variables meet this",
                (true, _) => "\nthese conflict with each other",
                (false, 1) => "\nthis conflicts with",
                (false, _) => "\ntogether these conflict with",
            };
            let proviso =
                if self.conflict.as_ref().is_some_and(Conflict::needs_integers) { " in whole numbers" } else { "" };
            let message = format!("`{model}` is infeasible: {subject} cannot be met{proviso}{lines}{ending}{against}");
            Finding { item: group.item, message, help: self.help() }
        };
        self.constraints.iter().filter(|_| self.is_minimal()).map(finding).collect()
    }

    fn help(&self) -> &'static str {
        match &self.constraints[..] {
            [(group, _)] if group.positions.len() == 1 && self.bounds.is_empty() => LONE_HELP,
            _ => HELP,
        }
    }
}

fn with_lines(built: &Built, groups: Vec<Group>) -> Vec<(Group, String)> {
    let shown: Vec<usize> = groups.iter().flat_map(|group| group.positions.iter().take(MOST_LINES)).copied().collect();
    let mut texts = rows::write(built, &shown, rows::Style::Brief).into_iter();
    let add_lines = |group: Group| {
        let (size, last) = (group.positions.len(), group.positions.last().copied().unwrap_or_default());
        let mut lines: String = texts.by_ref().take(size.min(MOST_LINES)).map(|text| format!("\n  {text}")).collect();
        if size > MOST_LINES {
            lines += &format!(
                "\n  and {}, up to {}",
                count(size - MOST_LINES, "more", "more"),
                built.store().shown_row(last)
            );
        }
        (group, lines)
    };
    groups.into_iter().map(add_lines).collect()
}

impl Display for ConflictReport<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "`{}` is infeasible: ", self.store.schema().name)?;
        if self.constraints.is_empty() && self.bounds.is_empty() {
            let what = if self.is_minimal() {
                "those of its constraints and bounds that are protected"
            } else {
                "all its constraints and bounds"
            };
            return write!(out, "no plan meets {what}");
        }
        let is_whole = self.conflict.as_ref().is_some_and(Conflict::needs_integers);
        write!(out, "no plan{} meets all of the following", if is_whole { " in whole numbers" } else { "" })?;
        for (group, lines) in &self.constraints {
            let item = self.store.item(group.item);
            let file = if item.file.is_empty() { self.store.schema().file } else { item.file };
            write!(out, "\n{file}:{}: {}{lines}", item.line, item.source)?;
        }
        self.bounds.iter().try_for_each(|phrase| write!(out, "\n{phrase}"))?;
        if !self.is_minimal() {
            out.write_str("\nnote: this conflict may not be minimal: the search reached its limit, or the numbers miss only by a hair")?;
        }
        write!(out, "\nhelp: {}", self.help())
    }
}
