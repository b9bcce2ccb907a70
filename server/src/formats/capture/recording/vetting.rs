//! Checks tokens and acknowledgements, which have no checksum, against the traffic around them.

use super::layout::REQUEST;
use crate::formats::capture::frame::{Content, Frame};
use std::collections::VecDeque;

/// How many frames a doubtful token waits for proof: several rotations of the largest bus.
const PATIENCE: usize = 4096;

#[derive(Default)]
pub struct Vetting {
    /// A bit for each address that has sent a request, or was given the token and passed it on.
    masters: u128,
    /// A bit for each address that was offered the token twice running, as a failed master is.
    offered: u128,
    last_token: Option<(u8, u8)>,
    has_released_token: bool,
    /// The last frame was no request, so nothing can acknowledge it.
    is_settled: bool,
    /// A doubtful token and all that has followed it.
    waiting: VecDeque<Frame>,
}

impl Vetting {
    pub fn push(&mut self, mut frame: Frame, sink: &mut impl FnMut(&Frame)) {
        if frame.content == Content::Acknowledgement && self.is_settled {
            frame.content = Content::Damaged;
        } else {
            self.learn(frame.content);
        }
        if self.waiting.is_empty() && !self.doubts(&frame) {
            return self.release(frame, sink);
        }
        self.waiting.push_back(frame);
        while let Some(&first) = self.waiting.front()
            && (!self.doubts(&first) || self.waiting.len() > PATIENCE)
        {
            self.waiting.pop_front();
            self.release(first, sink);
        }
    }

    pub fn finish(mut self, sink: &mut impl FnMut(&Frame)) {
        let is_token = |frame: &Frame| matches!(frame.content, Content::Token { .. });
        // What would prove the last token lies after the end.
        if let Some(last) = self.waiting.iter().rposition(is_token)
            && self.doubts(&self.waiting[last])
        {
            self.waiting.remove(last);
        }
        while let Some(frame) = self.waiting.pop_front() {
            self.release(frame, sink);
        }
    }

    fn learn(&mut self, content: Content) {
        self.is_settled = match content {
            Content::Token { from, to } => {
                match self.last_token.replace((from, to)) {
                    Some((_, holder)) if holder == from => self.masters |= 1 << from,
                    Some(last) if last == (from, to) => self.offered |= 1 << to,
                    _ => {}
                }
                true
            }
            Content::Message(message) if message.control & REQUEST != 0 => {
                self.masters |= 1 << message.from;
                false
            }
            Content::Message(_) | Content::Acknowledgement => true,
            Content::Damaged => false,
        };
    }

    fn doubts(&self, frame: &Frame) -> bool {
        let Content::Token { from, to } = frame.content else {
            return false;
        };
        (self.masters >> from) & ((self.masters | self.offered) >> to) & 1 == 0
    }

    fn release(&mut self, mut frame: Frame, sink: &mut impl FnMut(&Frame)) {
        if matches!(frame.content, Content::Token { .. }) {
            let is_first = !std::mem::replace(&mut self.has_released_token, true);
            if self.doubts(&frame) {
                // What would prove the first token lies before the start.
                if is_first {
                    return;
                }
                frame.content = Content::Damaged;
            }
        }
        sink(&frame);
    }
}

/// How many of the frames are beyond chance: those with a checksum, and proven tokens.
pub fn count_convincing(frames: &[Frame]) -> usize {
    let mut count = 0;
    let mut sink = |frame: &Frame| {
        let convinces = matches!(frame.content, Content::Message(_) | Content::Token { .. });
        count += usize::from(convinces);
    };
    let mut vetting = Vetting::default();
    for &frame in frames {
        vetting.push(frame, &mut sink);
    }
    vetting.finish(&mut sink);
    count
}
