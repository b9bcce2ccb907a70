//! The CSV that Saleae Logic 1 and 2 export from their Async Serial analyser: a row for a character.

use super::framer::{self, CHARACTER_BITS, Character, Framer};
use super::{Container, MAX_SPAN_NS, NOT_A_RECORDING, SECOND_NS, Source, Survey};
use super::{clock_step, malformed, no_traffic, rewind, too_long, unreadable, vetting};
use crate::figures::BAUD_RATES;
use crate::formats::capture::frame::Frame;
use crate::problem::{Problem, Result};
use std::io::{BufRead, BufReader, Read};

const SURVEYED_ROWS: u64 = 20_000;
const MAX_ROW_BYTES: u64 = 4096;

/// How to read a value that has no prefix, such as `10`.
#[derive(Clone, Copy)]
pub enum Radix {
    Decimal,
    Hexadecimal,
    Ascii,
}

struct Columns {
    time: usize,
    value: usize,
    errors: Vec<usize>,
    /// Logic 2 starts a row with its analyser and its type, and quotes text. Logic 1 quotes nothing.
    is_logic_2: bool,
}

impl Columns {
    fn of(header: &[u8]) -> Option<Self> {
        let header = String::from_utf8_lossy(header).to_lowercase();
        let names: Vec<&str> = (header.split(','))
            .map(|name| name.trim_matches(['\u{feff}', '"', ' ', '\r', '\n']))
            .collect();
        let (time, value, is_logic_2) = match names[..] {
            ["time [s]", "value", ..] => (0, 1, false),
            ["name", "type", "start_time", ..] => {
                (2, names.iter().position(|&name| name == "data")?, true)
            }
            _ => return None,
        };
        Some(Self {
            time,
            value,
            errors: (0..names.len())
                .filter(|&at| names[at].contains("error"))
                .collect(),
            is_logic_2,
        })
    }

    /// By hand, since a CSV reader would hold the rest of the file after one stray quote.
    fn cells<'a>(&self, row: &'a [u8]) -> Vec<&'a [u8]> {
        let mut is_quoted = false;
        let cells = row.split(|&byte| {
            is_quoted ^= self.is_logic_2 && byte == b'"';
            byte == b',' && !is_quoted
        });
        cells
            .map(|cell| match cell {
                [b'"', inner @ .., b'"'] => inner,
                _ => cell,
            })
            .collect()
    }
}

pub fn is_export(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(MAX_ROW_BYTES as usize)];
    let header = head.split(|&byte| byte == b'\n').next();
    header.and_then(Columns::of).is_some()
}

pub(super) fn survey(source: &mut dyn Source, given_baud: Option<u32>) -> Result<Survey> {
    let (radix, characters) = find_radix(source)?;
    let mut steps: Vec<i64> = (characters.windows(2))
        .map(|pair| pair[1].start_ns - pair[0].start_ns)
        .collect();
    steps.sort_unstable();
    // Most characters follow another at once, even on a bus that only passes tokens.
    let character_ns = steps.get(steps.len() / 3).map_or(1, |&step| step.max(1));
    let measured = (CHARACTER_BITS * SECOND_NS / character_ns).clamp(1, u32::MAX.into()) as u32;
    let baud = (BAUD_RATES.into_iter()).find(|&rate| rate.abs_diff(measured) < rate / 10);
    let likely_baud = baud.or(given_baud).unwrap_or(measured);
    if vetting::count_convincing(&framer::frames(&characters, likely_baud)) == 0 {
        return Err(no_traffic(
            "the characters at its start make no frame. Set the analyser to the rate of the bus, \
             8 bits, even parity and one stop bit, and try the other polarity.",
        ));
    }
    let step_ns = clock_step(characters.iter().map(|character| character.start_ns));
    Ok(Survey {
        container: Container::Saleae(radix),
        baud,
        resolution_ns: step_ns,
    })
}

/// The first radix that reads every row. Failing that, the error of the one that got furthest.
fn find_radix(source: &mut dyn Source) -> Result<(Radix, Vec<Character>)> {
    let mut furthest = (0, malformed(NOT_A_RECORDING));
    for radix in [Radix::Decimal, Radix::Hexadecimal, Radix::Ascii] {
        let mut characters = Vec::new();
        match each_character(source, radix, SURVEYED_ROWS, |next| characters.push(next)) {
            Ok(()) => return Ok((radix, characters)),
            Err(problem) if characters.len() >= furthest.0 => {
                furthest = (characters.len(), problem)
            }
            Err(_) => {}
        }
    }
    Err(furthest.1)
}

pub(super) fn each_frame(
    source: &mut dyn Source,
    radix: Radix,
    baud: u32,
    sink: &mut impl FnMut(Frame),
) -> Result<()> {
    let mut framer = Framer::new(baud);
    each_character(source, radix, u64::MAX, |next| framer.push(next, sink))?;
    framer.finish(sink);
    Ok(())
}

