//! Reads a recording as a stream of frames, whatever file holds it.
//!
//! `sigrok` samples → `uart` → characters, as `saleae` has them → `framer` → frames, as `pcap` has
//! them → `vetting`. Opening reads only the start of the file, to learn how to read all of it.

mod framer;
mod layout;
mod pcap;
mod saleae;
mod sigrok;
#[cfg(test)]
mod tests;
mod tuning;
mod uart;
mod vetting;
#[cfg(test)]
pub mod writers;

use super::frame::Frame;
use crate::figures::PA_BAUD;
use crate::problem::{Problem, Result};
use std::io::{Read, Seek, SeekFrom};
use vetting::Vetting;

pub const MAX_RECORDING_BYTES: u64 = 4 << 30;
/// Keeps all later arithmetic on times far from overflow.
const MAX_SPAN_DAYS: i64 = 100;
const MAX_SPAN_NS: i64 = MAX_SPAN_DAYS * 86_400 * SECOND_NS;
const SECOND_NS: i64 = 1_000_000_000;
const BAUD_RANGE: std::ops::RangeInclusive<u32> = 9_600..=12_000_000;

trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

pub struct Recording {
    pub baud: u32,
    /// Of its time stamps.
    pub resolution_ns: i64,
    /// False where the host's clock may have stamped the frames.
    pub has_wire_times: bool,
    container: Container,
    source: Box<dyn Source>,
}

enum Container {
    Pcap,
    Saleae(saleae::Radix),
    Sigrok(tuning::Line),
}

/// What the start of a file tells.
struct Survey {
    container: Container,
    baud: Option<u32>,
    resolution_ns: i64,
}

impl Recording {
    /// `baud` counts only if the file does not tell the rate. Without either, the error is at `baud`.
    pub fn open(source: impl Read + Seek + Send + 'static, baud: Option<u32>) -> Result<Self> {
        let mut source: Box<dyn Source> = Box::new(source);
        if baud.is_some_and(|baud| !BAUD_RANGE.contains(&baud)) {
            let message = "PROFIBUS runs at 9600 to 12000000 bit/s.";
            return Err(Problem::invalid("baud", message));
        }
        let survey = survey(&mut *source, baud)?;
        let Some(baud) = survey.baud.or(baud) else {
            let message = "This recording does not tell its baud rate. Give the rate of the bus.";
            return Err(Problem::invalid("baud", message));
        };
        if baud == PA_BAUD {
            let message = "31.25 kbit/s is PROFIBUS PA, whose recordings cannot be read: its frames differ. Record the DP side of a coupler or link.";
            return Err(Problem::invalid("baud", message));
        }
        Ok(Self {
            baud,
            resolution_ns: survey.resolution_ns,
            has_wire_times: !matches!(survey.container, Container::Pcap),
            container: survey.container,
            source,
        })
    }

    /// Frames come in the order of their starts.
    pub fn each_frame(mut self, mut sink: impl FnMut(&Frame)) -> Result<()> {
        let source = &mut *self.source;
        let mut vetting = Vetting::default();
        let mut vet = |frame| vetting.push(frame, &mut sink);
        match self.container {
            Container::Pcap => pcap::each_frame(source, u64::MAX, &mut vet)?,
            Container::Saleae(radix) => saleae::each_frame(source, radix, self.baud, &mut vet)?,
            Container::Sigrok(line) => sigrok::each_frame(source, line, &mut vet)?,
        }
        vetting.finish(&mut sink);
        Ok(())
    }
}

/// Judges by content: a whole small file, or the start of a large one.
pub fn is_recording(bytes: &[u8]) -> bool {
    pcap::is_pcap(bytes) || saleae::is_export(bytes) || sigrok::is_session(bytes)
}

fn survey(source: &mut dyn Source, baud: Option<u32>) -> Result<Survey> {
    if rewind(source)? > MAX_RECORDING_BYTES {
        let limit = usize::try_from(MAX_RECORDING_BYTES).unwrap_or(usize::MAX);
        return Err(Problem::too_large("A recording", limit));
    }
    let mut head = Vec::new();
    let read = (&mut *source).take(1024).read_to_end(&mut head);
    read.map_err(unreadable)?;
    if pcap::is_pcap(&head) {
        pcap::survey(source)
    } else if saleae::is_export(&head) {
        saleae::survey(source, baud)
    } else if head.starts_with(sigrok::ZIP_MARK) {
        sigrok::survey(source, baud)
    } else if head.starts_with(b"\x1f\x8b") {
        Err(malformed("This file is packed with gzip. Unpack it first."))
    } else {
        Err(malformed(NOT_A_RECORDING))
    }
}

const NOT_A_RECORDING: &str = "This file is not a recording. Tokenplan reads pcap, pcapng, \
    sigrok's .sr, and the CSV that Saleae Logic exports from its Async Serial analyser.";

/// Goes to the start, and gives the length.
fn rewind(source: &mut dyn Source) -> Result<u64> {
    let length = source.seek(SeekFrom::End(0)).map_err(unreadable)?;
    source.rewind().map_err(unreadable)?;
    Ok(length)
}

fn malformed(message: impl Into<String>) -> Problem {
    Problem::malformed("", message)
}

fn unreadable(error: std::io::Error) -> Problem {
    malformed(format!("The recording cannot be read: {error}."))
}

fn no_traffic(cause: &str) -> Problem {
    let message = format!("This recording holds no PROFIBUS traffic: {cause}");
    Problem::invalid("", message)
}

fn too_long() -> Problem {
    malformed(format!(
        "A recording may span at most {MAX_SPAN_DAYS} days."
    ))
}

/// The largest step that divides all the times, which shows a clock coarser than its file's unit.
fn clock_step(times_ns: impl Iterator<Item = i64>) -> i64 {
    let step = times_ns.fold(0, |mut step, mut rest| {
        while rest != 0 {
            (step, rest) = (rest, step % rest);
        }
        step
    });
    // A clock that never moved ticks seldom.
    if step == 0 { SECOND_NS } else { step }
}
