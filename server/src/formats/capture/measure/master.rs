//! What one master did.

use super::request::{Request, Service};
use super::tally::{Span, keep_peak};
use tokenplan_analysis::Micros;
use tokenplan_analysis::recording::{AcyclicTraffic, MeasuredMaster};

#[derive(Default)]
pub struct Master {
    pub figures: MeasuredMaster,
    /// A token has no checksum, so being named in one proves nothing.
    is_proven: bool,
    arrival: Option<i64>,
    time_in_rotations: i64,
    has_used_visit: bool,
    last_cycle_end: Option<i64>,
    is_pausing: bool,
    round: Round,
}

/// One pass over its slaves.
#[derive(Default)]
struct Round {
    /// A bit for each address.
    served: u128,
    last: Option<(u8, Service)>,
    diagnoses: u32,
}

impl Master {
    pub fn prove(&mut self, address: u8, at: i64) {
        if !self.is_proven {
            self.is_proven = true;
            self.figures.address = address;
            self.figures.first_seen_us = Micros::from_nanos(at);
        }
    }

    /// It has the token, which came at `arrival` if the recording shows that.
    pub fn begin_visit(&mut self, arrival: Option<i64>) {
        if let Some((last, now)) = self.arrival.zip(arrival) {
            let rotation = Span::new(last, now);
            rotation.keep_if_longest(&mut self.figures.longest_rotation);
            self.figures.rotations += 1;
            self.time_in_rotations += rotation.length();
        }
        (self.arrival, self.has_used_visit) = (arrival, false);
    }

    pub fn end_visit(&mut self) {
        if let (false, Some(end), Some(arrival)) =
            (self.has_used_visit, self.last_cycle_end, self.arrival)
        {
            Span::new(end, arrival).keep_if_longest(&mut self.figures.longest_pause);
            self.is_pausing = true;
        }
    }

    /// It may have sent a request that cannot be read.
    pub fn doubt_visit(&mut self) {
        self.has_used_visit = true;
    }

    pub fn send(&mut self, request: &Request) {
        let (start, service) = (request.span.start, request.service);
        self.has_used_visit |= service != Service::Status;
        if request.repeats > 0 {
            keep_peak(&mut self.figures.most_retries, request.repeats, start);
        } else if service.is_turn() {
            self.count_turn(request.message.to, service, start);
        }
        if service.is_turn() {
            let last = self.last_cycle_end.replace(request.span.end);
            if let (true, Some(end)) = (std::mem::take(&mut self.is_pausing), last) {
                let pause = Some(Micros::from_nanos(start - end));
                self.figures.pause_at_most_us = self.figures.pause_at_most_us.max(pause);
            }
        } else if service == Service::Acyclic {
            let traffic = self.figures.acyclic.get_or_insert_with(|| {
                let mut traffic = AcyclicTraffic::default();
                traffic.first_seen_us = Micros::from_nanos(start);
                traffic
            });
            traffic.request_bytes = traffic.request_bytes.max(request.message.data_bytes);
        }
    }

    pub fn receive(&mut self, service: Service, bytes: u8, end: i64) {
        if service.is_turn() {
            self.last_cycle_end = Some(end);
        } else if let (Service::Acyclic, Some(traffic)) = (service, &mut self.figures.acyclic) {
            traffic.response_bytes = traffic.response_bytes.max(bytes);
        }
    }

    fn count_turn(&mut self, slave: u8, service: Service, at: i64) {
        let bit = 1 << (slave & 0x7F);
        // Some masters add a diagnosis to a slave's poll, in the same turn.
        let last = self.round.last;
        let is_same_turn = last.is_some_and(|last| last.0 == slave && last.1 != service);
        if self.round.served & bit != 0 && !is_same_turn {
            self.round = Round::default();
        }
        self.round.served |= bit;
        self.round.last = (!is_same_turn).then_some((slave, service));
        if service == Service::Diagnosis {
            self.round.diagnoses += 1;
            let record = &mut self.figures.most_diagnoses_in_a_round;
            keep_peak(record, self.round.diagnoses, at);
        }
    }

    pub fn finish(mut self) -> Option<MeasuredMaster> {
        let mean = self
            .time_in_rotations
            .checked_div(self.figures.rotations as i64);
        self.figures.mean_rotation_us = mean.map(Micros::from_nanos);
        self.is_proven.then_some(self.figures)
    }
}
