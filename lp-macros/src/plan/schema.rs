//! Describes a planned model to the engine.

use bumpalo::Bump;
use lp_engine::schema::{self, Constant, ItemId, Root, Schema, Subset};

use super::{Plan, Routine};
use crate::ir::diagnostics::{file, line};
use crate::ir::expr::{self, Expr, Label};
use crate::ir::model::{Constraint, Item, Kind, Literal, Model, Set, SetSource, Source};
use crate::ir::syntax::Keyword;
use crate::resolve::order::after_needs;

pub fn describe<'a>(model: &'a Model, plan: &'a Plan, blocks: Option<ItemId>, arena: &'a Bump) -> Schema<'a> {
    let ordered = ordered_roots(model);
    let items = model.items.iter().zip(&plan.items).enumerate().map(|(id, (item, routine))| schema::Item {
        name: &item.label,
        path_indices: arena.alloc_slice_copy(&model.path_indices(id)),
        file: item.origin.and_then(file).map_or("", |file| arena.alloc_str(&file)),
        line: line(item.origin.unwrap_or(item.name.span())).unwrap_or_default(),
        source: &item.source,
        unit: &item.unit,
        price_unit: &item.price_unit,
        hidden: item.is_hidden() || item.is_unlisted || item.keyword == Some(Keyword::Part),
        owner: model.owner(id),
        is_nonconvex: model.is_nonconvex(id),
        is_open: item.is_open,
        has_integer_labels: model.holds_integers(id),
        is_ordered: ordered.contains(&id),
        needs: &routine.needs,
        domain: item.as_set().map_or(&item.domain.factors, |set| &set.within),
        keys: if item.keys() > 0 { &item.domain.factors } else { &[] },
        default_set: item.as_set().and_then(|set| set.default),
        recurrence: &item.recurrence,
        roots: arena.alloc_slice_copy(&model.roots(id)),
        dense_terms: arena.alloc_slice_fill_iter(routine.dense_terms.iter().map(Vec::as_slice)),
        kind: kind(item, routine, arena),
    });
    let needs: Vec<Vec<ItemId>> = plan.items.iter().map(|routine| routine.needs.clone()).collect();
    let sets = (0..needs.len()).filter(|id| model.items[*id].as_set().is_some());
    let sites = plan.sites.iter().map(|site| schema::Site {
        item: site.item,
        naming: site.naming,
        message: &site.message,
        help: &site.help,
        indices: arena.alloc_slice_fill_iter(
            site.indices.iter().map(|id| (&*arena.alloc_str(&model.indices[*id].name()), model.indices[*id].root)),
        ),
    });
    let objectives = model.objectives().filter(|(_, it)| matches!(it.kind, Kind::Objective(_))).map(|(item, it)| {
        schema::Objective {
            item,
            maximize: it.keyword == Some(Keyword::Maximize),
            within: it.attributes.within.map_or(0.0, |(share, _)| share),
        }
    });
    Schema {
        name: arena.alloc_str(&crate::ir::syntax::plain(&model.name)),
        file: arena.alloc_str(&file(model.name.span()).unwrap_or_default()),
        items: arena.alloc_slice_fill_iter(items),
        order: arena.alloc_slice_copy(&after_needs(&needs, sets.chain(0..needs.len())).0),
        indexes: arena.alloc_slice_fill_iter(plan.indexes.iter().map(|(set, columns)| (*set, &columns[..]))),
        sites: arena.alloc_slice_fill_iter(sites),
        quoted: arena.alloc_slice_fill_iter(plan.quoted.iter().map(|(site, root, text)| (*site, *root, &**text))),
        objectives: arena.alloc_slice_copy(&objectives.collect::<Vec<_>>()),
        has_forms: !model.forms.is_empty(),
        blocks,
        by_columns: plan.by_columns,
    }
}

/// The roots of the sets whose first, last, next or position the model asks for.
fn ordered_roots(model: &Model) -> Vec<ItemId> {
    let mut roots = Vec::new();
    for expression in
        model.items.iter().flat_map(|item| item.expressions().into_iter().chain(item.domain.query.tests()))
    {
        expression.walk(&mut |node| match &node.kind {
            expr::Kind::First(of)
            | expr::Kind::Last(of)
            | expr::Kind::Step { along: of, .. }
            | expr::Kind::Position(of, _) => {
                roots.extend(of.as_set().map(|set| model.root(set)));
            }
            _ => {}
        });
    }
    roots
}

