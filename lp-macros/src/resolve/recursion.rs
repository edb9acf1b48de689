//! The order in which declarations are resolved, and those among them that may name one another.

use lp_engine::schema::ItemId;

use super::order::{after_needs, components, is_cyclic};
use super::{Resolver, has_value};
use crate::ir::expr;
use crate::ir::model::Kind;
use crate::ir::syntax::{self, Declaration, Keyword, Name, Node, bare, plain};

/// Declarations that are resolved together: first all their heads, then all their formulas.
pub struct Group {
    pub items: Vec<ItemId>,
    /// They name one another, as they may.
    pub is_recursive: bool,
}

/// Whether a node of a declaration is evaluated member by member, and so may use the declaration's other members.
fn is_formula(declaration: &Declaration, node: &Node) -> bool {
    let is_table =
        matches!(bare(node).kind, syntax::Kind::List(_) | syntax::Kind::Entries(_) | syntax::Kind::Members(_));
    let limits = declaration.limits.iter().map(|limit| &limit.2);
    matches!(declaration.keyword, Keyword::Param | Keyword::Let)
        && declaration.domain.is_some()
        && !is_table
        && limits.chain(&declaration.default).chain(&declaration.body).any(|own| Node::ptr_eq(own, node))
}

impl Resolver<'_> {
    /// The declarations that one names, each with the name and with whether that is in a formula.
    fn mentions(&self, declaration: &Declaration, declarations: &[Declaration]) -> Vec<(ItemId, Name, bool)> {
        let mut named: Vec<(ItemId, Name, bool)> = Vec::new();
        for node in declaration.nodes() {
            let in_formula = is_formula(declaration, node);
            node.each_name(&mut |name| {
                // A reference needs to know how many indices each use on its path has.
                let uses = name.uses().filter_map(|it| self.names.get(&plain(&it)));
                for &id in uses.filter(|id| declarations[**id].keyword == Keyword::Part) {
                    named.extend(named.iter().all(|it| it.0 != id).then(|| (id, name.clone(), false)));
                }
                let id = self.names.get(&plain(name)).filter(|id| has_value(declarations[**id].keyword));
                let is_new = |id: &&ItemId| named.iter().all(|(other, _, same)| other != *id || *same != in_formula);
                named.extend(id.filter(is_new).map(|id| (*id, name.clone(), in_formula)));
            });
        }
        named
    }

    /// All declarations, each group after those that it names. Circles that no index can break are reported.
    pub(super) fn groups(&mut self, declarations: &[Declaration]) -> Vec<Group> {
        let named: Vec<_> = declarations.iter().map(|it| self.mentions(it, declarations)).collect();
        let needs: Vec<Vec<ItemId>> = named.iter().map(|named| named.iter().map(|it| it.0).collect()).collect();
        let mut groups = Vec::new();
        for items in components(&needs) {
            let has_only_formulas = |id: &ItemId| named[*id].iter().all(|it| it.2 || !items.contains(&it.0));
            if is_cyclic(&items, &needs) && items.iter().all(has_only_formulas) {
                groups.push(Group { items, is_recursive: true });
            } else {
                groups.extend(items.iter().map(|id| Group { items: vec![*id], is_recursive: false }));
            }
        }
        let is_allowed = |id: ItemId| groups.iter().any(|group| group.is_recursive && group.items.contains(&id));
        let mut circles = after_needs(&needs, 0..declarations.len()).1;
        circles.dedup();
        for (id, need) in circles.into_iter().filter(|(id, _)| !is_allowed(*id)) {
            if let Some((_, name, _)) = named[id].iter().find(|it| it.0 == need) {
                self.report_circle(&declarations[id], name, id == need);
            }
        }
        groups
    }

    fn report_circle(&mut self, owner: &Declaration, name: &Name, is_own: bool) {
        let rule = "only the formula of an indexed `param` or `let` may use its own members";
        let what = match is_own {
            true => format!("`{name}` is defined in terms of itself"),
            false => format!("`{}` and `{name}` are defined in terms of each other", owner.name),
        };
        let mend = match is_own {
            true if owner.keyword == Keyword::Set => "compute it in Rust, and give it as data",
            true => "an index needs a name of its own",
            false => "define one of them without the other",
        };
        self.diagnostics.error(name, what, format!("{mend}; {rule}"));
    }

    /// Whether the `let`s of a group hold variables. Each of them leads to all the others, so all do if one does.
    pub(super) fn holds_variables(&self, group: &Group, declarations: &[Declaration]) -> bool {
        let mut named = group.items.iter().flat_map(|id| self.mentions(&declarations[*id], declarations));
        named.any(|(id, ..)| matches!(self.model.items[id].kind, Kind::Variable { .. } | Kind::Expression(_)))
    }

    /// Gives a recurrence to each item that uses its own members, or whose default is a formula.
    pub(super) fn find_recurrences(&mut self) {
        let items = &mut self.model.items;
        let mut needs = vec![Vec::new(); items.len()];
        for (needs, item) in needs.iter_mut().zip(&*items) {
            for body in item.bodies() {
                body.walk(&mut |node| {
                    needs.extend(if let expr::Kind::Reference(id, _) = node.kind { Some(id) } else { None })
                });
            }
        }
        for mut component in components(&needs) {
            let has_formula = items[component[0]].as_parameter().is_some_and(|it| it.default_formula.is_some());
            if has_formula || is_cyclic(&component, &needs) {
                component.sort_unstable();
                component.iter().for_each(|id| items[*id].recurrence.clone_from(&component));
            }
        }
    }
}
