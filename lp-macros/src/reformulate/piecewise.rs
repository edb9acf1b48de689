//! Replaces a `piecewise` term by a helper variable, and lays out its argument and its points for the engine.

use lp_engine::schema::{Comparison, Helper, Holds, ItemId, Points};

use crate::ir::expr::{Expr, Query};
use crate::ir::model::{Constraint, Domain, Integrality, Kind, Model, Parameter, Relation};

/// Adds the helper of `term` over a `domain`. Its `argument` holds no other term that needs one.
pub fn add_helper(
    model: &mut Model,
    owner: ItemId,
    term: &Expr,
    argument: Expr,
    (query, parts): (&Query, &[Expr]),
    domain: Domain,
) -> ItemId {
    let (at, all) = (term.at(), model.domain_over(owner, domain.query.then(query)));
    let mut table = |domain: &Domain, value: Expr| {
        model.add_hidden(owner, at, domain.clone(), Kind::Parameter(Parameter::computed(value, Holds::Real)))
    };
    let counts = table(&domain, Expr::count(query.clone(), &term.source));
    let [xs, ys] = [0, 1].map(|part| table(&all, parts[part].clone()));
    let points = Points { argument: model.items.len() + 1, counts, xs, ys };
    let kind = Kind::Variable {
        bounds: [None, None],
        helper: Some(Helper::Piecewise(points)),
        integrality: Integrality::Real,
    };
    let variable = model.add_numbered(owner, "piecewise", at, domain.clone(), kind);
    let relation = Relation::Sides(argument, Comparison::Equal, term.number(0.0));
    let row = model.add_hidden(
        owner,
        at,
        domain,
        Kind::Constraint(Constraint { defines: Some(variable), ..Constraint::new(relation) }),
    );
    model.items[row].label = format!("{}.argument", model.label(variable));
    variable
}
