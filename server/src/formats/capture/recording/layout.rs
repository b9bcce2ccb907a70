//! The five layouts of a frame.

use crate::formats::capture::frame::{Content, Message};

const NO_DATA: u8 = 0x10;
const VARIABLE_DATA: u8 = 0x68;
const EIGHT_BYTES: u8 = 0xA2;
const TOKEN: u8 = 0xDC;
const ACKNOWLEDGEMENT: u8 = 0xE5;
const END: u8 = 0x16;
const HAS_SAP: u8 = 0x80;
const BROADCAST: u8 = 127;
const SET_PRM: u8 = 61;
pub const REQUEST: u8 = 0x40;
pub const LONGEST_FRAME: usize = 255;

/// The length that the first bytes announce, if they can begin a frame.
pub fn announced_length(bytes: &[u8]) -> Option<usize> {
    match *bytes {
        [ACKNOWLEDGEMENT, ..] => Some(1),
        [TOKEN, ..] => Some(3),
        [NO_DATA, ..] => Some(6),
        [EIGHT_BYTES, ..] => Some(14),
        [VARIABLE_DATA, length @ 3..=249, ..] => Some(usize::from(length) + 6),
        [VARIABLE_DATA] => Some(LONGEST_FRAME),
        _ => None,
    }
}

/// Whether these could be the last bytes of a frame whose start is missing.
pub fn lacks_start(bytes: &[u8]) -> bool {
    announced_length(bytes) != Some(bytes.len())
}

pub fn lacks_end(bytes: &[u8]) -> bool {
    announced_length(bytes).is_some_and(|length| length > bytes.len())
}

/// Reads exactly one frame.
pub fn decode(bytes: &[u8]) -> Content {
    if announced_length(bytes) != Some(bytes.len()) {
        return Content::Damaged;
    }
    let (body, checksum) = match *bytes {
        [ACKNOWLEDGEMENT] => return Content::Acknowledgement,
        [TOKEN, to @ ..BROADCAST, from @ ..BROADCAST] => return Content::Token { from, to },
        [NO_DATA | EIGHT_BYTES, ref body @ .., checksum, END] => (body, checksum),
        [
            VARIABLE_DATA,
            length,
            again,
            VARIABLE_DATA,
            ref body @ ..,
            checksum,
            END,
        ] if length == again => (body, checksum),
        _ => return Content::Damaged,
    };
    if body.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte)) != checksum {
        return Content::Damaged;
    }
    message(body).map_or(Content::Damaged, Content::Message)
}

fn message(body: &[u8]) -> Option<Message> {
    let (&[to, from, control], mut data) = body.split_first_chunk()?;
    let mut sap_of = |address: u8| match address & HAS_SAP {
        0 => Some(None),
        _ => data.split_off_first().map(|sap| Some(sap & 0x3F)),
    };
    let (to_sap, from_sap) = (sap_of(to)?, sap_of(from)?);
    let sets_parameters = control & REQUEST != 0 && to_sap == Some(SET_PRM);
    (from & !HAS_SAP != BROADCAST).then_some(Message {
        from: from & !HAS_SAP,
        to: to & !HAS_SAP,
        control,
        to_sap,
        from_sap,
        data_bytes: u8::try_from(data.len()).ok()?,
        parameters: data.first_chunk().copied().filter(|_| sets_parameters),
    })
}
