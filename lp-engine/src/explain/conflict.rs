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
    /// A phrase for each `piecewise` term, and for each variable and side.
    bounds: Vec<String>,
    conflict: Option<Conflict>,
    /// The words that say that fractions might do, or none.
    proviso: &'static str,
}

impl<'b> ConflictReport<'b> {
    /// Searches for a conflict within the limits of `options`. What defines a helper is always in force, and so
    /// are the `protected` declarations.
    pub fn new(built: &'b Built<'b>, proof: &Infeasible, protected: &[ItemId], options: &Options) -> Self {
        let (problem, store) = (built.explained(), &**built.store());
        let is_given = |condition| match (condition, store.owner(condition).map(|id| (id, store.item(id)))) {
            (Condition::Row(row), Some((_, item))) if store.line_of(row).is_some() => protected.contains(&item.owner),
            // The row that counts the alternatives stands for all of theirs.
            (Condition::Row(row), _) if store.forms.declared_row(row).is_some() => true,
            (_, owner) => owner.is_none_or(|(id, item)| item.hidden || protected.contains(&id)),
        };
        let conflict = problem.find_conflict(proof, is_given, options).ok();
        let [mut rows, mut lines, mut lower, mut upper, mut fixed] = [const { Vec::new() }; 5];
        for member in conflict.iter().flat_map(|conflict| conflict.members()) {
            match *member {
                Condition::Row(row) if store.line_of(row).is_some() => lines.push(row),
                Condition::Row(row) => rows.push(row),
                Condition::Sos(set) => rows.push(store.forms.sets[set]),
                Condition::LowerBound(column) | Condition::UpperBound(column)
                    if built.fixed.binary_search(&column).is_ok() =>
                {
                    fixed.push(column)
                }
                Condition::LowerBound(column) => lower.push(column),
                Condition::UpperBound(column) => upper.push(column),
                _ => {}
            }
        }
        fixed.sort_unstable();
        fixed.dedup();
        let mut bounds = rows::ranges(built, &lines[..lines.len().min(MOST_LINES)]);
        bounds.extend(
            (lines.len() > MOST_LINES)
                .then(|| format!("and {} like these", count(lines.len() - MOST_LINES, "more", "more"))),
        );
        for (columns, noun, symbol, values) in [
            (lower, "lower bound", ">=", problem.column_lower()),
            (upper, "upper bound", "<=", problem.column_upper()),
            (fixed, "fixed value", "==", problem.column_lower()),
        ] {
            for group in by_family(store.columns(), &columns) {
                let list = group.list(|column| {
                    let outside = if symbol == ">=" { values[column] > 0.0 } else { values[column] < 0.0 };
                    let or_zero = if outside && problem.is_semicontinuous(column) { " (or 0)" } else { "" };
                    format!("`{} {symbol} {}`{or_zero}", store.shown_column(column), number(values[column]))
                });
                bounds.push(format!("the {noun}{} {list}", if group.positions.len() == 1 { "" } else { "s" }));
            }
        }
        // A twin is listed under its constraint.
        rows.sort_by_key(|row| store.declared_row(*row));
        let of_constraint =
            |rows: &[usize]| Some(Group { item: store.owner(Condition::Row(rows[0]))?, positions: rows.to_vec() });
        let groups = rows.chunk_by(|a, b| store.owner(Condition::Row(*a)) == store.owner(Condition::Row(*b)));
        let constraints = with_lines(built, groups.filter_map(of_constraint).collect());
        let has_integers = (0..store.own_columns()).any(|column| problem.is_integer(column));
        let is_whole = has_integers && conflict.as_ref().is_some_and(Conflict::needs_integers);
        Self { store, constraints, bounds, conflict, proviso: if is_whole { " in whole numbers" } else { "" } }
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
            let proviso = self.proviso;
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
        write!(out, "no plan{} meets all of the following", self.proviso)?;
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
