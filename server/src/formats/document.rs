//! A plan in JSON or YAML.

use super::text;
use crate::problem::{Problem, Result};
use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use std::fmt;
use tokenplan_analysis::Network;

pub const MAX_PLAN_BYTES: usize = 4 << 20;

/// Reads and validates a plan.
pub fn network(bytes: &[u8]) -> Result<Network> {
    Ok(Network::from_plan(&parse(bytes)?)?)
}

pub fn parse(bytes: &[u8]) -> Result<Value> {
    if bytes.len() > MAX_PLAN_BYTES {
        return Err(Problem::too_large("A plan", MAX_PLAN_BYTES));
    }
    let text = text::decode(bytes)?;
    let content = text.trim_start();
    if content.is_empty() {
        return Err(Problem::malformed("", "The plan is empty."));
    }
    if !content.starts_with(['{', '[']) {
        return yaml(&text);
    }
    // YAML's flow style also starts with a brace, but without a quote after it.
    let is_meant_as_json = content[1..].trim_start().starts_with('"');
    match serde_json::from_str(&text) {
        Ok(Strict(value)) => Ok(value),
        Err(_) if !is_meant_as_json => yaml(&text),
        Err(error) => Err(Problem::malformed(
            "",
            format!("This is not valid JSON: {error}."),
        )),
    }
}

fn yaml(text: &str) -> Result<Value> {
    let options = serde_saphyr::options! {
        strict_booleans: true,
        leading_zero_numbers_as_strings: true,
        with_snippet: false,
        budget: serde_saphyr::budget! { max_depth: 16, max_total_scalar_bytes: 4 * MAX_PLAN_BYTES, enforce_alias_anchor_ratio: false },
    };
    match serde_saphyr::from_str_with_options(text, options) {
        Ok(Value::String(_)) => Err(Problem::malformed(
            "",
            "This is plain text, not a plan in JSON or YAML.",
        )),
        Ok(value) => Ok(value),
        Err(error) => {
            let cause = error.render_with_formatter(&serde_saphyr::UserMessageFormatter);
            Err(Problem::malformed(
                "",
                format!("This is not valid YAML: {cause}."),
            ))
        }
    }
}

pub fn to_yaml(plan: &Value) -> Result<String> {
    serde_saphyr::to_string(plan).map_err(Problem::internal)
}

/// A JSON value that refuses a repeated key, where `Value` would keep the last one silently.
struct Strict(Value);

impl<'de> Deserialize<'de> for Strict {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        input.deserialize_any(StrictVisitor).map(Self)
    }
}

struct StrictVisitor;

macro_rules! visit_plain {
    ($($method:ident: $kind:ty),*) => {$(
        fn $method<E>(self, value: $kind) -> std::result::Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for StrictVisitor {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a JSON value")
    }

    visit_plain!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> std::result::Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> std::result::Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(Strict(item)) = input.next_element()? {
            items.push(item);
        }
        Ok(items.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> std::result::Result<Value, A::Error> {
        let mut fields = Map::new();
        while let Some((key, Strict(value))) = input.next_entry::<String, _>()? {
            if fields.contains_key(&key) {
                return Err(A::Error::custom(format!(
                    "the key `{}` is given twice",
                    key.escape_debug().take(60).collect::<String>()
                )));
            }
            fields.insert(key, value);
        }
        Ok(fields.into())
    }
}
