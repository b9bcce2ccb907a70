//! Writes recordings for tests, from frames given as their start in nanoseconds and their bytes.
//! It uses nothing of the crate, so that `#[path]` can bring it into the suite and the benchmarks.
#![allow(dead_code)]

pub fn token(from: u8, to: u8) -> Vec<u8> {
    vec![0xDC, to, from]
}

/// A frame with its checksum, in the layout that its data calls for. SAPs are part of `data`.
pub fn message(from: u8, to: u8, control: u8, data: &[u8]) -> Vec<u8> {
    let body = [&[to, from, control], data].concat();
    let checksum = body.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte));
    let head = match data.len() {
        0 => vec![0x10],
        8 => vec![0xA2],
        _ => vec![0x68, body.len() as u8, body.len() as u8, 0x68],
    };
    [head, body, vec![checksum, 0x16]].concat()
}

/// Little-endian, in nanoseconds. It does not tell the rate, and its reply times are not trusted.
pub fn pcap(frames: &[(i64, Vec<u8>)]) -> Vec<u8> {
    pcap_as(frames, u32::to_le_bytes, 1)
}

pub fn pcap_as(frames: &[(i64, Vec<u8>)], word: fn(u32) -> [u8; 4], unit_ns: i64) -> Vec<u8> {
    let mark = if unit_ns == 1 {
        0xA1B2_3C4D
    } else {
        0xA1B2_C3D4
    };
    let version = if word(1)[0] == 1 { 0x4_0002 } else { 0x2_0004 };
    let mut file = [mark, version, 0, 0, 65_535, 257].map(word).concat();
    for (time, bytes) in frames {
        let length = bytes.len() as i64;
        let header = [
            time / 1_000_000_000,
            time % 1_000_000_000 / unit_ns,
            length,
            length,
        ];
        file.extend(header.into_iter().flat_map(|field| word(field as u32)));
        file.extend(bytes);
    }
    file
}

/// An export of Saleae Logic 1, which tells the rate and has the wire's own times.
pub fn saleae(frames: &[(i64, Vec<u8>)], baud: u32) -> Vec<u8> {
    let header = "Time [s],Value,Parity Error,Framing Error";
    rows(frames, baud, header, |seconds, byte| {
        format!("{seconds:.9},0x{byte:02X},,")
    })
}

pub fn rows(
    frames: &[(i64, Vec<u8>)],
    baud: u32,
    header: &str,
    row: impl Fn(f64, u8) -> String,
) -> Vec<u8> {
    let mut file = format!("{header}\n");
    for (time, bytes) in frames {
        for (index, &byte) in bytes.iter().enumerate() {
            file += &row(
                *time as f64 / 1e9 + index as f64 * 11.0 / f64::from(baud),
                byte,
            );
            file.push('\n');
        }
    }
    file.into_bytes()
}
