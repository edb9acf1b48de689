//! Variables, `let`, constraints and `assert`.

use lp_engine::schema::{Comparison, Holds};

use super::Resolver;
use super::logic::{is_conjunction, is_disjunction};
use crate::ir::diagnostics::Extent;
use crate::ir::expr::{Expr, Type};
use crate::ir::model::{Constraint, Integrality, Kind, Parameter, Relation};
use crate::ir::syntax::{self, Declaration, Keyword, Node, bare, is_sos};

impl Resolver<'_> {
    pub(super) fn variable(&mut self, declaration: &Declaration) -> Kind {
        let integrality = declaration.of_type.as_ref().map_or(Integrality::Real, |rust| self.integrality(rust));
        let mut bounds = [None, None];
        for (comparison, at, limit) in &declaration.limits {
            let bound = self.data(limit, "a bound", "write it as a `constraint`");
            let sides: &[usize] = match self.closed(*comparison, *at) {
                Comparison::GreaterOrEqual => &[0],
                Comparison::LessOrEqual => &[1],
                _ => &[0, 1],
            };
            if let Some(side) = sides.iter().find(|side| bounds[**side].replace(bound.clone()).is_some()) {
                let (which, function) = [("lower", "max"), ("upper", "min")][*side];
                let what = format!("`{}` already has its {which} bound", declaration.name);
                self.report(at.to(limit.at), what, format!("combine the two with `{function}(a, b)`"));
            }
        }
        if integrality == Integrality::Binary {
            bounds = Self::binary_bounds(bounds, &syntax::name_node(&declaration.name));
        }
        if let Some(rust) = declaration.of_type.as_ref().filter(|_| integrality.is_semi()) {
            self.check_semi(declaration, rust, bounds[0].is_some());
        }
        Kind::Variable { bounds, helper: None, integrality }
    }

    /// Reports a comparison that no linear row can state, and returns the nearest that can.
    fn closed(&mut self, comparison: Comparison, at: Extent) -> Comparison {
        let closed = match comparison {
            Comparison::Less => Comparison::LessOrEqual,
            Comparison::Greater => Comparison::GreaterOrEqual,
            Comparison::NotEqual => {
                self.report(at, "variables cannot be held apart with `!=`", "choose a side, and write `<=` or `>=`");
                return Comparison::Equal;
            }
            closed => return closed,
        };
        let what = format!("`{}` cannot limit variables: an optimum lies on its limits", comparison.symbol());
        self.report(at, what, format!("write `{}`", closed.symbol()));
        closed
    }

    pub(super) fn definition(&mut self, keyword: Keyword, condition: Option<&Node>, body: &Node) -> Kind {
        match keyword {
            Keyword::Assert => Kind::Assert(self.truth(body)),
            Keyword::Constraint => self.constraint(condition, bare(body)).map_or(Kind::Unknown, Kind::Constraint),
            Keyword::Let => match self.number(body) {
                body if body.ty == Type::Number => Kind::Parameter(Parameter::computed(body, Holds::Real)),
                body if body.ty == Type::Linear => Kind::Expression(body),
                _ => Kind::Unknown,
            },
            _ => Kind::Objective(self.objective(bare(body))),
        }
    }

    fn constraint(&mut self, condition: Option<&Node>, body: &Node) -> Option<Constraint> {
        let is_value = |node: &Node| {
            !matches!(bare(node).kind, syntax::Kind::Compare(..)) && !is_conjunction(node) && !is_disjunction(node)
        };
        // A lone value before `=>` is the left side of a misspelt `>=`.
        if let Some(left) = condition.filter(|left| is_value(left) && is_value(body)) {
            self.report(left.at.to(body.at), "`=>` does not compare", "write `>=`");
            return None;
        }
        let indicator = condition.map(|condition| self.indicator(condition));
        let constraint = match &body.kind {
            syntax::Kind::Fold(name, members, over) if is_sos(name) && condition.is_none() => {
                self.special_ordered_set(body, name == "sos2", members, over)?
            }
            // Several constraints under one indicator are a lone alternative.
            _ if is_disjunction(body) || condition.is_some() && is_conjunction(body) => {
                self.require_variables(body, self.has_variables(body));
                let around = self.model.items[self.current].domain.query.clone();
                self.disjunction(body, &around, condition.is_some())
            }
            _ => Constraint::new(self.relation(body)?),
        };
        let indicator = if let Some(indicator) = indicator { Some(indicator?) } else { None };
        if indicator.is_some() {
            self.note_needed_bounds(&constraint.relation, "indicator");
        }
        Some(Constraint { indicator, ..constraint })
    }

    fn require_variables(&mut self, body: &Node, has_any: bool) {
        // A part may be given data for all that it takes as `let`s.
        if !has_any && self.model.items[self.current].origin.is_none() {
            self.report(body.at, "this constraint has no variable on either side", "to check data, write `assert …;`");
        }
    }

    pub(super) fn relation(&mut self, body: &Node) -> Option<Relation> {
        let syntax::Kind::Compare(first, links) = &body.kind else {
            let help = match &body.kind {
                syntax::Kind::And(_) => "write each part as a constraint of its own",
                syntax::Kind::If(..) => {
                    "put the condition before the `:`, as in `constraint c if flag: …` or `constraint c[t in T if t > 1]: …`"
                }
                syntax::Kind::Fold(name, ..) if name == "all" => {
                    "index the constraint, as in `constraint c[i in I]: …`"
                }
                syntax::Kind::Fold(name, ..) if is_sos(name) => "a special ordered set stands alone, and always holds",
                _ => "compare two sides with `<=`, `>=` or `==`",
            };
            let what = match &body.kind {
                syntax::Kind::Fold(name, ..) if is_sos(name) => format!("`{name}` cannot be switched on and off"),
                _ => format!("`{}` is not a constraint", body.brief()),
            };
            self.report(body.at, what, help);
            return None;
        };
        let comparisons: Vec<Comparison> =
            links.iter().map(|(comparison, at, _)| self.closed(*comparison, *at)).collect();
        let sides: Vec<Expr> =
            [first].into_iter().chain(links.iter().map(|link| &link.2)).map(|side| self.number(side)).collect();
        self.require_variables(body, sides.iter().any(|side| side.ty != Type::Number));
        let mut sides = sides.into_iter();
        let (first, second) = (sides.next()?, sides.next()?);
        let (low, high) = match comparisons[..] {
            [comparison] => return Some(Relation::Sides(first, comparison, second)),
            [Comparison::LessOrEqual, Comparison::LessOrEqual] => (first, sides.next()?),
            [Comparison::GreaterOrEqual, Comparison::GreaterOrEqual] => (sides.next()?, first),
            _ => {
                let help = "a range is `low <= expression <= high`; write anything else as several constraints";
                self.report(links[links.len() - 1].1, "these comparisons do not make a range", help);
                return None;
            }
        };
        Some(Relation::Range(low, second, high))
    }
}
