//! Keeps one copy of the data that is the same for every member of an indexed use, such as `set Modes = {"on", "off"}`.

use std::collections::HashSet;

use crate::ir::diagnostics::Diagnostics;
use crate::ir::syntax::{Declaration, Expr, Keyword, Kind, Name, Node, Origin, bare, join, plain};

/// Whether a node uses one of some indices, other than to pass it to a declaration that is `shared`.
fn depends(node: &Node, indices: &[String], shared: &HashSet<String>) -> bool {
    let passed = match &node.kind {
        Kind::Name(name) | Kind::Part(name, _) => return indices.contains(&plain(name)),
        Kind::Indexed(name, _) if shared.contains(&plain(name)) => name.path_indices(),
        _ => 0,
    };
    node.children().into_iter().skip(passed).any(|child| depends(child, indices, shared))
}

fn varies(declaration: &Declaration, origin: &Origin, shared: &HashSet<String>) -> bool {
    let of_use = declaration.domain.iter().flat_map(|over| &over.clauses[..origin.clauses]);
    let passed = of_use.map(|clause| clause.nodes().count()).sum();
    declaration.nodes().skip(passed).any(|node| depends(node, &origin.indices, shared))
}

fn without_path_indices(name: &Name) -> Name {
    Name { path: name.path.iter().map(|(word, _)| (word.clone(), 0)).collect(), ..name.clone() }
}

fn unindexed(node: &Node, shared: &HashSet<String>) -> Node {
    let kind = match node.map(&mut |child| unindexed(child, shared)) {
        Kind::Indexed(name, indices) if shared.contains(&plain(&name)) => match &indices[name.path_indices()..] {
            [] => Kind::Name(without_path_indices(&name)),
            own => Kind::Indexed(without_path_indices(&name), own.to_vec()),
        },
        other => other,
    };
    Node::new(Expr { kind, at: node.at })
}

pub fn share(declarations: &mut [Declaration], diagnostics: &mut Diagnostics) {
    let is_defined = |it: &&Declaration| {
        matches!(it.keyword, Keyword::Set | Keyword::Param) && it.body.is_some() && it.name.path_indices() > 0
    };
    let mut shared: HashSet<String> = declarations.iter().filter(is_defined).map(|it| plain(&it.name)).collect();
    while let Some(varying) = declarations.iter().find(|it| {
        it.origin.as_ref().is_some_and(|origin| shared.contains(&plain(&it.name)) && varies(it, origin, &shared))
    }) {
        shared.remove(&plain(&varying.name));
    }
    for declaration in declarations {
        if !shared.is_empty() {
            declaration.nodes_mut().for_each(|node| *node = unindexed(node, &shared));
        }
        let Some(origin) = declaration.origin.as_ref().filter(|origin| !origin.indices.is_empty()) else { continue };
        if shared.contains(&plain(&declaration.name)) {
            declaration.domain.iter_mut().for_each(|over| drop(over.clauses.drain(..origin.clauses)));
            declaration.domain.take_if(|over| over.clauses.is_empty());
            declaration.name = without_path_indices(&declaration.name);
        } else if let Some(table) =
            declaration.body.take_if(|it| matches!(bare(it).kind, Kind::List(_) | Kind::Entries(_)))
        {
            let (name, indices) = (&declaration.name, join(&origin.indices, ", "));
            let what = format!("`{name}` is a table in the source, so it cannot depend on the use's index `{indices}`");
            diagnostics.error(table.at, what, "write it as a formula, or give it as data");
            declaration.broken = true;
        } else if declaration.keyword == Keyword::Set && declaration.body.is_some() {
            // An indexed set has the type of the members that its formula gives.
            declaration.of_type = None;
        }
    }
}
