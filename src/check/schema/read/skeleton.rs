//! What the `referencing` crate is shown of a document.
//!
//! It gets the shape, the identifiers and the anchors. It does not get the references, since it
//! would follow them all at once, and refuse the whole schema for one that no data reaches.

use std::fmt::Write as _;

use referencing::{Draft, UriRef};
use serde_json::Value as Json;

use super::files::named_draft;
use crate::{Value, stack};

pub(super) fn skeleton(value: &Value, draft: Draft) -> Json {
    stack::descend(|| match value {
        Value::Bool(value) => Json::Bool(*value),
        Value::List(elements) => elements.iter().map(|it| skeleton(it, draft)).collect(),
        Value::Tuple(map) => {
            let draft = named_draft(value).unwrap_or(draft);
            let mut object = serde_json::Map::new();
            for (key, inner) in map {
                match (key.as_str(), inner) {
                    ("$schema", Value::String(uri)) if named_draft(value).is_some() => {
                        object.insert(key.clone(), uri.as_str().into());
                    }
                    (keyword, Value::String(text)) => object.extend(entry(keyword, text, draft)),
                    _ => _ = object.insert(key.clone(), skeleton(inner, draft)),
                }
            }
            Json::Object(object)
        }
        _ => Json::Null,
    })
}

/// What stays of a keyword whose value is a string.
fn entry(keyword: &str, text: &str, draft: Draft) -> Option<(String, Json)> {
    let (keyword, text) = match keyword {
        // Up to draft 7, it hides an `$id` beside it.
        "$ref" => (keyword, "#".into()),
        "$anchor" | "$dynamicAnchor" => (keyword, text.into()),
        // That was an anchor up to draft 7, and can mean nothing else since.
        "$id" if draft >= Draft::Draft201909 && text.len() > 1 && text.starts_with('#') => {
            ("$anchor", text[1..].into())
        }
        "$id" | "id" if UriRef::parse(escaped(text).as_str()).is_ok() => (keyword, escaped(text)),
        _ => return None,
    };
    Some((keyword.into(), Json::String(text)))
}

/// `reference` with the characters escaped that schemas often have in one, and a URI may not.
pub(super) fn escaped(reference: &str) -> String {
    let mut uri = String::new();
    for byte in reference.bytes() {
        if byte.is_ascii_graphic() && !br#""<>[\]^`{|}"#.contains(&byte) {
            uri.push(byte.into());
        } else {
            _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
