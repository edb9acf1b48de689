//! Writes out each use of a part as declarations of the model, so that no later stage needs to know of parts.
//!
//! `part plant[f in Fuels]: Generator(Day)` turns `var output[Hours]` into `var plant.output[f in Fuels, Day]`, and
//! each `output[h]` of the part into `plant[f].output[h]`.

mod arguments;
mod copy;
mod indices;
mod sharing;

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;

use self::copy::{Copier, Lender};
use self::indices::Indices;
use crate::ir::diagnostics::{Diagnostics, Extent};
use crate::ir::syntax::{self, Declaration, Keyword, Model, Name, Node, Origin, Part, Role, Use, plain};

/// Each level of parts can multiply the declarations.
const MOST_DECLARATIONS: usize = 5000;

struct Flattener<'f> {
    /// The names of the outermost declarations.
    declared: HashSet<String>,
    flat: Vec<Declaration>,
    diagnostics: &'f mut Diagnostics,
}

/// One use of a part.
struct Instance {
    /// What stands before the name of each of its declarations.
    path: Vec<(Ident, usize)>,
    /// Its indices, after those of the uses that it is in.
    indices: Indices,
    /// Where all errors inside the part are shown.
    at: Extent,
}

/// `parts` are those that it uses, in the order of their paths. If it `is_part`, it lends its Rust items.
pub fn flatten(model: &mut Model, parts: &[Part], is_part: bool, library: &TokenStream, diagnostics: &mut Diagnostics) {
    let (paths, mut declarations) = (syntax::paths(&model.declarations), std::mem::take(&mut model.declarations));
    let declared: HashSet<String> = model.signature.iter().chain(&declarations).map(|it| plain(&it.name)).collect();
    let mut own_lender = Lender::new(model.name.to_token_stream(), library);
    if is_part {
        let mut copier = Copier::in_place(declared.clone(), &mut own_lender);
        model.signature.iter_mut().chain(&mut declarations).for_each(|it| *it = copier.declaration(it));
    }
    let mut flattener = Flattener { declared, flat: Vec::new(), diagnostics };
    for declaration in declarations {
        let Some((path, part)) = used(&declaration, &paths, parts) else {
            model.gaps.extend((declaration.keyword == Keyword::Part).then(|| declaration.tokens.clone()));
            flattener.flat.push(declaration);
            continue;
        };
        let (anchor, signature) = (path.at.end, syntax::signature_text(&part.name, &part.signature));
        flattener.diagnostics.add_use(declaration.tokens.clone(), anchor, signature);
        let lender = match is_part {
            true => own_lender.borrowing_from(path.tokens.clone()),
            false => &mut Lender::new(path.tokens.clone(), library),
        };
        flattener.expand(declaration, part, anchor.into(), lender);
    }
    model.declarations = flattener.flat;
    sharing::share(&mut model.declarations, diagnostics);
}

fn used<'p>(declaration: &Declaration, paths: &[syntax::Rust], parts: &'p [Part]) -> Option<(syntax::Rust, &'p Part)> {
    let Use { path, .. } = declaration.using.as_ref()?;
    Some((path.clone(), parts.get(paths.iter().position(|other| other == path)?)?))
}

impl Instance {
    fn name(&self, word: &Ident) -> Name {
        let mut word = word.clone();
        word.set_span(self.at.start);
        let path = self.path.iter().map(|(step, count)| (copy::respanned(step, self.at), *count)).collect();
        Name { path, word, is_copy: true }
    }

    /// Makes a copied declaration one of this use.
    fn adopt(&self, written: &Declaration, mut copy: Declaration, indices: &Indices) -> Declaration {
        let own = copy.domain.take().map(|over| over.clauses).unwrap_or_default();
        let clauses: Vec<_> = indices.over.clauses.iter().cloned().chain(own).collect();
        let origin = Origin {
            span: written.name.span(),
            source: written.constraint_text(),
            indices: indices.names.iter().map(plain).collect(),
            clauses: indices.over.clauses.len(),
        };
        let domain = (!clauses.is_empty()).then_some(syntax::Comprehension { clauses });
        Declaration {
            name: self.name(&written.name.word),
            domain,
            origin: Some(origin),
            tokens: TokenStream::new(),
            ..copy
        }
    }
}

