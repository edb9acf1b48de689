//! The syntax tree: a model as it was written.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use lp_engine::schema::Comparison;
use proc_macro2::{Ident, TokenStream};

use super::diagnostics::Extent;

pub struct Model {
    pub attributes: Attributes,
    pub visibility: TokenStream,
    pub name: Ident,
    pub declarations: Vec<Declaration>,
    /// The stretches that could not be read even as far as a keyword and a name.
    pub gaps: Vec<TokenStream>,
}

#[derive(Default, Clone)]
pub struct Attributes {
    pub docs: TokenStream,
    pub unit: Option<(Vec<(String, i32)>, Extent)>,
    pub check_solvable: Option<Extent>,
    pub blocks: Option<Ident>,
    pub allow_unused: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Keyword {
    Set,
    Param,
    Var,
    Let,
    Minimize,
    Maximize,
    Constraint,
    Assert,
}

impl Keyword {
    pub const ALL: [(&str, Self); 8] = [
        ("set", Self::Set),
        ("param", Self::Param),
        ("var", Self::Var),
        ("let", Self::Let),
        ("minimize", Self::Minimize),
        ("maximize", Self::Maximize),
        ("constraint", Self::Constraint),
        ("assert", Self::Assert),
    ];

    pub fn noun(self) -> &'static str {
        match self {
            Self::Set => "a set",
            Self::Param => "a parameter",
            Self::Var => "a variable",
            Self::Let => "a `let`",
            Self::Minimize | Self::Maximize => "the objective",
            Self::Constraint => "a constraint",
            Self::Assert => "an `assert`",
        }
    }
}

/// All declarations have this one shape; each keyword uses some of its parts.
pub struct Declaration {
    pub attributes: Attributes,
    pub keyword: Keyword,
    pub name: Ident,
    /// Its indices, and after them the condition on a whole constraint or `assert`.
    pub domain: Option<Comprehension>,
    pub of_type: Option<Rust>,
    pub within: Option<Node>,
    pub limits: Vec<(Comparison, Extent, Node)>,
    pub default: Option<Node>,
    /// What stands before the `=>` of an indicator constraint.
    pub condition: Option<Node>,
    pub body: Option<Node>,
    /// A syntax error cut it short.
    pub broken: bool,
    /// All of it but its attributes.
    pub tokens: TokenStream,
}

/// Tokens that are Rust, not part of the model's language.
#[derive(Clone)]
pub struct Rust {
    pub tokens: TokenStream,
    pub at: Extent,
}

impl Display for Rust {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.tokens.to_string().replace(" ::", "::").replace(":: ", "::"))
    }
}

impl PartialEq for Rust {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

#[derive(Default)]
pub struct Comprehension {
    pub clauses: Vec<Clause>,
}

pub enum Clause {
    /// `i in Plants`, or a bare `Plants` in a declaration.
    Generator(Option<Node>, Node),
    Filter(Node),
}

pub type Node = Rc<Expr>;

pub struct Expr {
    pub kind: Kind,
    pub at: Extent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Times,
    Over,
    Remainder,
    Union,
    Intersection,
}

pub enum Kind {
    /// Its value, its value as a label if it is written as an integer, and its text.
    Number(f64, Option<i128>, String),
    Text(String),
    Name(Ident),
    /// A path or a character.
    Rust(Rust),
    Indexed(Ident, Vec<Node>),
    /// The callee is a name or a path.
    Call(Node, Vec<Node>),
    Method(Node, Ident, Vec<Node>),
    /// `p.0`.
    Part(Ident, usize),
    Fold(Ident, Node, Comprehension),
    Negate(Node),
    Not(Node),
    /// Terms, each with whether it is subtracted.
    Add(Vec<(bool, Node)>),
    Binary(Operator, Node, Node),
    Compare(Node, Vec<(Comparison, Extent, Node)>),
    In(Node, Node),
    And(Vec<Node>),
    Or(Vec<Node>),
    If(Node, Node, Option<Node>),
    Parenthesized(Node),
    Tuple(Vec<Node>),
    List(Vec<Node>),
    Members(Vec<Node>),
    Entries(Vec<(Node, Node)>),
    Builder(Node, Comprehension),
    /// The flag says that the end is included.
    Range(Node, Node, bool),
}

/// A name without the `r#` of a raw identifier.
pub fn plain(name: &Ident) -> String {
    let text = name.to_string();
    text.strip_prefix("r#").map_or(text.clone(), str::to_owned)
}

/// A node without its parentheses.
pub fn bare(mut node: &Node) -> &Node {
    while let Kind::Parenthesized(inner) = &node.kind {
        node = inner;
    }
    node
}

/// The parts of a tuple, or the node alone.
pub fn components(node: &Node) -> &[Node] {
    match &bare(node).kind {
        Kind::Tuple(parts) => parts,
        _ => std::slice::from_ref(bare(node)),
    }
}

/// A range as it is written: `first..end` or `first..=end`, perhaps in `(…).step_by(step)`.
pub struct Range<'n> {
    pub first: &'n Node,
    pub end: &'n Node,
    pub is_inclusive: bool,
    pub step: Option<&'n Node>,
}

