//! References into parts, and the checks on arguments that no other declaration has.

use lp_engine::schema::ItemId;
use lp_engine::{count, nearest, sentence_list};

use super::{Resolver, has_value};
use crate::ir::expr::{self, Expr};
use crate::ir::model::{Item, LabelType};
use crate::ir::syntax::{Declaration, Keyword, Labels, Name, Node, Role, Rust, plain};

impl Resolver<'_> {
    /// Reports a name that is a use of a part, or leads into one, and tells whether it does.
    pub(super) fn report_unknown_member(&mut self, name: &Name) -> bool {
        let model = &self.model;
        let owner = name.uses().chain([name.clone()]).map_while(|it| model.use_named(&it)).last();
        let depth = owner.map_or(0, |id| model.items[id].name.path.len() + 1);
        let is_beside =
            |other: &Name| other.path.len() == depth && other.words().take(depth).eq(name.words().take(depth));
        let siblings = || model.items.iter().filter(|item| !item.is_unlisted && is_beside(&item.name));
        let is_named = |keyword: Keyword| keyword == Keyword::Part || owner.is_some() && has_value(keyword);
        let members: Vec<String> =
            siblings().filter(|item| item.keyword.is_some_and(is_named)).map(|item| plain(&item.name.word)).collect();
        let (what, word) = match (owner.map(|id| model.label(id)), name.words().nth(depth)) {
            (None, _) if name.path.is_empty() => return false,
            _ if name.words().next().is_some_and(|first| self.unread.contains(&first.to_string())) => return true,
            (Some(owner), None) => (format!("`{owner}` is a part, which has no value"), &name.word),
            (Some(_), Some(word)) if siblings().any(|item| item.name.word == *word) && depth == name.path.len() => {
                return false;
            }
            (Some(owner), Some(word)) if self.names.contains_key(&plain(name)) => {
                (format!("`{word}` is an argument of `{owner}`, which only the part itself can name"), word)
            }
            (Some(owner), Some(word)) if depth == name.path.len() => (format!("`{owner}` declares no `{word}`"), word),
            (_, word) => (format!("`{}` is not a part", word.unwrap_or(&name.word)), word.unwrap_or(&name.word)),
        };
        let help = match nearest(&plain(word), &members).filter(|near| **near != plain(word)) {
            Some(near) => format!("did you mean `{near}`?"),
            None if owner.is_none() => format!("a dot follows the name of a use, as in `part {word}: SomePart(…);`"),
            None => {
                format!("it declares {}", sentence_list(members.iter().map(|it| format!("`{it}`")), members.len(), 8))
            }
        };
        self.diagnostics.error(word, what, help);
        true
    }

    /// The help for a name that is written without the use of a part that declares it.
    pub(super) fn help_from_parts(&self, name: &Name) -> Option<String> {
        let is_alike = |item: &&Item| !item.is_unlisted && !item.name.path.is_empty() && item.name.word == name.word;
        self.model.items.iter().find(is_alike).map(|item| format!("did you mean `{}`?", item.label))
    }

    /// The help for an argument that has the wrong number of indices once the part has added its own.
    pub(super) fn argument_help(&self, id: ItemId, given: usize) -> Option<String> {
        let current = &self.model.items[self.current];
        let added =
            current.domain.query.indices.len().checked_sub(self.model.path_indices(self.current).iter().sum())?;
        let (name, has) = (self.model.label(id), self.model.items[id].domain.query.indices.len());
        let before = match has.checked_sub(added) {
            None => format!("give it a formula, as in `|_| {name}`"),
            Some(0) => format!("write just `{name}`"),
            Some(before) => format!("write `{name}` with its first {}", count(before, "index", "indices")),
        };
        (current.is_unlisted && added > 0 && given >= added).then(|| {
            format!(
                "the part adds the {} of `{}` itself: {before}",
                if added == 1 { "index" } else { "indices" },
                current.name.word
            )
        })
    }

    /// Checks that each use on the way to an item has its own indices after its name.
    pub(super) fn check_path(&mut self, node: &Node, id: ItemId, name: &Name, mut indices: &[Node]) -> Option<()> {
        for ((word, written), wanted) in name.path.iter().zip(self.model.path_indices(id)) {
            let own = self.spread(indices.split_off(..*written)?);
            if own.len() != wanted {
                self.faulty = true;
                if own.iter().all(|index| !self.is_faulty_index(index)) {
                    let (has, verb) = (count(wanted, "index", "indices"), if own.len() == 1 { "is" } else { "are" });
                    let indices = &self.model.items[id].domain.query.indices;
                    let sets: Vec<ItemId> = indices.iter().map(|index| self.model.indices[*index].set).collect();
                    let help = self.indexing_help(id, &sets, &[]);
                    self.report(node.at, format!("`{word}` has {has}, but {} {verb} given", own.len()), help);
                }
                return None;
            }
        }
        Some(())
    }

    /// Checks a declaration that stands for an argument, and tells whether that is all that it is needed for.
    pub(super) fn check_argument(&mut self, id: ItemId, declaration: &Declaration) -> bool {
        let (Role::Argument { is_bypassed, labels }, Some(given)) = (&declaration.role, &declaration.body) else {
            return false;
        };
        let Some(set) = self.model.items[id].as_set() else {
            let is_real = declaration.of_type.as_ref().is_none_or(|rust| rust.to_string() == "f64");
            return *is_bypassed && is_real && declaration.limits.is_empty() && declaration.within.is_none();
        };
        let (model, text, name) = (&self.model, given.brief(), &declaration.name.word);
        let (item, roots) = (&model.items[id], &set.roots[model.items[id].keys()..]);
        let members = || item.parts().iter().flat_map(|(_, members)| members.iter().zip(&set.columns));
        let foreign = |(member, column): (&Expr, &ItemId)| match &member.kind {
            expr::Kind::Convert(inner) => model
                .home(inner)
                .filter(|home| {
                    !model.is_subset(*home, model.root(*column)) && !model.items[model.root(*home)].is_hidden()
                })
                .zip(Some(*column)),
            _ => None,
        };
        let wanted = match (labels, model.label_type(roots[0])) {
            (Labels::Text, LabelType::Integer(_) | LabelType::Custom(_)) => Some("labels in quotes".to_owned()),
            (Labels::Whole, LabelType::Text | LabelType::Custom(_)) => Some("whole numbers".to_owned()),
            (Labels::Custom, own) => {
                let last = |rust: &Rust| rust.to_string().rsplit("::").next().map(str::to_owned);
                let is_same = |wanted: &Rust| matches!(own, LabelType::Custom(own) if last(own) == last(wanted));
                declaration.of_type.as_ref().filter(|it| !is_same(it)).map(|rust| format!("values of `{rust}`"))
            }
            _ => None,
        };
        let (what, help) = if declaration.within.is_none() && roots.len() > 1 {
            (format!("`{text}` holds tuples, but `{name}` is a set of single members"), "give a set of single members")
        } else if let Some(wanted) = wanted {
            (
                format!("`{text}` holds {}, but the part needs {wanted} in `{name}`", self.holdings(roots[0])),
                "give a set of those",
            )
        } else if let Some((home, column)) = members().find_map(foreign) {
            let column = if column == id { set.within.last().copied().unwrap_or(column) } else { column };
            let what = format!(
                "`{text}` has members of `{}`, where `{name}` needs those of `{}`",
                model.label(home),
                model.label(column)
            );
            (what, "check the order of the arguments")
        } else {
            let columns = set.within.iter().flat_map(|within| model.columns(*within));
            let fits = |(member, column): (&Expr, &ItemId)| {
                model.home(member).is_some_and(|home| model.is_subset(home, *column))
            };
            return *is_bypassed
                && item.parts().iter().all(|(_, members)| members.iter().zip(columns.clone()).all(fits));
        };
        self.report(given.at, what, help);
        self.model.items[id].faulty = true;
        false
    }
}
