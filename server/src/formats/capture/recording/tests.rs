use super::writers::{message, pcap, pcap_as, rows, saleae, token};
use super::*;
use crate::formats::capture::frame::Content;
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::io::{Cursor, Write};

type Traffic = Vec<(i64, Vec<u8>)>;

const BAUD: u32 = 500_000;
const BIT_NS: i64 = 2000;
const LOGIC_1: &str = "Time [s],Value,Parity Error,Framing Error";
const LOGIC_2: &str = "name,type,start_time,duration,\"data\",\"error\"";

/// Master 2 polls two slaves and shares the token with a panel. The data has every byte value.
fn rotations(count: u8) -> Vec<Vec<u8>> {
    let rotation = |turn: u8| {
        let data: Vec<u8> = (0..32).map(|at| turn.wrapping_mul(32) + at).collect();
        [
            token(1, 2),
            message(2, 10, 0x5D, &[]),
            message(10, 2, 0x08, &data),
            message(2, 11, 0x7D, &[turn; 8]),
            vec![0xE5],
            token(2, 1),
        ]
    };
    (0..count).flat_map(rotation).collect()
}

fn timed(frames: Vec<Vec<u8>>, baud: u32) -> Traffic {
    let mut bits = 0;
    let stamp = |bytes: Vec<u8>| {
        let start_ns = bits * SECOND_NS / i64::from(baud);
        bits += 11 * bytes.len() as i64 + 40 + bits % 7;
        (start_ns, bytes)
    };
    frames.into_iter().map(stamp).collect()
}

fn traffic() -> Traffic {
    timed(rotations(8), BAUD)
}

fn read(file: Vec<u8>, baud: Option<u32>) -> Result<(u32, Vec<Frame>)> {
    let recording = Recording::open(Cursor::new(file), baud)?;
    let (baud, mut frames) = (recording.baud, Vec::new());
    recording.each_frame(|frame| frames.push(*frame))?;
    Ok((baud, frames))
}

fn frames(file: Vec<u8>) -> Vec<Frame> {
    assert!(is_recording(&file) && is_recording(&file[..100]));
    read(file, Some(BAUD)).unwrap().1
}

fn contents(frames: &[Frame]) -> Vec<Content> {
    frames.iter().map(|frame| frame.content).collect()
}

fn expected(traffic: &Traffic) -> Vec<Frame> {
    let frame = |(start_ns, bytes): &(i64, Vec<u8>)| Frame {
        start_ns: *start_ns,
        characters: bytes.len() as u16,
        content: layout::decode(bytes),
    };
    traffic.iter().map(frame).collect()
}

fn refusal(file: Vec<u8>) -> String {
    read(file, Some(BAUD)).unwrap_err().to_string()
}

/// In microseconds, with the bus on the last of the interfaces.
fn pcapng(traffic: &Traffic, word: fn(u32) -> [u8; 4], links: &[u32]) -> Vec<u8> {
    let first_half = |value: u32| if word(1)[0] == 1 { value } else { value << 16 };
    let block = |kind, fields: &[u32], data: &[u8]| {
        let mut body: Vec<u8> = fields.iter().flat_map(|&field| word(field)).collect();
        body.extend(data);
        body.resize(body.len().next_multiple_of(4), 0);
        let length = word(body.len() as u32 + 12);
        [&word(kind)[..], &length, &body, &length].concat()
    };
    let mut file = block(0x0A0D_0D0A, &[0x1A2B_3C4D, first_half(1), !0, !0], &[]);
    for &link in links {
        file.extend(block(1, &[first_half(link), 0], &[]));
    }
    for (time, bytes) in traffic {
        let (bus, length) = (links.len() as u32 - 1, bytes.len() as u32);
        file.extend(block(
            6,
            &[bus, 0, (time / 1000) as u32, length, length],
            bytes,
        ));
    }
    file
}

