//! Follows the token and the message cycles through a stream of frames, in a fixed amount of memory.

mod excerpt;
mod master;
mod request;
mod slave;
mod tally;
mod trust;

use super::Recording;
use super::frame::{Content, Frame, Message};
use crate::problem::{Problem, Result};
use excerpt::{Excerpt, MAX_TRANSFERS};
use master::Master;
use request::{Request, Service, is_refusal, is_request, toggle};
use slave::Slave;
use tally::{Errors, Span};
use tokenplan_analysis::Micros;
use tokenplan_analysis::recording::{Measurement, TransferKind, bit_picos};

const CHARACTER_BITS: i64 = 11;
const SYNC_BITS: i64 = 33;
/// Masters and slaves are below it. It is the address of a new slave, and the next is the broadcast.
const UNSET_ADDRESS: u8 = 126;
/// Thirty years, which keeps every sum of times in range.
const LATEST_NS: i64 = 1 << 60;

pub fn measure(recording: Recording) -> Result<Measurement> {
    let mut measurement = Measurement::default();
    measurement.baud = recording.baud;
    measurement.resolution_us = Micros::from_nanos(recording.resolution_ns.clamp(0, LATEST_NS));
    measurement.has_host_times = !recording.has_wire_times;
    let mut observer = Observer::new(measurement);
    recording.each_frame(|frame| observer.see(frame))?;
    observer.finish()
}

/// What the last frame was, which says what the silence after it means.
#[derive(Clone, Copy, Default, PartialEq)]
enum Previous {
    #[default]
    Nothing,
    Token {
        to: u8,
    },
    Request,
    Reply,
    Damaged,
}

#[derive(Default)]
struct Observer {
    measurement: Measurement,
    bit_picos: i64,
    /// Both by address.
    masters: Vec<Master>,
    slaves: Vec<Slave>,
    errors: Errors,
    excerpt: Excerpt,
    previous: Previous,
    previous_span: Span,
    holder: Option<u8>,
    /// The latest request of this visit of the token.
    request: Option<Request>,
    damaged_at: Option<i64>,
    first_disturbed_at: Option<i64>,
    disturbed_at: Option<i64>,
    /// How far the recorder's clock has been set back in all.
    clock_shift: i64,
    overlaps: u64,
}

impl Observer {
    fn new(measurement: Measurement) -> Self {
        Self {
            bit_picos: bit_picos(measurement.baud),
            masters: (0..UNSET_ADDRESS).map(|_| Master::default()).collect(),
            slaves: (0..UNSET_ADDRESS).map(|_| Slave::default()).collect(),
            measurement,
            ..Self::default()
        }
    }

    fn see(&mut self, frame: &Frame) {
        let span = self.place(frame);
        self.measurement.frames += 1;
        self.previous = match &frame.content {
            &Content::Token { from, to } if from.max(to) < UNSET_ADDRESS => {
                self.pass(from, to, span)
            }
            Content::Message(message) if !is_request(message) => self.reply(Some(message), span),
            Content::Message(message) if message.from < UNSET_ADDRESS => self.ask(message, span),
            Content::Acknowledgement => self.reply(None, span),
            _ => self.damage(span),
        };
        self.previous_span = span;
    }

    /// Time never runs backwards here, even if the recorder's clock did.
    fn place(&mut self, frame: &Frame) -> Span {
        let last = self.previous_span;
        let mut start = frame.start_ns.clamp(0, LATEST_NS) + self.clock_shift;
        if start < last.start {
            self.clock_shift = (self.clock_shift + last.start - start).min(LATEST_NS);
            start = last.start;
            self.lose_track();
        }
        if start + self.measurement.resolution_us.nanos() < last.end {
            self.overlaps += 1;
        }
        Span::new(
            start,
            start + self.nanos_of(i64::from(frame.characters) * CHARACTER_BITS),
        )
    }

    fn nanos_of(&self, bits: i64) -> i64 {
        bits * self.bit_picos / 1000
    }

    fn lose_track(&mut self) {
        self.slaves.iter_mut().for_each(Slave::lose_track);
    }