fn each_character(
    source: &mut dyn Source,
    radix: Radix,
    max_rows: u64,
    mut sink: impl FnMut(Character),
) -> Result<()> {
    rewind(source)?;
    let mut reader = BufReader::with_capacity(1 << 16, source);
    let mut row = Vec::new();
    read_row(&mut reader, &mut row, 1)?;
    let columns = Columns::of(&row).ok_or_else(|| malformed(NOT_A_RECORDING))?;
    let mut analyser = None;
    let mut origin = None;
    let mut last_ns = 0;
    for line in 2..max_rows {
        let is_whole = read_row(&mut reader, &mut row, line)?;
        if row.is_empty() && !is_whole {
            break;
        }
        let cells = columns.cells(&row);
        if row.is_empty()
            || columns.is_logic_2 && !matches!(cells.get(1), Some(&(b"data" | b"error")))
        {
            continue;
        }
        if columns.is_logic_2 && *analyser.get_or_insert_with(|| cells[0].to_vec()) != cells[0] {
            return Err(at_line(
                line,
                "A second analyser begins here. Export only that of the bus.",
            ));
        }
        let (seconds, value) = match read_cells(&cells, &columns, radix) {
            Ok(read) => read,
            // The export was cut inside its last row.
            Err(_) if !is_whole => break,
            Err(cause) => return Err(at_line(line, cause)),
        };
        let start_ns = ((seconds - *origin.get_or_insert(seconds)) * 1e9).round() as i64;
        if start_ns < last_ns {
            return Err(at_line(line, "Time runs backwards."));
        }
        if start_ns > MAX_SPAN_NS {
            return Err(too_long());
        }
        last_ns = start_ns;
        sink(Character { start_ns, value });
    }
    Ok(())
}

/// Says whether the row had a line ending.
fn read_row(reader: &mut impl BufRead, row: &mut Vec<u8>, line: u64) -> Result<bool> {
    row.clear();
    let length = reader.take(MAX_ROW_BYTES).read_until(b'\n', row);
    if length.map_err(unreadable)? as u64 == MAX_ROW_BYTES {
        return Err(at_line(line, "This row is too long for one character."));
    }
    let is_whole = row.pop_if(|byte| *byte == b'\n').is_some();
    row.pop_if(|byte| *byte == b'\r');
    Ok(is_whole)
}

fn read_cells(
    cells: &[&[u8]],
    columns: &Columns,
    radix: Radix,
) -> std::result::Result<(f64, Option<u8>), &'static str> {
    let cell = |at: usize| cells.get(at).copied().unwrap_or_default();
    let seconds = (str::from_utf8(cell(columns.time).trim_ascii()).ok())
        .and_then(|text| text.parse::<f64>().ok())
        .filter(|seconds| seconds.is_finite())
        .ok_or("The time is not a number of seconds.")?;
    let is_error = |&at: &usize| !matches!(cell(at).trim_ascii(), b"" | b"false" | b"0");
    if columns.errors.iter().any(is_error) || columns.is_logic_2 && cell(1) == b"error" {
        return Ok((seconds, None));
    }
    let value = byte(cell(columns.value), radix)
        .ok_or("The value is not one byte. Export 8-bit characters, in hexadecimal.")?;
    Ok((seconds, Some(value)))
}

fn byte(cell: &[u8], radix: Radix) -> Option<u8> {
    let number = |digits: &[u8], base| u8::from_str_radix(str::from_utf8(digits).ok()?, base).ok();
    let binary = |digits: &[u8]| {
        number(
            digits
                .trim_ascii()
                .split(|&digit| digit == b' ')
                .collect::<Vec<_>>()
                .concat()
                .as_slice(),
            2,
        )
    };
    match (cell, radix) {
        ([b'0', b'x' | b'X', digits @ ..], _) => number(digits, 16),
        ([b'0', b'b', digits @ ..], _) if digits.len() >= 8 => binary(digits),
        // "ASCII & Hex", as in `h (0x68)`.
        (&[.., b'(', b'0', b'x', high, low, b')'], _) => number(&[high, low], 16),
        (_, Radix::Decimal) if cell.len() == 8 => binary(cell),
        (_, Radix::Decimal) => number(cell, 10),
        (_, Radix::Hexadecimal) => number(cell, 16),
        (&[character], Radix::Ascii) => Some(character),
        (b"COMMA", _) => Some(b','),
        (b"' '", _) => Some(b' '),
        (b"\"\"", _) => Some(b'"'),
        (br"\\", _) => Some(b'\\'),
        (br"\0", _) => Some(0),
        (br"\t", _) => Some(b'\t'),
        (br"\n", _) => Some(b'\n'),
        (br"\r", _) => Some(b'\r'),
        ([b'\\', b'x', digits @ ..], _) => number(digits, 16),
        ([b'\'', digits @ .., b'\''], _) => number(digits, 10),
        _ => None,
    }
}

fn at_line(line: u64, cause: &str) -> Problem {
    Problem::malformed(format!("line {line}"), cause)
}
