//! `#[blocks(Set)]`: checks that the model falls into one block for each member, in a way that a method can take.

use lp_engine::schema::ItemId;
use proc_macro2::Ident;

use crate::ir::diagnostics::{Diagnostics, Extent};
use crate::ir::expr::{self, Expr, IndexId, Type};
use crate::ir::model::{Item, Kind, Model};
use crate::ir::syntax::plain;

/// The first use of each kind of variable in a constraint or a `let`.
#[derive(Clone, Copy, Default)]
struct Uses<'m> {
    /// Of its own block.
    own: Option<&'m Expr>,
    /// Of any other block. All are others to what has no block.
    other: Option<&'m Expr>,
    linking: Option<&'m Expr>,
}

struct Structure<'m> {
    model: &'m Model,
    set: ItemId,
    /// What each `let` uses, once it is known.
    lets: Vec<Option<Uses<'m>>>,
}

/// Returns the set, if it is one that can have blocks. The helpers of `abs`, `max` and `min` are checked too.
pub fn check(model: &Model, diagnostics: &mut Diagnostics) -> Option<ItemId> {
    let name = model.attributes.blocks.as_ref().filter(|_| diagnostics.error_count() == 0)?;
    let set = set_named(model, name, diagnostics)?;
    let later = model.items.iter().find_map(|item| Some((item.attributes.then?, "a second objective")));
    if let Some((at, form)) = model.forms.first().copied().or(later) {
        diagnostics.error(at, format!("a model with {form} cannot be solved in blocks"), "take out `#[blocks(…)]`");
        return Some(set);
    }
    let mut structure = Structure { model, set, lets: vec![None; model.items.len()] };
    let errors = diagnostics.error_count();
    structure.check_variables(name, diagnostics);
    if diagnostics.error_count() == errors {
        structure.check_constraints(name, diagnostics);
    }
    Some(set)
}

fn set_named(model: &Model, name: &Ident, diagnostics: &mut Diagnostics) -> Option<ItemId> {
    let sets = || model.items.iter().enumerate().filter(|(_, item)| !item.is_hidden() && item.as_set().is_some());
    match sets().find(|(_, item)| item.label == plain(name)) {
        Some((id, _)) if model.is_root(id) => return Some(id),
        Some((id, _)) => {
            let help = format!("name a set with labels of its own, such as `{}`", model.label(model.root(id)));
            diagnostics.error(
                name,
                format!("`{name}` takes its members from other sets, so it cannot number the blocks"),
                help,
            );
        }
        None => {
            let near = lp_engine::nearest(&plain(name), sets().map(|(_, item)| &item.label));
            let help = near
                .map_or("name the set to split the model along".to_owned(), |near| format!("did you mean `{near}`?"));
            diagnostics.error(name, format!("unknown set `{name}`"), help);
        }
    }
    None
}

impl<'m> Structure<'m> {
    /// Which of an item's indices are from the set. The first says which block it is in.
    fn places(&self, id: ItemId) -> Vec<usize> {
        self.model.roots(id).into_iter().enumerate().filter(|(_, root)| *root == self.set).map(|(at, _)| at).collect()
    }

    fn variables(&self) -> impl Iterator<Item = (usize, &'m Item)> {
        let variables =
            self.model.items.iter().enumerate().filter(|(_, item)| matches!(item.kind, Kind::Variable { .. }));
        variables.map(|(id, item)| (self.places(id).len(), item))
    }

    fn check_variables(&self, set: &Ident, diagnostics: &mut Diagnostics) {
        if self.variables().all(|(indices, _)| indices == 0) {
            let help = "name the set that the variables of each block are indexed by";
            diagnostics.error(set, format!("no variable is indexed by `{set}`, so there are no blocks"), help);
        }
        for (indices, item) in self.variables() {
            let name = &item.name;
            if indices > 1 {
                let what = format!("`{name}` has two indices from `{set}`, so it would be in two blocks");
                diagnostics.error(item.at, what, "split the model along another set");
            } else if indices == 1 && item.is_integer() {
                let help =
                    "only variables outside the blocks can be integers: make it real, or take out `#[blocks(…)]`";
                diagnostics.error(item.at, format!("`{name}` is an integer inside the blocks of `{set}`"), help);
            }
        }
        if let Some(denominator) = self.model.items.iter().find(|item| matches!(item.kind, Kind::Denominator(_))) {
            diagnostics.error(denominator.at, "a ratio objective is not a sum over blocks", "take out `#[blocks(…)]`");
        }
    }

