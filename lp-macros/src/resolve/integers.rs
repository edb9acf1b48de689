//! Integer, binary and semi-continuous variables.

use lp_engine::schema::Extreme;

use super::Resolver;
use crate::ir::expr::{self, Expr, Type};
use crate::ir::model::Integrality;
use crate::ir::syntax::{Declaration, Node, Rust};

impl Resolver<'_> {
    pub(super) fn integrality(&mut self, rust: &Rust) -> Integrality {
        let (meant, help) = match &*rust.to_string() {
            "binary" => return Integrality::Binary,
            "integer" => return Integrality::Integer,
            "semicontinuous" => return Integrality::SemiContinuous,
            "semiinteger" => return Integrality::SemiInteger,
            word if word.to_lowercase().starts_with("semi") => {
                (Integrality::Integer, "write `semicontinuous` or `semiinteger`".to_owned())
            }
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

    /// Zero is an exception to a lower bound, so without one the mark is a slip.
    pub(super) fn check_semi(&mut self, declaration: &Declaration, rust: &Rust, has_lower: bool) {
        self.model.forms.push((rust.at, "a semi-continuous variable"));
        if !has_lower && !declaration.broken {
            let what = format!("`{}` is `{rust}`, so it needs a lower bound", declaration.name);
            self.report(rust.at, what, format!("write `{rust} >= least, <= most`: it is then zero, or within those"));
        }
    }
}
