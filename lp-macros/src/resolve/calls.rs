//! The built-in functions, and calls of Rust functions.

use lp_engine::schema::Extreme;
use proc_macro2::{Ident, Literal, TokenTree};

use super::Resolver;
use super::numbers::combined;
use crate::ir::expr::{Callee, Expr, Fold, Kind, Type};
use crate::ir::syntax::{self, Comprehension, Node, Rust, bare, join, plain};

const BUILT_IN: [&str; 12] =
    ["sum", "abs", "max", "min", "first", "last", "len", "prev", "next", "prev_cyclic", "next_cyclic", "position"];

fn extreme(name: &str) -> Extreme {
    if name == "max" { Extreme::Max } else { Extreme::Min }
}

impl Resolver<'_> {
    pub(super) fn fold(&mut self, node: &Node, name: &Ident, body: &Node, over: &Comprehension) -> Expr {
        let outer = self.scope.len();
        let (query, body) = (self.query(over), self.number(body));
        self.scope.truncate(outer);
        let fold = match &*plain(name) {
            "sum" => Fold::Sum,
            name @ ("max" | "min") => Fold::Extreme(extreme(name)),
            other => {
                let near =
                    lp_engine::nearest(other, ["sum", "max", "min"]).map(|near| format!("did you mean `{near}`?"));
                self.report(
                    name,
                    format!("`{name}` cannot take a `for`"),
                    near.as_deref().unwrap_or("`sum`, `max` and `min` can"),
                );
                return Expr::error(node);
            }
        };
        let ty = body.ty;
        query.map_or_else(|| Expr::error(node), |query| Expr::new(Kind::Fold(fold, query, Box::new(body)), ty, node))
    }

    pub(super) fn call(&mut self, node: &Node, callee: &Node, arguments: &[Node]) -> Expr {
        // The extent takes in the arguments, so that the compiler's own suggestions fit the source.
        let function = |tokens| Callee::Function(Rust { tokens, at: node.at });
        let name = match &callee.kind {
            syntax::Kind::Name(name) => name,
            syntax::Kind::Rust(path) => return self.rust_call(node, function(path.tokens.clone()), arguments),
            _ => return self.give_up(node),
        };
        match (&*plain(name), arguments) {
            ("abs", [inner]) => {
                let inner = self.number(inner);
                let ty = inner.ty;
                Expr::new(Kind::Abs(Box::new(inner)), ty, node)
            }
            (name @ ("max" | "min"), [_, _, ..]) => {
                let pieces: Vec<Expr> = arguments.iter().map(|piece| self.number(piece)).collect();
                let ty = combined(&pieces);
                Expr::new(Kind::Extreme(extreme(name), pieces), ty, node)
            }
            (name @ ("first" | "last" | "len"), [set]) => self.of_set(node, name, set),
            (name @ ("prev" | "next" | "prev_cyclic" | "next_cyclic" | "position"), [member]) => {
                self.of_member(node, name, member)
            }
            (name, _) if BUILT_IN.contains(&name) => {
                let help = match name {
                    "sum" => "write `sum(x[i] for i in I)`".to_owned(),
                    "abs" => "write `abs(x)`".to_owned(),
                    "max" | "min" => format!("write `{name}(a, b)` or `{name}(x[i] for i in I)`"),
                    "first" | "last" | "len" => format!("it takes one set: `{name}(Months)`"),
                    _ => format!("it takes one index: `{name}(m)`"),
                };
                self.refuse(node, format!("these are not the arguments of `{name}`"), help)
            }
            (text, _) => {
                let indexed_alike = |id: &usize| self.model.items[*id].domain.query.indices.len() == arguments.len();
                if self.item_named(name).filter(|id| *id != self.current).is_some_and(|id| indexed_alike(&id)) {
                    let help = format!(
                        "write `{name}[{}]`; a Rust function of this name is `self::{name}`",
                        join(arguments, ", ")
                    );
                    return self.refuse(node, "indices go in square brackets", help);
                }
                let takes_set =
                    arguments.iter().any(|it| matches!(&it.kind, syntax::Kind::Name(name) if self.is_set_name(name)));
                if let Some(near) = lp_engine::nearest(text, BUILT_IN).filter(|_| takes_set) {
                    return self.refuse(
                        callee,
                        format!("unknown function `{name}`"),
                        format!("did you mean `{near}`?"),
                    );
                }
                self.rust_call(node, function(TokenTree::from(name.clone()).into()), arguments)
            }
        }
    }

    fn of_set(&mut self, node: &Node, function: &str, set: &Node) -> Expr {
        let Some(id) = self.set_expression(set) else { return Expr::error(node) };
        if function == "len" {
            return Expr::new(Kind::Len(id), Type::Number, node);
        }
        if self.model.columns(id).len() > 1 {
            let what = format!("`{}` holds tuples, and `{function}` gives a single member", set.brief());
            return self.refuse(node, what, "use it on a set of single members");
        }
        let kind = if function == "first" { Kind::First(id) } else { Kind::Last(id) };
        Expr::new(kind, Type::Member(self.model.root(id)), node)
    }

    fn of_member(&mut self, node: &Node, function: &str, member: &Node) -> Expr {
        let member = self.value(member);
        let set = match self.model.home(&member) {
            Some(set) if set != self.model.integers => set,
            _ if member.ty == Type::Error => return member,
            _ => {
                let what = format!(
                    "`{function}` follows the order of a set, and `{}` is not known to be in one",
                    member.text()
                );
                return self.refuse(&member.source, what, "give it an index that runs over a declared set");
            }
        };
        if function == "position" {
            return Expr::new(Kind::Position(set, Box::new(member)), Type::Number, node);
        }
        let (ty, by, cyclic) =
            (member.ty, if function.starts_with("prev") { -1 } else { 1 }, function.ends_with("cyclic"));
        Expr::new(Kind::Step { set, from: Box::new(member), by, cyclic }, ty, node)
    }

    pub(super) fn method(&mut self, node: &Node, receiver: &Node, name: &Ident, arguments: &[Node]) -> Expr {
        let all: Vec<Node> = [receiver].into_iter().chain(arguments).cloned().collect();
        if matches!(&receiver.kind, syntax::Kind::Name(set) if self.is_set_name(set)) {
            let help = format!("write `len({receiver})`, `first({receiver})`, `last({receiver})` or `i in {receiver}`");
            return self.refuse(node, "a set has no methods", help);
        }
        self.rust_call(node, Callee::Method(name.clone()), &all)
    }

    fn rust_call(&mut self, node: &Node, callee: Callee, arguments: &[Node]) -> Expr {
        let argument = |argument: &Node| {
            if let syntax::Kind::Text(text) = &bare(argument).kind {
                let rust = Rust { tokens: TokenTree::from(Literal::string(text)).into(), at: argument.at };
                return Expr::new(Kind::Call(Callee::Constant(rust), Vec::new()), Type::Number, argument);
            }
            match self.with_index_mode(false, |resolver| resolver.value(argument)) {
                value if value.root().is_some_and(|root| self.model.holds_integers(root)) => self.as_number(value),
                value => self.as_data(
                    value,
                    "the argument of a Rust function",
                    "variables can go into `abs(…)`, `max(…)` and `min(…)` only",
                ),
            }
        };
        let arguments: Vec<Expr> = arguments.iter().map(argument).collect();
        let ty = combined(&arguments);
        Expr::new(Kind::Call(callee, arguments), ty, node)
    }
}
