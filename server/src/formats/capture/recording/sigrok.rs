//! sigrok's `.sr`: a zip of `metadata` and raw samples, with a bit for each channel.

use super::framer::Framer;
use super::tuning::{Edge, Line, Tuner};
use super::uart::Uart;
use super::{Container, MAX_SPAN_NS, NOT_A_RECORDING, SECOND_NS, Source, Survey};
use super::{malformed, no_traffic, too_long};
use crate::formats::capture::frame::Frame;
use crate::formats::rationed::Rationed;
use crate::problem::{Problem, Result};
use std::cell::Cell;
use std::io::{Cursor, Read};
use zip::ZipArchive;

pub const ZIP_MARK: &[u8] = b"PK\x03\x04";
const MAX_SAMPLE_GIB: u64 = 16;
const SURVEYED_BYTES: u64 = 1 << 30;
const MAX_DIRECTORY_BYTES: u64 = 16 << 20;
const MAX_METADATA_BYTES: u64 = 1 << 16;
/// Samples are compared in runs of this many bytes, since most equal the one before.
const RUN_BYTES: usize = 32;

pub fn is_session(bytes: &[u8]) -> bool {
    if !bytes.starts_with(ZIP_MARK) {
        return false;
    }
    let allowance = Cell::new(MAX_DIRECTORY_BYTES);
    if let Ok(archive) = ZipArchive::new(rationed(Cursor::new(bytes), &allowance)) {
        let has = |name| archive.index_for_name(name).is_some();
        return has("metadata") && (has("version") || has("logic-1-1") || has("logic-1"));
    }
    // The start of a large file has no directory, so go by the name of its first entry.
    let name_length = bytes.get(26).map_or(0, |&length| usize::from(length));
    let name = bytes.get(30..30 + name_length);
    matches!(name, Some(b"version" | b"metadata" | b"logic-1-1"))
}

pub(super) fn survey(source: &mut dyn Source, given_baud: Option<u32>) -> Result<Survey> {
    let allowance = Cell::new(MAX_DIRECTORY_BYTES);
    let mut session = Session::open(source, &allowance)?;
    let rate = session.sample_rate;
    let mut tuner = Tuner::new(rate, 8 * session.sample_bytes, given_baud);
    let samples = session.each_edge(u64::MAX, SURVEYED_BYTES, |edge| tuner.push(edge))?;
    let line = tuner.finish(samples).ok_or_else(|| {
        no_traffic(&format!(
            "no channel has frames near its start, either way up, at any rate that {rate} samples \
             a second can show. Sample at four times the baud rate or more."
        ))
    })?;
    Ok(Survey {
        container: Container::Sigrok(line),
        baud: Some(line.baud),
        resolution_ns: (SECOND_NS as u64).div_ceil(rate) as i64,
    })
}

pub(super) fn each_frame(
    source: &mut dyn Source,
    line: Line,
    sink: &mut impl FnMut(Frame),
) -> Result<()> {
    let allowance = Cell::new(MAX_DIRECTORY_BYTES);
    let mut session = Session::open(source, &allowance)?;
    let mut uart = Uart::new(session.sample_rate, line.baud);
    let mut framer = Framer::new(line.baud);
    let wanted = 1 << line.channel;
    let samples = session.each_edge(wanted, u64::MAX, |edge| {
        if let Some(character) = uart.set(edge.sample, edge.is_high != line.is_inverted) {
            framer.push(character, sink);
        }
        wanted
    })?;
    if let Some(character) = uart.read_until(samples) {
        framer.push(character, sink);
    }
    framer.finish(sink);
    Ok(())
}

struct Session<'a> {
    archive: ZipArchive<Rationed<'a, &'a mut dyn Source>>,
    sample_rate: u64,
    sample_bytes: usize,
    /// The archive's entries of samples, in order.
    parts: Vec<usize>,
}

impl<'a> Session<'a> {
    fn open(source: &'a mut dyn Source, allowance: &'a Cell<u64>) -> Result<Self> {
        let mut archive = ZipArchive::new(rationed(source, allowance)).map_err(damaged)?;
        allowance.set(u64::MAX);
        let index = archive.index_for_name("metadata");
        let entry = archive.by_index(index.ok_or_else(|| malformed(NOT_A_RECORDING))?);
        let mut metadata = Vec::new();
        let mut entry = entry.map_err(damaged)?.take(MAX_METADATA_BYTES);
        entry.read_to_end(&mut metadata).map_err(damaged)?;
        drop(entry);
        let metadata = String::from_utf8_lossy(&metadata);
        let setting = |key: &str| {
            let mut pairs = metadata.lines().filter_map(|line| line.split_once('='));
            pairs
                .find(|pair| pair.0.trim() == key)
                .map(|pair| pair.1.trim())
        };
        let sample_rate = setting("samplerate").and_then(hertz).ok_or_else(|| {
            Problem::malformed("metadata", "`samplerate` must be a rate such as 24 MHz.")
        })?;
        let sample_bytes = (setting("unitsize").unwrap_or("1").parse().ok())
            .filter(|bytes| (1..=8).contains(bytes))
            .ok_or_else(|| Problem::malformed("metadata", "`unitsize` must be 1 to 8."))?;
        let stem = setting("capturefile").unwrap_or("logic-1");
        let mut session = Self {
            archive,
            sample_rate,
            sample_bytes,
            parts: Vec::new(),
        };
        session.find_parts(stem)?;
        Ok(session)
    }