impl Flattener<'_> {
    fn expand(&mut self, mut statement: Declaration, part: &Part, at: Extent, lender: &mut Lender) {
        let Some(using) = statement.using.take() else { return };
        if self.flat.len() > MOST_DECLARATIONS {
            let what = format!("with its parts written out, this has more than {MOST_DECLARATIONS} declarations");
            return self.diagnostics.error(at, what, "give one use an index, in place of many alike");
        }
        let own: HashSet<String> = part.signature.iter().chain(&part.declarations).map(|it| plain(&it.name)).collect();
        let inner_indices = indices::bound_in(part.signature.iter().chain(&part.declarations), &own);
        let mut outer_words = self.declared.clone();
        for node in statement.nodes().chain(&using.arguments) {
            node.each_name(&mut |name| outer_words.extend([plain(name)]));
        }
        let mut taken: HashSet<String> = outer_words.iter().chain(&inner_indices).cloned().collect();
        let indices = Indices::of(statement.domain.take(), &self.declared, &mut taken);
        let count = indices.names.len() - statement.name.path_indices();
        let path = [&statement.name.path[..], &[(statement.name.word.clone(), count)]].concat();
        statement.domain = Some(indices.over.clone()).filter(|over| !over.clauses.is_empty());
        let instance = Instance { path, indices, at };
        self.flat.push(statement);

        let clashing = inner_indices.iter().filter(|index| outer_words.contains(*index));
        let renamed = clashing.map(|index| (index.clone(), indices::fresh(index, &mut taken))).collect();
        let arguments = self.matched(&using, part);
        let bypassing = |(wanted, given): (&Declaration, &Option<Node>)| {
            Some((plain(&wanted.name), given.clone().filter(|given| arguments::is_plain(wanted, given))?))
        };
        let substitutes: HashMap<String, Node> = part.signature.iter().zip(&arguments).filter_map(bypassing).collect();
        let mut copier = Copier::for_use(&instance, own, renamed, substitutes, lender);
        for ((wanted, labels), given) in part.signature.iter().zip(&part.labels).zip(&arguments) {
            let mut copy = copier.declaration(wanted);
            let is_bypassed = given.as_ref().is_some_and(|given| arguments::is_plain(wanted, given));
            copy.role = Role::Argument { is_bypassed, labels: *labels };
            copy.body = given.as_ref().and_then(|given| self.value(wanted, &mut copy, given, &mut taken.clone()));
            copy.broken = copy.body.is_none();
            self.flat.push(instance.adopt(wanted, copy, &instance.indices));
        }
        let indices = instance.indices.copied(at);
        let copies: Vec<Declaration> = part
            .declarations
            .iter()
            .map(|written| instance.adopt(written, copier.declaration(written), &indices))
            .collect();
        let paths = syntax::paths(&part.declarations);
        for (written, copy) in part.declarations.iter().zip(copies) {
            match used(written, &paths, &part.inner) {
                Some((_, inner)) => self.expand(copy, inner, at, lender),
                None if !instance.indices.names.is_empty() && written.domain.is_none() => self.add_as_indexed(copy),
                None => self.flat.push(copy),
            }
        }
    }

    /// Adds a declaration that has only the indices of its use. An indexed set takes its labels from another set.
    fn add_as_indexed(&mut self, mut copy: Declaration) {
        let needs_root = copy.keyword == Keyword::Set && copy.within.is_none() && copy.body.is_none();
        let root = needs_root.then(|| {
            let path = copy.name.path.iter().map(|(word, _)| (word.clone(), 0)).chain([(copy.name.word.clone(), 0)]);
            let name = Name { path: path.collect(), word: Ident::new("labels", copy.name.span()), is_copy: true };
            copy.within = Some(syntax::name_node(&name));
            Declaration { of_type: copy.of_type.take(), role: Role::Gathering, ..Declaration::new(Keyword::Set, name) }
        });
        self.flat.extend([copy].into_iter().chain(root));
    }
}
