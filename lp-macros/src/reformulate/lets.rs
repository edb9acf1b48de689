//! Writes the body of a `let` in place of its uses where that costs no more, and chooses how each `let` is kept.
//!
//! A constraint that uses a stored `let` can only be listed by rows. With the body in place, its loops are planned as
//! if the modeller had written it out, and the `let` itself needs no memory.

use lp_engine::schema::{ItemId, Keeping};

use crate::ir::expr::{Callee, Expr, IndexId, Kind, Type};
use crate::ir::model::{self, Model};

/// Larger bodies are stored. Lets of lets could otherwise double the generated code at each level.
const MOST_NODES: usize = 200;

pub fn inline(model: &mut Model) {
    for id in model.all_in_order() {
        if model.items[id].faulty {
            continue;
        }
        let mut bodies: Vec<Expr> = model.items[id].linear_bodies_mut().into_iter().map(|it| it.clone()).collect();
        let mut around = model.items[id].domain.query.indices.clone();
        bodies.iter_mut().for_each(|body| rewrite(model, body, &mut around, false));
        let is_linked = |it: &Expr| matches!(it.kind, Kind::Reference(other, _) if is_linked(model, other));
        let uses_linked = bodies.iter().any(|body| body.find(&is_linked).is_some());
        let item = &mut model.items[id];
        item.linear_bodies_mut().into_iter().zip(bodies).for_each(|(old, new)| *old = new);
        // Written out, what uses a running total would be as large as the matrix that the links avoid.
        if matches!(item.kind, model::Kind::Expression(_)) && (uses_linked || !item.recurrence.is_empty()) {
            item.keeping = Keeping::Linked;
            item.recurrence.extend(item.recurrence.is_empty().then_some(id));
        }
    }
    let mut is_used = vec![false; model.items.len()];
    for body in model.items.iter().flat_map(model::Item::bodies) {
        body.walk(&mut |node| {
            if let Kind::Reference(id, _) = node.kind {
                is_used[id] = true;
            }
        });
    }
    for id in (0..model.items.len()).filter(|id| !is_used[*id]) {
        // The values of an inlined `let` are computed after the solve, and even `exp` may be the user's function.
        let is_standard = |node: &Expr| matches!(node.kind, Kind::Call(Callee::Standard(..), _));
        if !model.items[id].is_hidden() && steady_body(model, id).is_some_and(|body| body.find(&is_standard).is_none())
        {
            model.items[id].keeping = Keeping::Inlined;
        }
    }
}

fn is_linked(model: &Model, id: ItemId) -> bool {
    matches!(model.items[id].kind, model::Kind::Expression(_)) && !model.items[id].recurrence.is_empty()
}

/// A Rust function may be slow, or give another answer the next time.
fn calls_rust(expr: &Expr) -> bool {
    expr.find(&|node| matches!(&node.kind, Kind::Call(callee, _) if !matches!(callee, Callee::Constant(_) | Callee::Standard(..)))).is_some()
}

/// The body of a `let` with variables, if it can be evaluated again at any time.
fn steady_body(model: &Model, id: ItemId) -> Option<&Expr> {
    let model::Kind::Expression(body) = &model.items[id].kind else { return None };
    (!model.items[id].faulty && !is_linked(model, id) && !calls_rust(body)).then_some(body)
}

