//! What one slave was asked, and how it answered.

use super::request::{Request, Service, toggle};
use super::tally::{Histogram, Span};
use tokenplan_analysis::Micros;
use tokenplan_analysis::recording::{Extreme, MeasuredSlave};

const WATCHDOG_ON: u8 = 0x08;
const WATCHDOG_BASE_NS: i64 = 10_000_000;

#[derive(Default)]
pub struct Slave {
    pub figures: MeasuredSlave,
    /// The last poll, diagnosis or step of a start-up that was sent to it.
    pub last_request: Option<Request>,
    last_poll: Option<i64>,
    /// Its last poll or diagnosis, for as long as it exchanges data.
    last_turn: Option<i64>,
    is_toggled: bool,
    longest_gap: Option<Extreme>,
    gaps: Histogram,
}

impl Slave {
    /// Whether a request comes from its master, as far as that is known.
    pub fn belongs_to(&self, master: u8) -> bool {
        self.figures.polls == 0 || self.figures.master == master
    }

    /// It is out of data exchange, or the recording may lack one of its polls.
    pub fn lose_track(&mut self) {
        self.last_turn = None;
    }

    pub fn ask(&mut self, request: &Request) {
        let last = self.last_request.replace(*request);
        if request.repeats > 0 {
            self.figures.retries += 1;
        } else if let Some((before, now)) = last
            .and_then(|last| toggle(&last.message))
            .zip(toggle(&request.message))
        {
            if before != now {
                self.is_toggled = true;
            } else if self.is_toggled {
                // The request in between is missing from the recording.
                self.lose_track();
            }
        }
        if let Some([status, first, second]) = request.message.parameters {
            let steps = i64::from(status & WATCHDOG_ON != 0) * i64::from(first) * i64::from(second);
            self.figures.watchdog_us = Some(Micros::from_nanos(steps * WATCHDOG_BASE_NS));
            self.figures.watchdog_at_us = Some(Micros::from_nanos(request.span.start));
        }
    }

    /// Gives the time since its last poll, if this is one.
    pub fn answer(
        &mut self,
        request: &Request,
        bytes: u8,
        disturbed_at: Option<i64>,
    ) -> Option<Span> {
        let start = request.span.start;
        match request.service {
            Service::Poll => {
                self.take_turn(start, disturbed_at);
                return self.count_poll(request, bytes);
            }
            Service::Diagnosis => {
                self.figures.diagnoses += 1;
                if Some(bytes) > self.figures.longest_diagnosis_bytes {
                    self.figures.longest_diagnosis_bytes = Some(bytes);
                    self.figures.longest_diagnosis_at_us = Some(Micros::from_nanos(start));
                }
                if self.last_turn.is_some() {
                    self.take_turn(start, disturbed_at);
                }
            }
            _ => {}
        }
        None
    }

    fn take_turn(&mut self, start: i64, disturbed_at: Option<i64>) {
        if let Some(last) = self.last_turn.replace(start) {
            Span::new(last, start).keep_if_longest(if disturbed_at >= Some(last) {
                &mut self.figures.longest_disturbed_gap
            } else {
                &mut self.figures.longest_steady_gap
            });
        }
    }

    fn count_poll(&mut self, request: &Request, input_bytes: u8) -> Option<Span> {
        let (figures, start) = (&mut self.figures, request.span.start);
        if figures.polls == 0 {
            figures.first_seen_us = Micros::from_nanos(start);
        }
        figures.polls += 1;
        (figures.address, figures.master) = (request.message.to, request.message.from);
        figures.input_bytes = figures.input_bytes.max(input_bytes);
        figures.output_bytes = figures.output_bytes.max(request.message.data_bytes);
        let gap = Span::new(self.last_poll.replace(start)?, start);
        gap.keep_if_longest(&mut self.longest_gap);
        self.gaps.add(gap.length());
        Some(gap)
    }

    pub fn was_never_polled(&self) -> bool {
        self.last_request.is_some() && self.figures.polls == 0
    }

    pub fn finish(self) -> Option<MeasuredSlave> {
        let mut figures = self.figures;
        figures.longest_gap_us = self.longest_gap.map(|gap| gap.time_us);
        figures.longest_gap_at_us = self.longest_gap.map(|gap| gap.at_us);
        figures.gaps = self.gaps.distribution();
        (figures.polls > 0).then_some(figures)
    }
}
