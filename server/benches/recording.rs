//! Measures generated recordings, each beside a bare read of the same file.
//! Memory is read from Linux's /proc.

#[path = "../src/formats/capture/recording/writers.rs"]
mod writers;

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use writers::{message, pcap, token};

const BAUD: i64 = 1_500_000;
const PCAP_HEADER_BYTES: usize = 24;
const MEBIBYTES: [usize; 2] = [102, 1024];

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bus.pcap");
    println!("| MiB | Frames | Bare read, s | `capture`, s | Million frames a second | Peak MB |");
    println!("|---|---|---|---|---|---|");
    for mebibytes in MEBIBYTES {
        let frames = write_recording(&path, mebibytes << 20);
        let bare = bare_read(&path).as_secs_f64();
        let (time, megabytes) = capture(&path);
        let seconds = time.as_secs_f64();
        let rate = frames as f64 / seconds / 1e6;
        let peak = megabytes.map_or("?".into(), |megabytes| megabytes.to_string());
        println!("| {mebibytes} | {frames} | {bare:.2} | {seconds:.2} | {rate:.1} | {peak} |");
    }
}

/// One master polls 30 slaves of 1 to 30 bytes each way. Gives the number of frames.
fn write_recording(path: &Path, bytes: usize) -> usize {
    let rotation = |control: u8| {
        let polls = (1..=30u8).flat_map(move |size| {
            let (slave, data) = (size + 2, vec![size; size.into()]);
            [
                message(2, slave, control, &data),
                message(slave, 2, 0x08, &data),
            ]
        });
        polls.chain([token(2, 2)])
    };
    let mut frames: Vec<_> = rotation(0x5D)
        .chain(rotation(0x7D))
        .map(|frame| (0, frame))
        .collect();
    let mut file = BufWriter::new(File::create(path).unwrap());
    file.write_all(&pcap(&[])).unwrap();
    let rounds = bytes / (pcap(&frames).len() - PCAP_HEADER_BYTES);
    let mut now_ns = 0;
    for _ in 0..rounds {
        for (start_ns, frame) in &mut frames {
            *start_ns = now_ns;
            now_ns += (11 * frame.len() as i64 + 37) * 1_000_000_000 / BAUD;
        }
        file.write_all(&pcap(&frames)[PCAP_HEADER_BYTES..]).unwrap();
    }
    file.into_inner().unwrap().sync_all().unwrap();
    rounds * frames.len()
}

fn bare_read(path: &Path) -> Duration {
    let start = Instant::now();
    let (mut file, mut block) = (File::open(path).unwrap(), vec![0; 1 << 19]);
    while file.read(&mut block).unwrap() > 0 {}
    start.elapsed()
}

fn capture(path: &Path) -> (Duration, Option<u64>) {
    let start = Instant::now();
    let mut child = Command::new(env!("CARGO_BIN_EXE_tokenplan"))
        .arg("capture")
        .arg(path)
        .args(["--json", "--baud", &BAUD.to_string()])
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let mut megabytes = None;
    while child.try_wait().unwrap().is_none() {
        megabytes = megabytes.max(peak_megabytes(child.id()));
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(child.wait().unwrap().success());
    (start.elapsed(), megabytes)
}

fn peak_megabytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kilobytes: u64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes * 1024 / 1_000_000)
}
