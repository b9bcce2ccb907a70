//! Compares and merges plans. Rows are matched by address or name, not by position.

use crate::plan::as_text;
use serde::Serialize;
use serde_json::{Map, Value};

/// One difference between two plans.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Change {
    /// Such as `master 2, slave 5, deadline`.
    pub place: String,
    /// Null for something added.
    pub before: Option<String>,
    /// Null for something removed.
    pub after: Option<String>,
}

/// The parts of an object or a table by key; `None` for a plain value. Something absent has no parts.
fn parts(value: &Value) -> Option<Map<String, Value>> {
    match value {
        Value::Null => Some(Map::new()),
        Value::Object(fields) => Some(fields.clone()),
        Value::Array(rows) if rows.iter().all(Value::is_object) => {
            let key = |row: &Value| {
                row.get("address")
                    .map_or_else(|| format!("“{}”", as_text(&row["name"])), as_text)
            };
            let keyed: Map<_, _> = rows.iter().map(|row| (key(row), row.clone())).collect();
            (keyed.len() == rows.len()).then_some(keyed)
        }
        _ => None,
    }
}

fn keys<'a>(
    first: &'a Map<String, Value>,
    second: &'a Map<String, Value>,
) -> impl Iterator<Item = &'a String> {
    first
        .keys()
        .chain(second.keys().filter(|&key| !first.contains_key(key)))
}

fn part<'a>(parts: &'a Map<String, Value>, key: &str) -> &'a Value {
    parts.get(key).unwrap_or(&Value::Null)
}

fn summary(value: &Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::Object(fields) => {
            let field = |(key, value): (&String, &Value)| match value.as_array() {
                Some(rows) => format!("{} {key}", rows.len()),
                None => format!("{key} {}", as_text(value)),
            };
            Some(fields.iter().map(field).collect::<Vec<_>>().join(", "))
        }
        plain => Some(as_text(plain)),
    }
}

/// How two plan documents differ. They need not be valid.
pub fn changes(before: &Value, after: &Value) -> Vec<Change> {
    fn walk(before: &Value, after: &Value, place: &str, is_row: bool, changes: &mut Vec<Change>) {
        if before == after {
            return;
        }
        let is_whole_row = is_row && (before.is_null() || after.is_null());
        let Some((old, new)) = parts(before).zip(parts(after)).filter(|_| !is_whole_row) else {
            return changes.push(Change {
                place: place.to_owned(),
                before: summary(before),
                after: summary(after),
            });
        };
        let is_table = before.is_array() || after.is_array();
        for key in keys(&new, &old) {
            let place = match place {
                "" => key.clone(),
                _ if is_table => format!("{} {key}", place.trim_end_matches('s')),
                _ => format!("{place}, {key}"),
            };
            walk(part(&old, key), part(&new, key), &place, is_table, changes);
        }
    }
    let mut changes = Vec::new();
    walk(before, after, "", false, &mut changes);
    changes
}

/// Their changes and mine together, both made to `base`. Where both changed one value, mine stands.
pub fn merge(base: &Value, mine: &Value, theirs: &Value) -> Value {
    if mine == base {
        return theirs.clone();
    }
    let is_removed_row = (mine.is_null() || theirs.is_null())
        && (base.get("address").is_some() || base.get("name").is_some());
    let (Some(old), Some(my), Some(their), false) = (
        parts(base),
        parts(mine),
        parts(theirs),
        theirs == base || is_removed_row,
    ) else {
        return mine.clone();
    };
    let merged = keys(&my, &their)
        .map(|key| {
            (
                key.clone(),
                merge(part(&old, key), part(&my, key), part(&their, key)),
            )
        })
        .filter(|(_, value)| !value.is_null());
    match (mine, theirs) {
        (Value::Array(_), _) | (_, Value::Array(_)) => merged.map(|(_, row)| row).collect(),
        (Value::Object(_), _) | (_, Value::Object(_)) => Value::Object(merged.collect()),
        _ => Value::Null,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn plan(ttr: Option<&str>, slaves: &[(u8, &str)]) -> Value {
        let slaves: Vec<Value> = slaves
            .iter()
            .map(|(address, deadline)| json!({"address": address, "deadline": deadline}))
            .collect();
        json!({"bus": ttr.map_or(json!({}), |ttr| json!({"ttr": ttr})), "masters": [{"address": 2, "slaves": slaves}]})
    }

    #[test]
    fn a_removed_row_does_not_make_the_later_ones_differ() {
        let found = changes(
            &plan(None, &[(3, "1 s"), (4, "2 s"), (5, "3 s")]),
            &plan(Some("5 ms"), &[(4, "2 s"), (5, "9 s")]),
        );
        let expected = json!([
            {"place": "bus, ttr", "before": null, "after": "5 ms"},
            {"place": "master 2, slave 5, deadline", "before": "3 s", "after": "9 s"},
            {"place": "master 2, slave 3", "before": "address 3, deadline 1 s", "after": null},
        ]);
        assert_eq!(json!(found), expected);
    }

    #[test]
    fn a_merge_keeps_both_sides_and_mine_where_they_clash() {
        let base = plan(
            Some("1 ms"),
            &[(3, "1 s"), (4, "1 s"), (5, "1 s"), (6, "1 s")],
        );
        let mine = plan(
            None,
            &[(3, "mine"), (4, "1 s"), (5, "1 s"), (6, "mine"), (8, "1 s")],
        );
        let theirs = plan(Some("1 ms"), &[(3, "theirs"), (5, "theirs"), (7, "1 s")]);
        assert_eq!(
            merge(&base, &mine, &theirs),
            plan(
                None,
                &[
                    (3, "mine"),
                    (5, "theirs"),
                    (6, "mine"),
                    (8, "1 s"),
                    (7, "1 s")
                ]
            )
        );
    }
}
