//! Gives a hidden twin to each constraint whose two limits cannot be those of one row. The twin takes the lower.

use lp_engine::schema::{Comparison, Indicator};

use crate::ir::expr::Type;
use crate::ir::model::{Constraint, Kind, Model, Relation};

pub fn split(model: &mut Model) {
    for owner in model.all_in_order() {
        let item = &mut model.items[owner];
        let (Kind::Constraint(Constraint { relation, indicator, .. }), false) = (&mut item.kind, item.faulty) else {
            continue;
        };
        let (relation, indicator) = match (relation.clone(), *indicator) {
            // The middle stays on the left, so that either dual is the gain from raising its limit.
            (Relation::Range(low, middle, high), _) if low.ty == Type::Linear || high.ty == Type::Linear => {
                *relation = Relation::Sides(middle.clone(), Comparison::LessOrEqual, high);
                (Relation::Sides(middle, Comparison::GreaterOrEqual, low), *indicator)
            }
            // A big-M frees only one limit of a row.
            (both @ (Relation::Range(..) | Relation::Sides(_, Comparison::Equal, _)), Some(indicator)) => {
                (both, Some(Indicator { keeps_lower: true, ..indicator }))
            }
            _ => continue,
        };
        let twin = Kind::Constraint(Constraint { indicator, twin_of: Some(owner), ..Constraint::new(relation) });
        let (at, domain) = (item.at, item.domain.clone());
        let twin = model.add_hidden(owner, at, domain, twin);
        model.items[twin].label += ".lower";
    }
}
