//! From the syntax tree to the typed model: looks up names, gives types, and keeps expressions linear.

mod calls;
mod conditions;
mod integers;
mod members;
mod numbers;
pub mod order;
mod parameters;
mod queries;
mod rows;
mod sets;

use std::collections::HashMap;

use lp_engine::schema::ItemId;
use proc_macro2::Ident;

use crate::ir::diagnostics::{Diagnostics, Extent};
use crate::ir::expr::{Expr, IndexId};
use crate::ir::model::{Domain, Item, Kind, LabelType, Model, Set, SetSource};
use crate::ir::syntax::{self, Declaration, Keyword, Node, plain};

struct Resolver<'d> {
    model: Model,
    diagnostics: &'d mut Diagnostics,
    names: HashMap<String, ItemId>,
    /// The words of the declarations that could not be parsed, which may have declared them.
    unread: Vec<String>,
    /// The indices in scope, innermost last. One whose set is faulty has no number.
    scope: Vec<(String, Option<IndexId>)>,
    current: ItemId,
    /// Inside an index, where division rounds down.
    in_index: bool,
    /// The current declaration has an error, or rests on one.
    faulty: bool,
}

pub fn resolve(syntax: syntax::Model, diagnostics: &mut Diagnostics) -> Model {
    let latex = crate::ir::latex::latex(&syntax);
    let syntax::Model { attributes, visibility, name, declarations, gaps } = syntax;
    let item = |declaration: &Declaration| Item {
        attributes: declaration.attributes.clone(),
        definition: declaration.body.as_ref().map(|body| body.at),
        source: declaration.constraint_text(),
        is_open: matches!(declaration.keyword, Keyword::Set | Keyword::Param) && declaration.body.is_none(),
        ..Item::new(&declaration.name, Some(declaration.keyword))
    };
    let mut items: Vec<Item> = declarations.iter().map(item).collect();
    let has_gaps = !gaps.is_empty() || declarations.iter().zip(&items).any(|(it, item)| it.broken && item.is_open);
    let integers = items.len();
    let labels = Some(LabelType::Integer("i64".to_owned()));
    let set =
        Set { columns: vec![integers], roots: vec![integers], within: Vec::new(), labels, source: SetSource::Integers };
    items.push(Item { kind: Kind::Set(set), ..Item::new(&Ident::new("integers", name.span()), None) });
    let (order, indices, inclusions, uses) = Default::default();
    let model = Model {
        name,
        visibility,
        attributes,
        latex,
        items,
        order,
        indices,
        inclusions,
        integers,
        uses,
        maximize: false,
        has_gaps,
    };
    let unread = gaps.into_iter().flatten().map(|token| token.to_string()).collect();
    let mut resolver = Resolver {
        model,
        diagnostics,
        names: HashMap::new(),
        unread,
        scope: Vec::new(),
        current: 0,
        in_index: false,
        faulty: false,
    };
    resolver.declare(&declarations);
    resolver.model.order = resolver.order(&declarations);
    for id in resolver.model.order.clone() {
        resolver.define(id, &declarations[id]);
    }
    resolver.refuse_integer_ratio();
    resolver.model
}

/// Whether expressions can name what a keyword declares.
fn has_value(keyword: Keyword) -> bool {
    matches!(keyword, Keyword::Set | Keyword::Param | Keyword::Var | Keyword::Let)
}

