//! Summaries of any number of times, each in a fixed amount of memory.

use std::collections::VecDeque;
use tokenplan_analysis::Micros;
use tokenplan_analysis::recording::{Distribution, Extreme, Peak};

const BINS: usize = 64;
const LONGEST_ERROR_RUN: usize = 64;

/// From one moment to another, in nanoseconds.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub start: i64,
    pub end: i64,
}

impl Span {
    pub fn new(start: i64, end: i64) -> Self {
        Self { start, end }
    }

    pub fn length(self) -> i64 {
        (self.end - self.start).max(0)
    }

    fn extreme(self) -> Extreme {
        Extreme {
            time_us: Micros::from_nanos(self.length()),
            at_us: Micros::from_nanos(self.start),
        }
    }

    pub fn keep_if_longest(self, record: &mut Option<Extreme>) {
        if record.is_none_or(|record| self.length() > record.time_us.nanos()) {
            *record = Some(self.extreme());
        }
    }

    fn keep_if_shortest(self, record: &mut Option<Extreme>) {
        if record.is_none_or(|record| self.length() < record.time_us.nanos()) {
            *record = Some(self.extreme());
        }
    }
}

pub fn keep_peak(record: &mut Option<Peak>, count: u32, at: i64) {
    if record.is_none_or(|record| count > record.count) {
        let at_us = Micros::from_nanos(at);
        *record = Some(Peak { count, at_us });
    }
}

/// Its bins double in width whenever a time does not fit.
pub struct Histogram {
    bin: i64,
    counts: [u64; BINS],
}

impl Default for Histogram {
    fn default() -> Self {
        Self {
            bin: 1000,
            counts: [0; BINS],
        }
    }
}

impl Histogram {
    pub fn add(&mut self, time: i64) {
        while time / self.bin >= BINS as i64 {
            let narrow = std::mem::replace(&mut self.counts, [0; BINS]);
            for (index, count) in narrow.into_iter().enumerate() {
                self.counts[index / 2] += count;
            }
            self.bin *= 2;
        }
        self.counts[(time / self.bin) as usize] += 1;
    }

    pub fn distribution(&self) -> Distribution {
        let used = self.counts.iter().rposition(|&count| count > 0);
        Distribution {
            bin_us: Micros::from_nanos(self.bin),
            counts: self.counts[..used.map_or(0, |last| last + 1)].to_vec(),
        }
    }
}

/// How closely errors followed each other.
#[derive(Default)]
pub struct Errors {
    pub damaged_frames: u64,
    pub shortest_interval: Option<Extreme>,
    last_damage: Option<i64>,
    /// The latest error, which more damaged characters may yet prolong.
    open: Option<Span>,
    /// The starts of those before it, latest first.
    starts: VecDeque<i64>,
    runs: Vec<Option<Extreme>>,
}

impl Errors {
    /// One error can break a frame in two, so pieces less than `sync` apart count once.
    pub fn add_damage(&mut self, frame: Span, sync: i64) {
        self.damaged_frames += 1;
        if let Some(last) = self.last_damage.replace(frame.start) {
            Span::new(last, frame.start).keep_if_shortest(&mut self.shortest_interval);
        }
        match &mut self.open {
            Some(open) if frame.start - open.end < sync => open.end = frame.end,
            _ => self.add(frame),
        }
    }

    pub fn add(&mut self, error: Span) {
        self.close();
        self.open = Some(error);
    }

    fn close(&mut self) {
        let Some(error) = self.open.take() else {
            return;
        };
        self.runs.resize(self.starts.len(), None);
        for (&start, run) in self.starts.iter().zip(&mut self.runs) {
            Span::new(start, error.end).keep_if_shortest(run);
        }
        self.starts.push_front(error.start);
        self.starts.truncate(LONGEST_ERROR_RUN - 1);
    }

    pub fn runs(mut self) -> Vec<Extreme> {
        self.close();
        self.runs.into_iter().flatten().collect()
    }
}
