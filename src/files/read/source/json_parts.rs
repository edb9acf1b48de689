//! The data of a use of a part in JSON, where its labels and the names of its declarations nest in either order:
//! `{"coal": {"capacity": 5}}` or `{"capacity": {"coal": 5}}`.

use super::json_tree::{Json, parts};
use crate::files::read::wanted::Vocabulary;

/// What one declaration has under some labels.
pub struct Entry<'j> {
    /// With the name of the use before it. It may be that of no declaration.
    pub name: String,
    pub labels: Vec<&'j str>,
    pub json: Json<'j>,
}

/// `lacking` is the number of indices of `owner`, and of the uses around it, that `labels` has not given yet.
pub fn gather<'j>(
    vocabulary: &Vocabulary,
    owner: &str,
    lacking: usize,
    json: Json<'j>,
    labels: &mut Vec<&'j str>,
    entries: &mut Vec<Entry<'j>>,
) {
    let inner_use = |key: &str| vocabulary.use_named(&format!("{owner}.{key}"));
    let is_member = |key: &str| vocabulary.declared(&format!("{owner}.{key}")).is_some() || inner_use(key).is_some();
    let has_members = |json: Json| json.fields().any(|(key, _)| is_member(key));
    // A label may be spelt as a declaration is, but then declarations stand below it.
    let are_labels = lacking > 0 && (!has_members(json) || json.fields().all(|(_, inner)| has_members(inner)));
    for (key, inner) in json.fields() {
        if are_labels && inner.is_object() {
            labels.push(key);
            gather(vocabulary, owner, lacking.saturating_sub(parts(key).len()), inner, labels, entries);
            labels.pop();
        } else if let Some((name, indices)) = inner_use(key).filter(|_| inner.is_object()) {
            gather(vocabulary, name, lacking + indices, inner, labels, entries);
        } else {
            entries.push(Entry { name: format!("{owner}.{key}"), labels: labels.clone(), json: inner });
        }
    }
}
