//! Integer variables, and the indicator constraints that binary ones switch.

use lp_engine::schema::{Comparison, Extreme, Indicator, ItemId};

use super::Resolver;
use crate::ir::expr::{self, Arithmetic, Expr, Fold, Type};
use crate::ir::model::{Integrality, Kind, Relation};
use crate::ir::syntax::{self, Node, Rust, bare};

impl Resolver<'_> {
    pub(super) fn integrality(&mut self, rust: &Rust) -> Integrality {
        let (meant, help) = match &*rust.to_string() {
            "binary" => return Integrality::Binary,
            "integer" => return Integrality::Integer,
            "f32" | "f64" | "real" | "continuous" => {
                (Integrality::Real, format!("a variable is real unless marked: take out `: {rust}`"))
            }
            word if matches!(word, "bool" | "bin" | "Bin") || lp_engine::nearest(word, ["binary"]).is_some() => {
                (Integrality::Binary, "write `binary`".to_owned())
            }
            _ => (Integrality::Integer, "write `integer` for whole numbers, or `binary` for 0 and 1".to_owned()),
        };
        self.report(rust.at, format!("a variable cannot be `{rust}`"), help);
        meant
    }

    /// Narrows the declared bounds of a binary variable to 0 and 1.
    pub(super) fn binary_bounds(bounds: [Option<Expr>; 2], source: &Node) -> [Option<Expr>; 2] {
        let mut limits = [(0.0, Extreme::Max), (1.0, Extreme::Min)].into_iter();
        bounds.map(|bound| {
            let (limit, extreme) = limits.next()?;
            let limit = Expr::new(expr::Kind::Number(limit), Type::Number, source);
            Some(bound.map_or(limit.clone(), |bound| {
                bound.derive(expr::Kind::Extreme(extreme, vec![bound.clone(), limit]), Type::Number)
            }))
        })
    }

    /// The part before the `=>` of a constraint.
    pub(super) fn indicator(&mut self, condition: &Node) -> Option<Indicator> {
        const HELP: &str = "write `open[s] == 1 => …` or `open[s] == 0 => …`, where `open` is `binary`";
        let sides = match &bare(condition).kind {
            syntax::Kind::Compare(left, links) if let [(Comparison::Equal, _, right)] = &links[..] => {
                [self.number(left), self.number(right)]
            }
            _ => {
                self.report(condition.at, format!("`{}` cannot switch a constraint", condition.brief()), HELP);
                return None;
            }
        };
        let [switch, value] =
            if sides[0].constant().is_some() { [&sides[1], &sides[0]] } else { [&sides[0], &sides[1]] };
        let is_binary =
            |id: ItemId| matches!(self.model.items[id].kind, Kind::Variable { integrality: Integrality::Binary, .. });
        let (at, what, help) = match (&switch.kind, value.constant()) {
            _ if sides.iter().any(|side| side.ty == Type::Error) => return None,
            (expr::Kind::Reference(id, _), Some(when @ (0.0 | 1.0))) if is_binary(*id) => {
                let domain = self.model.items[self.current].domain.clone();
                let switch = self.model.add_hidden(self.current, switch.at(), domain, Kind::Expression(switch.clone()));
                return Some(Indicator { switch, when: when == 1.0, keeps_lower: false });
            }
            (expr::Kind::Reference(id, _), _) if is_binary(*id) => {
                (value.at(), format!("`{}` is not 0 or 1", value.text()), HELP)
            }
            _ if switch.ty == Type::Number => {
                let help = "a condition on data goes before the `:`, as in `constraint c[i in I] if flag[i] == 1: …`";
                (switch.at(), format!("`{}` is data, not a binary variable", switch.text()), help)
            }
            _ => (switch.at(), format!("`{}` is not a binary variable", switch.text()), HELP),
        };
        self.report(at, what, help);
        None
    }

    /// Reports the bounds that an indicator's row is certain to need and lacks. The others show when it is built.
    pub(super) fn require_bounds(&mut self, relation: &Relation) {
        let parts = match relation {
            Relation::Sides(left, Comparison::LessOrEqual, right) => vec![(1.0, left), (-1.0, right)],
            Relation::Sides(left, Comparison::GreaterOrEqual, right) => vec![(-1.0, left), (1.0, right)],
            Relation::Sides(left, _, right) => vec![(1.0, left), (-1.0, left), (1.0, right), (-1.0, right)],
            Relation::Range(..) => return,
        };
        let mut reported = Vec::new();
        parts.into_iter().for_each(|(sign, side)| self.require_greatest(sign, side, &mut reported));
    }

    fn require_greatest(&mut self, sign: f64, side: &Expr, reported: &mut Vec<ItemId>) {
        for (sign, term) in side.signed_terms(sign) {
            match &term.kind {
                expr::Kind::Fold(Fold::Sum, _, body) => self.require_greatest(sign, body, reported),
                expr::Kind::Binary(Arithmetic::Times, left, right) => {
                    if let Some((factor, other)) =
                        [(left, right), (right, left)].into_iter().find_map(|(a, b)| Some((a.constant()?, b)))
                    {
                        self.require_greatest(sign * factor, other, reported);
                    }
                }
                expr::Kind::Reference(id, _) if sign != 0.0 && !reported.contains(id) => {
                    let Kind::Variable { bounds, .. } = &self.model.items[*id].kind else { continue };
                    if bounds[usize::from(sign > 0.0)].is_none() && !self.model.items[*id].faulty {
                        let (what, help) = lp_engine::missing_bound(&term.text(), self.model.label(*id), sign > 0.0);
                        reported.push(*id);
                        self.report(term.at(), what, help);
                    }
                }
                _ => {}
            }
        }
    }

    /// The substitution that makes a ratio linear does not keep whole numbers whole.
    pub(super) fn refuse_integer_ratio(&mut self) {
        let denominator = self.model.items.iter().find(|item| matches!(item.kind, Kind::Denominator(_)));
        if let (Some(denominator), Some(variable)) = (denominator, self.model.integer_variable()) {
            let what = format!("a ratio objective needs real variables, and `{}` is an integer", variable.label);
            let help = "fix a ratio `r` as a parameter, optimise `numerator - r * denominator`, and repeat with the ratio found";
            self.diagnostics.error(denominator.at, what, help);
        }
    }
}
