//! Groups characters into frames. A frame has no gaps, so each silence puts the reader back in step.

use super::SECOND_NS;
use super::layout::{self, LONGEST_FRAME};
use crate::formats::capture::frame::{Content, Frame};

pub const CHARACTER_BITS: i64 = 11;
/// From start to start: between no gap and the 11 idle bits before the quickest reply.
const GAP_BITS: i64 = CHARACTER_BITS + 5;
/// A request follows 33 idle bits, so damage that resumes sooner is still the same damage.
const SAME_DAMAGE_BITS: i64 = CHARACTER_BITS + 30;
/// Keeps memory flat on a line that is never silent.
const LONGEST_BURST: usize = 8 * LONGEST_FRAME;

#[derive(Clone, Copy)]
pub struct Character {
    pub start_ns: i64,
    /// Absent after a parity or framing error.
    pub value: Option<u8>,
}

pub struct Framer {
    gap_ns: i64,
    same_damage_ns: i64,
    /// The characters since the last silence.
    burst: Vec<Character>,
    bytes: Vec<u8>,
    /// Held back, since more of it may follow.
    damage: Option<Damage>,
    has_begun: bool,
    /// A bit for each address that has sent a frame with a checksum.
    senders: u128,
}

struct Damage {
    frame: Frame,
    last_start_ns: i64,
    /// The start or the end of the recording explains it.
    is_cut: bool,
}

impl Framer {
    pub fn new(baud: u32) -> Self {
        let nanoseconds = |bits| bits * SECOND_NS / i64::from(baud);
        Self {
            gap_ns: nanoseconds(GAP_BITS),
            same_damage_ns: nanoseconds(SAME_DAMAGE_BITS),
            burst: Vec::new(),
            bytes: Vec::new(),
            damage: None,
            has_begun: false,
            senders: 0,
        }
    }

    pub fn push(&mut self, character: Character, sink: &mut impl FnMut(Frame)) {
        let is_after_gap = |last: &Character| character.start_ns - last.start_ns > self.gap_ns;
        if self.burst.last().is_some_and(is_after_gap) || self.burst.len() == LONGEST_BURST {
            self.end_burst(sink);
        }
        self.burst.push(character);
        self.bytes.push(character.value.unwrap_or(0));
    }

    pub fn finish(mut self, sink: &mut impl FnMut(Frame)) {
        if !layout::lacks_end(&self.bytes) {
            self.end_burst(sink);
        }
        self.release_damage(sink);
    }

    fn end_burst(&mut self, sink: &mut impl FnMut(Frame)) {
        let end = self.burst.len();
        let mut at = 0;
        while let Some((length, content)) = self.frame_at(at) {
            self.release(at, length, content, sink);
            at += length;
        }
        if at < end {
            let rescued = self.message_after_noise(at);
            self.hold_damage(at, rescued.map_or(end, |(start, _)| start), sink);
            if let Some((start, content)) = rescued {
                self.release(start, end - start, content, sink);
            }
        }
        self.burst.clear();
        self.bytes.clear();
    }

    fn frame_at(&self, at: usize) -> Option<(usize, Content)> {
        let length = layout::announced_length(&self.bytes[at..])?;
        let characters = self.burst.get(at..at + length)?;
        if characters.iter().any(|character| character.value.is_none()) {
            return None;
        }
        match layout::decode(&self.bytes[at..at + length]) {
            Content::Damaged => None,
            message @ Content::Message(_) => Some((length, message)),
            // With no checksum, only silence on both sides tells it from stray bytes.
            unchecked => (length == self.burst.len()).then_some((length, unchecked)),
        }
    }

    /// Process data can look like a frame, so this one must end the burst and have a known sender.
    fn message_after_noise(&self, noise: usize) -> Option<(usize, Content)> {
        let end = self.burst.len();
        (noise + 1..end).find_map(|start| match self.frame_at(start)? {
            (length, content @ Content::Message(message))
                if start + length == end && self.senders >> message.from & 1 == 1 =>
            {
                Some((start, content))
            }
            _ => None,
        })
    }

    fn release(
        &mut self,
        at: usize,
        length: usize,
        content: Content,
        sink: &mut impl FnMut(Frame),
    ) {
        self.release_damage(sink);
        self.has_begun = true;
        if let Content::Message(message) = content {
            self.senders |= 1 << message.from;
        }
        sink(Frame {
            start_ns: self.burst[at].start_ns,
            characters: length as u16,
            content,
        });
    }

    fn hold_damage(&mut self, start: usize, end: usize, sink: &mut impl FnMut(Frame)) {
        let start_ns = self.burst[start].start_ns;
        let last_start_ns = self.burst[end - 1].start_ns;
        let characters = (end - start) as u16;
        if let Some(damage) = &mut self.damage
            && start_ns - damage.last_start_ns < self.same_damage_ns
            && let Some(sum) = damage.frame.characters.checked_add(characters)
        {
            damage.frame.characters = sum;
            damage.last_start_ns = last_start_ns;
            return;
        }
        self.release_damage(sink);
        self.damage = Some(Damage {
            frame: Frame {
                start_ns,
                characters,
                content: Content::Damaged,
            },
            last_start_ns,
            is_cut: !self.has_begun && layout::lacks_start(&self.bytes[start..end]),
        });
        self.has_begun = true;
    }

    fn release_damage(&mut self, sink: &mut impl FnMut(Frame)) {
        if let Some(damage) = self.damage.take().filter(|damage| !damage.is_cut) {
            sink(damage.frame);
        }
    }
}

/// The frames that some characters make at that rate.
pub fn frames(characters: &[Character], baud: u32) -> Vec<Frame> {
    let mut frames = Vec::new();
    let mut sink = |frame| frames.push(frame);
    let mut framer = Framer::new(baud);
    for &character in characters {
        framer.push(character, &mut sink);
    }
    framer.finish(&mut sink);
    frames
}
