//! An outside check: rings of profirust, a real FDL implementation, on its in-process bus.

use crate::{analysed, ms, network};
use ::profirust::Baudrate;
use ::profirust::fdl::{
    DataTelegramHeader, FdlActiveStation, FdlApplication, FrameCountBit, FunctionCode,
    ParametersBuilder, Telegram, TelegramTx, TelegramTxResponse,
};
use ::profirust::phy::{ProfibusPhy, SimulatorPhy};
use ::profirust::time::Instant;
use serde_json::{Value, json};
use tokenplan_analysis::Profile;
use tokenplan_analysis::simulation::{Run, simulate};

const RESPONDER: u8 = 40;
const BIT_US: i64 = 2;
const SETTLED_US: i64 = 150_000;
const END_US: i64 = 900_000;

#[derive(Clone, Copy)]
struct Ring {
    masters: u8,
    ttr_bits: u32,
    /// Data bytes of a low-priority request that each master always has.
    low_bytes: Option<usize>,
    /// The same at high priority, which a late token carries too.
    high_bytes: Option<usize>,
}

impl FdlApplication for Ring {
    fn transmit_telegram(
        &mut self,
        now: Instant,
        fdl: &FdlActiveStation,
        tx: TelegramTx,
        high_only: bool,
    ) -> Option<TelegramTxResponse> {
        let bytes = self
            .high_bytes
            .or(self.low_bytes.filter(|_| !high_only))
            .filter(|_| now.total_micros() > SETTLED_US / 2)?;
        let fc = FunctionCode::new_srd_low(FrameCountBit::Inactive);
        let header = DataTelegramHeader {
            da: RESPONDER,
            sa: fdl.parameters().address,
            dsap: Some(51),
            ssap: Some(51),
            fc,
        };
        Some(tx.send_data_telegram(header, bytes, |_| ()))
    }
    fn receive_reply(&mut self, _: Instant, _: &FdlActiveStation, _: u8, _: Telegram) {}
    fn handle_timeout(&mut self, _: Instant, _: &FdlActiveStation, _: u8) {
        panic!("the responder did not answer");
    }
}

/// The first master's rotations in ms, each with whether it held a GAP poll.
fn real_rotations(mut ring: Ring) -> Vec<(f64, bool)> {
    let mut responder = SimulatorPhy::new(Baudrate::B500000, "responder");
    let station = |address: u8| {
        let mut parameters = ParametersBuilder::new(address, Baudrate::B500000);
        parameters
            .highest_station_address(ring.masters + 2)
            .slot_bits(200)
            .token_rotation_bits(ring.ttr_bits)
            .gap_wait_rotations(100);
        let mut fdl = FdlActiveStation::new(parameters.build());
        fdl.set_online();
        (
            fdl,
            responder.duplicate(["1", "2", "3", "4", "5"][usize::from(address) - 1]),
        )
    };
    let mut stations: Vec<_> = (1..=ring.masters).map(station).collect();
    let (mut rotations, mut last_arrival, mut had_gap_poll, mut reply_at) =
        (Vec::new(), 0, false, None);
    for micros in 0..END_US {
        let now = Instant::from_micros(micros);
        responder.set_bus_time(now);
        if reply_at == Some(micros) {
            responder.transmit_telegram(now, |tx| Some(tx.send_short_confirmation()));
        }
        if !responder.poll_transmission(now) {
            responder.receive_telegram(now, |telegram| match telegram {
                Telegram::Data(data) if data.h.da == RESPONDER => {
                    reply_at = Some(micros + 11 * BIT_US)
                }
                Telegram::Data(_) => had_gap_poll = true,
                Telegram::Token(token) if token.da == 1 => {
                    let rotation =
                        (micros - std::mem::replace(&mut last_arrival, micros)) as f64 / 1000.0;
                    let had_gap_poll = std::mem::take(&mut had_gap_poll);
                    rotations.extend((micros > SETTLED_US).then_some((rotation, had_gap_poll)));
                }
                _ => {}
            });
        }
        stations
            .iter_mut()
            .for_each(|(fdl, phy)| fdl.poll(now, phy, &mut ring));
    }
    assert!(stations.iter().all(|(fdl, _)| fdl.is_in_ring()) && rotations.len() > 20);
    rotations
}

/// Its clock counts microseconds, so each 33-bit pause and slot time ends one later, and a token pass takes one more still.
fn plan(ring: Ring, gap_cycle: Value) -> Value {
    let low = ring
        .low_bytes
        .map(|bytes| json!({"name": "low", "priority": "low", "request_bytes": bytes}));
    let high = ring
        .high_bytes
        .map(|bytes| json!({"name": "high", "priority": "high", "request_bytes": bytes, "deadline": "10 us"}));
    let master = |address| json!({"address": address, "streams": low.iter().chain(&high).collect::<Vec<_>>()});
    let bus = json!({
        "baud": 500_000, "idle_time": "67 us", "slot_time": "401 us", "max_tsdr": "11 tbit", "max_retries": 0,
        "gap_cycle": gap_cycle, "ring_latency": format!("{} us", 134 * u32::from(ring.masters)), "ttr": format!("{} tbit", ring.ttr_bits),
    });
    json!({"format": 1, "name": "profirust", "profile": "fifo", "bus": bus, "masters": (1..=ring.masters).map(master).collect::<Vec<_>>()})
}

fn bound(plan: &Value) -> f64 {
    ms(analysed(plan).profiles[&Profile::Fifo].masters[0].token_cycle_us)
}

fn longest<'a>(rotations: impl Iterator<Item = &'a (f64, bool)>) -> f64 {
    rotations.map(|&(time, _)| time).fold(0.0, f64::max)
}

#[test]
fn profirust_stays_within_our_bounds_and_agrees_with_our_simulator() {
    for (masters, ttr_bits, low_bytes, high_bytes) in [
        (2, 5000, None, None),
        (5, 5000, None, None),
        (2, 4000, Some(32), None),
        (4, 8000, Some(20), None),
        (3, 6000, None, Some(16)),
        (4, 256, None, Some(50)),
    ] {
        let ring = Ring {
            masters,
            ttr_bits,
            low_bytes,
            high_bytes,
        };
        let real = real_rotations(ring);
        let without_gap_poll = || real.iter().filter(|(_, had_gap_poll)| !had_gap_poll);
        let typical = without_gap_poll().map(|(time, _)| time).sum::<f64>()
            / without_gap_poll().count() as f64;
        let quiet = plan(ring, "0 us".into());
        let simulation = simulate(&network(&quiet), &analysed(&quiet), &Run::default()).unwrap();
        let ours = ms(simulation.masters[0].rotations.mean_us);

        // profirust polls the GAP even when its holding time is over, which the protocol does not.
        let mut as_it_behaves = plan(ring, Value::Null);
        let plain = bound(&as_it_behaves);
        as_it_behaves["bus"]["late_gap_polls"] = true.into();
        let covering = bound(&as_it_behaves);
        let (longest_of_all, longest_plain) = (longest(real.iter()), longest(without_gap_poll()));
        println!(
            "{masters} masters, T_TR {ttr_bits}: typical {typical:.3} ms, ours {ours:.3}; longest {longest_of_all:.3}, bound {plain:.3}, with late polls {covering:.3}"
        );
        assert!((ours / typical - 1.0).abs() < 0.02);
        assert!(longest_plain <= plain && longest_of_all <= covering);
    }
}
