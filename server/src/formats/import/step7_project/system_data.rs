//! What STEP 7 compiled for a DP master (`sdb/*/*.PG`). Numbers are big-endian.

use super::{bytes_at, occurrences};
use crate::formats::import::gsd;

/// The first three offsets in a slave's record, which never vary.
const SLAVE_MARKER: [u8; 6] = [0x00, 0x1c, 0x00, 0x1c, 0x00, 0x2c];
const MARKER_AT: usize = 2;
const IDENTIFIERS_OFFSET_AT: usize = 8;
const FLAGS_AT: usize = 0x1e;
const IS_DPV1: u8 = 0x20;
const SET_PRM_AT: usize = 0x2c;
const WATCHDOG_ON: u8 = 0x08;
const DPV1_STATUS_AT: usize = 7;
const WATCHDOG_BASE_1_MS: u8 = 0x04;
const MAX_SLAVES: usize = 126;
/// The bus parameters follow a header and a table of the slaves.
const MAX_PARAMETERS_AT: usize = 2048;

/// The bus parameters by which a master's block is recognised.
pub struct Parameters {
    pub rate_code: u8,
    /// T_SL, min T_SDR and max T_SDR.
    pub delays: [u16; 3],
    pub ttr: u32,
    /// The GAP factor, the HSA and the retries.
    pub counts: [u8; 3],
}

#[derive(Clone, PartialEq)]
pub struct Slave {
    pub address: u8,
    pub input_bytes: u64,
    pub output_bytes: u64,
    /// `None` if it is off.
    pub watchdog_ms: Option<u32>,
}

impl Parameters {
    /// Whether `block` was compiled with them, for the master at `address`.
    pub fn are_in(&self, block: &[u8], address: u8) -> bool {
        let delays = self.delays.map(u16::to_be_bytes).concat();
        let head = [&[address, self.rate_code][..], &delays].concat();
        let tail = [&self.ttr.to_be_bytes()[..], &self.counts].concat();
        let block = &block[..block.len().min(MAX_PARAMETERS_AT)];
        occurrences(block, &head).any(|at| {
            block
                .get(at + head.len() + 2..)
                .is_some_and(|rest| rest.starts_with(&tail))
        })
    }
}

/// The slaves in a master's block by address, or `None` if it is damaged.
/// `bus_watchdog_ms` is what STEP 7 calculated for the subnet.
pub fn slaves(block: &[u8], bus_watchdog_ms: u64) -> Option<Vec<Slave>> {
    let mut slaves = occurrences(block, &SLAVE_MARKER)
        .take(MAX_SLAVES + 1)
        .map(|at| slave(&block[at.checked_sub(MARKER_AT)?..], bus_watchdog_ms))
        .collect::<Option<Vec<_>>>()?;
    slaves.sort_by_key(|slave| slave.address);
    Some(slaves)
}

/// The bytes at `at`, after a length that counts itself.
fn field(record: &[u8], at: usize) -> Option<&[u8]> {
    let length = u16::from_be_bytes(bytes_at(record, at)?);
    record.get(at + 2..at + usize::from(length))
}

fn slave(record: &[u8], bus_watchdog_ms: u64) -> Option<Slave> {
    let identifiers_at = u16::from_be_bytes(bytes_at(record, IDENTIFIERS_OFFSET_AT)?);
    let (input_bytes, output_bytes) = gsd::sizes(field(record, identifiers_at.into())?).ok()?;
    let set_prm = field(record, SET_PRM_AT)?;
    let [status, first, second] = bytes_at(set_prm, 0)?;
    let ticks = u32::from(first) * u32::from(second);
    // Only DPV1 defines the bit. Other slaves may mean anything by it, so there the subnet's figure decides.
    let counts_ms = set_prm
        .get(DPV1_STATUS_AT)
        .is_some_and(|status| status & WATCHDOG_BASE_1_MS != 0)
        && (record.get(FLAGS_AT)? & IS_DPV1 != 0 || u64::from(ticks) >= bus_watchdog_ms);
    Some(Slave {
        address: *record.get(1)?,
        input_bytes,
        output_bytes,
        watchdog_ms: (status & WATCHDOG_ON != 0).then_some(ticks * if counts_ms { 1 } else { 10 }),
    })
}
