//! The indices in scope, and the names of whole tuples among them.

use lp_engine::count;
use lp_engine::schema::ItemId;

use super::Resolver;
use crate::ir::expr::{Clause, Expr, IndexId, Kind, Query, Type};
use crate::ir::model::Index;
use crate::ir::syntax::{self, Name, Node, bare, name_node, part_node, plain};

/// A name that a comprehension has bound.
#[derive(Clone)]
struct Binding {
    name: String,
    /// One index, or the parts of a tuple. There are none if its set is faulty.
    indices: Vec<IndexId>,
    /// Its place in `Model::index_uses`.
    uses: Option<usize>,
}

/// What is bound and known at a place in a declaration, innermost last.
#[derive(Clone, Default)]
pub struct Scope {
    bindings: Vec<Binding>,
    /// The generators and conditions that the place is evaluated under.
    pub clauses: Vec<Clause>,
}

/// How far a scope reached.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

impl Scope {
    pub fn mark(&self) -> Mark {
        Mark(self.bindings.len(), self.clauses.len())
    }

    pub fn rewind(&mut self, Mark(bindings, clauses): Mark) {
        self.bindings.truncate(bindings);
        self.clauses.truncate(clauses);
    }

    /// The scope without the names that were bound since a mark.
    pub fn hiding(&self, Mark(bindings, _): Mark) -> Self {
        Self { bindings: self.bindings[..bindings].to_vec(), clauses: self.clauses.clone() }
    }

    pub fn suppose(&mut self, condition: &Expr) {
        let clause = |test: &Expr| Clause { test: test.clone(), generates: false };
        self.clauses.extend(condition.conjuncts().into_iter().map(clause));
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        self.bindings.iter().map(|binding| binding.name.clone())
    }

    pub fn indices(&self) -> impl Iterator<Item = IndexId> {
        self.bindings.iter().flat_map(|binding| &binding.indices).copied()
    }

    pub fn has_faulty(&self) -> bool {
        self.bindings.iter().any(|binding| binding.indices.is_empty())
    }

    fn binding(&self, name: &Name) -> Option<&Binding> {
        let name = plain(name);
        self.bindings.iter().rev().find(|binding| binding.name == name)
    }

    /// The indices of a name: one, the parts of a tuple, or none if its set is faulty.
    pub fn get(&self, name: &Name) -> Option<&[IndexId]> {
        self.binding(name).map(|binding| &binding.indices[..])
    }

    pub fn has(&self, name: &Name) -> bool {
        self.binding(name).is_some()
    }
}

