//! Parses expressions. From loosest to tightest: `||`, `&&`, comparisons and `in`, `..`, `|`, `&`, `+ -`, `* / %`.

use std::rc::Rc;

use lp_engine::schema::Comparison;
use proc_macro2::{Delimiter, Group, Ident, Literal, TokenTree};

use super::cursor::{Cursor, Parsed};
use crate::ir::diagnostics::Extent;
use crate::ir::syntax::{Clause, Comprehension, Expr, Kind, Name, Node, Operator, Rust};

const COMPARISONS: [Comparison; 6] = {
    use Comparison::*;
    [LessOrEqual, GreaterOrEqual, Equal, NotEqual, Less, Greater]
};

impl Cursor<'_> {
    fn node(&self, start: usize, kind: Kind) -> Node {
        Rc::new(Expr { kind, at: self.extent_since(start) })
    }

    pub fn expression(&mut self) -> Parsed<Node> {
        self.chain("||", Kind::Or, |cursor| cursor.chain("&&", Kind::And, Self::comparison))
    }

    fn chain(
        &mut self,
        operator: &str,
        kind: fn(Vec<Node>) -> Kind,
        part: fn(&mut Self) -> Parsed<Node>,
    ) -> Parsed<Node> {
        let start = self.mark();
        let mut parts = vec![part(self)?];
        while self.eat(operator) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { self.node(start, kind(parts)) })
    }

    pub fn eat_comparison(&mut self) -> Option<(Comparison, Extent)> {
        let at = self.here();
        COMPARISONS.into_iter().find(|comparison| self.eat(comparison.symbol())).map(|comparison| (comparison, at))
    }

    fn comparison(&mut self) -> Parsed<Node> {
        let start = self.mark();
        let first = self.operand()?;
        if self.eat_word("in") {
            let set = self.operand()?;
            if let Kind::Not(member) = &first.kind {
                let help = format!("write `!({} in {})`", member.brief(), set.brief());
                return self.fail(first.at, "`!` binds more tightly than `in`", help);
            }
            return Ok(self.node(start, Kind::In(first, set)));
        }
        let mut rest = Vec::new();
        loop {
            let at = self.here();
            if self.eat("=") {
                self.diagnostics.error(at, "`=` does not compare", "write `==`");
                rest.push((Comparison::Equal, at, self.operand()?));
            } else if let Some((comparison, at)) = self.eat_comparison() {
                rest.push((comparison, at, self.operand()?));
            } else {
                return Ok(if rest.is_empty() { first } else { self.node(start, Kind::Compare(first, rest)) });
            }
        }
    }

    /// What can stand on one side of a comparison or of `in`.
    pub fn operand(&mut self) -> Parsed<Node> {
        let start = self.mark();
        let union = |cursor: &mut Self| {
            cursor.binary(&[("|", Operator::Union)], |cursor| {
                cursor.binary(&[("&", Operator::Intersection)], Self::terms)
            })
        };
        let first = union(self)?;
        let inclusive = self.eat("..=");
        if !inclusive && !self.eat("..") {
            return Ok(first);
        }
        let last = union(self)?;
        if let Kind::Method(end, method, step, _) = &last.kind
            && method == "step_by"
        {
            let dots = if inclusive { "..=" } else { ".." };
            let help = format!("write `({first}{dots}{end}).step_by({})`", crate::ir::syntax::join(step, ", "));
            return self.fail(last.at, "a range with a step needs parentheses", help);
        }
        Ok(self.node(start, Kind::Range(first, last, inclusive)))
    }

    fn binary(&mut self, operators: &[(&str, Operator)], part: fn(&mut Self) -> Parsed<Node>) -> Parsed<Node> {
        let (start, depth) = (self.mark(), self.depth);
        let mut left = part(self)?;
        while let Some((_, operator)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            self.descend()?;
            let right = part(self)?;
            left = self.node(start, Kind::Binary(*operator, left, right));
        }
        self.depth = depth;
        Ok(left)
    }

    fn terms(&mut self) -> Parsed<Node> {
        const PRODUCTS: [(&str, Operator); 3] =
            [("*", Operator::Times), ("/", Operator::Over), ("%", Operator::Remainder)];
        let start = self.mark();
        let mut terms = vec![(false, self.binary(&PRODUCTS, Self::unary)?)];
        loop {
            let subtracted = self.eat("-");
            if !subtracted && !self.eat("+") {
                return Ok(if terms.len() == 1 { terms.remove(0).1 } else { self.node(start, Kind::Add(terms)) });
            }
            terms.push((subtracted, self.binary(&PRODUCTS, Self::unary)?));
        }
    }

    fn unary(&mut self) -> Parsed<Node> {
        let (start, depth) = (self.mark(), self.depth);
        let prefixes = [("-", Kind::Negate as fn(Node) -> Kind), ("!", Kind::Not), ("+", Kind::Parenthesized)];
        let node = if let Some((_, kind)) = prefixes.into_iter().find(|(symbol, _)| self.eat(symbol)) {
            self.descend()?;
            let inner = self.unary()?;
            self.node(start, kind(inner))
        } else {
            self.postfix()?
        };
        self.depth = depth;
        Ok(node)
    }

    fn postfix(&mut self) -> Parsed<Node> {
        let start = self.mark();
        let mut node = self.primary()?;
        while self.eat(".") {
            self.descend()?;
            if let Some(TokenTree::Literal(literal)) = self.peek(0).cloned() {
                self.advance();
                let (Kind::Name(name), Ok(part)) = (&node.kind, literal.to_string().parse()) else {
                    let help = "bind a tuple, as in `for p in Pipes`, and write `p.0` and `p.1`";
                    return self.fail(self.extent_since(start), "this is not a part of a tuple", help);
                };
                node = self.node(start, Kind::Part(name.clone(), part));
                continue;
            }
            let is_call =
                matches!(self.peek(1), Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Parenthesis);
            if !is_call && let Some(member) = self.member_of_part(&node)? {
                node = self.node(start, member);
                continue;
            }
            let method =
                self.eat_name().filter(|name| syn::parse2::<Ident>(TokenTree::from(name.clone()).into()).is_ok());
            let (Some(method), Some(group)) = (method, self.eat_group(Delimiter::Parenthesis)) else {
                let help = "as in `area[i].sqrt()`, `plant.output` or `p.0`";
                return self.fail(
                    self.last(),
                    "expected a call of a method, a member of a part, or a part of a tuple",
                    help,
                );
            };
            let arguments = self.inside(&group, |inner| inner.separated(Cursor::expression))?;
            node = self.node(start, Kind::Method(node, method, arguments, None));
        }
        match (&node.kind, self.eat_group(Delimiter::Bracket)) {
            (_, None) => Ok(node),
            (Kind::Indexed(name, first), Some(second)) => {
                let help = format!("write `{name}[{}, {}]`", crate::ir::syntax::join(first, ", "), second.stream());
                self.fail(second.span(), "all indices go in one pair of brackets", help)
            }
            (_, Some(group)) => self.fail(group.span(), "only a name can take indices", "write `name[i, j]`"),
        }
    }

    /// What follows the dot in `plant[f].output[h]`, if a name does.
    fn member_of_part(&mut self, owner: &Node) -> Parsed<Option<Kind>> {
        let (name, mut indices) = match &owner.kind {
            Kind::Name(name) => (name, Vec::new()),
            Kind::Indexed(name, indices) => (name, indices.clone()),
            _ => return Ok(None),
        };
        let Some(word) = self.eat_name() else { return Ok(None) };
        let step = (name.word.clone(), indices.len() - name.path_indices());
        let name = Name { path: [&name.path[..], &[step]].concat(), word, is_copy: false };
        if let Some(group) = self.eat_group(Delimiter::Bracket) {
            indices.extend(self.inside(&group, |inner| inner.separated(Cursor::expression))?);
        }
        Ok(Some(if indices.is_empty() { Kind::Name(name) } else { Kind::Indexed(name, indices) }))
    }

    fn primary(&mut self) -> Parsed<Node> {
        let start = self.mark();
        let starts_path = self.sees("::");
        let kind = match self.peek(0).cloned() {
            Some(TokenTree::Literal(literal)) => {
                self.advance();
                self.literal(literal)?
            }
            Some(TokenTree::Group(group)) => {
                self.advance();
                self.inside(&group, |inner| inner.bracketed(&group))?
            }
            Some(TokenTree::Ident(word)) if word == "if" => self.conditional()?,
            Some(TokenTree::Ident(word))
                if word != "for" && word != "in" && word != "else" && !self.at_declaration() =>
            {
                self.named()?
            }
            _ if starts_path => self.named()?,
            _ => return self.expected("a number, a name or `(`", "put a value here, or take out what comes before"),
        };
        Ok(self.node(start, kind))
    }

    fn literal(&mut self, literal: Literal) -> Parsed<Kind> {
        let (text, at) = (literal.to_string(), literal.span());
        let tokens = TokenTree::from(literal).into();
        let (digits, integer) = match syn::parse2(proc_macro2::TokenStream::clone(&tokens)) {
            Ok(syn::Lit::Str(text)) => return Ok(Kind::Text(text.value())),
            Ok(syn::Lit::Char(_)) => return Ok(Kind::Rust(Rust::new(tokens, at.into()))),
            Ok(syn::Lit::Int(number)) => ((number.base10_digits().to_owned(), number.suffix().to_owned()), true),
            Ok(syn::Lit::Float(number)) => ((number.base10_digits().to_owned(), number.suffix().to_owned()), false),
            _ => return self.fail(at, "a model has no use for this kind of literal", "write a number or a \"label\""),
        };
        let (digits, suffix) = digits;
        if !suffix.is_empty()
            && !matches!(&*suffix, "f32" | "f64")
            && crate::ir::model::integer_limits(&suffix).is_none()
        {
            return self.fail(at, format!("`{text}` lacks its operator"), format!("write `{digits} * {suffix}`"));
        }
        match digits.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Kind::Number(value, digits.parse().ok().filter(|_| integer), text)),
            _ => self.fail(at, format!("`{text}` is too large for a number"), "write `inf` for no limit"),
        }
    }

    fn bracketed(&mut self, group: &Group) -> Parsed<Kind> {
        if group.delimiter() == Delimiter::Bracket {
            return Ok(Kind::List(self.separated(Self::expression)?));
        }
        let braces = group.delimiter() == Delimiter::Brace;
        if braces && self.is_done() {
            return Ok(Kind::Members(Vec::new()));
        }
        let first = self.expression()?;
        if braces && self.eat_word("for") {
            return Ok(Kind::Builder(first, self.comprehension(false)?));
        }
        if let (true, Kind::In(member, set)) = (braces, &first.kind)
            && (self.sees(":") || self.word(0).as_deref() == Some("if"))
        {
            let help = format!("write `{{{member} for {member} in {} if …}}`", set.brief());
            return self.fail(first.at, "a derived set starts with what its members are", help);
        }
        if braces && self.eat(":") {
            let entry = (first, self.expression()?);
            return Ok(Kind::Entries(self.after_first(entry, |cursor| {
                let key = cursor.expression()?;
                if cursor.eat(":") {
                    Ok((key, cursor.expression()?))
                } else {
                    cursor.expected("`:`", "an entry is `label: value`")
                }
            })?));
        }
        let mut all = self.after_first(first, Self::expression)?;
        Ok(match all.len() {
            _ if braces => Kind::Members(all),
            1 => Kind::Parenthesized(all.remove(0)),
            _ => Kind::Tuple(all),
        })
    }

    fn after_first<T>(&mut self, first: T, parse: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let rest = if self.eat(",") { self.separated(parse)? } else { Vec::new() };
        Ok([first].into_iter().chain(rest).collect())
    }

    fn conditional(&mut self) -> Parsed<Kind> {
        self.advance();
        self.descend()?;
        let condition = self.expression()?;
        let then = self.block()?;
        let otherwise = match self.eat_word("else") {
            false => None,
            true if self.word(0).as_deref() == Some("if") => Some(self.primary()?),
            true => Some(self.block()?),
        };
        Ok(Kind::If(condition, then, otherwise))
    }

    fn block(&mut self) -> Parsed<Node> {
        match self.eat_group(Delimiter::Brace) {
            Some(group) => self.inside(&group, |inner| inner.expression()),
            None => self.expected("`{`", "write `if condition { a } else { b }`"),
        }
    }

    /// A name or a path, with its indices or arguments.
    fn named(&mut self) -> Parsed<Kind> {
        let start = self.mark();
        let mut name = self.eat_name();
        while self.eat("::") {
            name = None;
            if self.eat_name().is_none() {
                return self.expected("a name after `::`", "as in `f64::sqrt(area)`");
            }
        }
        let is_rust = name.is_none()
            || matches!(self.peek(0), Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Parenthesis);
        if is_rust && syn::parse2::<syn::Path>(self.since(start)).is_err() {
            let help = "a word that Rust reserves cannot name a function or a constant";
            return self.fail(self.extent_since(start), "this is not a Rust path", help);
        }
        if let Some(name) = &name
            && let Some(group) = self.eat_group(Delimiter::Bracket)
        {
            return Ok(Kind::Indexed(
                name.clone().into(),
                self.inside(&group, |inner| inner.separated(Cursor::expression))?,
            ));
        }
        let path = || Kind::Rust(Rust::new(self.since(start), self.extent_since(start)));
        let callee = name.clone().map_or_else(path, |name| Kind::Name(name.into()));
        let at = self.extent_since(start);
        let Some(group) = self.eat_group(Delimiter::Parenthesis) else { return Ok(callee) };
        let callee = Rc::new(Expr { kind: callee, at });
        self.inside(&group, |inner| {
            if inner.is_done() {
                return Ok(Kind::Call(callee, Vec::new()));
            }
            let first = inner.expression()?;
            match name {
                Some(name) if inner.eat_word("for") => Ok(Kind::Fold(name, first, inner.comprehension(false)?)),
                Some(name) if name == "piecewise" => inner.piecewise(name, callee, first),
                _ => Ok(Kind::Call(callee, inner.after_first(first, Cursor::expression)?)),
            }
        })
    }

    /// The arguments after the `first`. With no point among them, they are those of a Rust function of this name.
    fn piecewise(&mut self, name: Ident, callee: Node, first: Node) -> Parsed<Kind> {
        let (at, mut all) = (first.at, vec![first]);
        while self.eat(",") && !self.is_done() {
            all.push(self.expression()?);
        }
        let over = if self.eat_word("for") { self.comprehension(false)? } else { Comprehension::default() };
        if over.clauses.is_empty() && !all.iter().any(|it| matches!(it.kind, Kind::Tuple(_))) {
            return Ok(Kind::Call(callee, all));
        }
        Ok(Kind::Fold(name, Rc::new(Expr { kind: Kind::List(all), at }), over))
    }

    /// What follows the `:` or the `=>` of a constraint. Only there are `sos1` and `sos2` not Rust functions.
    pub fn relation(&mut self) -> Parsed<Node> {
        let node = self.expression()?;
        let Kind::Call(callee, members) = &node.kind else { return Ok(node) };
        let Kind::Name(name) = &callee.kind else { return Ok(node) };
        let (members, at) = (Rc::new(Expr { kind: Kind::List(members.clone()), at: node.at }), node.at);
        let kind = Kind::Fold(name.word.clone(), members, Comprehension::default());
        Ok(if crate::ir::syntax::is_sos(&name.word) { Rc::new(Expr { kind, at }) } else { node })
    }

    /// `i in I, j in J if …`, up to the end of the group. A declaration may leave an index unnamed.
    pub fn comprehension(&mut self, in_declaration: bool) -> Parsed<Comprehension> {
        let mut clauses = Vec::new();
        loop {
            // Each generator becomes a loop inside the one before.
            self.descend()?;
            let first = self.operand()?;
            clauses.push(match self.eat_word("in") {
                true => Clause::Generator(Some(first), self.operand()?),
                false if in_declaration => Clause::Generator(None, first),
                false => return self.expected("`in`", format!("write `for {} in SomeSet`", first.brief())),
            });
            if self.eat_word("if") {
                clauses.push(Clause::Filter(self.expression()?));
            }
            if !self.eat(",") || self.is_done() {
                return Ok(Comprehension { clauses });
            }
        }
    }
}
