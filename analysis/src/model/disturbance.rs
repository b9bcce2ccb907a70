//! The rare events that watchdogs should survive, and the network as each leaves it. See `docs/real-buses.md`.

use super::{Faults, Line, Master, MasterKind, Network, Profile, TOKEN_ATTEMPTS, Ticks, longest};
use serde::{Deserialize, Serialize};

/// The address that stations have until they are given one. No master can have it.
const DEFAULT_ADDRESS: u8 = 126;
/// A master claims the token by sending it to itself twice.
const CLAIM_PASSES: i64 = 2;

/// A rare event. They are worked out one at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Disturbance {
    /// Three passes fail, the time-out runs, and the ring starts again at its first master.
    TokenLost,
    /// A master without slaves is unplugged while it holds the token. If the plan has none, it is a visitor.
    MasterVanishes,
    /// A programming device that is not in the plan joins the ring, and sends without limit.
    Visitor,
    /// Every slave reports a diagnosis at once.
    DiagnosisStorm,
    /// All other slaves fail and come back.
    SlavesRestart,
}

impl Disturbance {
    /// Every disturbance. Later releases may add to it.
    pub const ALL: &[Self] = &[
        Self::TokenLost,
        Self::MasterVanishes,
        Self::Visitor,
        Self::DiagnosisStorm,
        Self::SlavesRestart,
    ];

    /// The name in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::TokenLost => "token_lost",
            Self::MasterVanishes => "master_vanishes",
            Self::Visitor => "visitor",
            Self::DiagnosisStorm => "diagnosis_storm",
            Self::SlavesRestart => "slaves_restart",
        }
    }

    /// The disturbance with that name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    /// One sentence on what happens.
    pub fn summary(self) -> &'static str {
        match self {
            Self::TokenLost => "The token is lost, and the ring starts again.",
            Self::MasterVanishes => "A panel or laptop is unplugged while it holds the token.",
            Self::Visitor => "A laptop is plugged in, and sends all that it can.",
            Self::DiagnosisStorm => "Every slave reports a diagnosis at once.",
            Self::SlavesRestart => "All other slaves fail and come back.",
        }
    }
}

/// One way in which a disturbance can happen.
#[derive(Clone, Debug)]
pub(crate) struct Incident {
    pub kind: Disturbance,
    /// The addresses of the programming devices that join.
    pub visitors: Vec<u8>,
    /// The addresses of the masters of which one vanishes.
    pub vanishing: Vec<u8>,
}

impl Incident {
    pub fn of(kind: Disturbance) -> Self {
        Self {
            kind,
            visitors: Vec::new(),
            vanishing: Vec::new(),
        }
    }

    /// The master that joins or vanishes.
    pub fn culprit(&self) -> Option<u8> {
        self.vanishing.first().or(self.visitors.first()).copied()
    }

    /// The incident in which `culprit` is that master.
    pub fn caused_by(network: &Network, kind: Disturbance, culprit: Option<u8>) -> Self {
        let is_new = |address: &u8| {
            network
                .masters
                .iter()
                .all(|master| master.address != *address)
        };
        let vanishing = culprit.filter(|_| kind == Disturbance::MasterVanishes);
        Self {
            kind,
            visitors: culprit.filter(is_new).into_iter().collect(),
            vanishing: vanishing.into_iter().collect(),
        }
    }

    /// Every way in which `kind` can happen on this bus.
    pub fn all(network: &Network, kind: Disturbance) -> Vec<Self> {
        let idle = network
            .masters
            .iter()
            .filter(|master| master.slaves.is_empty());
        let mut culprits: Vec<u8> = match kind {
            Disturbance::MasterVanishes => idle.map(|master| master.address).collect(),
            Disturbance::Visitor => Vec::new(),
            Disturbance::TokenLost | Disturbance::DiagnosisStorm | Disturbance::SlavesRestart => {
                return vec![Self::of(kind)];
            }
        };
        if culprits.is_empty() {
            culprits = if kind == Disturbance::Visitor {
                network.visitor_places()
            } else {
                network.visitor_addresses()
            };
        }
        culprits
            .into_iter()
            .map(|culprit| Self::caused_by(network, kind, Some(culprit)))
            .collect()
    }

    /// One incident whose runs include those of all of these.
    pub fn covering(kind: Disturbance, all: &[Self]) -> Self {
        Self {
            kind,
            visitors: all
                .iter()
                .flat_map(|incident| &incident.visitors)
                .copied()
                .collect(),
            vanishing: all
                .iter()
                .flat_map(|incident| &incident.vanishing)
                .copied()
                .collect(),
        }
    }
}

/// A time without a token, once in a run. The ring then starts again at its first master.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Outage {
    /// The masters that can have the token when it begins.
    pub holders: Vec<usize>,
    /// The time-out alone.
    pub shortest: Ticks,
    pub longest: Ticks,
    /// What it costs later to try to pass the token to a master that has vanished. Zero if none has.
    pub vain_tries: Ticks,
}

