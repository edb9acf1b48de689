//! Matches the arguments of a use with the signature of its part.
//!
//! Each argument becomes a declaration with the type, the unit and the checks that the signature gives it, so that the
//! later stages check it as they do any other. The part's formulas have a plain argument itself in place of its name.

use std::collections::HashSet;

use lp_engine::count;

use super::Flattener;
use super::copy::{respanned, with_indices};
use super::indices::Indices;
use crate::ir::syntax::{Declaration, Expr, Keyword, Kind, Name, Node, Part, Use, bare, join, plain};

/// Whether an argument costs nothing to repeat, and means the same wherever it stands.
pub fn is_plain(wanted: &Declaration, given: &Node) -> bool {
    match &bare(given).kind {
        Kind::Name(name) => {
            wanted.keyword == Keyword::Set || !name.is_in_capitals() && !["true", "false"].iter().any(|it| name == *it)
        }
        Kind::Indexed(..) => true,
        // A bare number has no unit, and a 0 could be a divisor that the part has guarded.
        Kind::Number(value, ..) => {
            let is_bare = wanted.domain.is_none() && wanted.within.is_none() && wanted.attributes.unit.is_none();
            wanted.keyword != Keyword::Set && is_bare && *value != 0.0
        }
        _ => false,
    }
}

/// The body of a closure, with other indices in place of its own.
fn applied(body: &Node, own: &[Name], others: &[Name]) -> Node {
    let other = |name: &Name| {
        let at = own.iter().position(|it| name.path.is_empty() && it.word == name.word)?;
        let other = others.get(at).unwrap_or(&others[0]);
        Some((at, Name { word: respanned(&other.word, name.into()), ..other.clone() }))
    };
    let kind = match &body.kind {
        // One index may stand for a tuple whose parts the closure names.
        Kind::Name(name) if let Some((at, tuple)) = other(name).filter(|_| own.len() > others.len()) => {
            Kind::Part(tuple, at)
        }
        Kind::Name(name) if let Some((_, index)) = other(name) => Kind::Name(index),
        Kind::Part(name, part) if let Some((_, index)) = other(name) => Kind::Part(index, *part),
        _ => body.map(&mut |child| applied(child, own, others)),
    };
    Node::new(Expr { kind, at: body.at })
}

impl Flattener<'_> {
    /// An argument for each that the part takes, or none at all if their number is wrong.
    pub(super) fn matched(&mut self, using: &Use, part: &Part) -> Vec<Option<Node>> {
        let (wanted, given) = (part.signature.len(), using.arguments.len());
        if wanted == given {
            return using.arguments.iter().cloned().map(Some).collect();
        }
        let verb = if given == 1 { "is" } else { "are" };
        let what =
            format!("`{}` takes {}, but {given} {verb} given", part.name, count(wanted, "argument", "arguments"));
        let help = format!("write `{}({})`", using.path, join(part.signature.iter().map(|it| &it.name), ", "));
        self.diagnostics.error(using.arguments.get(wanted).map_or(using.at, |extra| extra.at), what, help);
        vec![None; wanted]
    }

    /// The formula of the declaration `copy`, which stands for an argument. This names the indices of that.
    pub(super) fn value(
        &mut self,
        wanted: &Declaration,
        copy: &mut Declaration,
        given: &Node,
        taken: &mut HashSet<String>,
    ) -> Option<Node> {
        let indices = Indices::of(copy.domain.take(), &self.declared, taken);
        copy.domain = Some(indices.over.clone());
        let (name, has) = (plain(&wanted.name), count(indices.names.len(), "index", "indices"));
        let formula = join(('i'..='z').take(indices.names.len()), ", ");
        let (what, help) = match (&bare(given).kind, indices.names.len()) {
            (Kind::Closure(..), 0) => {
                (format!("`{name}` has no index, so it takes no formula"), "take out the `|…|`".to_owned())
            }
            (Kind::Closure(own, body), count) if own.len() == count || count == 1 && !own.is_empty() => {
                return Some(applied(body, own, &indices.names));
            }
            (Kind::Closure(own, _), _) => {
                (format!("`{name}` has {has}, but this formula has {}", own.len()), format!("write `|{formula}| …`"))
            }
            (_, 0) => return Some(given.clone()),
            (Kind::List(_) | Kind::Entries(_), _) if wanted.keyword != Keyword::Let => return Some(given.clone()),
            (Kind::Name(_) | Kind::Indexed(..), _) => {
                return Some(Node::new(Expr { kind: with_indices(given, indices.nodes(given.at)), at: given.at }));
            }
            _ => (
                format!("`{name}` has {has}, but `{}` has none", given.brief()),
                format!("give the name of a declaration, or a formula: `|{formula}| {}`", given.brief()),
            ),
        };
        self.diagnostics.error(given.at, what, help);
        None
    }
}
