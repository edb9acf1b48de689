//! Conditions on data.

use lp_engine::count;
use lp_engine::schema::Comparison;

use super::Resolver;
use crate::ir::expr::{Callee, Expr, Kind, Sequence, Type};
use crate::ir::syntax::{self, Node, bare};

const PLACE: &str = "a condition";
const HELP: &str = "a condition chooses which terms and rows exist; to limit a variable, write a `constraint`";

fn is_label(node: &Node) -> bool {
    matches!(bare(node).kind, syntax::Kind::Text(_) | syntax::Kind::Rust(_))
}

impl Resolver<'_> {
    pub(super) fn truth(&mut self, node: &Node) -> Expr {
        let node = bare(node);
        let kind = match &node.kind {
            syntax::Kind::Not(inner) => Kind::Not(Box::new(self.truth(inner))),
            syntax::Kind::And(all) => Kind::And(self.in_turn(all, true)),
            syntax::Kind::Or(any) => Kind::Or(self.in_turn(any, false)),
            syntax::Kind::If(..) => return self.branches(node, Self::truth),
            syntax::Kind::In(member, set) => self.membership(member, set),
            syntax::Kind::Compare(first, rest) => {
                let lefts = [first].into_iter().chain(rest.iter().map(|link| &link.2));
                let mut links = Vec::new();
                for (left, (comparison, _, right)) in lefts.zip(rest) {
                    let errors = self.diagnostics.error_count();
                    links.push(Expr::new(self.comparison(left, *comparison, right), Type::Truth, node));
                    // The middle of a chain is resolved twice, and must not be reported twice.
                    if self.diagnostics.error_count() > errors {
                        break;
                    }
                }
                if links.len() == 1 { links.remove(0).kind } else { Kind::And(links) }
            }
            _ => return self.flag(node),
        };
        Expr::new(kind, Type::Truth, node)
    }

    /// Conditions of which each is read only if those before it came out as `goes_on`.
    fn in_turn(&mut self, parts: &[Node], goes_on: bool) -> Vec<Expr> {
        self.scoped(|resolver| {
            let part = |part: &Node| {
                let test = resolver.truth(part);
                resolver.scope.suppose(&if goes_on { test.clone() } else { test.clone().opposite() });
                test
            };
            parts.iter().map(part).collect()
        })
    }

    /// A `bool` parameter or a call of a Rust function, as a condition.
    fn flag(&mut self, node: &Node) -> Expr {
        if let syntax::Kind::Indexed(name, indices) = &node.kind
            && let Some(set) = self.item_named(name).filter(|_| self.is_set_name(name))
        {
            let (keys, member) = indices.split_at(self.model.items[set].keys().min(indices.len()));
            let set = if keys.is_empty() { name.to_string() } else { format!("{name}[{}]", syntax::join(keys, ", ")) };
            let help = match member {
                [] => format!("write `len({set}) > 0`, or test a member with `in`"),
                [member] => format!("write `{member} in {set}`"),
                _ => format!("write `({}) in {set}`", syntax::join(member, ", ")),
            };
            return self.refuse(node, format!("`{name}` is a set, not a condition"), help);
        }
        let value = self.value(node);
        let value = self.as_data(value, PLACE, HELP);
        let is_flag = match &value.kind {
            Kind::Reference(id, _) => self.model.items[*id].as_parameter().is_some_and(|it| it.rust_type == "bool"),
            kind => matches!(kind, Kind::Call(..)),
        };
        if is_flag {
            let zero = Box::new(value.derive(Kind::Number(0.0), Type::Number));
            value.wrap(|value| Kind::Compare(Comparison::NotEqual, value, zero), Type::Truth)
        } else if matches!(value.ty, Type::Truth | Type::Error) {
            value
        } else {
            let text = node.brief();
            let help = match value.root().filter(|root| !self.model.holds_integers(*root)) {
                Some(_) => {
                    "compare it with a label, or test it with `in`; a set has members if `len(…) > 0`".to_owned()
                }
                None => format!("compare it, as in `{text} != 0`"),
            };
            self.refuse(node, format!("`{text}` is not a condition"), help)
        }
    }

    fn membership(&mut self, member: &Node, set: &Node) -> Kind {
        if let Some(range) = self.range_of(set) {
            return Kind::Between(Box::new(self.data(member, PLACE, HELP)), range);
        }
        let parts = self.flat(member);
        let id = match self.varies(set) || matches!(bare(set).kind, syntax::Kind::Indexed(..)) {
            true => None,
            false if let Some(id) = self.set_expression(set) => Some(id),
            false => return Kind::Error,
        };
        let columns = id.map_or_else(|| self.columns_of(set), |id| Some(self.model.columns(id).to_vec()));
        if let Some(columns) = columns.as_ref().filter(|columns| columns.len() != parts.len()) {
            self.report_arity(member, set, columns.len());
            return Kind::Error;
        }
        let columns = columns.unwrap_or_default();
        if let Some(id) = id {
            return Kind::In(id, parts.iter().zip(columns).map(|(part, it)| self.tested_member(part, it)).collect());
        }
        // What is not a label is tested as it is, since it may be in no set that the names show.
        let own = |(at, part): (usize, &Node)| {
            let column = columns.get(at..=at).filter(|_| is_label(part)).unwrap_or_default();
            self.tuple(part, column)
        };
        let members: Option<Vec<Vec<Expr>>> = parts.iter().enumerate().map(own).collect();
        members.and_then(|members| self.has_tuple(set, &members.concat())).map_or(Kind::Error, |test| test.kind)
    }

    pub(super) fn report_arity(&mut self, member: &Node, set: &Node, arity: usize) {
        let parts = self.flat(member);
        if parts.iter().any(|part| self.is_faulty_index(part)) {
            self.faulty = true;
            return;
        }
        let (holds, example) = match arity {
            1 => ("single members".to_owned(), "i".to_owned()),
            _ => (format!("tuples of {arity}"), format!("({})", syntax::join(('i'..='z').take(arity), ", "))),
        };
        let help = self.missing_keys(set).unwrap_or_else(|| format!("write `{example} in {}`", set.brief()));
        let (parts, set) = (count(parts.len(), "part", "parts"), set.brief());
        self.report(member.at, format!("`{set}` holds {holds}, but `{}` has {parts}", member.brief()), help);
    }

    /// `p == q` or `p != ("a", "b")`, part by part.
    fn tuple_comparison(&mut self, left: &Node, comparison: Comparison, right: &Node) -> Kind {
        let (lefts, rights) = (self.flat(left), self.flat(right));
        let (what, help) = match comparison {
            _ if self.is_faulty_index(left) || self.is_faulty_index(right) => return self.give_up(left).kind,
            _ if lefts.len() != rights.len() => {
                let [lefts, rights] = [&lefts, &rights].map(|parts| count(parts.len(), "part", "parts"));
                (
                    format!("`{}` has {lefts}, but `{}` has {rights}", left.brief(), right.brief()),
                    "compare one part, as in `p.0`",
                )
            }
            Comparison::Equal | Comparison::NotEqual => {
                let same = |(a, b): (&Node, &Node)| Expr::new(self.comparison(a, Comparison::Equal, b), Type::Truth, a);
                let all = Kind::And(lefts.iter().zip(&rights).map(same).collect());
                return if comparison == Comparison::Equal {
                    all
                } else {
                    Expr::new(all, Type::Truth, left).negated().kind
                };
            }
            _ => (format!("tuples cannot be compared with `{}`", comparison.symbol()), "compare one part, as in `p.0`"),
        };
        self.report(left.at.to(right.at), what, help);
        Kind::Error
    }

    fn comparison(&mut self, left: &Node, comparison: Comparison, right: &Node) -> Kind {
        if self.flat(left).len() > 1 || self.flat(right).len() > 1 {
            return self.tuple_comparison(left, comparison, right);
        }
        // A label takes its set from the other side.
        if is_label(left) && !is_label(right) {
            return self.comparison(right, comparison.flipped(), left);
        }
        let left = self.value(left);
        let equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let is_ordered_by_place =
            |resolver: &Self, side: &Expr| side.root().is_some_and(|root| !resolver.model.holds_integers(root));
        let (left, right) = match (left.root(), self.model.home(&left)) {
            (Some(root), home) if is_ordered_by_place(self, &left) => {
                let right = self.tested_member(right, root);
                if !equality {
                    let set = home.filter(|home| self.model.home(&right) == Some(*home)).unwrap_or(root);
                    let shared =
                        self.model.sequence(&left).filter(|it| self.model.sequence(&right).as_ref() == Some(it));
                    let along = shared.unwrap_or(Sequence::of(set));
                    let place = |member: Expr| {
                        Box::new(member.wrap(|member| Kind::Position(along.clone(), member), Type::Number))
                    };
                    return Kind::Compare(comparison, place(left), place(right));
                }
                (left, right)
            }
            _ if left.ty == Type::Error && is_label(right) => return Kind::Error,
            _ if matches!(left.kind, Kind::Call(..)) && matches!(bare(right).kind, syntax::Kind::Text(_)) => {
                return self.refuse_text_result(&left);
            }
            _ => (left, self.value(right)),
        };
        if matches!(left.kind, Kind::Call(Callee::LabelMethod(_), _)) && is_ordered_by_place(self, &right) {
            return self.refuse_text_result(&left);
        }
        let (left, right) = (self.as_data(left, PLACE, HELP), self.as_data(right, PLACE, HELP));
        let same = match (left.root(), right.root()) {
            _ if left.ty == Type::Error || right.ty == Type::Error => return Kind::Error,
            (Some(root), _) if equality => self.same(left, right, root),
            (_, Some(root)) if equality => self.same(right, left, root),
            _ => return Kind::Compare(comparison, Box::new(self.as_number(left)), Box::new(self.as_number(right))),
        };
        if comparison == Comparison::Equal { same.kind } else { Kind::Not(Box::new(same)) }
    }

    fn refuse_text_result(&mut self, call: &Expr) -> Kind {
        let what = format!("`{}` is compared with a label, but a call must give a number or a `bool`", call.text());
        self.refuse(&call.source, what, "make the comparison in a Rust function, and call that").kind
    }

    pub(super) fn same(&mut self, member: Expr, other: Expr, root: usize) -> Expr {
        let other = self.as_member(other, root);
        let other = Box::new(self.comparable(other, root));
        member.wrap(|member| Kind::Same(member, other), Type::Truth)
    }
}