impl Outage {
    /// The master that vanishes, if one does and it is known which.
    pub fn vanishing(&self) -> Option<usize> {
        (self.vain_tries > Ticks::ZERO && self.holders.len() == 1).then(|| self.holders[0])
    }
}

impl Network {
    /// One free address for each place in the ring. The highest is the worst, since it has the longest time-out.
    pub(crate) fn visitor_addresses(&self) -> Vec<u8> {
        let slaves: Vec<u8> = self.slaves().map(|slave| slave.address).collect();
        let end = (self.bus.hsa + 1).clamp(0, DEFAULT_ADDRESS.into()) as u8;
        let (mut addresses, mut from) = (Vec::new(), 0);
        for until in self
            .masters
            .iter()
            .map(|master| master.address)
            .chain([end])
        {
            addresses.extend((from..until.min(end)).rfind(|address| !slaves.contains(address)));
            from = until + 1;
        }
        if addresses.is_empty() {
            // Someone may free an address for it.
            addresses.push(DEFAULT_ADDRESS);
        }
        addresses
    }

    /// The same while the token is not lost: below the first master is then the same place as above the last.
    pub(crate) fn visitor_places(&self) -> Vec<u8> {
        let mut addresses = self.visitor_addresses();
        let (first, last) = (
            self.masters[0].address,
            self.masters[self.masters.len() - 1].address,
        );
        let is_single_ring = self.profile != Some(Profile::RotatingRing);
        if is_single_ring && addresses[0] < first && addresses.last() > Some(&last) {
            addresses.pop();
        }
        addresses
    }

    /// The network with a programming device at each of those addresses.
    pub(crate) fn with_visitors(&self, addresses: &[u8]) -> Self {
        let mut network = self.clone();
        let Some(line) = &self.bus.line else {
            return network;
        };
        let pass = longest(self.masters.iter().map(|master| master.pass));
        let ring = self
            .masters
            .iter()
            .any(|master| master.on_slow_ring.is_some())
            .then_some(false);
        for &address in addresses {
            let traffic = Master::acyclic_traffic(line, "", self.retries_per_cycle());
            network.masters.push(Master {
                address,
                name: "visitor".into(),
                kind: MasterKind::ProgrammingDevice,
                is_visitor: true,
                pass,
                on_slow_ring: ring,
                low: vec![traffic],
                ..Master::default()
            });
            network.bus.ring_latency += pass;
        }
        network.masters.sort_by_key(|master| master.address);
        network
    }

    /// The network during an incident: with the plan's faults, or else with one corrupted frame.
    pub(crate) fn disturbed(&self, incident: &Incident) -> Self {
        let mut network = self.with_visitors(&incident.visitors);
        let Some(line) = &self.bus.line else {
            return network;
        };
        network.disturbance = Some(incident.kind);
        // Without a retry, a corrupted frame restarts a slave, and no figure covers that.
        let has_retries = line.max_retries > 0;
        network.faults = self.faults.filter(|_| has_retries).or(Some(Faults {
            bit_error_interval: has_retries.then_some(Ticks::DAY),
            burst: None,
        }));
        for master in &mut network.masters {
            master.drop_retries();
        }
        match incident.kind {
            Disturbance::TokenLost | Disturbance::MasterVanishes => {
                network.outage = Some(network.outage_in(incident, line))
            }
            Disturbance::Visitor => {}
            Disturbance::DiagnosisStorm => {
                network.bus.services.diagnoses_per_round = self.slaves().count() as i64
            }
            Disturbance::SlavesRestart => {
                for master in &mut network.masters {
                    let line = master.own_line(line);
                    for slave in &mut master.slaves {
                        slave.message.attempt = self.bus.services.restart(&line, slave);
                        slave.message.cycle = slave.message.attempt.answered;
                    }
                }
            }
        }
        network.plan_services();
        network
    }

    fn outage_in(&self, incident: &Incident, line: &Line) -> Outage {
        let pass = longest(self.masters.iter().map(|master| master.pass));
        let tries = (pass + line.slot_time) * TOKEN_ATTEMPTS;
        let may_vanish = |index: &usize| incident.vanishing.contains(&self.masters[*index].address);
        let vanishing: Vec<usize> = (0..self.masters.len()).filter(may_vanish).collect();
        // The lowest address that is left claims the token.
        let claimant = self
            .masters
            .get(usize::from(may_vanish(&0)))
            .unwrap_or(&self.masters[0]);
        let scan = if self.bus.gap_scan_after_claim {
            self.bus.gap_cycle * self.bus.hsa
        } else {
            Ticks::ZERO
        };
        let claim = line.token_timeout(claimant.address) + pass * CLAIM_PASSES + scan;
        if vanishing.is_empty() {
            Outage {
                holders: (0..self.masters.len()).collect(),
                shortest: self.token_recovery(),
                longest: tries + claim,
                vain_tries: Ticks::ZERO,
            }
        } else {
            Outage {
                holders: vanishing,
                shortest: self.token_recovery(),
                longest: claim,
                vain_tries: tries,
            }
        }
    }
}
