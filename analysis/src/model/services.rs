//! What a stock DP master sends at high priority besides its polls. See `docs/real-buses.md`.

use super::{Attempt, Exchange, Line, MAX_DATA_BYTES, Slave, Ticks};

/// The six bytes that every diagnosis has.
pub(crate) const SHORTEST_DIAGNOSIS: i64 = 6;
/// Control command and group select.
const GLOBAL_CONTROL_BYTES: i64 = 2;
/// The bus parameters, which a Siemens master sends to all about once a second.
const PARAMETER_BROADCAST_BYTES: i64 = 62;
/// profirust sends it once in so many slot times, also in the middle of a long round.
const GLOBAL_CONTROL_SLOT_TIMES: i64 = 50;
/// A full bus with the longest frames and the shortest slot time needs a quarter of this.
const MAX_GLOBAL_CONTROLS: i64 = 1_200;

/// What each round of each master holds besides polls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ServicePlan {
    pub global_control: bool,
    pub parameter_broadcast: bool,
    pub diagnoses_per_round: i64,
    /// The length of a diagnosis that the plan leaves out.
    pub assumed_diagnosis_bytes: i64,
}

/// One cycle that may go in front of a poll or after a visit's last, once every slave has been polled since it last went.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Service {
    pub cycle: Ticks,
    pub kind: ServiceKind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ServiceKind {
    /// Nobody answers it, so it is never repeated.
    GlobalControl,
    /// Nor is this. It has low priority, which lets it go no sooner than any other service.
    ParameterBroadcast,
    Diagnosis(Attempt),
}

impl Service {
    pub fn attempt(self) -> Option<Attempt> {
        match self.kind {
            ServiceKind::GlobalControl | ServiceKind::ParameterBroadcast => None,
            ServiceKind::Diagnosis(attempt) => Some(attempt),
        }
    }
}

impl ServicePlan {
    /// Whether masters send bare polls, as in the papers.
    pub fn is_bare(self) -> bool {
        !self.global_control && self.diagnoses_per_round == 0
    }

    pub fn diagnosis(self, line: &Line, slave: &Slave) -> Attempt {
        let bytes = slave
            .diagnosis_bytes
            .unwrap_or(self.assumed_diagnosis_bytes);
        line.towards(slave.tap)
            .attempt(Exchange::with_saps(0, bytes), slave.max_tsdr)
    }

    /// The services of a master with these slaves, longest diagnosis first. Each cycle holds so many retries.
    pub fn services(self, line: &Line, slaves: &[Slave], retries: i64) -> Vec<Service> {
        let diagnosis = |slave: &Slave| {
            let attempt = self.diagnosis(line, slave);
            Service {
                cycle: attempt.with_retries(retries),
                kind: ServiceKind::Diagnosis(attempt),
            }
        };
        let mut services: Vec<Service> = slaves.iter().map(diagnosis).collect();
        services.sort_by_key(|service| -service.cycle);
        services.truncate(self.diagnoses_per_round as usize);
        let polls = slaves.iter().map(|slave| slave.message.attempt);
        let attempts = polls.chain(services.iter().filter_map(|service| service.attempt()));
        let round: Ticks = attempts.map(|attempt| attempt.answered).sum();
        services.extend(self.broadcast(line, slaves));
        if self.global_control && !slaves.is_empty() {
            let service = Service {
                cycle: unanswered(line, slaves, GLOBAL_CONTROL_BYTES),
                kind: ServiceKind::GlobalControl,
            };
            let repeats =
                round.floor_div((line.slot_time * GLOBAL_CONTROL_SLOT_TIMES).max(Ticks::TICK));
            services.extend(std::iter::repeat_n(
                service,
                1 + repeats.min(MAX_GLOBAL_CONTROLS) as usize,
            ));
        }
        services
    }

    pub fn broadcast(self, line: &Line, slaves: &[Slave]) -> Option<Service> {
        (self.parameter_broadcast && !slaves.is_empty()).then(|| Service {
            cycle: unanswered(line, slaves, PARAMETER_BROADCAST_BYTES),
            kind: ServiceKind::ParameterBroadcast,
        })
    }

    /// The longest turn of a slave that fails and starts again: no answer to any try, or one step of its start-up.
    pub fn restart(self, line: &Line, slave: &Slave) -> Attempt {
        let parameters = line
            .towards(slave.tap)
            .attempt(Exchange::with_saps(MAX_DATA_BYTES, 0), slave.max_tsdr);
        let given_up = |exchange: Exchange| line.unanswered(exchange) * (line.max_retries + 1);
        let silent = given_up(Exchange::poll(slave.output_bytes, 0))
            .max(given_up(Exchange::with_saps(0, 0)));
        let steps = [
            parameters,
            self.diagnosis(line, slave),
            slave.message.attempt,
        ];
        // Noise can strike at the very end of a turn, so a failed one is never the shorter.
        Attempt {
            answered: steps
                .iter()
                .map(|step| step.answered)
                .fold(silent, Ticks::max),
            failed: steps
                .iter()
                .map(|step| step.failed)
                .fold(silent, Ticks::max),
        }
    }
}

/// A broadcast of so many bytes, and T_ID2: the silence after a frame that nobody answers.
fn unanswered(line: &Line, slaves: &[Slave], bytes: i64) -> Ticks {
    let frame = line.bit * line.framing.request(Exchange::with_saps(bytes, 0));
    let replies = slaves.iter().map(|slave| slave.max_tsdr);
    frame + replies.fold(line.idle_time.max(line.max_tsdr), Ticks::max) + line.line_delay
}
