//! A JSON file, as one sheet for each of its keys.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::sheet::{Cell, MOST_CELLS, Origin, Row, Sheet};

/// Unlike `serde_json::Value`, it keeps the order of keys, which is that of a set, and keys that come twice.
enum Json {
    Plain(Cell),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

struct AnyJson;

impl<'de> Visitor<'de> for AnyJson {
    type Value = Json;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Plain(Cell::Empty))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json, E> {
        Ok(Json::Plain(Cell::Text(text.into())))
    }

    fn visit_bool<E: serde::de::Error>(self, flag: bool) -> Result<Json, E> {
        self.visit_str(&flag.to_string())
    }

    fn visit_f64<E>(self, number: f64) -> Result<Json, E> {
        Ok(Json::Plain(Cell::Number(number)))
    }

    // As text, a large identifier keeps all its digits.
    fn visit_i64<E: serde::de::Error>(self, number: i64) -> Result<Json, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: serde::de::Error>(self, number: u64) -> Result<Json, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Json, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>().map(Json::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Json, A::Error> {
        std::iter::from_fn(|| entries.next_entry().transpose()).collect::<Result<_, _>>().map(Json::Object)
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyJson)
    }
}

/// Turns nested objects and lists into rows: the keys on the way down, then the cells at the end.
fn flatten(json: Json, path: &mut Vec<Cell>, rows: &mut Vec<Vec<Cell>>) {
    match json {
        Json::Plain(cell) => rows.push(path.iter().cloned().chain([cell]).collect()),
        Json::Object(entries) => {
            for (key, inner) in entries {
                path.push(Cell::Text(key.into()));
                flatten(inner, path, rows);
                path.pop();
            }
        }
        Json::List(items) => {
            for item in items {
                let mut parts = Vec::new();
                flatten(item, &mut Vec::new(), &mut parts);
                rows.push(path.iter().cloned().chain(parts.into_iter().flatten()).collect());
            }
        }
    }
}

/// A list of objects is a table whose header is their keys.
fn records(items: Vec<Json>) -> Option<Vec<Vec<Cell>>> {
    const MOST_FIELDS: usize = 1000;
    let (mut header, mut rows, mut total) = (Vec::new(), vec![Vec::new()], 0);
    for item in items {
        let (Json::Object(fields), mut cells) = (item, Vec::new()) else { return None };
        for (key, value) in fields {
            let Json::Plain(cell) = value else { return None };
            let column = header.iter().position(|other| *other == key).unwrap_or(header.len());
            header.extend((column == header.len()).then_some(key));
            cells.resize(cells.len().max(column + 1), Cell::Empty);
            (header.len() <= MOST_FIELDS && std::mem::replace(&mut cells[column], cell).is_empty()).then_some(())?;
        }
        total += cells.len();
        (total <= MOST_CELLS).then(|| rows.push(cells))?;
    }
    rows[0] = header.iter().map(|key| Cell::from_text(key)).collect();
    Some(rows)
}

pub fn parse(file: &str, bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let json =
        serde_json::from_str(&super::delimited::decode(bytes)?).map_err(|error| format!("it is not JSON: {error}"))?;
    let Json::Object(entries) = json else {
        return Err("it must be one object, with a key for each set and parameter".into());
    };
    let sheet = |(name, json): (String, Json)| {
        let rows = match json {
            Json::List(items) if matches!(items.first(), Some(Json::Object(_))) => records(items)
                .ok_or_else(|| format!("the entries of {name:?} must all be flat objects, with no key twice"))?,
            other => {
                let mut rows = vec![Vec::new()];
                flatten(other, &mut Vec::new(), &mut rows);
                rows
            }
        };
        let rows = rows.into_iter().enumerate().map(|(number, cells)| Row { number, cells }).collect();
        Ok(Sheet { source: format!("{file}, key {name:?}"), name, origin: Origin::Json, rows })
    };
    entries.into_iter().map(sheet).collect()
}