/// The bus is on `channel`, and a clock on channel 0.
fn sigrok(
    traffic: &Traffic,
    baud: u32,
    megahertz: i64,
    channel: usize,
    is_inverted: bool,
) -> Vec<u8> {
    let sample = |time_ns: i64| (time_ns * megahertz / 1000) as usize + 100;
    let after = |bits: usize| bits as i64 * SECOND_NS / i64::from(baud);
    let mut levels = vec![true; sample(traffic.last().unwrap().0 + after(500))];
    for (time, bytes) in traffic {
        let bits = bytes.iter().flat_map(|&byte| {
            let character = u32::from(byte) << 1 | (byte.count_ones() & 1) << 9 | 1 << 10;
            (0..11).map(move |bit| character >> bit & 1 == 1)
        });
        for (at, is_high) in bits.enumerate() {
            levels[sample(time + after(at))..sample(time + after(at + 1))].fill(is_high);
        }
    }
    let unit = channel / 8 + 1;
    let samples: Vec<u8> = (levels.iter().enumerate())
        .flat_map(|(at, &is_high)| {
            let word = usize::from(is_high != is_inverted) << channel | (at / 50) & 1;
            word.to_le_bytes().into_iter().take(unit)
        })
        .collect();
    let metadata = format!("[device 1]\nsamplerate={megahertz} MHz\nunitsize={unit}\n");
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, bytes: &[u8]| {
        let options = zip::write::SimpleFileOptions::default();
        let stored = options.compression_method(zip::CompressionMethod::Stored);
        zip.start_file(name, stored).unwrap();
        zip.write_all(bytes).unwrap();
    };
    add("version", b"2");
    add("metadata", metadata.as_bytes());
    for (index, part) in samples.chunks((samples.len() / 12) | 1).enumerate().rev() {
        add(&format!("logic-1-{}", index + 1), part);
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn packets_are_read_in_either_byte_order_and_unit() {
    let traffic = traffic();
    for word in [u32::to_le_bytes, u32::to_be_bytes] {
        for file in [
            pcap_as(&traffic, word, 1),
            pcap_as(&traffic, word, 1000),
            pcapng(&traffic, word, &[257]),
            pcapng(&traffic, word, &[1, 257]),
        ] {
            assert_eq!(frames(file), expected(&traffic));
        }
    }
}

#[test]
fn saleae_exports_are_read_in_every_radix() {
    let traffic = traffic();
    let radixes: [fn(u8) -> String; 6] = [
        |byte| format!("0x{byte:02X}"),
        |byte| format!("{byte:02x}"),
        |byte| byte.to_string(),
        |byte| format!("0b  {:04b}  {:04b}", byte >> 4, byte & 15),
        |byte| format!("'{byte}' (0x{byte:02X})"),
        |byte| match byte {
            b',' => "COMMA".into(),
            b'!'..=b'~' => char::from(byte).into(),
            _ => format!("'{byte}'"),
        },
    ];
    for value in radixes {
        let logic_1 = rows(&traffic, BAUD, LOGIC_1, |time, byte| {
            format!("{:.9},{},,\r", time - 0.001, value(byte))
        });
        let logic_2 = rows(&traffic, BAUD, LOGIC_2, |time, byte| {
            let value = value(byte).replace('"', "\"\"");
            format!("\"Bus, A\",\"data\",{time:e},2.1e-05,\"{value}\",")
        });
        for file in [logic_1, logic_2] {
            assert_eq!(read(file, None).unwrap(), (BAUD, expected(&traffic)));
        }
    }
}

#[test]
fn the_rate_is_found_or_asked_for() {
    for baud in crate::figures::BAUD_RATES {
        let file = saleae(&timed(rotations(2), baud), baud);
        assert_eq!(read(file, Some(BAUD)).unwrap().0, baud);
    }
    let problem = read(pcap(&traffic()), None).unwrap_err();
    assert_eq!(problem.errors[0].path, "baud");
}

#[test]
fn samples_give_their_channel_polarity_and_rate() {
    for (baud, megahertz, channel, is_inverted) in [
        (500_000, 2, 3, false),
        (1_500_000, 4, 11, true),
        (12_000_000, 100, 17, false),
    ] {
        let traffic = timed(rotations(8), baud);
        let file = sigrok(&traffic, baud, megahertz, channel, is_inverted);
        assert!(is_recording(&file) && is_recording(&file[..100]));
        let (found, frames) = read(file, None).unwrap();
        assert_eq!(
            (found, contents(&frames)),
            (baud, contents(&expected(&traffic)))
        );
        for (frame, (time, _)) in frames.iter().zip(&traffic) {
            assert!((frame.start_ns - frames[0].start_ns - time).abs() <= 1000 / megahertz);
        }
    }
}

#[test]
fn set_prm_keeps_its_watchdog_factors() {
    let bytes = message(0x82, 0x8A, 0x5D, &[61, 62, 0x88, 10, 3, 11, 0, 0, 0]);
    let Content::Message(read) = layout::decode(&bytes) else {
        panic!("not a message");
    };
    assert_eq!((read.from, read.to, read.data_bytes), (2, 10, 7));
    assert_eq!((read.to_sap, read.from_sap), (Some(61), Some(62)));
    assert_eq!(read.parameters, Some([0x88, 10, 3]));
}

#[test]
fn stray_bytes_are_one_damaged_frame_and_no_station() {
    let hidden = [&[0x68, 9, 9, 0x68], &message(7, 13, 0x49, &[])[..]].concat();
    for noise in [
        token(7, 13),
        token(2, 13),
        token(7, 2),
        vec![0xE5],
        vec![0, 0xDC, 1, 2],
        hidden,
    ] {
        let mut all = rotations(8);
        all.insert(13, noise);
        let traffic = timed(all, BAUD);
        let mut wanted = expected(&traffic);
        wanted[13].content = Content::Damaged;
        assert_eq!(frames(saleae(&traffic, BAUD)), wanted);
        assert_eq!(frames(pcap(&traffic)), wanted);
    }
}

#[test]
fn a_frame_straight_after_noise_is_found() {
    let mut traffic = traffic();
    traffic.insert(13, (traffic[13].0 - 22 * BIT_NS, vec![0x68, 0x20]));
    assert_eq!(frames(saleae(&traffic, BAUD)), expected(&traffic));
}

#[test]
fn an_error_cell_damages_its_frame() {
    let traffic = traffic();
    let mut wanted = expected(&traffic);
    wanted[7].content = Content::Damaged;
    let start = format!("{:.9},0x10,", traffic[7].0 as f64 / 1e9);
    let file = String::from_utf8(saleae(&traffic, BAUD)).unwrap();
    assert_eq!(
        frames(file.replace(&start, &format!("{start}Error")).into()),
        wanted
    );
}

#[test]
fn frames_cut_by_the_start_and_the_end_are_left_out() {
    let wanted = contents(&expected(&traffic()));
    for first in [vec![8, 0x68, 0x10, 0xE5, 0xDC, 7, 13, 0x16], token(13, 7)] {
        let all = [vec![first], rotations(8), vec![vec![0x10, 10, 2]]].concat();
        let traffic = timed(all, BAUD);
        let mut cut_file = pcap(&traffic);
        cut_file.truncate(cut_file.len() - 5);
        for file in [saleae(&traffic, BAUD), pcap(&traffic), cut_file] {
            assert_eq!(contents(&frames(file)), wanted);
        }
    }
}

#[test]
fn a_coarse_clock_shows_in_the_resolution() {
    let mut traffic = traffic();
    for (time, _) in &mut traffic {
        *time -= *time % 1_000_000;
    }
    let recording = Recording::open(Cursor::new(pcap(&traffic)), Some(BAUD)).unwrap();
    assert_eq!(recording.resolution_ns, 1_000_000);
}

#[test]
fn each_refusal_names_its_cause() {
    let text = timed(vec![b"temperature 21.5\r\n".to_vec(); 20], BAUD);
    let mut ethernet = pcap(&traffic());
    ethernet[21] = 0;
    let mut backwards = traffic();
    backwards[0].0 = SECOND_NS;
    let mut overlong = pcap(&traffic());
    overlong[34] = 1;
    let bad_row = format!("{LOGIC_1}\n0,0x10,,\n1,0x100,,\n");
    for (file, cause) in [
        (ethernet, "link type is 1 "),
        (
            pcapng(&traffic(), u32::to_le_bytes, &[1]),
            "link type is 1 ",
        ),
        (pcap(&text), "no PROFIBUS traffic"),
        (saleae(&text, BAUD), "no PROFIBUS traffic"),
        (sigrok(&text, BAUD, 2, 1, false), "no PROFIBUS traffic"),
        (pcap(&backwards), "backwards at packet 2"),
        (overlong, "damaged at byte 24"),
        (bad_row.into(), "line 3: The value"),
        (Vec::new(), "not a recording"),
    ] {
        let refusal = refusal(file);
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_file_beyond_the_limit_is_refused_unread() {
    struct Huge;
    impl Read for Huge {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("it was read");
        }
    }
    impl Seek for Huge {
        fn seek(&mut self, _: SeekFrom) -> std::io::Result<u64> {
            Ok(MAX_RECORDING_BYTES + 1)
        }
    }
    assert_eq!(Recording::open(Huge, None).err().unwrap().status, 413);
}

/// `TOKENPLAN_MUTATIONS` makes it longer.
#[test]
fn mutated_files_are_read_in_order_or_refused() {
    let rounds = std::env::var("TOKENPLAN_MUTATIONS").map_or(200, |text| text.parse().unwrap());
    let traffic = timed(rotations(2), BAUD);
    let files = [
        pcap(&traffic),
        pcapng(&traffic, u32::to_be_bytes, &[1, 257]),
        saleae(&traffic, BAUD),
        sigrok(&traffic, BAUD, 1, 1, true),
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut below = |limit: usize| random.next_u32() as usize % limit;
    let mut accepted = 0;
    for file in (0..rounds).flat_map(|_| &files) {
        let mut file = file.clone();
        for _ in 0..=below(4) {
            let at = below(file.len());
            match below(8) {
                0 => file.truncate(at + 1),
                1 => file.insert(at, b"e9-,\"\n"[below(6)]),
                2 => file[at] = [0, 0xFF][below(2)],
                _ => file[at] ^= 1 << below(8),
            }
        }
        is_recording(&file);
        if let Ok((_, frames)) = read(file, Some(BAUD)) {
            assert!(frames.is_sorted_by_key(|frame| frame.start_ns));
            accepted += 1;
        }
    }
    assert!(accepted > rounds / 2);
}
