//! Reads characters from the edges of one line: a start bit, 8 bits, even parity and a stop bit.

use super::SECOND_NS;
use super::framer::{CHARACTER_BITS, Character};

const BITS: usize = CHARACTER_BITS as usize;

pub struct Uart {
    sample_rate: u64,
    /// In samples from the start of a character.
    bit_middles: [u64; BITS],
    is_high: bool,
    /// The sample at which the character in progress began.
    start: Option<u64>,
    bits: u16,
    bit_count: usize,
}

impl Uart {
    pub fn new(sample_rate: u64, baud: u32) -> Self {
        let middle = |bit| (2 * bit as u64 + 1) * sample_rate / (2 * u64::from(baud));
        Self {
            sample_rate,
            bit_middles: std::array::from_fn(middle),
            is_high: true,
            start: None,
            bits: 0,
            bit_count: 0,
        }
    }

    /// The line has this level from `sample` on. Gives the character that ended before, if any.
    pub fn set(&mut self, sample: u64, is_high: bool) -> Option<Character> {
        let character = self.read_until(sample);
        if self.start.is_none() && self.is_high && !is_high {
            (self.start, self.bits, self.bit_count) = (Some(sample), 0, 0);
        }
        self.is_high = is_high;
        character
    }

    pub fn read_until(&mut self, sample: u64) -> Option<Character> {
        let start = self.start?;
        while self.bit_count < BITS {
            if start + self.bit_middles[self.bit_count] >= sample {
                return None;
            }
            if self.bit_count == 0 && self.is_high {
                // Too short for a start bit, so a station ignores it too.
                self.start = None;
                return None;
            }
            self.bits |= u16::from(self.is_high) << self.bit_count;
            self.bit_count += 1;
        }
        self.start = None;
        let has_even_parity = (self.bits >> 1 & 0x1FF).count_ones().is_multiple_of(2);
        let has_stop_bit = self.bits >> 10 == 1;
        Some(Character {
            start_ns: (u128::from(start) * SECOND_NS as u128 / u128::from(self.sample_rate)) as i64,
            value: (has_even_parity && has_stop_bit).then_some((self.bits >> 1) as u8),
        })
    }
}