    fn disturb(&mut self, at: i64) {
        self.first_disturbed_at.get_or_insert(at);
        self.disturbed_at = Some(at);
    }

    fn drop_out(&mut self, slave: u8, at: i64) {
        if let Some(slave) = self.slaves.get_mut(usize::from(slave)) {
            slave.lose_track();
        }
        self.disturb(at);
    }

    /// A master sends a frame, so it holds the token. False if nothing before the frame says that it should.
    fn speak(&mut self, address: u8, span: Span) -> bool {
        let silence = Span::new(self.previous_span.end, span.start);
        let master = &mut self.masters[usize::from(address)];
        let is_holder = self.holder == Some(address);
        match self.previous {
            Previous::Token { to } if to == address => {
                master.prove(address, span.start);
                master.begin_visit(Some(self.previous_span.end));
                silence.keep_if_longest(&mut master.figures.longest_idle);
            }
            Previous::Reply if is_holder => {
                silence.keep_if_longest(&mut master.figures.longest_idle)
            }
            Previous::Request
                if is_holder && self.request.is_some_and(|request| request.expects_reply()) =>
            {
                silence.keep_if_longest(&mut master.figures.longest_timeout);
            }
            Previous::Request | Previous::Damaged | Previous::Nothing if is_holder => {
                silence.keep_if_longest(&mut self.measurement.longest_other_silence);
            }
            _ => {
                master.begin_visit(None);
                return self.holder.replace(address).is_none();
            }
        }
        self.holder = Some(address);
        true
    }

    /// The master goes on to something else. A slave that has not answered by now has failed.
    fn close_cycle(&mut self, at: i64) {
        if let Some(request) = self.request.take()
            && request.service.is_turn()
            && !request.is_answered
        {
            self.drop_out(request.message.to, at);
        }
    }

    fn pass(&mut self, from: u8, to: u8, span: Span) -> Previous {
        // After damage, this may be the second try at the pass.
        if !self.speak(from, span) || self.previous == Previous::Damaged {
            self.disturb(span.start);
        }
        self.close_cycle(span.start);
        self.masters[usize::from(from)].end_visit();
        self.excerpt
            .push(TransferKind::Token, Some(from), Some(to), span);
        Previous::Token { to }
    }

    fn ask(&mut self, message: &Message, span: Span) -> Previous {
        let (from, to, service) = (message.from, message.to, Service::of(message));
        if !self.speak(from, span) {
            self.disturb(span.start);
        }
        let earlier = self.earlier_try(message);
        if earlier.is_none() {
            self.close_cycle(span.start);
        }
        let request = Request {
            message: *message,
            service,
            span,
            is_answered: false,
            repeats: earlier.map_or(0, |earlier| earlier.repeats.saturating_add(1)),
            silent_failure: earlier
                .filter(|earlier| self.damaged_at < Some(earlier.span.start))
                .map(|earlier| Span::new(earlier.span.start, span.start)),
        };
        let master = &mut self.masters[usize::from(from)];
        master.prove(from, span.start);
        master.send(&request);
        if let Some(slave) = self.slaves.get_mut(usize::from(to))
            && service.is_turn()
            && slave.belongs_to(from)
        {
            slave.ask(&request);
        }
        if service == Service::StartUp {
            self.drop_out(to, span.start);
        }
        let kind = earlier.map_or(service.transfer(), |_| TransferKind::Retry);
        self.excerpt.push(kind, Some(from), Some(to), span);
        self.request = Some(request);
        Previous::Request
    }

    /// A retry follows at once, or at the master's next visit with the same toggle bit.
    fn earlier_try(&self, message: &Message) -> Option<Request> {
        let in_last_visit = || {
            let last = self.slaves.get(usize::from(message.to))?.last_request?;
            (!last.is_answered && toggle(message).is_some()).then_some(last)
        };
        self.request
            .or_else(in_last_visit)
            .filter(|earlier| earlier.is_repeated_by(message))
    }

