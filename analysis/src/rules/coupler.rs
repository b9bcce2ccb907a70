//! What a transparent DP/PA coupler asks of the DP side: its rate and its bus parameters. See `docs/pa.md`.

use super::remedy::{Flaw, Remedy};
use super::words::bit_rate;
use super::{cabling, slot_time, step7};
use crate::model::{Coupler, Line, Network, Ticks};
use crate::plan::{Change, Delay, Setting};
use crate::result::Finding;
use crate::result::Severity::{Error, Warning};

pub(super) fn flaw(network: &Network) -> Option<Flaw> {
    let line = network.bus.line.as_ref().filter(|line| line.is_coupled)?;
    match line.coupler() {
        Some(coupler) => short_parameters(network, line, coupler),
        None => wrong_rate(network, line),
    }
}

fn wrong_rate(network: &Network, line: &Line) -> Option<Flaw> {
    let message = format!(
        "“{}” is a PA segment, but a transparent coupler runs at 45.45 or 93.75 kbit/s, not at {}. If the segment is behind a link or a coupler that buffers, give it a plan of its own at 31.25 kbit/s.",
        network.circuits().next()?.segment.name,
        bit_rate(line.baud)
    );
    let finding = Finding::new(Error, "coupler_rate_unsupported", "bus.baud", message);
    Some(Flaw::new(finding, cabling::rates_below(network, i64::MAX)))
}

/// A warning, since a coupler's own manual may ask for less. A slot time that a reply can outlast is an error elsewhere.
fn short_parameters(network: &Network, line: &Line, coupler: Coupler) -> Option<Flaw> {
    let needed = Line {
        setup_time: line.bit * coupler.setup_time,
        ..line.clone()
    };
    let idle_bits = needed.derived_idle_time().ceil_div(line.bit);
    let max_tsdr = line.bit * step7::max_tsdr_bits(network, line);
    let is_short = |present: Ticks, bits: i64| present < line.bit * bits;
    let mut short = Vec::new();
    if is_short(line.slot_time, coupler.slot_time) && slot_time::too_short(network).is_none() {
        let (name, bits) = ("a slot time", coupler.slot_time);
        short.push((name, bits, Change::SlotTime(Setting::Bits(bits))));
    }
    let delays = [
        (
            "a min T_SDR",
            Delay::MinTsdr,
            line.min_tsdr,
            coupler.min_tsdr,
        ),
        ("a max T_SDR", Delay::MaxTsdr, max_tsdr, coupler.max_tsdr),
        (
            "a setup time",
            Delay::Setup,
            line.setup_time,
            coupler.setup_time,
        ),
    ];
    for (name, delay, present, bits) in delays {
        if is_short(present, bits) {
            short.push((name, bits, Change::Delay(delay, Some(bits))));
        }
    }
    if line.idle_time != line.derived_idle_time() && is_short(line.idle_time, idle_bits) {
        short.push(("an idle time", idle_bits, Change::Delay(Delay::Idle, None)));
    }
    let path = short.first()?.2.edit().path;
    let words: Vec<String> = (short.iter())
        .map(|(name, bits, _)| format!("{name} of {bits}"))
        .collect();
    let message = format!(
        "A transparent coupler at {} needs {} bit times, unless its manual allows less. The plan has less, so frames can be lost on the slower PA side.",
        bit_rate(line.baud),
        words.join(" and ")
    );
    let remedy = Remedy::Set {
        advice: "Use the coupler's values.".into(),
        changes: short.into_iter().map(|(.., change)| change).collect(),
    };
    let finding = Finding::new(Warning, "coupler_parameters_too_short", path, message);
    Some(Flaw::new(finding, [remedy]))
}