    fn check_constraints(&mut self, set: &Ident, diagnostics: &mut Diagnostics) {
        let model = self.model;
        let (mut linking_rows, mut linking_variable): (Vec<(&Item, Extent)>, _) = (Vec::new(), None);
        for (id, item) in model.items.iter().enumerate() {
            if !matches!(item.kind, Kind::Constraint(_)) {
                continue;
            }
            let (uses, name) = (self.uses(id), &item.name);
            match (self.places(id).first(), uses.other) {
                (Some(&place), Some(other)) => {
                    let index = model.indices[item.domain.query.indices[place]].name();
                    let what = format!(
                        "`{name}` ties two blocks together: it is in block `{index}`, and `{}` reaches into another",
                        other.text()
                    );
                    let help = format!(
                        "a constraint over `{set}` may use its own block's variables, and those with no index from `{set}`"
                    );
                    diagnostics.error(other.at(), what, help);
                }
                (Some(_), None) => {
                    linking_variable = linking_variable.or(uses.linking.map(|variable| (item, variable)))
                }
                (None, other) => linking_rows.extend(other.map(|other| (item, other.at()))),
            }
        }
        let integer = model.integer_variable();
        for (row, at) in linking_rows {
            let obstacle = match (linking_variable, integer) {
                (Some((item, variable)), _) => {
                    format!("Dantzig-Wolfe cannot take `{}` in `{}`", variable.text(), item.name)
                }
                (_, Some(integer)) => format!("Dantzig-Wolfe cannot take the integer `{}`", integer.name),
                _ => return,
            };
            let what = format!(
                "`{}` ties the blocks of `{set}` together, which Benders cannot take; and {obstacle}",
                row.name
            );
            let help = format!(
                "index `{}` by `{set}`, giving each block its share as a variable, or take out `#[blocks(…)]`",
                row.name
            );
            diagnostics.error(at, what, help);
        }
    }

    fn uses(&mut self, id: ItemId) -> Uses<'m> {
        if let Some(uses) = self.lets[id] {
            return uses;
        }
        // A recursive `let` starts from no uses. Each round carries what it has found one link further.
        let recurrence = &self.model.items[id].recurrence;
        recurrence.iter().for_each(|other| self.lets[*other] = Some(Uses::default()));
        for &other in recurrence.iter().cycle().take(3 * recurrence.len() * recurrence.len()) {
            self.find_uses(other);
        }
        self.find_uses(id)
    }

    fn find_uses(&mut self, id: ItemId) -> Uses<'m> {
        let item = &self.model.items[id];
        let mut own: Vec<IndexId> =
            self.places(id).first().map(|place| item.domain.query.indices[*place]).into_iter().collect();
        item.domain.query.tests().for_each(|test| add_alias(test, &mut own));
        let (mut uses, mut bodies) = (Uses::default(), item.bodies());
        if let Kind::Constraint(constraint) = &item.kind {
            bodies
                .extend(constraint.indicator.iter().flat_map(|indicator| self.model.items[indicator.switch].bodies()));
        }
        bodies.into_iter().for_each(|body| self.visit(body, own.clone(), &mut uses));
        *self.lets[id].insert(uses)
    }

    /// `own` holds the indices that are known to name the block.
    fn visit(&mut self, expr: &'m Expr, mut own: Vec<IndexId>, uses: &mut Uses<'m>) {
        match &expr.kind {
            _ if expr.ty != Type::Linear => {}
            expr::Kind::Reference(id, members) => {
                let place = self.places(*id).first().copied();
                let inner = match self.model.items[*id].kind {
                    Kind::Expression(_) => self.uses(*id),
                    _ => Uses { own: place.map(|_| expr), other: None, linking: place.is_none().then_some(expr) },
                };
                let is_own =
                    place.and_then(|place| members[place].as_index()).is_some_and(|index| own.contains(&index));
                let slot = if is_own { &mut uses.own } else { &mut uses.other };
                *slot = slot.or(inner.own.and(Some(expr)));
                (uses.other, uses.linking) =
                    (uses.other.or(inner.other.and(Some(expr))), uses.linking.or(inner.linking));
            }
            expr::Kind::If(condition, then, otherwise) => {
                self.visit(otherwise, own.clone(), uses);
                condition.conjuncts().into_iter().for_each(|test| add_alias(test, &mut own));
                self.visit(then, own, uses);
            }
            kind => {
                if let expr::Kind::Fold(_, query, _) = kind {
                    query.tests().for_each(|test| add_alias(test, &mut own));
                }
                expr.children().into_iter().for_each(|child| self.visit(child, own.clone(), uses));
            }
        }
    }
}

/// Follows a condition such as `k == s`.
fn add_alias(test: &Expr, own: &mut Vec<IndexId>) {
    if let expr::Kind::Same(a, b) = &test.kind
        && let (Some(a), Some(b)) = (a.as_index(), b.as_index())
        && (own.contains(&a) || own.contains(&b))
    {
        own.extend([a, b]);
    }
}