    fn find_parts(&mut self, stem: &str) -> Result<()> {
        let mut numbered = Vec::new();
        let mut bytes = 0u64;
        for index in 0..self.archive.len() {
            let entry = self.archive.by_index_raw(index).map_err(damaged)?;
            let number = match String::from_utf8_lossy(entry.name_raw()).strip_prefix(stem) {
                Some("") => Some(1),
                suffix => suffix.and_then(|text| text.strip_prefix('-')?.parse::<usize>().ok()),
            };
            if let Some(number) = number {
                numbered.push((number, index));
                bytes = bytes.saturating_add(entry.size());
            }
        }
        numbered.sort_unstable();
        if numbered.is_empty() {
            return Err(no_traffic("it has no samples of a digital channel."));
        }
        if let Some((missing, _)) = (1..)
            .zip(&numbered)
            .find(|(number, part)| *number != part.0)
        {
            return Err(damaged(format!("part {missing} of its samples is missing")));
        }
        if bytes > MAX_SAMPLE_GIB << 30 {
            let limit = usize::try_from(MAX_SAMPLE_GIB << 30).unwrap_or(usize::MAX);
            return Err(Problem::too_large("Once unpacked, a recording", limit));
        }
        if bytes / self.sample_bytes as u64 / self.sample_rate > (MAX_SPAN_NS / SECOND_NS) as u64 {
            return Err(too_long());
        }
        self.parts = numbered.into_iter().map(|(_, index)| index).collect();
        Ok(())
    }

    /// Gives the number of samples read. `sink` answers with the channels that it still wants.
    fn each_edge(
        &mut self,
        wanted: u64,
        max_bytes: u64,
        mut sink: impl FnMut(Edge) -> u64,
    ) -> Result<u64> {
        let mut scanner = Scanner {
            sample_bytes: self.sample_bytes,
            wanted,
            offset: 0,
            levels: [0; 8],
        };
        let mut block = vec![0; 1 << 16];
        for &index in &self.parts {
            let mut entry = self.archive.by_index(index).map_err(damaged)?;
            let end = scanner.offset + entry.size();
            loop {
                if scanner.wanted == 0 || scanner.offset >= max_bytes {
                    return Ok(scanner.samples());
                }
                match entry.read(&mut block).map_err(damaged)? {
                    0 => break,
                    length => scanner.scan(&block[..length], &mut sink),
                }
                if scanner.offset > end {
                    return Err(damaged("a part is longer than it says"));
                }
            }
        }
        Ok(scanner.samples())
    }
}

/// Finds the edges in raw samples. The first sample counts as an edge on every channel.
struct Scanner {
    sample_bytes: usize,
    wanted: u64,
    offset: u64,
    levels: [u8; 8],
}

impl Scanner {
    fn samples(&self) -> u64 {
        self.offset / self.sample_bytes as u64
    }

    fn scan(&mut self, block: &[u8], sink: &mut impl FnMut(Edge) -> u64) {
        for (start, run) in (0usize..).step_by(RUN_BYTES).zip(block.chunks(RUN_BYTES)) {
            let earlier = start.checked_sub(self.sample_bytes);
            if earlier.is_none_or(|earlier| !block[earlier..].starts_with(run)) {
                self.scan_run(run, sink);
            }
            self.offset += run.len() as u64;
        }
    }

    fn scan_run(&mut self, run: &[u8], sink: &mut impl FnMut(Edge) -> u64) {
        let mut sample = self.samples();
        let mut lane = (self.offset % self.sample_bytes as u64) as usize;
        for &byte in run {
            let before = std::mem::replace(&mut self.levels[lane], byte);
            let mut changed = if sample == 0 { u8::MAX } else { before ^ byte };
            loop {
                changed &= (self.wanted >> (8 * lane)) as u8;
                if changed == 0 {
                    break;
                }
                let bit = changed.trailing_zeros() as usize;
                changed &= changed - 1;
                self.wanted = sink(Edge {
                    channel: 8 * lane + bit,
                    sample,
                    is_high: byte >> bit & 1 == 1,
                });
            }
            lane += 1;
            if lane == self.sample_bytes {
                (lane, sample) = (0, sample + 1);
            }
        }
    }
}

fn hertz(text: &str) -> Option<u64> {
    let text = text.to_lowercase();
    let text = text.trim_end_matches("hz").trim_end();
    let (number, factor) = [('k', 1e3), ('m', 1e6), ('g', 1e9)]
        .into_iter()
        .find_map(|(prefix, factor)| Some((text.strip_suffix(prefix)?, factor)))
        .unwrap_or((text, 1.0));
    let rate = number.trim().parse::<f64>().ok()? * factor;
    (1.0..=1e12).contains(&rate).then(|| rate.round() as u64)
}

fn damaged(cause: impl std::fmt::Display) -> Problem {
    malformed(format!("This sigrok file is damaged: {cause}."))
}

fn rationed<R>(source: R, allowance: &Cell<u64>) -> Rationed<'_, R> {
    Rationed {
        source,
        allowance,
        refusal: "its directory is missing or too large",
    }
}