impl Resolver<'_> {
    /// Binds a name to a member of some columns, or to a tuple of them, and returns its indices.
    pub(super) fn bind(&mut self, name: Option<&Name>, at: &Node, columns: &[ItemId], query: &mut Query) -> Vec<Expr> {
        let given = name.filter(|name| *name != "_");
        let first = self.model.indices.len();
        for (part, &set) in columns.iter().enumerate() {
            let node = match given {
                Some(name) if columns.len() > 1 => part_node(name, part),
                Some(name) => name_node(name),
                None => {
                    let mut word = self.model.items[set].name.word.clone();
                    word.set_span(at.at.start);
                    Node::new(syntax::Expr { kind: syntax::Kind::Name(word.into()), at: at.at })
                }
            };
            let is_ignored = name.is_some_and(|name| plain(name).starts_with('_'));
            self.model.indices.push(Index { node, set, root: self.model.root(set), sequence: None, is_ignored });
        }
        let indices: Vec<IndexId> = (first..self.model.indices.len()).collect();
        let uses = given.map(|name| {
            self.model.index_uses.push((name.clone(), Vec::new()));
            self.model.index_uses.len() - 1
        });
        query.indices.extend(&indices);
        self.scope.bindings.push(Binding {
            name: given.map(plain).unwrap_or_default(),
            indices: indices.clone(),
            uses,
        });
        self.model.index_exprs(&indices)
    }

    pub(super) fn bind_as_faulty(&mut self, pattern: &Node) {
        let faulty = |name: &Name| Binding { name: plain(name), indices: Vec::new(), uses: None };
        pattern.each_name(&mut |name| self.scope.bindings.push(faulty(name)));
    }

    /// An index, or with `part` one part of a tuple.
    pub(super) fn index(&mut self, node: &Node, name: &Name, part: Option<usize>) -> Expr {
        let Some(Binding { indices, uses, .. }) = self.scope.binding(name).cloned() else {
            let help = format!("bind it to a tuple, as in `for {name} in Pairs`");
            return self.refuse(node, format!("`{name}` is not an index, so it has no parts"), help);
        };
        uses.into_iter().for_each(|uses| self.model.index_uses[uses].1.push(name.clone()));
        let parts =
            || lp_engine::sentence_list((0..indices.len()).map(|at| format!("`{name}.{at}`")), indices.len(), 12);
        let index = match (&indices[..], part) {
            ([], _) => return self.give_up(node),
            ([index], None) => *index,
            ([_], Some(_)) if name.is_copy => {
                return self.refuse(
                    node,
                    "this formula names more indices than the argument has",
                    "name one for each of its sets",
                );
            }
            ([_], Some(_)) => {
                return self.refuse(
                    node,
                    format!("`{name}` is a single member, and has no parts"),
                    format!("write `{name}`"),
                );
            }
            (_, Some(part)) if part < indices.len() => indices[part],
            _ => {
                let what = format!("`{name}` is a tuple of {}", count(indices.len(), "part", "parts"));
                let wanted = if part.is_some() {
                    format!("so there is no `{node}`")
                } else {
                    "but one is needed here".to_owned()
                };
                return self.refuse(node, format!("{what}, {wanted}"), format!("its parts are {}", parts()));
            }
        };
        Expr::new(Kind::Index(index), Type::Member(self.model.indices[index].root), node)
    }

    /// Some indices, with each name of a tuple replaced by its parts.
    pub(super) fn spread(&self, nodes: &[Node]) -> Vec<Node> {
        let parts = |node: &Node| match &bare(node).kind {
            syntax::Kind::Name(name) if let Some(indices @ [_, _, ..]) = self.scope.get(name) => {
                (0..indices.len()).map(|part| part_node(name, part)).collect()
            }
            _ => vec![node.clone()],
        };
        nodes.iter().flat_map(parts).collect()
    }

    /// The single members of a tuple, at any depth, or the node alone.
    pub(super) fn flat(&self, node: &Node) -> Vec<Node> {
        match &bare(node).kind {
            syntax::Kind::Tuple(parts) => parts.iter().flat_map(|part| self.flat(part)).collect(),
            _ => self.spread(std::slice::from_ref(bare(node))),
        }
    }

    /// The set, as it is written, that the tuple runs over of which a node is a part.
    pub(super) fn set_of_tuple(&self, part: &Node) -> Option<&Node> {
        let syntax::Kind::Part(name, _) = &part.kind else { return None };
        let first = *self.scope.get(name)?.first()?;
        self.scope.clauses.iter().find(|clause| clause.test.mentions(first)).map(|clause| &clause.test.source)
    }

    /// Whether a node is an index whose generator was refused. It may have been meant as a tuple.
    pub(super) fn is_faulty_index(&self, node: &Node) -> bool {
        matches!(&bare(node).kind, syntax::Kind::Name(name) if self.scope.get(name).is_some_and(<[_]>::is_empty))
    }

    /// The first name in a node that is an index from around it.
    pub(super) fn outer_index<'n>(&self, node: &'n Node) -> Option<&'n Name> {
        let mut found = None;
        node.each_name(&mut |name| found = found.or(self.scope.has(name).then_some(name)));
        found
    }

    /// Runs `resolve`, and then forgets what it bound and supposed.
    pub(super) fn scoped<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scope.mark();
        let resolved = resolve(self);
        self.scope.rewind(mark);
        resolved
    }
}
