//! So many addresses to search that a master waits long to join the ring.

use crate::model::{Micros, Network, Ticks};
use crate::plan::Change;
use crate::rules::requirements::addresses::advised_hsa;
use crate::rules::{Design, Flaw, Rule, flaws};

pub const RULE: Rule = Rule::info(
    "hsa_needlessly_high",
    "highest station address needlessly high",
    Design(|network| flaws(detect(network))),
);

const NEEDLESS_SEARCH: Ticks = Ticks::SECOND;

struct HsaNeedlesslyHigh {
    hsa: i64,
    enough: i64,
    needless_wait: Micros,
}

fn detect(network: &Network) -> Option<HsaNeedlesslyHigh> {
    let (hsa, enough) = (network.bus.hsa, advised_hsa(network));
    // The top master tries one address per visit, on its way round to the lowest.
    let needless = network.dp_cycle() * (hsa - enough);
    // A running plant may have masters that the plan lacks, and a lower HSA would shut them out.
    if network.installed.is_some() || network.bus.line.is_none() || needless <= NEEDLESS_SEARCH {
        return None;
    }
    let needless_wait = needless.ceil_to(Ticks::MILLISECOND).bounded_up()?;
    Some(HsaNeedlesslyHigh {
        hsa,
        enough,
        needless_wait,
    })
}

impl Flaw for HsaNeedlesslyHigh {
    fn path(&self) -> String {
        "bus.hsa".into()
    }

    fn words(&self) -> String {
        let Self {
            hsa,
            enough,
            needless_wait,
        } = self;
        format!(
            "With the highest station address at {hsa}, a master that joins or restarts may wait {needless_wait} longer than it must. Lower it to {enough}, if no master will ever be above that."
        )
    }

    /// Fewer addresses to search lengthen nothing, so this needs no trial.
    fn changes(&self) -> Vec<Change> {
        vec![Change::Hsa(self.enough)]
    }
}
