//! The PA part of the report, as plain text.

use super::layout::lean;
use super::table;
use crate::figures::Show;
use crate::report::pa::{checks, device_table, link_advice, room};
use tokenplan_analysis::result::{PaResult, PaSegment};

pub fn links(pa: &PaResult) -> String {
    let links = pa.links.iter().map(|link| {
        [
            format!("{} {}", link.address, link.name),
            link.link_delay_us.ms_up(),
            link.between_polls_us.ms_up(),
            link.age_us.ms_up(),
        ]
    });
    let header = [
        "DP/PA link",
        "Behind it, ms",
        "Between polls",
        "Oldest value",
    ];
    let mut text = table(1, header, links);
    text.extend(link_advice(pa).map(|advice| format!("\n{advice}\n")));

    text
}

pub fn segment(segment: &PaSegment) -> String {
    let checks = checks(segment).map(|check| {
        let verdict = check.verdict().into();
        [check.name.into(), check.planned, check.limit, verdict]
    });

    format!("\nPA segment “{}”. {}\n", segment.name, room(segment))
        + &table(4, ["Check", "Planned", "Limit", ""], checks)
        + &lean(&device_table(segment))
}
