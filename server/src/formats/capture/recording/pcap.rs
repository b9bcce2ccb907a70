//! pcap and pcapng, with one frame in a packet.

use super::{Container, MAX_SPAN_NS, SECOND_NS, Source, Survey};
use super::{clock_step, layout, malformed, no_traffic, rewind, too_long, vetting};
use crate::formats::capture::frame::{Content, Frame};
use crate::problem::{Problem, Result};
use pcap_file::DataLink;
use pcap_file::pcap::{PcapReadError, PcapReader, PcapTsResolution};
use pcap_file::pcapng::{Block, PcapNgReadError, PcapNgReader};
use std::error::Error;
use std::io::ErrorKind;

const PCAP_MARKS: [u32; 2] = [0xA1B2_C3D4, 0xA1B2_3C4D];
const PCAPNG_MARK: [u8; 4] = [0x0A, 0x0D, 0x0D, 0x0A];
const FILE_HEADER_BYTES: u64 = 24;
const PACKET_HEADER_BYTES: u64 = 16;
const BUFFER_BYTES: usize = 1 << 19;
const SURVEYED_PACKETS: u64 = 4096;
const MAX_INTERFACES: usize = 256;
/// A sniffer that is stopped leaves part of one packet. More than that is damage.
const MAX_CUT_BYTES: u64 = 512;
/// A host's clock jitters. A longer step back means that it was set.
const MAX_STEP_BACK_NS: i64 = 10_000_000;

pub fn is_pcap(bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(|&mark| {
        mark == PCAPNG_MARK && matches!(bytes.get(8), Some(0x1A | 0x4D))
            || PCAP_MARKS.contains(&u32::from_le_bytes(mark))
            || PCAP_MARKS.contains(&u32::from_be_bytes(mark))
    })
}

pub(super) fn survey(source: &mut dyn Source) -> Result<Survey> {
    let mut frames = Vec::new();
    each_frame(source, SURVEYED_PACKETS, &mut |frame| frames.push(frame))?;
    if vetting::count_convincing(&frames) == 0 {
        return Err(no_traffic(
            "the packets at its start are not frames, or there are none.",
        ));
    }
    Ok(Survey {
        container: Container::Pcap,
        baud: None,
        resolution_ns: clock_step(frames.iter().map(|frame| frame.start_ns)),
    })
}

pub(super) fn each_frame(
    source: &mut dyn Source,
    max_packets: u64,
    sink: &mut impl FnMut(Frame),
) -> Result<()> {
    let file_bytes = rewind(source)?;
    let mut mark = [0; 4];
    source.read_exact(&mut mark).map_err(super::unreadable)?;
    rewind(source)?;
    let mut packets = Packets {
        sink,
        file_bytes,
        max_packets,
        count: 0,
        origin_ns: 0,
        last_ns: 0,
        unfinished: None,
    };
    match mark {
        PCAPNG_MARK => read_pcapng(source, &mut packets),
        _ => read_pcap(source, &mut packets),
    }
}

fn read_pcap(source: &mut dyn Source, packets: &mut Packets<impl FnMut(Frame)>) -> Result<()> {
    let mut reader =
        PcapReader::with_capacity(source, BUFFER_BYTES).map_err(|error| damaged(0, &error))?;
    let header = reader.header();
    if header.datalink != DataLink::PROFIBUS_DL {
        return Err(other_link(header.datalink));
    }
    let unit_ns = match header.ts_resolution {
        PcapTsResolution::MicroSecond => 1000,
        PcapTsResolution::NanoSecond => 1,
    };
    let mut offset = FILE_HEADER_BYTES;
    while packets.wants_more()
        && let Some(packet) = reader.next_raw_packet()
    {
        let packet = match packet {
            Ok(packet) => packet,
            Err(PcapReadError::Io(error)) if packets.is_cut_at(offset, &error) => break,
            Err(error) => return Err(damaged(offset, &error)),
        };
        offset += PACKET_HEADER_BYTES + u64::from(packet.incl_len);
        check_whole(&packet.data, packet.orig_len, header.snaplen)?;
        let time_ns = i64::from(packet.ts_sec) * SECOND_NS + i64::from(packet.ts_frac) * unit_ns;
        packets.push(time_ns, &packet.data)?;
    }
    Ok(())
}