pub fn as_range(node: &Node) -> Option<Range<'_>> {
    match &bare(node).kind {
        Kind::Range(first, end, is_inclusive) => Some(Range { first, end, is_inclusive: *is_inclusive, step: None }),
        Kind::Method(range, name, arguments) if let ([step], true) = (&arguments[..], name == "step_by") => {
            as_range(range).filter(|range| range.step.is_none()).map(|range| Range { step: Some(step), ..range })
        }
        _ => None,
    }
}

pub fn part_node(name: &Ident, part: usize) -> Node {
    Rc::new(Expr { kind: Kind::Part(name.clone(), part), at: name.into() })
}

pub fn name_node(name: &Ident) -> Node {
    Rc::new(Expr { kind: Kind::Name(name.clone()), at: name.into() })
}

impl Comprehension {
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.clauses.iter().flat_map(|clause| match clause {
            Clause::Generator(pattern, set) => pattern.iter().chain([set]),
            Clause::Filter(filter) => None.iter().chain([filter]),
        })
    }
}

impl Declaration {
    /// A constraint on one line, and nothing for any other declaration.
    pub fn constraint_text(&self) -> String {
        let Some(body) = self.body.as_ref().filter(|_| self.keyword == Keyword::Constraint) else {
            return String::new();
        };
        let domain = self.domain.as_ref().map_or(String::new(), |over| match over.clauses[..] {
            [Clause::Filter(_)] => over.to_string(),
            _ => format!("[{over}]"),
        });
        let condition = self.condition.as_ref().map_or(String::new(), |condition| format!("{condition} => "));
        format!("constraint {}{domain}: {condition}{body}", self.name)
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        let limits = self.limits.iter().map(|limit| &limit.2);
        self.domain
            .iter()
            .flat_map(Comprehension::nodes)
            .chain(&self.within)
            .chain(limits)
            .chain(&self.default)
            .chain(&self.condition)
            .chain(&self.body)
    }
}

impl Expr {
    pub fn children(&self) -> Vec<&Node> {
        match &self.kind {
            Kind::Number(..) | Kind::Text(_) | Kind::Rust(_) | Kind::Name(_) | Kind::Part(..) => Vec::new(),
            Kind::Indexed(_, all)
            | Kind::Call(_, all)
            | Kind::And(all)
            | Kind::Or(all)
            | Kind::Tuple(all)
            | Kind::List(all)
            | Kind::Members(all) => all.iter().collect(),
            Kind::Method(receiver, _, arguments) => [receiver].into_iter().chain(arguments).collect(),
            Kind::Fold(_, body, over) | Kind::Builder(body, over) => [body].into_iter().chain(over.nodes()).collect(),
            Kind::Negate(inner) | Kind::Not(inner) | Kind::Parenthesized(inner) => vec![inner],
            Kind::Add(terms) => terms.iter().map(|term| &term.1).collect(),
            Kind::Binary(_, left, right) | Kind::In(left, right) | Kind::Range(left, right, _) => vec![left, right],
            Kind::Compare(first, rest) => [first].into_iter().chain(rest.iter().map(|link| &link.2)).collect(),
            Kind::If(condition, then, otherwise) => [condition, then].into_iter().chain(otherwise).collect(),
            Kind::Entries(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
        }
    }

    /// Visits each name that could be one of the model's.
    pub fn each_name<'e>(&'e self, visit: &mut impl FnMut(&'e Ident)) {
        if let Kind::Name(name) | Kind::Indexed(name, _) | Kind::Part(name, _) = &self.kind {
            visit(name);
        }
        self.children().into_iter().for_each(|child| child.each_name(visit));
    }

    /// Whether this node or one below it passes a test.
    pub fn has(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.has(test))
    }

