//! Warnings about what is declared and never used.

use crate::ir::diagnostics::Diagnostics;
use crate::ir::model::{Kind, Model};
use crate::ir::syntax::Keyword;

pub fn check(model: &Model, diagnostics: &mut Diagnostics) {
    let mut used = vec![false; model.items.len()];
    model.uses.iter().for_each(|(id, _)| used[*id] = true);
    for (item, used) in model.items.iter().zip(used) {
        if model.attributes.allow_unused || item.attributes.allow_unused {
            continue;
        }
        let name = &item.label;
        let noun = match item.keyword {
            Some(Keyword::Set) => Some("set"),
            Some(Keyword::Param) => Some("parameter"),
            Some(Keyword::Var) => Some("variable"),
            _ => None,
        };
        if let Some(noun) = noun.filter(|_| !used && !name.starts_with('_')) {
            diagnostics.warning(
                item.at,
                format!("the {noun} `{name}` is never used"),
                "take it out, or mark it `#[allow(unused)]`",
            );
        }
        let Kind::Constraint(constraint) = &item.kind else { continue };
        let mut sides = item.bodies();
        sides.extend(constraint.indicator.iter().flat_map(|indicator| model.items[indicator.switch].bodies()));
        let query = &item.domain.query;
        for id in &query.indices {
            let index = &model.indices[*id];
            // The generator that binds it is the first clause to mention it.
            let narrows_domain = query.tests().filter(|test| test.mentions(*id)).count() > 1;
            if !index.is_ignored && !narrows_domain && !sides.iter().any(|side| side.mentions(*id)) {
                let what = format!("`{name}` ignores its index `{}`, so the same row repeats", index.name);
                diagnostics.warning(index.at, what, "use the index or take it out; if this is meant, call it `_`");
            }
        }
    }
}
