//! Splits a hardware export into records.

use crate::problem::{Problem, Result};
use std::collections::BTreeMap;

const MAX_DEPTH: usize = 16;

/// A key's name in readable and in compact files.
pub type Key = [&'static str; 2];

#[derive(Default)]
pub struct Record<'a> {
    pub line: usize,
    pub head: &'a str,
    /// The lines between the head and `BEGIN`.
    pub options: Vec<&'a str>,
    values: BTreeMap<&'a str, &'a str>,
    /// Inputs and outputs.
    pub bytes: [u64; 2],
}

/// The number after `word` in a line such as `DPSUBSYSTEM 1, DPADDRESS 3, "type", "name"`.
pub fn number_after(line: &str, word: &str) -> Option<u64> {
    let outside_quotes = line
        .split('"')
        .step_by(2)
        .flat_map(|part| part.split([',', ' ', '\t']))
        .filter(|token| !token.is_empty());
    outside_quotes
        .skip_while(|&token| token != word)
        .nth(1)?
        .parse()
        .ok()
}

/// The strings in a line, in which a quote is doubled.
pub fn strings(line: &str) -> Vec<String> {
    let parts: Vec<&str> = line.split('"').collect();
    let mut strings: Vec<String> = Vec::new();
    for at in (1..parts.len()).step_by(2) {
        match strings.last_mut().filter(|_| parts[at - 1].is_empty()) {
            Some(open) => *open += &format!("\"{}", parts[at]),
            None => strings.push(parts[at].to_owned()),
        }
    }
    strings
}

impl Record<'_> {
    pub fn value(&self, key: Key) -> Option<&str> {
        key.iter().find_map(|name| self.values.get(name).copied())
    }

    pub fn number(&self, key: Key) -> Result<Option<u64>> {
        let parse = |text: &str| {
            text.trim().parse().map_err(|_| {
                Problem::malformed(
                    "",
                    format!(
                        "In the record at line {}, {} is not a whole number.",
                        self.line, key[0]
                    ),
                )
            })
        };
        self.value(key).map(parse).transpose()
    }

    pub fn is_on(&self, key: Key) -> Result<bool> {
        Ok(self.number(key)?.is_some_and(|flag| flag != 0))
    }

    pub fn name(&self) -> String {
        strings(self.head).pop().unwrap_or_default()
    }

    pub fn master_line(&self) -> Option<&str> {
        self.options
            .iter()
            .copied()
            .find(|option| option.starts_with("MASTER ") && option.contains("DPSUBSYSTEM"))
    }
}

pub fn records(text: &str) -> Result<Vec<Record<'_>>> {
    let at_line =
        |line: usize, fault: &str| Problem::malformed("", format!("Line {line}: {fault}."));
    let (mut records, mut record) = (Vec::new(), Record::default());
    let (mut depth, mut direction) = (0, None);
    for (number, line) in (1..).zip(
        text.split('\n')
            .flat_map(|line| line.trim_end_matches('\r').split('\r')),
    ) {
        let line = line.trim();
        let (word, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        match (word, depth) {
            ("BEGIN", MAX_DEPTH) => return Err(at_line(number, "blocks are nested too deep")),
            ("BEGIN", _) if rest.is_empty() => depth += 1,
            ("END", 1) if rest.is_empty() => {
                (depth, direction) = (0, None);
                records.push(std::mem::take(&mut record));
            }
            ("END", 2..) if rest.is_empty() => depth -= 1,
            ("STATION" | "SUBNET" | "RACK" | "DPSUBSYSTEM" | "IOSUBSYSTEM", 0) => {
                record = Record {
                    line: number,
                    head: line,
                    ..Record::default()
                }
            }
            (_, 0) => record.options.push(line),
            ("LOCAL_IN_ADDRESSES", _) => direction = Some(0),
            ("LOCAL_OUT_ADDRESSES", _) => direction = Some(1),
            ("ADDRESS", _) => {
                let length = rest
                    .split(',')
                    .nth(2)
                    .and_then(|length| length.trim().parse::<u32>().ok());
                if let Some(direction) = direction {
                    record.bytes[direction] += u64::from(
                        length.ok_or_else(|| at_line(number, "the address has no length"))?,
                    );
                }
            }
            (_, 1) if rest.trim_start().starts_with('"') => {
                record
                    .values
                    .entry(word)
                    .or_insert(rest.trim().trim_matches('"'));
            }
            _ if rest.is_empty() && !line.is_empty() => direction = None,
            _ => {}
        }
    }
    if depth > 0 || !record.head.is_empty() {
        return Err(at_line(
            record.line,
            "this record has no END, so the file is cut short",
        ));
    }
    Ok(records)
}