impl Resolver<'_> {
    fn declare(&mut self, declarations: &[Declaration]) {
        let mut fields = HashMap::new();
        let mut objective: Option<&Ident> = None;
        for (id, Declaration { keyword, name, .. }) in declarations.iter().enumerate() {
            let item = &self.model.items[id];
            if matches!(keyword, Keyword::Minimize | Keyword::Maximize)
                && let Some(first) = objective.replace(name)
            {
                let help = format!("keep one of the two as `let {name} = …;`: the solution still reports its value");
                self.diagnostics.error(name, format!("a model has one objective, and `{first}` is already that"), help);
                self.model.items[id].faulty = true;
            } else if let Some(first) = self.names.get(&item.label) {
                let what = format!("`{name}` is already the name of {}", declarations[*first].keyword.noun());
                self.diagnostics.error(name, what, "give one of the two another name");
                self.model.items[id].faulty = true;
            } else if *keyword != Keyword::Assert {
                self.names.insert(item.label.clone(), id);
                if item.is_open
                    && let Some(first) = fields.insert(item.snake_case(), name)
                {
                    let what =
                        format!("`{first}` and `{name}` would both be the field `{}` of the data", item.snake_case());
                    self.diagnostics.error(name, what, "give one of the two another name");
                }
            }
        }
    }

    fn order(&mut self, declarations: &[Declaration]) -> Vec<ItemId> {
        let mentions = |declaration: &'_ Declaration| {
            let mut named: Vec<(ItemId, Ident)> = Vec::new();
            for node in declaration.nodes() {
                node.each_name(&mut |name| {
                    let id = self.names.get(&plain(name)).filter(|id| has_value(declarations[**id].keyword));
                    named.extend(
                        id.filter(|id| named.iter().all(|(other, _)| other != *id)).map(|id| (*id, name.clone())),
                    );
                });
            }
            named
        };
        let named: Vec<_> = declarations.iter().map(mentions).collect();
        let needs: Vec<Vec<ItemId>> = named.iter().map(|named| named.iter().map(|(id, _)| *id).collect()).collect();
        let (order, circles) = order::after_needs(&needs, 0..declarations.len());
        for (id, need) in circles {
            let Some((_, name)) = named[id].iter().find(|(other, _)| *other == need) else { continue };
            let owner = &declarations[id].name;
            let (what, help) = if id == need {
                let help =
                    "an index needs a name of its own, and a running total is `sum(… for s in Periods if s <= t)`";
                (format!("`{name}` is defined in terms of itself"), help)
            } else {
                (
                    format!("`{owner}` and `{name}` are defined in terms of each other"),
                    "define one of them without the other",
                )
            };
            self.diagnostics.error(name, what, help);
        }
        order
    }

    fn define(&mut self, id: ItemId, declaration: &Declaration) {
        let first_hidden = self.model.items.len();
        (self.current, self.faulty) = (id, declaration.broken || self.model.items[id].faulty);
        self.scope.clear();
        let domain = match &declaration.domain {
            Some(over) => self.query(over).map(|query| self.model.domain_over(id, query)),
            None => (!declaration.broken).then(Domain::default),
        };
        self.model.items[id].domain = domain.clone().unwrap_or_default();
        let kind = match declaration.keyword {
            Keyword::Set if declaration.broken => Kind::Unknown,
            Keyword::Set => self.set_declaration(declaration).map_or(Kind::Unknown, Kind::Set),
            Keyword::Param => self
                .parameter(declaration, domain.is_some() && !declaration.broken)
                .map_or(Kind::Unknown, Kind::Parameter),
            Keyword::Var => self.variable(declaration),
            // What was read of its body is only a fragment.
            _ if declaration.broken => Kind::Unknown,
            keyword => declaration
                .body
                .as_ref()
                .map_or(Kind::Unknown, |body| self.definition(keyword, declaration.condition.as_ref(), body)),
        };
        self.faulty |= domain.is_none() || matches!(kind, Kind::Unknown);
        self.model.items[id].kind = if domain.is_some() { kind } else { Kind::Unknown };
        for item in [id].into_iter().chain(first_hidden..self.model.items.len()) {
            self.model.items[item].faulty = self.faulty;
        }
    }

    fn report(&mut self, at: impl Into<Extent>, what: impl AsRef<str>, help: impl AsRef<str>) {
        self.faulty = true;
        self.diagnostics.error(at, what, help);
    }

    /// Reports an expression, and returns what stands in for it.
    fn refuse(&mut self, node: &Node, what: impl AsRef<str>, help: impl AsRef<str>) -> Expr {
        self.report(node.at, what, help);
        Expr::error(node)
    }

    /// What stands in for an expression that rests on an error reported elsewhere.
    fn give_up(&mut self, node: &Node) -> Expr {
        self.faulty = true;
        Expr::error(node)
    }

    fn index_named(&self, name: &Ident) -> Option<Option<IndexId>> {
        let name = plain(name);
        self.scope.iter().rev().find(|(other, _)| *other == name).map(|(_, index)| *index)
    }

    /// The set, parameter, variable or `let` of this name.
    fn item_named(&self, name: &Ident) -> Option<ItemId> {
        self.names.get(&plain(name)).copied().filter(|id| self.model.items[*id].keyword.is_some_and(has_value))
    }

    fn is_set_name(&self, name: &Ident) -> bool {
        self.item_named(name).is_some_and(|id| self.model.items[id].keyword == Some(Keyword::Set))
    }

    /// The declared name, of a set or of anything else, that `name` may be a slip for.
    fn similar(&self, name: &Ident, of_set: bool) -> Option<String> {
        let fits = |item: &&Item| item.keyword.is_some_and(|it| has_value(it) && (it == Keyword::Set) == of_set);
        let indices = self.scope.iter().filter(|_| !of_set).map(|(name, _)| name.clone());
        lp_engine::nearest(
            &plain(name),
            self.model.items.iter().filter(fits).map(|item| item.label.clone()).chain(indices),
        )
    }

    fn report_unknown(&mut self, name: &Ident, of_set: bool, otherwise: &str) {
        self.faulty = true;
        if let Some(keyword) = self.names.get(&plain(name)).and_then(|id| self.model.items[*id].keyword) {
            let help = "to use an expression in several places, give it a name with `let`";
            self.report(name, format!("`{name}` is {}, which has no value here", keyword.noun()), help);
        } else if !self.unread.contains(&name.to_string()) {
            let help =
                self.similar(name, of_set).map_or(otherwise.to_owned(), |near| format!("did you mean `{near}`?"));
            self.report(name, format!("unknown {} `{name}`", if of_set { "set" } else { "name" }), help);
        }
    }

    /// Runs `resolve` with no index in scope.
    fn outside_scope<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let scope = std::mem::take(&mut self.scope);
        let resolved = self.with_index_mode(false, resolve);
        self.scope = scope;
        resolved
    }

    fn with_index_mode<T>(&mut self, in_index: bool, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.in_index, in_index);
        let resolved = resolve(self);
        self.in_index = outer;
        resolved
    }
}