fn read_pcapng(source: &mut dyn Source, packets: &mut Packets<impl FnMut(Frame)>) -> Result<()> {
    let mut reader =
        PcapNgReader::with_capacity(source, BUFFER_BYTES).map_err(|error| damaged(0, &error))?;
    let mut bus = None;
    while packets.wants_more() {
        let offset = reader.bytes_parsed();
        let (block, state) = match reader.next_block() {
            None => break,
            Some(Ok(block)) => block,
            Some(Err(PcapNgReadError::Io(error))) if packets.is_cut_at(offset, &error) => break,
            Some(Err(error)) => return Err(damaged(offset, &error)),
        };
        let interfaces = state.interfaces();
        if interfaces.len() > MAX_INTERFACES {
            let message = format!("A recording may have at most {MAX_INTERFACES} interfaces.");
            return Err(malformed(message));
        }
        let (id, time, length, data) = match block {
            Block::EnhancedPacket(p) => (p.interface_id, p.timestamp, p.original_len, p.data),
            Block::Packet(p) => (p.interface_id.into(), p.timestamp, p.original_len, p.data),
            Block::SimplePacket(_) => {
                return Err(malformed("The packets of this recording have no times."));
            }
            Block::SectionHeader(_) => {
                bus = None;
                continue;
            }
            _ => continue,
        };
        let Some(interface) = interfaces.get(id as usize) else {
            return Err(malformed(format!(
                "The packet at byte {offset} names an interface that the recording lacks."
            )));
        };
        if interface.linktype != DataLink::PROFIBUS_DL {
            if interfaces
                .iter()
                .any(|other| other.linktype == DataLink::PROFIBUS_DL)
            {
                continue;
            }
            return Err(other_link(interface.linktype));
        }
        if *bus.get_or_insert(id) != id {
            return Err(malformed(
                "This recording has frames from several interfaces. Save those of one bus.",
            ));
        }
        check_whole(&data, length, interface.snaplen)?;
        packets.push(time.as_nanos().try_into().map_err(|_| too_long())?, &data)?;
    }
    Ok(())
}

/// Turns packets into frames, with times that count from the first and never fall.
struct Packets<F> {
    sink: F,
    file_bytes: u64,
    max_packets: u64,
    count: u64,
    origin_ns: i64,
    last_ns: i64,
    /// A frame that stops short, which is damaged only if another follows.
    unfinished: Option<Frame>,
}

impl<F: FnMut(Frame)> Packets<F> {
    fn wants_more(&self) -> bool {
        self.count < self.max_packets
    }

    fn is_cut_at(&self, offset: u64, error: &std::io::Error) -> bool {
        error.kind() == ErrorKind::UnexpectedEof
            && self.file_bytes.saturating_sub(offset) <= MAX_CUT_BYTES
    }

    fn push(&mut self, time_ns: i64, bytes: &[u8]) -> Result<()> {
        self.count += 1;
        let is_first = self.count == 1;
        if is_first {
            self.origin_ns = time_ns;
        }
        let start_ns = time_ns - self.origin_ns;
        if start_ns > MAX_SPAN_NS {
            return Err(too_long());
        }
        if start_ns < self.last_ns - MAX_STEP_BACK_NS {
            return Err(malformed(format!(
                "Time runs backwards at packet {}. Keep the part before it or the part after.",
                self.count
            )));
        }
        self.last_ns = self.last_ns.max(start_ns);
        if let Some(frame) = self.unfinished.take() {
            (self.sink)(frame);
        }
        let frame = Frame {
            start_ns: self.last_ns,
            characters: bytes.len().try_into().unwrap_or(u16::MAX),
            content: layout::decode(bytes),
        };
        match frame.content {
            Content::Damaged if bytes.is_empty() || is_first && layout::lacks_start(bytes) => {}
            Content::Damaged if layout::lacks_end(bytes) => self.unfinished = Some(frame),
            _ => (self.sink)(frame),
        }
        Ok(())
    }
}

/// Frames that the sniffer shortened would pass for errors on the bus.
fn check_whole(data: &[u8], length: u32, snapshot_length: u32) -> Result<()> {
    let is_shortened = data.len() == snapshot_length as usize && length > snapshot_length;
    if is_shortened && data.len() < layout::LONGEST_FRAME {
        return Err(malformed(format!(
            "The sniffer kept only {snapshot_length} bytes of each frame. \
             Record again with a snapshot length of at least 255."
        )));
    }
    Ok(())
}

fn other_link(link: DataLink) -> Problem {
    let number = u32::from(link);
    no_traffic(&format!(
        "its link type is {number} ({link:?}), and PROFIBUS has 257."
    ))
}

fn damaged(offset: u64, error: &dyn Error) -> Problem {
    let cause = error.source().unwrap_or(error);
    malformed(format!(
        "This recording is damaged at byte {offset}: {cause}."
    ))
}
