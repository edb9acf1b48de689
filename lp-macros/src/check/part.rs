//! Checks a part where it is written, as a model whose data and free variables are its arguments.

use crate::ir::diagnostics::Diagnostics;
use crate::ir::expr::{self, Callee};
use crate::ir::model::{self, Item, LabelType, Model};
use crate::ir::syntax::{self, Declaration, Keyword, Labels, Role, Rust};
use crate::resolve::resolve;

/// Reports what a part cannot hold.
pub fn check_outline(part: &mut syntax::Model, diagnostics: &mut Diagnostics) {
    let help = "put it before the name of the model that uses the part";
    if let Some(at) = part.attributes.check_solvable.take() {
        diagnostics.error(at, "`#[check(solvable)]` is about a whole model", help);
    }
    if let Some(set) = part.attributes.blocks.take() {
        diagnostics.error(&set, "`#[blocks(…)]` is about a whole model", help);
    }
    for it in part.declarations.iter().filter(|it| matches!(it.keyword, Keyword::Minimize | Keyword::Maximize)) {
        let help = format!("write `let {} = …;`, and add that up in the model's objective", it.name);
        diagnostics.error(&it.name, "a part cannot have an objective", help);
    }
    if let Some(path) = own_path(part) {
        diagnostics.error(path.at, format!("the part `{path}` uses itself"), USES_ITSELF_HELP);
    }
}

/// The path by which a part uses itself, if that shows without asking the compiler.
pub fn own_path(part: &syntax::Model) -> Option<Rust> {
    let is_own = |path: &Rust| part.name == path.to_string().trim_start_matches("self::");
    syntax::paths(&part.declarations).into_iter().find(is_own)
}

pub const USES_ITSELF_HELP: &str = "to repeat a part, give its use an index, as in `part stage[Stages]: …`";

/// The declaration that an argument is while its part is checked.
fn stand_in(argument: &Declaration, labels: Labels) -> Declaration {
    let (mut stand_in, at) = (Declaration { role: Role::StandIn, ..argument.clone() }, (&argument.name).into());
    if argument.keyword == Keyword::Let {
        // Only a use can tell whether it may switch an indicator, or has the bounds that one needs.
        (stand_in.keyword, stand_in.of_type) = (Keyword::Var, Some(Rust::new(quote::quote!(binary), at)));
    } else if labels == Labels::Whole && argument.of_type.is_none() {
        stand_in.of_type = Some(Rust::new(quote::quote!(i64), at));
    }
    stand_in
}

fn checked(part: &syntax::Model, labels: &[Labels], diagnostics: &mut Diagnostics) -> Model {
    let mut whole = part.clone();
    // What the part itself does not use is there for the model.
    let is_for_model = |it: &&mut Declaration| it.keyword != Keyword::Constraint;
    whole.declarations.iter_mut().filter(is_for_model).for_each(|it| it.attributes.allow_unused = true);
    whole
        .declarations
        .splice(..0, part.signature.iter().zip(labels).map(|(argument, labels)| stand_in(argument, *labels)));
    let mut model = resolve(whole, diagnostics);
    super::check(&mut model, diagnostics);
    model
}

/// The sets, parameters and checks of a part, which are all that can be evaluated without a use.
pub fn data_of(part: &syntax::Model, labels: &[Labels]) -> Model {
    let mut model = checked(part, labels, &mut Diagnostics::default());
    model.drop_spare();
    for item in &mut model.items {
        item.faulty |= !matches!(item.kind, model::Kind::Set(_) | model::Kind::Parameter(_) | model::Kind::Assert(_));
    }
    model
}

/// Whether a Rust function or method gets the labels of a root, and so depends on their type.
fn passes_labels(model: &Model, root: usize) -> bool {
    let passes = |node: &expr::Expr| matches!(&node.kind, expr::Kind::Call(Callee::Lent(_) | Callee::LabelMethod(_), all) if all.iter().any(|it| it.root() == Some(root)));
    model.items.iter().flat_map(Item::expressions).any(|expression| expression.find(&passes).is_some())
}

/// The part as a model, and the labels that each argument must have. Those of a set with no type are the kind with
/// which the part has fewer errors: whole numbers for `stock[t - 1]`, and any if it does not matter.
pub fn check(part: &syntax::Model, diagnostics: &mut Diagnostics) -> (Model, Vec<Labels>) {
    let declared = |argument: &Declaration| match argument.of_type.as_ref().map(LabelType::of) {
        Some(LabelType::Text) => Labels::Text,
        Some(LabelType::Integer(_)) if argument.keyword == Keyword::Set => Labels::Whole,
        Some(LabelType::Custom(_)) if argument.keyword == Keyword::Set => Labels::Custom,
        _ => Labels::Any,
    };
    let mut labels: Vec<Labels> = part.signature.iter().map(declared).collect();
    let errors = |labels: &[Labels]| {
        let mut own = Diagnostics::default();
        checked(part, labels, &mut own);
        own.error_count()
    };
    let is_free = |it: &Declaration| {
        it.keyword == Keyword::Set && it.of_type.is_none() && it.within.is_none() && it.domain.is_none()
    };
    let free: Vec<usize> = (0..labels.len()).filter(|at| is_free(&part.signature[*at])).collect();
    let with_whole = |labels: &[Labels], sets: &[usize]| -> Vec<Labels> {
        labels.iter().enumerate().map(|(at, own)| if sets.contains(&at) { Labels::Whole } else { *own }).collect()
    };
    let mut least = errors(&labels);
    // Two sets that are compared with each other must change together.
    for sets in free.chunks(1).chain([&free[..]]) {
        let trial = with_whole(&labels, sets);
        if least > 0
            && let fewer = errors(&trial)
            && fewer < least
        {
            (labels, least) = (trial, fewer);
        }
    }
    let model = checked(part, &labels, diagnostics);
    let is_any_whole = errors(&with_whole(&labels, &free)) <= least;
    for &at in &free {
        let needs_text = || passes_labels(&model, at) || !is_any_whole && errors(&with_whole(&labels, &[at])) > least;
        if labels[at] == Labels::Any && needs_text() {
            labels[at] = Labels::Text;
        }
    }
    (model, labels)
}
