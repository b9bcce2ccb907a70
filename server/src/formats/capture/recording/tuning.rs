//! Finds which channel of an analyser has the bus, which way up, and at what rate, by trying each.

use super::uart::Uart;
use super::{framer, vetting};
use crate::figures::BAUD_RATES;

/// Enough for five of the longest frames.
const EDGES_PER_TRIAL: usize = 8192;
/// A channel that fails so often is a clock or another bus.
const MAX_TRIALS: u8 = 6;
const MIN_SAMPLES_PER_BIT: u64 = 2;

#[derive(Clone, Copy)]
pub struct Line {
    pub channel: usize,
    pub is_inverted: bool,
    pub baud: u32,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub channel: usize,
    pub sample: u64,
    pub is_high: bool,
}

pub struct Tuner {
    sample_rate: u64,
    rates: Vec<u32>,
    edges: Vec<Vec<Edge>>,
    trials: Vec<u8>,
    /// A bit for each channel that is still worth reading.
    wanted: u64,
}

impl Tuner {
    pub fn new(sample_rate: u64, channels: usize, given_baud: Option<u32>) -> Self {
        let standard = BAUD_RATES.into_iter();
        let is_readable = |&baud: &u32| u64::from(baud) * MIN_SAMPLES_PER_BIT <= sample_rate;
        Self {
            sample_rate,
            rates: standard.chain(given_baud).filter(is_readable).collect(),
            edges: vec![Vec::new(); channels],
            trials: vec![0; channels],
            wanted: u64::MAX >> (64 - channels),
        }
    }

    /// Gives the channels that it wants more edges of: none, once it has found the bus.
    pub fn push(&mut self, edge: Edge) -> u64 {
        let channel = edge.channel;
        self.edges[channel].push(edge);
        if self.edges[channel].len() == EDGES_PER_TRIAL {
            if self.best_on(channel, edge.sample).is_some() {
                self.wanted = 0;
            } else {
                self.edges[channel].clear();
                self.trials[channel] += 1;
                if self.trials[channel] == MAX_TRIALS {
                    self.wanted &= !(1 << channel);
                }
            }
        }
        self.wanted
    }

    /// The line with the most frames, since another may carry only one station's.
    pub fn finish(self, samples: u64) -> Option<Line> {
        let lines = (0..self.edges.len()).filter_map(|channel| self.best_on(channel, samples));
        lines
            .max_by_key(|&(frames, _)| frames)
            .map(|(_, line)| line)
    }

    fn best_on(&self, channel: usize, samples: u64) -> Option<(usize, Line)> {
        let lines = self.rates.iter().flat_map(|&baud| {
            [false, true].map(|is_inverted| Line {
                channel,
                is_inverted,
                baud,
            })
        });
        lines
            .map(|line| (self.count_frames(line, samples), line))
            .filter(|&(frames, _)| frames > 0)
            .max_by_key(|&(frames, _)| frames)
    }

    fn count_frames(&self, line: Line, samples: u64) -> usize {
        let mut uart = Uart::new(self.sample_rate, line.baud);
        let mut characters: Vec<_> = (self.edges[line.channel].iter())
            .filter_map(|edge| uart.set(edge.sample, edge.is_high != line.is_inverted))
            .collect();
        characters.extend(uart.read_until(samples));
        vetting::count_convincing(&framer::frames(&characters, line.baud))
    }
}