fn constant(literal: &Literal) -> Constant<'_> {
    match (literal.computed_by, &literal.value.kind) {
        (Some(item), _) => Constant::Item(item),
        (_, expr::Kind::Label(Label::Text(text))) => Constant::Text(text),
        (_, expr::Kind::Label(Label::Integer(integer))) => Constant::Integer(*integer),
        _ => Constant::Number(literal.value.constant().unwrap_or(f64::NAN)),
    }
}

fn constants<'a>(literals: &'a [Literal], arena: &'a Bump) -> &'a [Constant<'a>] {
    arena.alloc_slice_fill_iter(literals.iter().map(constant))
}

fn kind<'a>(item: &'a Item, routine: &Routine, arena: &'a Bump) -> schema::Kind<'a> {
    match &item.kind {
        Kind::Set(set) => set_kind(set, routine, arena),
        Kind::Parameter(parameter) => schema::Kind::Parameter(schema::Parameter {
            source: match &parameter.source {
                Source::Given => schema::Source::Given,
                Source::InOrder(values, shape) => schema::Source::InOrder(constants(values, arena), shape),
                Source::Keyed(labels, values) => {
                    schema::Source::Keyed(constants(labels, arena), constants(values, arena))
                }
                Source::Computed(_) => schema::Source::Computed,
            },
            holds: parameter.holds,
            default: parameter
                .default
                .as_ref()
                .map(constant)
                .or(parameter.default_formula.as_ref().map(|_| Constant::Formula)),
            checks: &parameter.checks,
            is_let: item.keyword == Some(Keyword::Let),
        }),
        Kind::Assert(_) | Kind::Unknown | Kind::Empty => schema::Kind::Assert,
        Kind::Variable { bounds: [lower, upper], helper, integrality } => {
            let shared = |bound: &Option<Expr>, none: f64| bound.as_ref().map_or(Some(none), Expr::constant);
            let bounds = [shared(lower, f64::NEG_INFINITY), shared(upper, f64::INFINITY)];
            schema::Kind::Variable(schema::Variable {
                bounds,
                is_integer: item.is_integer(),
                is_semicontinuous: integrality.is_semi(),
                helper: *helper,
                terms: routine.terms,
            })
        }
        Kind::Expression(_) => schema::Kind::Expression(item.keeping),
        Kind::Objective(_) => schema::Kind::Objective,
        Kind::Denominator(_) => schema::Kind::Denominator,
        &Kind::Constraint(Constraint { defines, indicator, twin_of, counts_choices, sos, .. }) => {
            schema::Kind::Constraint { defines, indicator, twin_of, counts_choices, sos }
        }
    }
}

fn set_kind<'a>(set: &'a Set, routine: &Routine, arena: &'a Bump) -> schema::Kind<'a> {
    use schema::Kind::{Root as AsRoot, Subset as AsSubset};
    let is_root = set.labels.is_some();
    match &set.source {
        SetSource::Given | SetSource::Rust(_) if is_root => AsRoot(Root::Given),
        SetSource::Gathered(_) => AsRoot(Root::Given),
        SetSource::Given | SetSource::Rust(_) => AsSubset(Subset::Given),
        SetSource::Listed(labels) if is_root => AsRoot(Root::Listed(constants(labels, arena))),
        SetSource::Listed(labels) => AsSubset(Subset::Listed(constants(labels, arena))),
        SetSource::Range(parts) => AsRoot(Root::Range(constant(&parts[0]), constant(&parts[1]), constant(&parts[2]))),
        SetSource::Union(left, right) => AsRoot(Root::Union(*left, *right)),
        SetSource::Integers => AsRoot(Root::Integers),
        SetSource::Computed(parts) => {
            let keeps_every_index = |(query, members): &(expr::Query, Vec<Expr>)| {
                query.indices.iter().all(|index| members.iter().any(|member| member.as_index() == Some(*index)))
            };
            AsSubset(Subset::Computed {
                sort_keys: routine.sort_keys,
                may_repeat: parts.len() > 1 || !parts.iter().all(keeps_every_index),
            })
        }
    }
}