    /// Its text for a message, cut short if it is long.
    pub fn brief(&self) -> String {
        const MOST: usize = 90;
        let text = self.to_string();
        if text.chars().count() <= MOST { text } else { text.chars().take(MOST - 20).chain(['…']).collect() }
    }
}

pub fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Display for Comprehension {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.clauses.iter().enumerate().try_for_each(|(at, clause)| {
            let comma = if at > 0 { ", " } else { "" };
            match clause {
                Clause::Generator(Some(pattern), set) => write!(out, "{comma}{pattern} in {set}"),
                Clause::Generator(None, set) => write!(out, "{comma}{set}"),
                Clause::Filter(filter) => write!(out, " if {filter}"),
            }
        })
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Number(_, _, text) => out.write_str(text),
            Kind::Text(text) => write!(out, "{text:?}"),
            Kind::Name(name) => write!(out, "{name}"),
            Kind::Rust(rust) => write!(out, "{rust}"),
            Kind::Indexed(name, indices) => write!(out, "{name}[{}]", join(indices, ", ")),
            Kind::Call(callee, arguments) => write!(out, "{callee}({})", join(arguments, ", ")),
            Kind::Method(receiver, name, arguments) => write!(out, "{receiver}.{name}({})", join(arguments, ", ")),
            Kind::Part(name, part) => write!(out, "{name}.{part}"),
            Kind::Fold(name, body, over) => write!(out, "{name}({body} for {over})"),
            Kind::Negate(inner) => write!(out, "-{inner}"),
            Kind::Not(inner) => write!(out, "!{inner}"),
            Kind::Add(terms) => terms.iter().enumerate().try_for_each(|(at, (subtracted, term))| match at {
                0 => write!(out, "{term}"),
                _ => write!(out, " {} {term}", if *subtracted { '-' } else { '+' }),
            }),
            Kind::Binary(operator, left, right) => {
                write!(out, "{left} {} {right}", ['*', '/', '%', '|', '&'][*operator as usize])
            }
            Kind::Compare(first, rest) => {
                write!(out, "{first}")?;
                rest.iter().try_for_each(|(comparison, _, side)| write!(out, " {} {side}", comparison.symbol()))
            }
            Kind::In(member, set) => write!(out, "{member} in {set}"),
            Kind::And(all) => out.write_str(&join(all, " && ")),
            Kind::Or(any) => out.write_str(&join(any, " || ")),
            Kind::If(condition, then, None) => write!(out, "if {condition} {{ {then} }}"),
            Kind::If(condition, then, Some(otherwise)) => {
                write!(out, "if {condition} {{ {then} }} else {{ {otherwise} }}")
            }
            Kind::Parenthesized(inner) => write!(out, "({inner})"),
            Kind::Tuple(parts) => write!(out, "({})", join(parts, ", ")),
            Kind::List(values) => write!(out, "[{}]", join(values, ", ")),
            Kind::Members(members) => write!(out, "{{{}}}", join(members, ", ")),
            Kind::Entries(entries) => {
                write!(out, "{{{}}}", join(entries.iter().map(|(key, value)| format!("{key}: {value}")), ", "))
            }
            Kind::Builder(head, over) => write!(out, "{{{head} for {over}}}"),
            Kind::Range(first, last, inclusive) => write!(out, "{first}..{}{last}", if *inclusive { "=" } else { "" }),
        }
    }
}
