//! Which optional features a plan uses.

use super::{FIELDS, Feature, Field, Key, Kind, as_text, rows};
use crate::model::PA_BAUD;
use serde_json::Value;

impl Feature {
    /// Whether `document`, which need not be valid, states anything of this feature.
    pub fn is_used_by(self, document: &Value) -> bool {
        self == Self::Pa && has_pa_wiring(document) || states(document, FIELDS, self)
    }
}

fn has_pa_wiring(document: &Value) -> bool {
    let mut segments = rows(document, Key::Segments).iter();
    as_text(&document["bus"]["baud"]).trim().parse() == Ok(PA_BAUD)
        || segments.any(|segment| segment["medium"] == "mbp")
}

/// Whether `object`, or anything within it, has a value for a field of `feature`.
fn states(object: &Value, fields: &[Field], feature: Feature) -> bool {
    fields.iter().any(|field| {
        let (value, is_its) = (&object[field.key], field.feature == Some(feature));
        match field.kind {
            Kind::Rows(columns) => value
                .as_array()
                .into_iter()
                .flatten()
                .any(|row| is_its || states(row, columns, feature)),
            _ if value.is_null() => false,
            Kind::Section(inner) => is_its || states(value, inner, feature),
            _ => is_its,
        }
    })
}
