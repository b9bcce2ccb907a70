//! Reads streams, slaves and flows, turning bytes into time.

use super::duration::Round::{Down, Up};
use super::node::Node;
use super::reactions;
use crate::model::{
    Attempt, Behind, Exchange, Flow, Line, LowStream, Message, PA_BAUD, PA_BIT, Segment, Slave,
    Stream, Ticks, Watchdog, one_value_crossing,
};

const DEFAULT_FRAGMENT_BYTES: i64 = 240;
/// Stands in for a cycle that was refused; such a network is never returned.
const UNKNOWN: Attempt = Attempt {
    answered: Ticks(1),
    failed: Ticks(1),
};

pub(super) struct Timing<'a> {
    pub line: Option<&'a Line>,
    /// With a fault model, retries are counted by it instead of being part of every cycle.
    pub faults_add_retries: bool,
}

/// Validation has made sure of the deadline.
pub(super) fn at_high_priority(stream: LowStream) -> Stream {
    Stream {
        message: stream.message,
        deadline: stream.deadline.unwrap_or(Ticks::DAY),
        stated_period: stream.stated_period,
        overhead: stream.overhead,
    }
}

fn message(node: &Node, cycle: Ticks, attempt: Attempt) -> Message {
    Message {
        path: node.path.clone(),
        name: node.text("name").unwrap_or_default().to_owned(),
        cycle,
        attempt,
        is_framed: !node.has("cycle"),
    }
}

