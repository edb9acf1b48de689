//! JSON as one flat list of nodes. Unlike `serde_json::Value`, it keeps the order of keys, which is that of a set, and
//! keys that come twice. It also takes the `NaN` and `Infinity` that Python writes.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::grid::Value;
use crate::files::read::limits::{self, Budget, MOST_JSON_DEPTH, NO_MEMORY};

#[derive(Clone, Copy)]
enum Node {
    Null,
    Number([u8; 8]),
    Text(u32, u32),
    /// Its items follow it, up to this node.
    List(u32),
    /// Its keys and values follow it in turn, up to this node.
    Object(u32),
}

#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    text: String,
}

/// One value in a tree.
#[derive(Clone, Copy)]
pub struct Json<'t> {
    tree: &'t Tree,
    at: u32,
}

impl Tree {
    pub fn parse(text: &str, budget: &Budget) -> Result<Self, String> {
        let (text, mut tree) = (prepared(text, budget)?, Self::default());
        let mut deserializer = serde_json::Deserializer::from_str(&text);
        let parsed = (&mut tree).deserialize(&mut deserializer).and_then(|()| deserializer.end());
        parsed.map_err(|error| if error.is_data() { NO_MEMORY.into() } else { format!("it is not JSON: {error}") })?;
        Ok(tree)
    }

    pub fn root(&self) -> Json<'_> {
        Json { tree: self, at: 0 }
    }

    fn push<E: Error>(&mut self, node: Node) -> Result<(), E> {
        self.nodes.try_reserve(1).map_err(E::custom).map(|()| self.nodes.push(node))
    }
}

/// Checks the limits, and respells Python's words as JSON.
fn prepared<'t>(text: &'t str, budget: &Budget) -> Result<Cow<'t, str>, String> {
    let (mut respelt, mut copied) = (String::new(), 0);
    let (mut nodes, mut depth, mut in_string, mut is_escaped) = (0, 0_usize, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if in_string => (in_string, is_escaped) = (is_escaped || byte != b'"', !is_escaped && byte == b'\\'),
            b'"' => in_string = true,
            b',' | b':' => nodes += 1,
            b'[' | b'{' if depth == MOST_JSON_DEPTH => {
                return Err(limits::too_many(MOST_JSON_DEPTH, "levels of nesting"));
            }
            b'[' | b'{' => (nodes, depth) = (nodes + 1, depth + 1),
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'N' | b'I' | b'-' if at >= copied => {
                let words = [("NaN", "null"), ("Infinity", "\"inf\""), ("-Infinity", "\"-inf\"")];
                if let Some((word, json)) = words.iter().find(|(word, _)| text[at..].starts_with(word)) {
                    budget.has_room_for(nodes)?;
                    respelt.try_reserve(at - copied + json.len()).map_err(|_| NO_MEMORY)?;
                    respelt.extend([&text[copied..at], json]);
                    copied = at + word.len();
                }
            }
            _ => {}
        }
    }
    budget.has_room_for(nodes)?;
    Ok(if copied == 0 { text.into() } else { (respelt + &text[copied..]).into() })
}

impl<'de> DeserializeSeed<'de> for &mut Tree {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Tree {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("JSON")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.push(Node::Null)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        let start = self.text.len() as u32;
        self.text.try_reserve(text.len()).map_err(E::custom)?;
        self.text.push_str(text);
        let end = u32::try_from(self.text.len()).map_err(E::custom)?;
        self.push(Node::Text(start, end))
    }

    fn visit_bool<E: Error>(self, flag: bool) -> Result<(), E> {
        self.visit_str(if flag { "true" } else { "false" })
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<(), E> {
        self.push(Node::Number(number.to_ne_bytes()))
    }

    // As text, a large identifier keeps all its digits.
    fn visit_i64<E: Error>(self, number: i64) -> Result<(), E> {
        if number.unsigned_abs() < 1 << 53 {
            self.visit_f64(number as f64)
        } else {
            self.visit_str(&number.to_string())
        }
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        if number < 1 << 53 { self.visit_f64(number as f64) } else { self.visit_str(&number.to_string()) }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let at = self.nodes.len();
        self.push(Node::Null)?;
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.nodes[at] = Node::List(self.nodes.len() as u32);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let at = self.nodes.len();
        self.push(Node::Null)?;
        while entries.next_key_seed(&mut *self)?.is_some() {
            entries.next_value_seed(&mut *self)?;
        }
        self.nodes[at] = Node::Object(self.nodes.len() as u32);
        Ok(())
    }
}

impl<'t> Json<'t> {
    fn node(self) -> Node {
        self.tree.nodes[self.at as usize]
    }

    fn end(self) -> u32 {
        if let Node::List(end) | Node::Object(end) = self.node() { end } else { self.at + 1 }
    }

    fn children(self) -> impl Iterator<Item = Self> + Clone {
        let within = move |at: u32| (at < self.end()).then_some(Self { at, ..self });
        std::iter::successors(within(self.at + 1), move |child| within(child.end()))
    }

    pub fn is_list(self) -> bool {
        matches!(self.node(), Node::List(_))
    }

    pub fn is_object(self) -> bool {
        matches!(self.node(), Node::Object(_))
    }

    pub fn as_str(self) -> Option<&'t str> {
        if let Node::Text(start, end) = self.node() {
            Some(&self.tree.text[start as usize..end as usize])
        } else {
            None
        }
    }

    /// What it holds, unless it is a list or an object.
    pub fn plain(self) -> Option<Value<'t>> {
        match self.node() {
            Node::Null => Some(Value::Empty),
            Node::Number(bytes) => Some(Value::Number(f64::from_ne_bytes(bytes))),
            _ => self.as_str().map(Value::verbatim),
        }
    }

    /// The items of a list, or nothing.
    pub fn items(self) -> impl Iterator<Item = Self> + Clone {
        self.children().take_while(move |_| self.is_list())
    }

    /// The keys and values of an object, or nothing.
    pub fn fields(self) -> impl Iterator<Item = (&'t str, Self)> + Clone {
        let keys = self.children().take_while(move |_| self.is_object()).step_by(2);
        keys.map(|key| (key.as_str().unwrap_or_default(), Self { at: key.at + 1, ..key }))
    }

    pub fn field(self, name: &str) -> Option<Self> {
        self.fields().find(|(key, _)| *key == name).map(|(_, value)| value)
    }
}

/// The labels in a key. pandas writes a tuple as `"('Seattle', 3)"`.
pub fn parts(key: &str) -> Vec<&str> {
    fn of_tuple(key: &str) -> Option<Vec<&str>> {
        let (mut rest, mut parts) = (key.strip_prefix('(')?.strip_suffix(')')?, Vec::new());
        while !rest.is_empty() {
            let is_timestamp = rest.starts_with("Timestamp(");
            rest = rest.trim_start_matches("Timestamp(");
            let (part, after) = match rest.chars().next()? {
                quote @ ('\'' | '"') => rest[1..].split_once(quote)?,
                _ => Some(rest.split_at(rest.find(',').unwrap_or(rest.len())))
                    .filter(|it| it.0.parse::<f64>().is_ok())?,
            };
            let after = if is_timestamp { after.split_once(')')?.1 } else { after };
            rest = if after.is_empty() { after } else { after.strip_prefix(", ")? };
            parts.push(part);
        }
        (parts.len() > 1).then_some(parts)
    }
    of_tuple(key).unwrap_or_else(|| vec![key])
}
