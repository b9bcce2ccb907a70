//! The settings under which a network is simulated.

use super::piloted::Pilot;
use super::twins::Twins;
use crate::model::{Micros, Network, PlanError, Profile, Ring, Rules, Ticks};
use crate::result::{Analysis, ProfileResult, Schedule};

pub(crate) struct Setup<'a> {
    pub network: &'a Network,
    pub profile: Profile,
    pub rules: Rules,
    pub result: &'a ProfileResult,
    pub ring: Ring,
    pub ttr: Ticks,
    /// The master that joins or vanishes in a disturbance.
    pub culprit: Option<u8>,
    /// T_TR per master.
    pub targets: Vec<Ticks>,
    pub dispatcher_cycle: Ticks,
    pub schedules: Vec<Option<&'a Schedule>>,
    /// Per master, its high-priority streams by falling cycle, without the slaves.
    pub by_cycle: Vec<Vec<usize>>,
    pub longest_low_stream: Vec<Option<usize>>,
    pub streams: u64,
    pub pilot: Option<&'a dyn Pilot>,
    /// How many profiles the analysis has, which share the work on witnesses.
    pub profiles: usize,
    pub(super) twins: Twins,
}

impl<'a> Setup<'a> {
    pub fn new(
        network: &'a Network,
        analysis: &'a Analysis,
        profile: Profile,
        rules: Rules,
    ) -> Result<Self, PlanError> {
        let result = analysis.profiles.get(&profile);
        let result = result.ok_or_else(|| {
            PlanError::new(
                "profile",
                format!("the plan lacks the data for the {profile} profile"),
            )
        })?;
        let schedule_of = |address: u8| {
            analysis
                .iph
                .iter()
                .find(|schedule| schedule.address == address)
        };
        let schedules: Vec<_> = network
            .masters
            .iter()
            .map(|master| schedule_of(master.address))
            .collect();
        let fits = result.masters.len() == network.masters.len()
            && network
                .masters
                .iter()
                .zip(&result.masters)
                .zip(&schedules)
                .all(|((master, bounds), schedule)| {
                    bounds.streams.len() == master.high_count()
                        && schedule.map_or(0, |schedule| schedule.flows.len()) == master.flows.len()
                });
        let slow = result.rings.as_ref().map(|rings| {
            network
                .masters
                .iter()
                .map(|master| rings.slow.contains(&master.address))
        });
        let slow: Option<Vec<bool>> = slow.map(Iterator::collect);
        if !fits
            || slow
                .as_ref()
                .is_some_and(|slow| !slow.contains(&true) || !slow.contains(&false))
        {
            return Err(PlanError::new("", "the analysis is not of this network"));
        }
        let ring = slow.map_or_else(
            || Ring::single(network),
            |slow| Ring::rotating(network, slow),
        );
        let ttr = exact(network, result.ttr_us, result.ttr_tbit);
        let slow_ttr = result.rings.as_ref().map_or(ttr, |rings| {
            exact(network, rings.slow_ttr_us, rings.slow_ttr_tbit)
        });
        let by_cycle = network.masters.iter().map(|master| {
            let mut streams: Vec<usize> = (0..master.streams.len()).collect();
            streams.sort_by_key(|&at| -master.high_at(at).cycle());
            streams
        });
        let longest_low = network
            .masters
            .iter()
            .map(|master| (0..master.low.len()).max_by_key(|&at| master.low[at].message.cycle));
        Ok(Self {
            network,
            profile,
            rules,
            result,
            ttr,
            culprit: None,
            pilot: None,
            targets: ring
                .slow
                .iter()
                .map(|&slow| if slow { slow_ttr } else { ttr })
                .collect(),
            ring,
            dispatcher_cycle: network.dispatcher.cycle.unwrap_or_default(),
            schedules,
            by_cycle: by_cycle.collect(),
            longest_low_stream: longest_low.collect(),
            profiles: analysis.profiles.len(),
            twins: Twins::of(network),
            streams: network
                .masters
                .iter()
                .map(|master| (master.high_count() + master.flows.len()) as u64)
                .sum(),
        })
    }
}

/// A setting in whole bit times loses a fraction of a nanosecond in a result.
fn exact(network: &Network, rounded: Micros, bits: Option<i64>) -> Ticks {
    let from_bits = network
        .bus
        .line
        .as_ref()
        .zip(bits)
        .map(|(line, bits)| line.bit * bits);
    from_bits
        .filter(|ticks| ticks.down() == rounded || ticks.up() == rounded)
        .unwrap_or(rounded.ticks())
}
