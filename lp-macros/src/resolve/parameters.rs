//! Parameters and their literal data.

use lp_engine::count;
use lp_engine::schema::{Comparison, Holds, ItemId};

use super::Resolver;
use crate::ir::expr::{Expr, Kind, Label, Type};
use crate::ir::model::{self, Domain, Literal, Parameter, Source, integer_limits};
use crate::ir::syntax::{self, Declaration, Node, bare, components};

const PLACE: &str = "a parameter";
const HELP: &str = "to name an expression of variables, use `let`";

impl Parameter {
    pub fn computed(value: Expr, holds: Holds) -> Self {
        Self::new(holds, "f64".to_owned(), Source::Computed(value))
    }

    fn new(holds: Holds, rust_type: String, source: Source) -> Self {
        Self { holds, rust_type, source, default: None, default_formula: None, checks: Vec::new() }
    }
}

impl Resolver<'_> {
    /// A parameter with its type, which is all that its uses need.
    pub(super) fn parameter_head(&mut self, declaration: &Declaration) -> Option<Parameter> {
        let rust_type = declaration.of_type.as_ref().map_or("f64".to_owned(), ToString::to_string);
        Some(Parameter::new(self.holds(declaration, &rust_type)?, rust_type, Source::Given))
    }

    pub(super) fn parameter(&mut self, declaration: &Declaration, reads_body: bool) -> Option<Parameter> {
        let Parameter { holds, rust_type, .. } = self.model.items[self.current].as_parameter()?;
        let (holds, mut parameter) = (*holds, Parameter::new(*holds, rust_type.clone(), Source::Given));
        if let Some(default) = &declaration.default {
            let mut is_formula = self.varies(default);
            default.each_name(&mut |name| {
                is_formula |= self.item_named(name).is_some_and(|id| self.recursive.contains(&id))
            });
            match is_formula {
                true => parameter.default_formula = Some(self.parameter_value(default, &parameter)),
                false => parameter.default = Some(self.literal_value(default, &parameter)),
            }
        }
        if let Some(body) = declaration.body.as_ref().filter(|_| reads_body) {
            parameter.source = self.source(bare(body), &parameter);
            if let (Some(default), Source::Computed(_)) = (&declaration.default, &parameter.source) {
                let what = "a formula gives every value, so the default would never be used";
                self.report(default.at, what, "write `if … { … } else { … }` in the formula");
            }
        }
        if let Some(set) = declaration.within.as_ref().filter(|set| reads_body && self.varies(set)) {
            self.add_membership_check(declaration, set, holds);
        }
        for (comparison, at, limit) in &declaration.limits {
            let limit = self.data(limit, "a check on data", "to limit a variable, write a `constraint`");
            match limit.constant() {
                _ if matches!(holds, Holds::Member(_)) => {
                    self.report(*at, "a member of a set takes no such check", "write an `assert`")
                }
                Some(limit) => parameter.checks.push((*comparison, limit)),
                None => self.add_check(declaration, *comparison, limit),
            }
        }
        Some(parameter)
    }

    fn holds(&mut self, declaration: &Declaration, rust_type: &str) -> Option<Holds> {
        if let Some(node) = &declaration.within {
            let sets = self.outer_sets(node)?;
            let set = sets[0];
            if sets.len() > 1 || self.model.columns(set).len() > 1 {
                let what = format!("`{}` holds tuples, but a parameter holds single members", node.brief());
                self.report(node.at, what, "declare one parameter for each part");
                return None;
            }
            if let Some(rust) = &declaration.of_type {
                self.report(rust.at, "this parameter takes its type from its set", format!("take out `: {rust}`"));
            }
            return Some(Holds::Member(set));
        }
        match (rust_type, integer_limits(rust_type)) {
            ("f64", _) => Some(Holds::Real),
            ("bool", _) => Some(Holds::Whole(0.0, 1.0)),
            (_, Some((least, greatest))) => Some(Holds::Whole(least, greatest)),
            _ => {
                let help =
                    "use `f64`, `bool` or an integer type such as `usize`; for a label, write `param name in SomeSet;`";
                self.report(
                    declaration.of_type.as_ref()?.at,
                    format!("a parameter cannot be of type `{rust_type}`"),
                    help,
                );
                None
            }
        }
    }

    /// A check against other data, as a hidden `assert` over the same domain.
    fn add_check(&mut self, declaration: &Declaration, comparison: Comparison, limit: Expr) {
        let domain = self.model.items[self.current].domain.clone();
        let members = self.model.index_exprs(&domain.query.indices);
        let name = syntax::name_node(&declaration.name);
        let link = vec![(comparison, limit.at(), limit.source.clone())];
        let source = Node::new(syntax::Expr { kind: syntax::Kind::Compare(name.clone(), link), at: limit.at() });
        let own = Expr::new(Kind::Reference(self.current, members), Type::Number, &name);
        let test = Expr::new(Kind::Compare(comparison, Box::new(own), Box::new(limit)), Type::Truth, &source);
        self.model.add_hidden(self.current, source.at, domain, model::Kind::Assert(test));
    }

    /// The check of `param lead[t in Teams] in Staff[t]`, as a hidden `assert`.
    fn add_membership_check(&mut self, declaration: &Declaration, set: &Node, holds: Holds) {
        let (Holds::Member(home), domain) = (holds, self.model.items[self.current].domain.clone()) else { return };
        let (name, members) = (syntax::name_node(&declaration.name), self.model.index_exprs(&domain.query.indices));
        let own = Expr::new(Kind::Reference(self.current, members), Type::Member(self.model.root(home)), &name);
        let source = Node::new(syntax::Expr { kind: syntax::Kind::In(name, set.clone()), at: set.at });
        if let Some(test) = self.has_tuple(set, &[own]) {
            // As one conjunct, it is reported in these words.
            let test = Expr::new(Kind::Or(vec![test]), Type::Truth, &source);
            self.model.add_hidden(self.current, set.at, domain, model::Kind::Assert(test));
        }
    }

    fn parameter_value(&mut self, node: &Node, parameter: &Parameter) -> Expr {
        match parameter.holds {
            Holds::Member(set) => self.member(node, set),
            _ if parameter.rust_type == "bool" => {
                let test = self.truth(node);
                let number = |value: bool| Expr::new(Kind::Number(value.into()), Type::Number, node);
                match test.kind {
                    Kind::Truth(value) => number(value),
                    _ => {
                        test.wrap(|test| Kind::If(test, Box::new(number(true)), Box::new(number(false))), Type::Number)
                    }
                }
            }
            _ if self.model.items[self.current].is_unlisted => {
                let place = format!("the argument `{}`", self.model.items[self.current].name.word);
                self.data(node, &place, "give it data, or have the part take it as a `let`")
            }
            _ => self.data(node, PLACE, HELP),
        }
    }

    fn literal_value(&mut self, node: &Node, parameter: &Parameter) -> Literal {
        let value = self.outside_scope(|resolver| resolver.parameter_value(node, parameter));
        self.literal(value, if let Holds::Member(_) = parameter.holds { parameter.holds } else { Holds::Real })
    }

    pub(super) fn literal(&mut self, value: Expr, holds: Holds) -> Literal {
        let is_plain = matches!(value.kind, Kind::Label(Label::Text(_) | Label::Integer(_)) | Kind::Error);
        if is_plain || value.constant().is_some() {
            Literal { value, computed_by: None }
        } else {
            self.computed_literal(value, holds)
        }
    }

    pub(super) fn computed_literal(&mut self, value: Expr, holds: Holds) -> Literal {
        let kind = model::Kind::Parameter(Parameter::computed(value.clone(), holds));
        Literal { computed_by: Some(self.model.add_hidden(self.current, value.at(), Domain::default(), kind)), value }
    }

    /// The labels of some tuples, one after the other.
    pub(super) fn literal_tuples<'n>(
        &mut self,
        tuples: impl Iterator<Item = &'n Node>,
        columns: &[ItemId],
    ) -> Vec<Literal> {
        let mut labels = Vec::new();
        for tuple in tuples {
            let parts = components(tuple);
            if parts.len() != columns.len() {
                let sets = syntax::join(columns.iter().map(|set| self.model.label(*set)), ", ");
                let what =
                    format!("`{}` has {}, not {}", tuple.brief(), count(parts.len(), "label", "labels"), columns.len());
                self.report(tuple.at, what, format!("give a member of each of `({sets})`"));
                continue;
            }
            for (part, column) in parts.iter().zip(columns) {
                let member = self.outside_scope(|resolver| resolver.member(part, *column));
                labels.push(self.literal(member, Holds::Member(*column)));
            }
        }
        labels
    }

    fn source(&mut self, body: &Node, parameter: &Parameter) -> Source {
        let Domain { query, factors, .. } = &self.model.items[self.current].domain;
        let columns: Vec<ItemId> = query.indices.iter().map(|index| self.model.indices[*index].set).collect();
        let (name, depth) = (self.model.label(self.current).to_owned(), factors.len());
        match &body.kind {
            syntax::Kind::List(_) | syntax::Kind::Entries(_) | syntax::Kind::Members(_) if columns.is_empty() => {
                let help = format!("say which set they follow: `param {name}[SomeSet] = …;`");
                Source::Computed(self.refuse(body, format!("`{name}` has no index, so it takes one value"), help))
            }
            syntax::Kind::Entries(entries) => {
                let labels = self.literal_tuples(entries.iter().map(|(key, _)| key), &columns);
                Source::Keyed(labels, entries.iter().map(|(_, value)| self.literal_value(value, parameter)).collect())
            }
            syntax::Kind::Members(members) if members.is_empty() => Source::Keyed(Vec::new(), Vec::new()),
            syntax::Kind::Members(_) => {
                let help = "write `{\"label\": value, …}`, or values in set order as `[value, …]`";
                Source::Computed(self.refuse(body, "values in braces need their labels", help))
            }
            syntax::Kind::List(_) => {
                let (shape, mut values) = (shape_of(body), Vec::new());
                if shape.len() > 1 && shape.len() != depth {
                    let what = format!(
                        "these lists are {} deep, but `{name}` ranges over {}",
                        shape.len(),
                        count(depth, "set", "sets")
                    );
                    return Source::Computed(self.refuse(
                        body,
                        what,
                        "nest one list for each set, or write one flat list",
                    ));
                }
                self.flatten(body, &shape, parameter, &mut values);
                Source::InOrder(values, shape)
            }
            _ => Source::Computed(self.parameter_value(body, parameter)),
        }
    }

    fn flatten(&mut self, node: &Node, shape: &[usize], parameter: &Parameter, values: &mut Vec<Literal>) {
        match (&node.kind, shape) {
            (_, []) => values.push(self.literal_value(node, parameter)),
            (syntax::Kind::List(items), [length, inner @ ..]) if items.len() == *length => {
                items.iter().for_each(|item| self.flatten(item, inner, parameter, values));
            }
            (_, [length, ..]) => {
                let what = format!("expected a list of {}, like the first one", count(*length, "entry", "entries"));
                self.report(node.at, what, "all lists at one depth follow the same set");
            }
        }
    }
}

/// The length of the first list at each depth.
fn shape_of(node: &Node) -> Vec<usize> {
    let syntax::Kind::List(items) = &node.kind else { return Vec::new() };
    [items.len()].into_iter().chain(items.first().map(shape_of).unwrap_or_default()).collect()
}
