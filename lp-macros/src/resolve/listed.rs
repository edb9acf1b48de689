//! The forms that take a sequence, written with `for` or one by one: `piecewise`, `sos1` and `sos2`.

use lp_engine::schema::{Comparison, Holds, Sos};

use super::Resolver;
use crate::ir::expr::{Expr, Fold, Kind, Query, Type};
use crate::ir::model::{self, Constraint, Parameter, Relation};
use crate::ir::syntax::{self, Comprehension, Keyword, Node, bare};

pub(super) const PIECEWISE_HELP: &str =
    "write `piecewise(x, (amount[k], bill[k]) for k in Points)` or `piecewise(x, (0, 0), (100, 800), (300, 2000))`";

/// The one of some `entries` whose place, counted from `first`, is the number `place`.
fn entry_at(place: &Expr, first: usize, entries: &[Expr]) -> Expr {
    let (low, high) = entries.split_at(entries.len() / 2);
    if low.is_empty() {
        return high[0].clone();
    }
    let middle = Box::new(place.number((first + low.len()) as f64));
    let test = place.derive(Kind::Compare(Comparison::Less, Box::new(place.clone()), middle), Type::Truth);
    let [then, otherwise] = [(first, low), (first + low.len(), high)].map(|(first, half)| entry_at(place, first, half));
    let ty = then.ty;
    // A message about the unit of them all is about one that has a unit.
    let named = entries.iter().find(|entry| entry.constant().is_none()).unwrap_or(&entries[0]);
    named.derive(Kind::If(Box::new(test), Box::new(then), Box::new(otherwise)), ty)
}

impl Resolver<'_> {
    /// A loop over a sequence, and the `N` parts of its entry. Entries that are written one by one are counted.
    fn sequence_of<const N: usize>(
        &mut self,
        entries: &[Node],
        over: &Comprehension,
        mut parts: impl FnMut(&mut Self, &Node) -> Option<[Expr; N]>,
    ) -> Option<(Query, [Expr; N])> {
        if let ([entry], false) = (entries, over.clauses.is_empty()) {
            return self.scoped(|resolver| resolver.query(over).zip(parts(resolver, entry)));
        }
        let resolved: Vec<Option<[Expr; N]>> = entries.iter().map(|entry| parts(self, entry)).collect();
        let resolved: Vec<[Expr; N]> = resolved.into_iter().collect::<Option<_>>()?;
        let (query, place) = self.model.counter(1, entries.len(), entries.first()?);
        let part = |at: usize| entry_at(&place, 1, &resolved.iter().map(|entry| entry[at].clone()).collect::<Vec<_>>());
        Some((query, std::array::from_fn(part)))
    }

    /// `arguments` are what the line is a function of, and then its points.
    pub(super) fn piecewise(&mut self, node: &Node, arguments: &[Node], over: &Comprehension) -> Expr {
        let [argument, points @ ..] = arguments else { return self.give_up(node) };
        if points.is_empty() || points.len() > 1 && !over.clauses.is_empty() {
            return self.refuse(node, "these are not the arguments of `piecewise`", PIECEWISE_HELP);
        }
        if matches!(
            self.model.items[self.current].keyword,
            Some(Keyword::Set | Keyword::Param | Keyword::Var | Keyword::Assert)
        ) {
            let help = "it is a term of a constraint, an objective or a `let`";
            return self.refuse(node, "`piecewise` cannot compute data", help);
        }
        let argument = self.number(argument);
        let points = self.sequence_of(points, over, |resolver, point| {
            let syntax::Kind::Tuple(parts) = &bare(point).kind else {
                resolver.report(point.at, format!("`{}` is not a point", point.brief()), PIECEWISE_HELP);
                return None;
            };
            let Ok(parts) = <&[Node; 2]>::try_from(&parts[..]) else {
                resolver.report(
                    point.at,
                    format!("a point has two numbers, and this has {}", parts.len()),
                    PIECEWISE_HELP,
                );
                return None;
            };
            let parts = parts
                .each_ref()
                .map(|part| resolver.data(part, "a point", "only the first argument of `piecewise` holds variables"));
            parts.iter().all(|part| part.ty == Type::Number).then_some(parts)
        });
        let Some((query, parts)) = points.filter(|_| argument.ty != Type::Error) else { return self.give_up(node) };
        self.model.forms.push((node.at, "`piecewise`"));
        let pair = Box::new(Expr::new(Kind::Add(parts.into()), Type::Number, node));
        let points = Expr::new(Kind::Fold(Fold::Sum, query, pair), Type::Number, node);
        Expr::new(Kind::Piecewise(Box::new(argument), Box::new(points)), Type::Linear, node)
    }

    /// The row of a set is empty. It gives the set a place among the constraints.
    pub(super) fn special_ordered_set(
        &mut self,
        node: &Node,
        allows_two: bool,
        body: &Node,
        over: &Comprehension,
    ) -> Option<Constraint> {
        let entries = if let syntax::Kind::List(all) = &body.kind { &all[..] } else { std::slice::from_ref(body) };
        if entries.is_empty() {
            self.report(node.at, "this set has no members", "write `sos1(x[k] for k in Modes)` or `sos1(a, b, c)`");
        }
        let (query, [member]) = self.sequence_of(entries, over, |resolver, entry| {
            let member = resolver.number(entry);
            match member.kind {
                Kind::Reference(id, _) if matches!(resolver.model.items[id].kind, model::Kind::Variable { .. }) => {
                    return Some([member]);
                }
                _ if member.ty == Type::Error => {}
                _ => resolver.report(
                    entry.at,
                    format!("`{}` is not a variable, so it cannot be in a special ordered set", entry.brief()),
                    "declare a variable, and tie it to this with an equation",
                ),
            }
            None
        })?;
        self.model.forms.push((node.at, "a special ordered set"));
        let (own, zero) = (self.model.items[self.current].domain.clone(), member.number(0.0));
        let (all, count) =
            (self.domain_around(&own.query.then(&query)), Parameter::computed(Expr::count(query, node), Holds::Real));
        let counts = self.model.add_hidden(self.current, node.at, own, model::Kind::Parameter(count));
        let members = self.model.add_hidden(self.current, node.at, all, model::Kind::Expression(member));
        let relation = Relation::Sides(zero.clone(), Comparison::LessOrEqual, zero);
        Some(Constraint { sos: Some(Sos { allows_two, counts, members }), ..Constraint::new(relation) })
    }
}
