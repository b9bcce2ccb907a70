//! A plan's values as one line of text each, for inputs and spreadsheet cells.

use super::Kind;
use serde_json::Value;

const SEPARATOR: char = '|';

/// A value of a plan as one line of text. Nothing is the empty text.
pub fn as_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        // A list whose items would be misread when joined is written as JSON.
        Value::Array(items)
            if !items
                .iter()
                .any(|item| as_text(item).contains([SEPARATOR, '['])) =>
        {
            items
                .iter()
                .map(as_text)
                .collect::<Vec<_>>()
                .join(&format!(" {SEPARATOR} "))
        }
        other => other.to_string(),
    }
}

/// The reverse of [`as_text`], for a field of `kind`. The value is not checked.
pub fn from_text(text: &str, kind: Kind) -> Value {
    match kind {
        Kind::List(_) => {
            let json = serde_json::from_str::<Vec<String>>(text).map(Value::from);
            json.unwrap_or_else(|_| {
                text.split(SEPARATOR)
                    .map(str::trim)
                    .filter(|item| !item.is_empty())
                    .collect()
            })
        }
        _ => text.into(),
    }
}