impl Timing<'_> {
    fn outright(&self, node: &Node) -> Message {
        let cycle = node.positive("cycle", Up).unwrap_or(UNKNOWN.answered);
        let attempt = self.line.map_or(
            Attempt {
                answered: cycle,
                failed: cycle,
            },
            |line| line.attempt_of(cycle),
        );
        message(node, cycle, attempt)
    }

    /// The responder takes `tsdr` to answer, or else the bus's max T_SDR.
    fn framed(&self, node: &Node, exchange: Exchange, tsdr: Option<Ticks>) -> Message {
        let Some(line) = self.line else {
            return message(node, UNKNOWN.answered, UNKNOWN);
        };
        let attempt = line.attempt(exchange, tsdr.unwrap_or(line.max_tsdr));
        message(node, attempt.with_retries(self.retries(line)), attempt)
    }

    /// The retries that every cycle holds.
    pub fn retries(&self, line: &Line) -> i64 {
        if self.faults_add_retries {
            0
        } else {
            line.max_retries
        }
    }

    /// A stream of either priority.
    pub fn stream(&self, node: &Node) -> LowStream {
        let byte_count = ["request_bytes", "response_bytes"]
            .into_iter()
            .find(|key| node.has(key));
        match (node.has("cycle"), byte_count) {
            (true, Some(key)) => {
                node.refuse(key, "give either `cycle` or the byte counts, not both")
            }
            (false, Some(key)) => node.needs_baud(key, "byte counts need"),
            (false, None) => node.refuse(
                "cycle",
                "give `cycle`, or `request_bytes` and `response_bytes`",
            ),
            (true, None) => {}
        }
        let bytes = |key: &str| node.integer(key).unwrap_or(0);
        let message = if node.has("cycle") {
            self.outright(node)
        } else {
            self.framed(
                node,
                Exchange::with_saps(bytes("request_bytes"), bytes("response_bytes")),
                None,
            )
        };
        if node.text("priority") == Some("high") && !node.has("deadline") {
            node.refuse("deadline", "is required for a high-priority stream");
        }
        let is_ip = node.text("protocol") == Some("ip");
        if is_ip && (node.text("priority") == Some("high") || node.has("deadline")) {
            let message = "an `ip` stream is best effort: low priority, without a deadline. Guaranteed IP traffic goes in `flows`";
            node.refuse("protocol", message);
        }
        LowStream {
            message,
            deadline: node.positive("deadline", Down),
            stated_period: node.positive("period", Down),
            overhead: node.duration("overhead", Up).unwrap_or_default(),
            is_ip,
        }
    }

    pub fn slave(&self, node: &Node, segments: &[Segment]) -> Slave {
        node.needs_baud("", "a slave needs");
        let address = node.integer("address");
        let (rates, tsdrs) = (
            node.integers("baud_rates"),
            node.integers("max_tsdr_by_rate"),
        );
        if !tsdrs.is_empty() && tsdrs.len() != rates.len() {
            node.refuse(
                "max_tsdr_by_rate",
                "needs one entry for each of `baud_rates`",
            );
        }
        let tap = super::pa::tap(node, segments, self.line.is_some_and(Line::is_pa));
        let line = self.line.map(|line| line.towards(tap));
        let bits_at = |baud: i64| {
            let mut pairs = rates.iter().zip(&tsdrs);
            pairs.find_map(|(&rate, &bits)| (rate == baud && bits > 0).then_some(bits))
        };
        let at_this_rate = |line: &Line| Some(line.bit * bits_at(line.baud)?);
        let through_coupler = |line: &Line| {
            let bits = bits_at(PA_BAUD).filter(|_| line.is_coupled)?;
            Some((PA_BIT * bits + one_value_crossing(line.bit)).max(line.max_tsdr))
        };
        let own_tsdr = node
            .duration("max_tsdr", Up)
            .or(line.as_ref().and_then(at_this_rate))
            .or(line.as_ref().and_then(through_coupler));
        // No station answers before min T_SDR, whatever its data sheet allows.
        let max_tsdr = self
            .line
            .map(|line| own_tsdr.unwrap_or(line.max_tsdr).max(line.min_tsdr));
        let input_bytes = node.integer("input_bytes").unwrap_or(0);
        let output_bytes = node.integer("output_bytes").unwrap_or(0);
        let timing = Timing {
            line: line.as_ref(),
            ..*self
        };
        let mut message = timing.framed(node, Exchange::poll(output_bytes, input_bytes), max_tsdr);
        if let (None, Some(address)) = (node.text("name"), address) {
            message.name = format!("slave {address}");
        }
        let timeout = node.positive("watchdog", Down);
        let watchdog = match timeout {
            Some(timeout) => Watchdog::After(timeout),
            None if node.text("watchdog") == Some("off") => Watchdog::Off,
            None => Watchdog::Unstated,
        };
        let behind = node.text("behind").map(Behind::named).unwrap_or_default();
        if behind == Behind::BufferingCoupler && !node.has("link_delay") {
            node.refuse(
                "link_delay",
                "is required behind a buffering coupler, since the watchdog must cover it: the report of the PA bus gives it",
            );
        }
        Slave {
            message,
            address: address.unwrap_or_default() as u8,
            input_bytes,
            output_bytes,
            states_bytes: node.has("input_bytes") || node.has("output_bytes"),
            diagnosis_bytes: node.integer("diagnosis_bytes"),
            tap,
            max_tsdr: max_tsdr.unwrap_or_default(),
            states_max_tsdr: own_tsdr.is_some(),
            stated_deadline: node.positive("deadline", Down),
            watchdog,
            has_installed_watchdog: false,
            isochronous: super::isochronous::limits(node),
            min_interval: node.duration("min_interval", Up).unwrap_or_default(),
            link_delay: node.duration("link_delay", Up).unwrap_or_default(),
            behind,
            safety: reactions::safety(node),
            reaction_gap: None,
            rates,
        }
    }

    pub fn flow(&self, node: &Node) -> Flow {
        let by_volume = node.has("bit_rate") || node.has("bytes");
        if node.has("bit_rate") {
            for key in ["period", "bytes"].into_iter().filter(|key| node.has(key)) {
                node.refuse(key, format!("give either `bit_rate` or `{key}`, not both"));
            }
        } else if !node.has("period") {
            node.refuse("period", "give `period` or `bit_rate`");
        }
        let period = node.positive("period", Down).unwrap_or(Ticks::SECOND);
        let largest = node
            .integer("fragment_bytes")
            .or(by_volume.then_some(DEFAULT_FRAGMENT_BYTES));
        let (span, fragments, fragment_bytes) =
            match (node.integer("bit_rate"), node.integer("bytes"), largest) {
                (Some(bit_rate), _, Some(size)) => (Ticks::SECOND * (8 * size), bit_rate, largest),
                (None, Some(bytes), Some(size)) => {
                    (period, (bytes + size - 1) / size, Some(size.min(bytes)))
                }
                _ => (period, 1, largest),
            };
        let message = if node.has("cycle") {
            self.outright(node)
        } else {
            match by_volume || node.has("fragment_bytes") {
                true => node.needs_baud(
                    "cycle",
                    "to derive the cycle from the fragment size, the plan needs",
                ),
                false => node.refuse("cycle", "give `cycle` or `fragment_bytes`"),
            }
            self.framed(
                node,
                Exchange::with_saps(fragment_bytes.unwrap_or(0), 0),
                None,
            )
        };
        Flow {
            message,
            span,
            fragments,
            fragment_bytes,
            jitter: node.duration("jitter", Down).unwrap_or_default(),
            pinned_offset: node.integer("offset"),
        }
    }
}
