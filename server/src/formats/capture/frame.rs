//! One frame of a recording, without its process data.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// When its first start bit began, from the start of the recording.
    pub start_ns: i64,
    /// Its characters, of 11 bits each.
    pub characters: u16,
    pub content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    Token {
        from: u8,
        to: u8,
    },
    /// The short acknowledgement, which names no station.
    Acknowledgement,
    Message(Message),
    /// Characters that make no frame. A frame that the recording's start or end cuts is left out instead.
    Damaged,
}

/// A frame with a correct checksum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Message {
    /// Addresses are without the bit that announces a SAP.
    pub from: u8,
    pub to: u8,
    /// FC
    pub control: u8,
    pub to_sap: Option<u8>,
    pub from_sap: Option<u8>,
    /// Its data, without the SAPs.
    pub data_bytes: u8,
    /// The status and the two watchdog factors, if it is a Set_Prm request.
    pub parameters: Option<[u8; 3]>,
}
