//! Finds the quoted labels that conditions compare with. One that is misspelt makes its condition false, in silence.

use lp_engine::schema::ItemId;

use crate::ir::expr::{Expr, Kind, Label};
use crate::ir::model::{Model, SetSource};

/// A label that its root should have.
pub struct Quoted<'m> {
    pub item: ItemId,
    pub root: ItemId,
    pub text: &'m str,
    pub expr: &'m Expr,
}

fn text(expr: &Expr) -> Option<&str> {
    if let Kind::Label(Label::Text(text)) = &expr.kind { Some(text) } else { None }
}

/// The labels of all conditions, but for those that the model itself tests with `"gas" in Fuels`.
pub fn labels(model: &Model) -> Vec<Quoted<'_>> {
    let (mut found, mut tested) = (Vec::new(), Vec::new());
    for (item, own) in model.items.iter().enumerate().filter(|(_, item)| !item.faulty) {
        let mut add = |root: Option<ItemId>, expr| {
            found.extend(root.zip(text(expr)).map(|(root, text)| Quoted { item, root, text, expr }));
        };
        for expression in own.expressions() {
            expression.walk(&mut |node| match &node.kind {
                Kind::In(_, members)
                    if let [label] = &members[..]
                        && let Some(text) = text(label) =>
                {
                    tested.push((label.root(), text));
                }
                // `g in {"gas", "oil"}` and `Fuels - {"gas"}`.
                Kind::In(set, members)
                    if let [Expr { kind: Kind::Convert(member), .. }] = &members[..]
                        && model.items[*set].is_hidden()
                        && let Some(SetSource::Listed(labels)) = model.items[*set].as_set().map(|it| &it.source)
                        && own.parts().len() < 2 =>
                {
                    labels.iter().for_each(|label| add(member.root(), &label.value));
                }
                Kind::In(..) | Kind::Same(..) => node.children().into_iter().for_each(|it| add(it.root(), it)),
                _ => {}
            });
        }
    }
    found.retain(|it| !model.items[it.root].is_hidden() && !tested.contains(&(Some(it.root), it.text)));
    found
}
