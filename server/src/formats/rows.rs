//! The rows of a plan's tables, as the readers of files write them.

use serde_json::Value;

/// None if `owner` has no such table.
pub fn rows<'a>(owner: &'a Value, table: &str) -> &'a [Value] {
    owner[table].as_array().map_or(&[], Vec::as_slice)
}

pub fn without_nulls(mut row: Value) -> Value {
    if let Some(fields) = row.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    row
}
