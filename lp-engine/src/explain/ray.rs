//! The wording of a ray.

use std::fmt::{self, Display, Formatter};

use lp_core::{Options, Unbounded};

use super::{Finding, Group, by_family};
use crate::build::built::Built;
use crate::data::store::Store;
use crate::schema::Objective;

const HELP: &str = "add a bound or a constraint that stops this, or check the signs in the objective";

/// An objective that is held at its optimum changes by less than this along a ray.
const NO_CHANGE: f64 = 1e-7;

/// The variables that run away in an unbounded model. It displays as one message about all of them.
pub struct RayReport<'b> {
    store: &'b Store<'b>,
    /// The members of each variable, and a phrase that says which way they move.
    variables: Vec<(Group, String)>,
    /// The first objective that improves along it.
    objective: Option<Objective>,
}

impl<'b> RayReport<'b> {
    /// Searches for a ray that moves few variables, within the limits of `options`.
    pub fn new(built: &'b Built<'b>, proof: &Unbounded, options: &Options) -> Self {
        let store = &**built.store();
        // The ray of a ratio belongs to the substituted problem, whose first columns move as the model's do.
        let ray = built.problem().narrow_ray(proof, options).unwrap_or_else(|_| proof.ray().to_vec());
        let moved: Vec<usize> = (0..store.own_columns().min(ray.len())).filter(|column| ray[*column] != 0.0).collect();
        let with_phrase = |group: Group| {
            let phrase = |(sign, one, many): (f64, &str, &str)| {
                let positions = group.positions.iter().copied().filter(|column| sign * ray[*column] > 0.0).collect();
                let part = Group { item: group.item, positions };
                let verb = if part.positions.len() == 1 { one } else { many };
                (!part.positions.is_empty())
                    .then(|| format!("{} {verb}", part.list(|column| format!("`{}`", store.shown_column(column)))))
            };
            let phrases: Vec<String> =
                [(1.0, "rises", "rise"), (-1.0, "falls", "fall")].into_iter().filter_map(phrase).collect();
            (group, phrases.join(" while "))
        };
        let goals = built.goals();
        let improved = goals.iter().find(|goal| goal.sign() * goal.slope(&ray) < -NO_CHANGE).or(goals.first());
        let variables = by_family(store.columns(), &moved).into_iter().map(with_phrase).collect();
        Self { store, variables, objective: improved.map(|goal| goal.objective) }
    }

    fn headline(&self) -> String {
        let schema = self.store.schema();
        let named = self.objective.filter(|_| schema.objectives.len() > 1);
        let name = named.map_or(String::new(), |it| format!(" `{}`", schema.items[it.item].name));
        let verb = if self.objective.is_some_and(|it| it.maximize) { "rises" } else { "falls" };
        format!("`{}` is unbounded: the objective{name} {verb} without end", schema.name)
    }

    /// One finding for each variable of the ray.
    pub fn findings(&self) -> Vec<Finding> {
        let finding = |(group, phrase): &(Group, String)| {
            let mut message = format!("{} as {phrase}", self.headline());
            for (_, other) in self.variables.iter().filter(|(other, _)| other.item != group.item) {
                message += &format!("\n  and {other}");
            }
            Finding { item: group.item, message, help: HELP }
        };
        self.variables.iter().map(finding).collect()
    }
}

impl Display for RayReport<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.headline())?;
        for (place, (_, phrase)) in self.variables.iter().enumerate() {
            write!(out, "{} {phrase}", if place == 0 { " as" } else { "\n  and" })?;
        }
        write!(out, "\nhelp: {HELP}")
    }
}
