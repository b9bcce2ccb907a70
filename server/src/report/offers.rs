//! What-if's offer of more slaves, with all else that goes with it.

use super::findings::title;
use crate::figures::count;
use tokenplan_analysis::MasterRoom;
use tokenplan_analysis::result::MasterResult;

pub struct Offer<'a> {
    pub master: &'a str,
    pub more: String,
    /// The slave that they are like.
    pub like: &'a str,
    /// What else changes with them, and what stops one more.
    pub conditions: String,
}

impl<'a> Offer<'a> {
    pub fn of(master: &'a MasterResult, room: &'a MasterRoom) -> Option<Self> {
        let titles = |codes: &[String]| {
            let titles: Vec<String> = codes.iter().map(|code| title(code)).collect();
            Some(titles.join(", ")).filter(|list| !list.is_empty())
        };
        let conditions = [
            room.more_slaves_ttr_tbit
                .map(|bits| format!("T_TR must then be {bits} bit times.")),
            titles(&room.more_slaves_warnings)
                .map(|list| format!("So many bring a warning: {list}.")),
            titles(&room.more_slaves_limits).map(|list| format!("With one more: {list}.")),
        ];
        Some(Self {
            master: &master.name,
            more: match room.more_slaves? {
                0 => "no more slaves".into(),
                more => count(more, "more slave"),
            },
            like: room.largest_slave.as_deref()?,
            conditions: conditions
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join(" "),
        })
    }
}
