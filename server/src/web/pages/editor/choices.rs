//! The choices that a field offers, in plain words.

use crate::figures::{PA_BAUD, bit_rate, plan_rates};
use tokenplan_analysis::plan::{Field, Kind};

pub struct Choice {
    /// As a plan spells it; empty for leaving the field out.
    pub value: String,
    pub words: String,
}

/// `None` for a field that is typed. A `current` value that is not among the choices stays on offer.
pub fn of(field: &Field, current: &str) -> Option<Vec<Choice>> {
    let values: Vec<String> = match field.kind {
        Kind::Choice(keys) => keys.iter().map(|&key| key.into()).collect(),
        Kind::Flag => vec!["true".into(), "false".into()],
        _ if field.key == "baud" => plan_rates().map(|rate| rate.to_string()).collect(),
        _ => return None,
    };
    let stray = Some(current.to_owned()).filter(|it| !it.is_empty() && !values.contains(it));
    let left_out = Choice {
        value: String::new(),
        words: when_left_out(field.key).unwrap_or_default().into(),
    };
    let choice = |value: String| Choice {
        words: words(field.key, &value),
        value,
    };
    let stated = values.into_iter().chain(stray).map(choice);
    Some([left_out].into_iter().chain(stated).collect())
}

/// How the value of the field `key` reads. What is not a choice reads as it is.
pub fn words(key: &str, value: &str) -> String {
    match (key, value.parse::<u32>()) {
        ("baud", Ok(PA_BAUD)) => format!("{} (PROFIBUS PA)", bit_rate(&PA_BAUD)),
        ("baud", Ok(rate)) if plan_rates().any(|standard| standard == rate) => bit_rate(&rate),
        ("baud", Ok(rate)) => format!("{rate} bit/s (not a standard rate)"),
        _ => known_words(key, value).unwrap_or(value).into(),
    }
}

fn known_words(key: &str, value: &str) -> Option<&'static str> {
    Some(match (key, value) {
        ("profile", "fifo") => "Stock masters",
        ("profile", "constrained") => "Stock masters, acyclic traffic capped",
        ("profile", "edf") => "Masters that send the most urgent first",
        ("profile", "rotating_ring") => "Fast and slow masters in a rotating ring",
        ("deadline_covers", "completion") => "The whole message",
        ("deadline_covers", "start") => "Only its start",
        ("traffic", "flows") => "Only IP flows",
        ("traffic", "all") => "All traffic",
        ("kind", "plc") => "PLC",
        ("kind", "panel") => "Panel",
        ("kind", "programming_device") => "Programming device",
        ("behind", "link") => "DP/PA link",
        ("behind", "buffering_coupler") => "Buffering coupler",
        ("ring", "fast") => "Fast",
        ("ring", "slow") => "Slow",
        ("priority", "high") => "High",
        ("priority", "low") => "Low",
        ("protocol", "dp") => "DP",
        ("protocol", "ip") => "IP",
        ("medium", "copper") => "Copper",
        ("medium", "fibre") => "Fibre",
        ("medium", "fibre_ring") => "Fibre ring",
        ("medium", "mbp") => "PROFIBUS PA",
        ("name" | "segment" | "device", _) => return None,
        (_, "true") => "Yes",
        (_, "false") => "No",
        _ => return None,
    })
}

fn when_left_out(key: &str) -> Option<&'static str> {
    Some(match key {
        "baud" => "None: all times are given",
        "profile" => "Default: as recommended",
        "deadline_covers" => "Default: the whole message",
        "traffic" => "Default: only IP flows",
        "kind" => "Default: PLC",
        "behind" => "Default: DP/PA link",
        "ring" => "Default: as Tokenplan finds",
        "priority" => "Choose",
        "protocol" => "Default: DP",
        "medium" => "Default: copper or PA, by the rate",
        "late_gap_polls" => "Default: yes on DP with slaves",
        "global_control" => "Default: yes",
        "parameter_broadcast" => "Default: as Global_Control",
        "stops_after_round" => "Not known: allow for both",
        "gap_scan_after_claim" | "live_list" | "isochronous" | "fisco" => "Default: no",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use tokenplan_analysis::plan::FIELDS;

    #[test]
    fn every_choice_has_words_and_names_its_default() {
        fn check(fields: &[Field]) {
            for field in fields {
                if let Kind::Rows(inner) | Kind::Section(inner) = field.kind {
                    check(inner);
                }
                for choice in of(field, "").unwrap_or_default() {
                    assert_ne!(choice.words, choice.value, "{}", field.key);
                }
            }
        }
        check(FIELDS);
    }
}