    /// Without a message, it is the short acknowledgement.
    fn reply(&mut self, message: Option<&Message>, span: Span) -> Previous {
        let Some(request) = self.request.as_mut().filter(|request| {
            self.previous == Previous::Request
                && request.expects_reply()
                && message.is_none_or(|reply| request.is_answered_by(reply))
        }) else {
            // Some station was asked, and the recording lacks the request.
            self.lose_track();
            return Previous::Nothing;
        };
        request.is_answered = true;
        let request = *request;
        let (from, to) = (request.message.from, request.message.to);
        let bytes = message.map_or(0, |reply| reply.data_bytes);
        self.excerpt.prolong(span.end);
        self.masters[usize::from(from)].receive(request.service, bytes, span.end);
        if let Some(failure) = request.silent_failure {
            self.errors.add(failure);
        }
        let Some(slave) = self.slaves.get_mut(usize::from(to)) else {
            return Previous::Reply;
        };
        Span::new(request.span.end, span.start).keep_if_longest(&mut slave.figures.longest_reply);
        if slave.belongs_to(from) || request.service == Service::Poll {
            if let Some(last) = &mut slave.last_request {
                last.is_answered = true;
            }
            if request.service.is_turn() && message.is_some_and(is_refusal) {
                self.drop_out(to, span.start);
            } else if let Some(gap) = slave.answer(&request, bytes, self.disturbed_at) {
                self.excerpt.consider(gap);
            }
        }
        Previous::Reply
    }

    fn damage(&mut self, span: Span) -> Previous {
        if let Previous::Token { to } = self.previous {
            // Most likely the first frame of the token's new holder.
            self.masters[usize::from(to)].begin_visit(Some(self.previous_span.end));
            self.holder = Some(to);
        }
        if let Some(holder) = self.holder {
            self.masters[usize::from(holder)].doubt_visit();
        }
        self.damaged_at = Some(span.start);
        self.errors.add_damage(span, self.nanos_of(SYNC_BITS));
        self.excerpt
            .push(TransferKind::Damaged, self.holder, None, span);
        Previous::Damaged
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let unpolled: Vec<String> = (0..UNSET_ADDRESS)
            .filter(|&address| self.slaves[usize::from(address)].was_never_polled())
            .map(|address| address.to_string())
            .collect();
        if !unpolled.is_empty() {
            notes.push(format!(
                "A master asked for these addresses, but they answered no poll and are not listed as slaves: {}.",
                unpolled.join(", ")
            ));
        }
        if let Some(at) = self.first_disturbed_at.map(Micros::from_nanos) {
            notes.push(format!(
                "A slave started or failed, or the token was repeated or lost, first at {at}. Times between polls that span such a moment count as disturbed."
            ));
        }
        if self.clock_shift > 0 {
            notes.push(format!(
                "The time stamps run backwards by {} in all. Later times are moved up by as much.",
                Micros::from_nanos(self.clock_shift)
            ));
        }
        notes
    }

    fn finish(self) -> Result<Measurement> {
        let mut notes = self.notes();
        let (excerpt, is_cut) = self.excerpt.finish();
        if is_cut {
            notes.push(format!(
                "Of the longest time between two polls, only the last {MAX_TRANSFERS} transfers are kept."
            ));
        }
        let mut measurement = self.measurement;
        measurement.duration_us = Micros::from_nanos(self.previous_span.end);
        measurement.bad_frames = self.errors.damaged_frames;
        measurement.shortest_error_interval = self.errors.shortest_interval;
        measurement.error_runs = self.errors.runs();
        measurement.masters = self
            .masters
            .into_iter()
            .filter_map(Master::finish)
            .collect();
        measurement.slaves = self.slaves.into_iter().filter_map(Slave::finish).collect();
        (measurement.excerpt, measurement.notes) = (excerpt, notes);
        if measurement.masters.is_empty() {
            return Err(Problem::malformed(
                "",
                "The recording holds no PROFIBUS traffic: no master sends a request or passes on the token.",
            ));
        }
        trust::keep_what_holds(&mut measurement, self.overlaps);
        Ok(measurement)
    }
}
