//! Gives a name to each index of a use, so that the part's declarations can pass it on.

use std::collections::HashSet;

use proc_macro2::Ident;

use super::copy::relocated;
use crate::ir::diagnostics::Extent;
use crate::ir::syntax::{Clause, Comprehension, Declaration, Expr, Kind, Name, Node, bare, components, plain};

/// A domain in which every index has a name.
#[derive(Default)]
pub struct Indices {
    pub over: Comprehension,
    /// A name may stand for a whole tuple.
    pub names: Vec<Name>,
}

/// A name like `wish` that is not taken, and is from then on.
pub fn fresh(wish: &str, taken: &mut HashSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{wish}{number}"));
    [wish.to_owned()].into_iter().chain(numbered).find(|name| taken.insert(name.clone())).unwrap_or_default()
}

/// The names that some declarations bind as indices, in order.
pub fn bound_in<'d>(declarations: impl Iterator<Item = &'d Declaration>, declared: &HashSet<String>) -> Vec<String> {
    fn in_patterns(over: &Comprehension, names: &mut Vec<String>) {
        for clause in &over.clauses {
            let Clause::Generator(Some(pattern), _) = clause else { continue };
            names.extend(components(pattern).iter().filter_map(as_name).map(plain));
        }
    }
    fn below(node: &Node, names: &mut Vec<String>) {
        match &node.kind {
            Kind::Fold(.., over) | Kind::Builder(_, over) => in_patterns(over, names),
            Kind::Closure(own, _) => names.extend(own.iter().map(plain)),
            _ => {}
        }
        node.children().into_iter().for_each(|child| below(child, names));
    }
    let mut names = Vec::new();
    for declaration in declarations {
        declaration.domain.iter().for_each(|over| in_patterns(over, &mut names));
        let arguments = declaration.using.iter().flat_map(|it| &it.arguments);
        declaration.nodes().chain(arguments).for_each(|node| below(node, &mut names));
    }
    names.retain(|name| name != "_" && !declared.contains(name));
    names.sort();
    names.dedup();
    names
}

fn as_name(node: &Node) -> Option<&Name> {
    if let Kind::Name(name) = &bare(node).kind { Some(name).filter(|name| name.path.is_empty()) } else { None }
}

impl Indices {
    /// A name in a pattern that is `declared` selects, and is no index.
    pub fn of(domain: Option<Comprehension>, declared: &HashSet<String>, taken: &mut HashSet<String>) -> Self {
        let (mut over, mut names) = (domain.unwrap_or_default(), Vec::<Name>::new());
        for clause in &mut over.clauses {
            let Clause::Generator(pattern, set) = clause else { continue };
            let last_word =
                plain(set).split('[').next().and_then(|name| name.rsplit('.').next()).map(str::to_lowercase);
            let initial =
                last_word.and_then(|word| word.chars().next()).filter(char::is_ascii_lowercase).unwrap_or('i');
            let mut named = |part: Option<&Node>| match part.map(|part| (part, as_name(part))) {
                Some((part, name)) if name.is_none_or(|name| name != "_") => {
                    let is_new =
                        |name: &&Name| !declared.contains(&plain(name)) && names.iter().all(|it| it.word != name.word);
                    names.extend(name.filter(is_new).cloned());
                    part.clone()
                }
                _ => {
                    let word = Ident::new(&fresh(&initial.to_string(), taken), set.at.start);
                    let name = Name { is_copy: true, ..word.into() };
                    names.push(name.clone());
                    Node::new(Expr { kind: Kind::Name(name), at: set.at })
                }
            };
            *pattern = Some(match pattern.as_ref() {
                Some(tuple) if matches!(bare(tuple).kind, Kind::Tuple(_)) => {
                    Node::new(Expr { kind: bare(tuple).map(&mut |part| named(Some(part))), at: tuple.at })
                }
                lone => named(lone),
            });
        }
        Self { over, names }
    }

    /// The same, as if it were written at `at`.
    pub fn copied(&self, at: Extent) -> Self {
        let mut over = self.over.clone();
        over.nodes_mut().for_each(|node| *node = relocated(node, at));
        Self { over, names: self.names.clone() }
    }

    /// A use of each index, as if it were written at `at`.
    pub fn nodes(&self, at: Extent) -> impl Iterator<Item = Node> {
        self.names.iter().map(move |name| relocated(&crate::ir::syntax::name_node(name), at))
    }
}
