//! Recognises unknown names that are words of another language.

use crate::eval::schemas::TYPES;

/// GCL's word for a constant of another language.
pub(super) fn foreign_constant(name: &str) -> Option<&'static str> {
    match name.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" => Some("true"),
        "false" | "no" | "off" => Some("false"),
        "null" | "none" | "nil" | "undefined" => Some("null"),
        _ => None,
    }
}

/// What there is to know about a word that no fix may be able to replace.
pub(super) fn fact_about(name: &str) -> Option<&'static str> {
    Some(match name {
        "base" => "`base` exists only in a tuple that is composed onto another",
        "os" | "ENV" | "process" => "a variable is read with `getenv 'NAME'`",
        "import" | "require" => "another file is read with `include 'file.gcl'`",
        "sprintf" | "printf" => "names are filled into text with `fmt '{name}'`",
        "lambda" | "function" | "def" => {
            "GCL has no functions of its own; a tuple with parameters does that job"
        }
        _ => return None,
    })
}

/// GCL's word for a type of another language.
pub(super) fn foreign_type(name: &str) -> Option<&'static str> {
    Some(match name {
        "str" | "text" => "string",
        "integer" | "long" => "int",
        "boolean" => "bool",
        "number" | "double" | "f64" => "float",
        "f32" => "float32",
        "list" | "array" => "[]",
        "tuple" | "dict" | "map" | "object" => "{}",
        // Rust's `u16` is `uint16`.
        _ => {
            let word = match name.split_at_checked(1)? {
                ("i", bits) => format!("int{bits}"),
                ("u", bits) => format!("uint{bits}"),
                _ => return None,
            };
            TYPES.iter().map(|(name, _)| *name).find(|name| *name == word)?
        }
    })
}
