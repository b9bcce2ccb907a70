//! No reader panics or hangs on a damaged file. Set `FUZZ_ROUNDS` for a longer search.

use super::{Answers, Upload, gsd};
use crate::formats::export::plan::{PlanFormat, template};
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::io::{Cursor, Write};

const SPLINTERS: [&str; 16] = [
    "\"",
    "\\\n",
    "\n",
    ";",
    ",",
    "=",
    "0xFF",
    "99999999999999999999",
    "-1",
    "\nBEGIN\n",
    "\nEND\n",
    "<a>",
    "é",
    "1.000,5",
    "[",
    "1e999",
];

fn mutate(bytes: &mut Vec<u8>, chance: &mut Xoshiro256PlusPlus) {
    let mut below = |limit: usize| chance.next_u64() as usize % limit.max(1);
    for _ in 0..=below(4) {
        let start = below(bytes.len());
        let end = (start + below(40)).min(bytes.len());
        let replacement = match below(5) {
            0 => Vec::new(),
            1 => bytes[start..end].repeat(2 + below(20)),
            2 => vec![below(256) as u8],
            _ => [
                SPLINTERS[below(SPLINTERS.len())].as_bytes(),
                &bytes[(start + below(3)).min(end)..end],
            ]
            .concat(),
        };
        bytes.splice(start..end, replacement);
    }
}

/// Damages one part of a workbook and packs it again, since a checksum would stop any other damage at once.
fn mutate_part(parts: &[Upload], chance: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let victim = chance.next_u64() as usize % parts.len();
    for (at, part) in parts.iter().enumerate() {
        let mut bytes = part.bytes.clone();
        if at == victim {
            mutate(&mut bytes, chance);
        }
        writer
            .start_file(
                &part.name,
                zip::write::SimpleFileOptions::default()
                    .compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
        writer.write_all(&bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn damaged_files_are_read_or_refused() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(200, |rounds| rounds.parse().unwrap());
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let fixtures = [
        "terminal.gsd",
        "press.cfg",
        "oven.cfg",
        "cell.aml",
        "slaves.csv",
    ]
    .map(|name| std::fs::read(folder.join(name)).unwrap());
    let templates = [PlanFormat::Csv, PlanFormat::Json, PlanFormat::Xlsx]
        .map(|format| template(format).unwrap().bytes);
    let templates = templates
        .into_iter()
        .chain([crate::embedded::EXAMPLES[1].1.into()]);
    let answers = Answers {
        subnet: None,
        baud: Some(1_500_000),
        master: Some(1),
        ..Answers::default()
    };
    let mut chance = Xoshiro256PlusPlus::seed_from_u64(5);
    for (kind, original) in fixtures.into_iter().chain(templates).enumerate() {
        let parts = super::archive::unpack(&original, &mut { super::MAX_FILE_BYTES }, |_| true);
        let answers = Answers {
            subnet: (kind == 1).then(|| "Hall".into()),
            ..answers.clone()
        };
        let mut accepted = 0;
        for round in 0..rounds {
            let mut bytes = original.clone();
            match &parts {
                Ok(parts) if round % 4 > 0 => bytes = mutate_part(parts, &mut chance),
                _ => mutate(&mut bytes, &mut chance),
            }
            let device = gsd::read(&bytes).map(|device| device.slave(&[0], true));
            accepted += u32::from(
                super::plan(
                    &[Upload {
                        name: "file".into(),
                        bytes,
                    }],
                    &answers,
                )
                .is_ok()
                    || device.is_ok(),
            );
        }
        assert!(
            accepted > 0,
            "no mutant of file {kind} got through its reader"
        );
    }
}
