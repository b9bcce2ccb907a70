//! A master on a DP bus that sends nothing. It is mostly a panel that nobody has described.

use crate::model::{Master, MasterKind, Network, Ticks};
use crate::plan::Change;
use crate::rules::{Design, Flaw, Flaws, Rule, flaws};

pub const RULE: Rule = Rule::warning(
    "master_without_traffic",
    "master without traffic",
    Design(detect),
);

struct MasterWithoutTraffic<'a>(&'a Master);

fn detect(network: &Network) -> Flaws<'_> {
    if !network.has_slaves() {
        return Vec::new();
    }
    let silent = network.masters.iter().filter(|master| {
        master.kind == MasterKind::Plc
            && master.messages().next().is_none()
            && master.poll_list == Ticks::ZERO
            && master.live_list_polls == 0
    });
    flaws(silent.map(MasterWithoutTraffic))
}

impl Flaw for MasterWithoutTraffic<'_> {
    fn path(&self) -> String {
        format!("{}.kind", self.0.path)
    }

    fn words(&self) -> String {
        format!(
            "“{}” has no traffic, so these figures take it to pass the token on at once. A panel or a laptop can keep it for all of T_TR: set its kind to `panel`, or list what it sends.",
            self.0.name
        )
    }

    fn changes(&self) -> Vec<Change> {
        vec![Change::Panel {
            owner: self.0.path.clone(),
        }]
    }
}
