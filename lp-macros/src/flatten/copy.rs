//! Copies the declarations of a part, with the names that they have in one use of it.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

use super::{Instance, indices};
use crate::ir::diagnostics::Extent;
use crate::ir::model::LabelType;
use crate::ir::name::Loan;
use crate::ir::syntax::{BUILT_IN, Declaration, Expr, Keyword, Kind, Name, Node, Rust, as_range, bare, plain};

/// Numbers the Rust items of a part and of the parts in it. A use comes to them in the same order as the definition.
pub struct Lender<'l> {
    /// The path of the outermost part.
    part: TokenStream,
    count: usize,
    /// In a definition, the inner part that is being copied, and the number of its first item.
    inner: Option<(TokenStream, usize)>,
    library: &'l TokenStream,
}

#[derive(Clone, Copy)]
enum Lent {
    Function,
    Constant,
    Type,
}

impl<'l> Lender<'l> {
    pub fn new(part: TokenStream, library: &'l TokenStream) -> Self {
        Self { part, count: 0, inner: None, library }
    }

    pub fn borrowing_from(&mut self, inner: TokenStream) -> &mut Self {
        self.inner = Some((inner, self.count));
        self
    }

    fn lend(&mut self, written: TokenStream, lent: Lent, at: Extent) -> Rust {
        let (number, library) = (self.count, self.library);
        self.count += 1;
        let member = |part: &TokenStream, number: usize| {
            let function = format_ident!("__item{number}");
            match lent {
                Lent::Function => quote!(<#part>::#function),
                Lent::Constant => quote!(<#part>::#function()),
                Lent::Type => quote!(<#part as #library::__private::Lends<#number>>::Type),
            }
        };
        let inner = self.inner.as_ref().map(|(part, first)| member(part, number - first));
        Rust { tokens: member(&self.part, number), at, loan: Some(Rc::new(Loan { number, written, inner })) }
    }
}

pub fn respanned(word: &Ident, at: Extent) -> Ident {
    let mut word = word.clone();
    word.set_span(at.start);
    word
}

fn relocated_name(name: &Name, at: Extent) -> Name {
    let path = name.path.iter().map(|(word, count)| (respanned(word, at), *count)).collect();
    Name { path, word: respanned(&name.word, at), is_copy: true }
}

/// A node as if all of it were written at `at`.
pub fn relocated(node: &Node, at: Extent) -> Node {
    let mut kind = node.map(&mut |child| relocated(child, at));
    if let Kind::Name(name) | Kind::Indexed(name, _) | Kind::Part(name, _) = &mut kind {
        *name = relocated_name(name, at);
    }
    Node::new(Expr { kind, at })
}

/// A name or a reference, with more indices after those that it has.
pub fn with_indices(reference: &Node, more: impl IntoIterator<Item = Node>) -> Kind {
    match (&bare(reference).kind, more.into_iter().collect::<Vec<Node>>()) {
        (Kind::Name(name), more) if !more.is_empty() => Kind::Indexed(name.clone(), more),
        (Kind::Indexed(name, own), more) => Kind::Indexed(name.clone(), [own.clone(), more].concat()),
        (other, _) => other.clone(),
    }
}

pub struct Copier<'c, 'l> {
    /// Nothing where the part is written, so that only its Rust items change.
    instance: Option<&'c Instance>,
    /// The names of its declarations and its arguments.
    own: HashSet<String>,
    /// New names for the indices whose own mean something else at the use.
    renamed: HashMap<String, String>,
    /// The arguments that take the place of their names.
    substitutes: HashMap<String, Node>,
    /// Those of the current declaration.
    indices: Vec<String>,
    lender: &'c mut Lender<'l>,
}

impl<'c, 'l> Copier<'c, 'l> {
    pub fn in_place(own: HashSet<String>, lender: &'c mut Lender<'l>) -> Self {
        Self { instance: None, own, renamed: HashMap::new(), substitutes: HashMap::new(), indices: Vec::new(), lender }
    }

    pub fn for_use(
        instance: &'c Instance,
        own: HashSet<String>,
        renamed: HashMap<String, String>,
        substitutes: HashMap<String, Node>,
        lender: &'c mut Lender<'l>,
    ) -> Self {
        Self { instance: Some(instance), renamed, substitutes, ..Self::in_place(own, lender) }
    }

    fn place(&self, written: Extent) -> Extent {
        self.instance.map_or(written, |instance| instance.at)
    }

    pub fn declaration(&mut self, written: &Declaration) -> Declaration {
        self.indices = indices::bound_in([written].into_iter(), &self.own);
        let mut copy = written.clone();
        if let Some(rust) = &mut copy.of_type {
            rust.at = self.place(rust.at);
            if written.keyword == Keyword::Set && matches!(LabelType::of(rust), LabelType::Custom(_)) {
                *rust = self.lender.lend(rust.tokens.clone(), Lent::Type, rust.at);
            }
        }
        copy.nodes_mut().for_each(|node| *node = self.node(node, true));
        let (limits, unit) =
            (copy.limits.iter_mut().map(|it| &mut it.1), copy.attributes.unit.iter_mut().map(|it| &mut it.1));
        limits.chain(unit).chain(copy.using.iter_mut().map(|it| &mut it.at)).for_each(|at| *at = self.place(*at));
        copy
    }

    fn index(&self, name: &Name) -> Name {
        let Some(instance) = self.instance else { return name.clone() };
        let word = self.renamed.get(&plain(name)).map_or(name.word.clone(), |new| Ident::new(new, name.span()));
        relocated_name(&word.into(), instance.at)
    }

    /// A reference to one of the part's own declarations or arguments.
    fn reference(&self, name: &Name, indices: Vec<Node>) -> Kind {
        let Some(instance) = self.instance else { return with_indices(&crate::ir::syntax::name_node(name), indices) };
        if let Some(argument) = self.substitutes.get(&plain(name)) {
            return with_indices(&relocated(argument, instance.at), indices);
        }
        let name =
            relocated_name(&Name { path: [&instance.path[..], &name.path].concat(), ..name.clone() }, instance.at);
        with_indices(&crate::ir::syntax::name_node(&name), instance.indices.nodes(instance.at).chain(indices))
    }

    /// A method that another follows is not `outermost`, and is lent with that one.
    fn node(&mut self, node: &Node, outermost: bool) -> Node {
        let at = self.place(node.at);
        let is_own = |name: &Name| name.words().next().is_some_and(|first| self.own.contains(&plain(first)));
        let tokens_of = |name: &Name| name.word.to_token_stream();
        let kind = match &node.kind {
            Kind::Name(name) if is_own(name) => self.reference(name, Vec::new()),
            Kind::Indexed(name, indices) if is_own(name) => {
                let indices = indices.iter().map(|index| self.node(index, true)).collect();
                self.reference(name, indices)
            }
            Kind::Name(name) if name.is_in_capitals() && !self.indices.contains(&plain(name)) => {
                Kind::Rust(self.lender.lend(tokens_of(name), Lent::Constant, at))
            }
            // The model may have a declaration of this name.
            Kind::Name(name) if name == "inf" && !self.indices.contains(&plain(name)) => {
                Kind::Number(f64::INFINITY, None, "inf".to_owned())
            }
            Kind::Name(name) => Kind::Name(self.index(name)),
            Kind::Part(name, part) => Kind::Part(self.index(name), *part),
            Kind::Closure(names, body) => {
                Kind::Closure(names.iter().map(|it| self.index(it)).collect(), self.node(body, true))
            }
            Kind::Rust(rust) if !matches!(rust.tokens.clone().into_iter().next(), Some(TokenTree::Literal(_))) => {
                Kind::Rust(self.lender.lend(rust.tokens.clone(), Lent::Constant, at))
            }
            Kind::Call(callee, arguments) => {
                let callee = match &callee.kind {
                    Kind::Name(name) if !BUILT_IN.contains(&&*plain(name)) && !self.looks_indexed(name) => {
                        Kind::Rust(self.lender.lend(tokens_of(name), Lent::Function, at))
                    }
                    Kind::Rust(path) => Kind::Rust(self.lender.lend(path.tokens.clone(), Lent::Function, at)),
                    built_in => built_in.clone(),
                };
                let arguments = arguments.iter().map(|argument| self.node(argument, true)).collect();
                Kind::Call(Node::new(Expr { kind: callee, at }), arguments)
            }
            Kind::Method(receiver, name, arguments, _) if as_range(node).is_none() => {
                let lent = outermost.then(|| self.lender.lend(name.to_token_stream(), Lent::Function, at));
                let is_chain = matches!(bare(receiver).kind, Kind::Method(..));
                let receiver = self.node(if is_chain { bare(receiver) } else { receiver }, !is_chain);
                Kind::Method(receiver, name.clone(), arguments.iter().map(|it| self.node(it, true)).collect(), lent)
            }
            _ => node.map(&mut |child| self.node(child, true)),
        };
        Node::new(Expr { kind, at })
    }

    /// `demand(t)` is left for the check that asks for square brackets.
    fn looks_indexed(&self, callee: &Name) -> bool {
        self.own.contains(&plain(callee)) && crate::ir::expr::Standard::ALL.iter().all(|it| callee != it.name())
    }
}
