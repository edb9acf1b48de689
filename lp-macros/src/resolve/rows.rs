//! Variables, `let`, the objective, constraints and `assert`.

use lp_engine::schema::{Comparison, Holds};

use super::Resolver;
use crate::ir::diagnostics::Extent;
use crate::ir::expr::{Expr, Type};
use crate::ir::model::{Constraint, Domain, Integrality, Kind, Parameter, Relation};
use crate::ir::syntax::{self, Declaration, Keyword, Node, Operator, bare};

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
            _ => {
                self.model.maximize = keyword == Keyword::Maximize;
                Kind::Objective(self.objective(bare(body)))
            }
        }
    }

    fn constraint(&mut self, condition: Option<&Node>, body: &Node) -> Option<Constraint> {
        // A lone value before `=>` is the left side of a misspelt `>=`.
        if let Some(left) = condition
            .filter(|_| !matches!(body.kind, syntax::Kind::Compare(..)))
            .filter(|it| !matches!(bare(it).kind, syntax::Kind::Compare(..)))
        {
            self.report(left.at.to(body.at), "`=>` does not compare", "write `>=`");
            return None;
        }
        let (indicator, relation) = (condition.map(|condition| self.indicator(condition)), self.relation(body)?);
        let indicator = if let Some(indicator) = indicator { Some(indicator?) } else { None };
        if indicator.is_some() {
            self.require_bounds(&relation);
        }
        Some(Constraint { relation, defines: None, indicator, twin_of: None })
    }

    fn objective(&mut self, body: &Node) -> Expr {
        let syntax::Kind::Binary(Operator::Over, numerator, denominator) = &body.kind else { return self.number(body) };
        let (numerator, denominator) = (self.number(numerator), self.number(denominator));
        if denominator.ty != Type::Linear {
            return self.arithmetic(body, Operator::Over, numerator, denominator);
        }
        self.model.add_hidden(self.current, denominator.at(), Domain::default(), Kind::Denominator(denominator));
        numerator
    }

    fn relation(&mut self, body: &Node) -> Option<Relation> {
        let syntax::Kind::Compare(first, links) = &body.kind else {
            let help = match &body.kind {
                syntax::Kind::And(_) => "write each part as a constraint of its own",
                syntax::Kind::If(..) => {
                    "put the condition before the `:`, as in `constraint c if flag: …` or `constraint c[t in T if t > 1]: …`"
                }
                syntax::Kind::Fold(name, ..) if name == "all" => {
                    "index the constraint, as in `constraint c[i in I]: …`"
                }
                _ => "compare two sides with `<=`, `>=` or `==`",
            };
            self.report(body.at, format!("`{}` is not a constraint", body.brief()), help);
            return None;
        };
        let comparisons: Vec<Comparison> =
            links.iter().map(|(comparison, at, _)| self.closed(*comparison, *at)).collect();
        let sides: Vec<Expr> =
            [first].into_iter().chain(links.iter().map(|link| &link.2)).map(|side| self.number(side)).collect();
        // A part may be given data for all that it takes as `let`s.
        if sides.iter().all(|side| side.ty == Type::Number) && self.model.items[self.current].origin.is_none() {
            self.report(body.at, "this constraint has no variable on either side", "to check data, write `assert …;`");
        }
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
