//! Warnings about what is declared and never used.

use crate::ir::diagnostics::Diagnostics;
use crate::ir::model::{Kind, Model};
use crate::ir::syntax::Kind::Part;
use crate::ir::syntax::{Keyword, plain};

pub fn check(model: &Model, diagnostics: &mut Diagnostics) {
    let mut used = vec![false; model.items.len()];
    model.uses.iter().for_each(|(id, _)| used[*id] = true);
    for (item, used) in model.items.iter().zip(used) {
        if model.attributes.allow_unused || item.attributes.allow_unused || item.is_unlisted {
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
        let (Kind::Constraint(constraint), false) = (&item.kind, item.is_hidden()) else { continue };
        let switch = constraint.indicator.map(|indicator| indicator.switch);
        let hidden = switch.into_iter().chain(constraint.sos.into_iter().flat_map(|sos| [sos.counts, sos.members]));
        let sides: Vec<_> = item.bodies().into_iter().chain(hidden.flat_map(|id| model.items[id].bodies())).collect();
        let query = &item.domain.query;
        // The generator that binds it is the first clause to mention it.
        let is_used = |id: &usize| {
            let narrows_domain = query.tests().filter(|test| test.mentions(*id)).count() > 1;
            model.indices[*id].is_ignored || narrows_domain || sides.iter().any(|side| side.mentions(*id))
        };
        let tuple =
            |id: &usize| if let Part(tuple, _) = &model.indices[*id].node.kind { Some(&tuple.word) } else { None };
        for same in query.indices.chunk_by(|a, b| tuple(a).is_some() && tuple(a) == tuple(b)) {
            if !same.iter().any(is_used) {
                let index = &model.indices[same[0]];
                let own = tuple(&same[0]).map_or(index.name(), plain);
                let what = format!("`{name}` ignores its index `{own}`, so the same row repeats");
                diagnostics.warning(index.node.at, what, "use the index or take it out; if this is meant, call it `_`");
            }
        }
    }
}
