//! Indexed sets: `set Before[Tasks] in Tasks;`. Each is the set of its tuples, which start with its indices.

use lp_engine::count;
use lp_engine::schema::ItemId;
use proc_macro2::{Ident, Span};

use super::Resolver;
use super::set_terms::Parts;
use crate::ir::expr::{self, Clause, Expr, Query, Type};
use crate::ir::model::{self, Set, SetSource};
use crate::ir::syntax::{self, Declaration, Keyword, Kind, Name, Node, bare, components};

impl Resolver<'_> {
    pub(super) fn indexed_set(&mut self, declaration: &Declaration) -> Option<Set> {
        let (id, name) = (self.current, &declaration.name);
        if let Some(rust) = &declaration.of_type {
            let help = format!("declare `set Members: {rust};`, and write `set {name}[…] in Members;`");
            self.report(rust.at, "an indexed set takes the type of its members from another set", help);
            return None;
        }
        let Some(within) = &declaration.within else {
            let is_table = |body: &&Node| matches!(bare(body).kind, Kind::Entries(_));
            let Some(body) = declaration.body.as_ref().filter(|body| !is_table(body)) else {
                let what = format!("`{name}` must say which set its members come from");
                self.report(name, what, format!("declare a set of all of them, and write `set {name}[…] in Members`"));
                return None;
            };
            let parts = self.set_parts(body, &[])?;
            return self.derived_indexed_set(id, parts, body);
        };
        let sets: Vec<Option<Vec<ItemId>>> = components(within).iter().map(|set| self.outer_sets(set)).collect();
        let sets: Vec<ItemId> = sets.into_iter().collect::<Option<Vec<_>>>()?.concat();
        let domain = self.model.items[id].domain.clone();
        let keys = domain.query.indices.iter().map(|index| self.model.indices[*index].set);
        let columns: Vec<ItemId> = keys.chain(sets.iter().flat_map(|set| self.model.columns(*set)).copied()).collect();
        let source = match &declaration.body {
            Some(body) => self.indexed_source(bare(body), &columns)?,
            None => SetSource::Given,
        };
        self.check_members_within(within, &columns)?;
        let (roots, within) =
            (columns.iter().map(|it| self.model.root(*it)).collect(), [domain.factors, sets].concat());
        Some(Set { columns, roots, within, labels: None, source, default: None })
    }

    /// The sets whose product holds a set that stands after `in`, whatever the indices are.
    pub(super) fn outer_sets(&mut self, set: &Node) -> Option<Vec<ItemId>> {
        if !self.varies(set) {
            return Some(vec![self.set_expression(set)?]);
        }
        self.columns_of(set).or_else(|| {
            let what = format!("it is not clear which set the members of `{}` come from", set.brief());
            self.report(set.at, what, "name that set after `in`, and check the rest with an `assert`");
            None
        })
    }

    /// Checks, as a hidden `assert`, that the members lie in those sets after `in` that depend on the indices.
    fn check_members_within(&mut self, within: &Node, columns: &[ItemId]) -> Option<()> {
        if !self.varies(within) {
            return Some(());
        }
        let (id, domain) = (self.current, self.model.items[self.current].domain.clone());
        let (keys, mut query) = (self.model.index_exprs(&domain.query.indices), Query::default());
        let name = Name::from(Ident::new("member", Span::call_site()));
        let mut members = self.bind(None, within, &columns[keys.len()..], &mut query);
        // Messages would otherwise call it by the name of its set.
        if let [index] = query.indices[..] {
            self.model.indices[index].node = Node::new(syntax::Expr { kind: Kind::Name(name), at: within.at });
            members = self.model.index_exprs(&[index]);
        }
        let tuple = expr::Kind::In(id, [&keys[..], &members].concat());
        query.clauses.push(Clause { test: Expr::new(tuple, Type::Truth, within), generates: true });
        let mut rest = &members[..];
        for set in components(within) {
            let own = rest.split_off(..self.columns_of(set).map_or(1, |columns| columns.len()))?;
            if self.varies(set) {
                let source = Node::new(syntax::Expr { kind: Kind::In(own[0].source.clone(), set.clone()), at: set.at });
                let mut strays = query.clone();
                strays.filter(&Expr { source: source.clone(), ..self.has_tuple(set, own)? }.negated());
                let test = Expr::new(expr::Kind::Exists(strays), Type::Truth, &source).negated();
                self.model.add_hidden(id, set.at, domain.clone(), model::Kind::Assert(test));
            }
        }
        Some(())
    }

    /// `columns` are those of the indices and then those of the members.
    fn indexed_source(&mut self, body: &Node, columns: &[ItemId]) -> Option<SetSource> {
        let keys = self.model.index_exprs(&self.model.items[self.current].domain.query.indices);
        let own = &columns[keys.len()..];
        let tuples: Vec<Node> = match &body.kind {
            Kind::Members(tuples)
                if !self.varies(body) && tuples.iter().all(|it| components(it).len() == columns.len()) =>
            {
                tuples.clone()
            }
            Kind::Entries(entries) => {
                let lists: Vec<_> = entries.iter().map(|(key, list)| self.entry_tuples(key, list)).collect();
                lists.into_iter().collect::<Option<Vec<_>>>()?.concat()
            }
            _ => {
                let parts = self.set_parts(body, own)?;
                let parts = self.within_columns(parts, own, body)?.into_iter();
                return Some(SetSource::Computed(
                    parts.map(|(query, own)| (query, [&keys[..], &own].concat())).collect(),
                ));
            }
        };
        Some(SetSource::Listed(self.literal_tuples(tuples.iter(), columns)))
    }

    /// The tuples of one entry of `{"pour": {"dig"}, …}`.
    fn entry_tuples(&mut self, key: &Node, list: &Node) -> Option<Vec<Node>> {
        let (Kind::Members(members) | Kind::List(members)) = &bare(list).kind else {
            let help = format!("write `{}: {{{}}}`", key.brief(), list.brief());
            self.report(list.at, "each entry of an indexed set is a set", help);
            return None;
        };
        let tuple = |member: &Node| {
            Node::new(syntax::Expr { kind: Kind::Tuple([components(key), components(member)].concat()), at: member.at })
        };
        Some(members.iter().map(tuple).collect())
    }

    /// An indexed set with no `in`, whose item has its domain already.
    pub(super) fn derived_indexed_set(&mut self, id: ItemId, parts: Parts, node: &Node) -> Option<Set> {
        let keys = self.model.index_exprs(&self.model.items[id].domain.query.indices);
        let widest = |at: usize| {
            let roots = || parts.iter().filter_map(move |(_, members)| members.get(at)?.root());
            let holds_all = |root: &ItemId| roots().all(|other| self.model.is_subset(other, *root));
            let are_integers = roots().all(|root| self.model.holds_integers(root));
            roots().find(holds_all).or(are_integers.then_some(self.model.integers))
        };
        let Some(roots) = (0..parts.first()?.1.len()).map(widest).collect::<Option<Vec<ItemId>>>() else {
            let help = "declare it with a set that holds them all, as in `set Near[i in Sites] in Places = …;`";
            self.report(node.at, format!("the members of `{}` come from different sets", node.brief()), help);
            return None;
        };
        let parts = self.within_columns(parts, &roots, node)?.into_iter();
        Some(self.model.derived_set(id, parts.map(|(query, own)| (query, [&keys[..], &own].concat())).collect()))
    }

    /// `Before[t]`.
    pub(super) fn indexed_set_reference(
        &mut self,
        node: &Node,
        name: &Name,
        indices: &[Node],
    ) -> Option<(ItemId, Vec<Expr>)> {
        let id = self.set_named(name)?;
        let indices = self.indices_of(node, id, name, indices)?;
        Some((id, indices))
    }

    /// The help for a set that is used without the indices that it has.
    pub(super) fn missing_keys(&self, set: &Node) -> Option<String> {
        let Kind::Name(name) = &bare(set).kind else { return None };
        let item = &self.model.items[self.item_named(name)?];
        (item.keyword == Some(Keyword::Set) && item.keys() > 0)
            .then(|| format!("`{name}` has {}: one of its sets is `{name}[…]`", count(item.keys(), "index", "indices")))
    }
}