/// `around` holds the indices of all the loops that `expr` stands in, and `is_scaled` says that it has a factor.
fn rewrite(model: &Model, expr: &mut Expr, around: &mut Vec<IndexId>, is_scaled: bool) {
    match &mut expr.kind {
        _ if expr.ty != Type::Linear => {}
        Kind::Fold(_, query, body) => {
            let outer = around.len();
            around.extend(&query.indices);
            rewrite(model, body, around, is_scaled);
            around.truncate(outer);
        }
        Kind::Reference(id, members) => {
            let is_plain = |member: &Expr| !calls_rust(member) && member.find(&Expr::has_loops).is_none();
            let Some(body) = steady_body(model, *id).filter(|_| members.iter().all(is_plain)) else { return };
            let mut nodes = 0;
            body.walk(&mut |_| nodes += 1);
            if nodes > MOST_NODES || !(tells_apart(members, around) || is_lean(model, body, &[], &mut Vec::new())) {
                return;
            }
            if is_scaled && !scales_exactly(model, body) {
                return;
            }
            let (id, members, mut body) = (*id, std::mem::take(members), body.clone());
            body.substitute(&model.items[id].domain.query.indices, &members);
            let check = Box::new(expr.derive(Kind::InDomain(id, members), Type::Truth));
            expr.kind = Kind::If(check, Box::new(body), Box::new(expr.number(0.0)));
        }
        kind => {
            let is_scaled = is_scaled || matches!(kind, Kind::Binary(..));
            expr.children_mut().into_iter().for_each(|child| rewrite(model, child, around, is_scaled));
        }
    }
}

/// Whether terms that cancel in a body still do with a factor on each: `0.7 * 1 + 0.7 * 5 - 0.7 * 6` is not 0.
fn scales_exactly(model: &Model, body: &Expr) -> bool {
    /// Gathers each variable, with whether it has a factor or may come again in its loops.
    fn gather(expr: &Expr, loops: &[IndexId], is_scaled: bool, uses: &mut Vec<(ItemId, bool, bool)>) {
        match &expr.kind {
            _ if expr.ty != Type::Linear => {}
            Kind::Reference(id, members) => uses.push((*id, is_scaled, !tells_apart(members, loops))),
            Kind::Fold(_, query, body) => gather(body, &[loops, &query.indices].concat(), is_scaled, uses),
            kind => {
                let is_scaled = is_scaled || matches!(kind, Kind::Binary(..));
                expr.children().into_iter().for_each(|child| gather(child, loops, is_scaled, uses));
            }
        }
    }
    let mut uses = Vec::new();
    gather(body, &[], false, &mut uses);
    uses.iter().all(|&(id, is_scaled, repeats)| {
        let is_variable = matches!(model.items[id].kind, model::Kind::Variable { .. });
        let times = uses.iter().filter(|other| other.0 == id).count();
        !repeats && if is_variable { times <= if is_scaled { 1 } else { 2 } } else { uses.len() == 1 }
    })
}

/// Whether some members differ for any two values of some indices.
fn tells_apart(members: &[Expr], indices: &[IndexId]) -> bool {
    indices.iter().all(|index| members.iter().any(|member| member.solvable_for() == Some(*index)))
}

/// Whether evaluating a body again costs no more than copying its terms: no loop discards tuples, and none has terms
/// that add up or cancel. `summed` gathers the variables of its loops.
fn is_lean(model: &Model, expr: &Expr, loops: &[IndexId], summed: &mut Vec<ItemId>) -> bool {
    let selects =
        |test: &Expr| matches!(test.kind, Kind::In(..) | Kind::InDomain(..) | Kind::Same(..) | Kind::Between(..));
    let is_quick = |data: &Expr| {
        data.find(&|node| node.has_loops() || matches!(node.kind, Kind::Call(Callee::Standard(..), _))).is_none()
    };
    match &expr.kind {
        _ if expr.ty != Type::Linear => is_quick(expr),
        Kind::Reference(id, members) => {
            let is_again = !loops.is_empty() && summed.contains(id);
            summed.extend((!loops.is_empty()).then_some(id));
            matches!(model.items[*id].kind, model::Kind::Variable { .. })
                && !is_again
                && tells_apart(members, loops)
                && members.iter().all(is_quick)
        }
        Kind::Fold(_, query, body) => {
            query.tests().all(|test| selects(test) && is_quick(test))
                && is_lean(model, body, &[loops, &query.indices].concat(), summed)
        }
        Kind::If(condition, ..) if !selects(condition) && loops.iter().any(|index| condition.mentions(*index)) => false,
        _ => expr.children().into_iter().all(|child| is_lean(model, child, loops, summed)),
    }
}
