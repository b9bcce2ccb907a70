//! What a request asks for, by its function code and its SAP.

use super::tally::Span;
use crate::formats::capture::frame::Message;
use tokenplan_analysis::recording::TransferKind;

const REQUEST: u8 = 0x40;
const TOGGLE: u8 = 0x20;
const TOGGLE_IS_VALID: u8 = 0x10;
const FUNCTION: u8 = 0x0F;

#[derive(Clone, Copy, PartialEq)]
pub enum Service {
    Poll,
    Diagnosis,
    /// Set_Prm or Chk_Cfg.
    StartUp,
    GlobalControl,
    Status,
    Acyclic,
}

impl Service {
    pub fn of(message: &Message) -> Self {
        match (message.control & FUNCTION, message.to_sap, message.from_sap) {
            (9, ..) => Self::Status,
            (0xC | 0xD, None, None) => Self::Poll,
            (0xC | 0xD, Some(60), _) => Self::Diagnosis,
            (0xC | 0xD, Some(61 | 62), _) => Self::StartUp,
            (4 | 6, Some(58), _) => Self::GlobalControl,
            _ => Self::Acyclic,
        }
    }

    /// Whether it is a slave's turn in its master's round.
    pub fn is_turn(self) -> bool {
        matches!(self, Self::Poll | Self::Diagnosis | Self::StartUp)
    }

    pub fn transfer(self) -> TransferKind {
        match self {
            Self::Poll => TransferKind::Poll,
            Self::Diagnosis => TransferKind::Diagnosis,
            Self::GlobalControl => TransferKind::GlobalControl,
            Self::Status => TransferKind::StatusRequest,
            Self::StartUp | Self::Acyclic => TransferKind::Acyclic,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Request {
    pub message: Message,
    pub service: Service,
    pub span: Span,
    pub is_answered: bool,
    /// How often it has been sent before.
    pub repeats: u32,
    /// The try before it, if that failed although no frame was seen damaged.
    pub silent_failure: Option<Span>,
}

impl Request {
    pub fn expects_reply(&self) -> bool {
        !matches!(self.message.control & FUNCTION, 0 | 4 | 6)
    }

    pub fn is_repeated_by(&self, message: &Message) -> bool {
        self.message == *message
            && self.expects_reply()
            && self.service != Service::Status
            && (!self.is_answered || toggle(message).is_some())
    }

    pub fn is_answered_by(&self, reply: &Message) -> bool {
        (reply.from, reply.to) == (self.message.to, self.message.from)
    }
}

pub fn is_request(message: &Message) -> bool {
    message.control & REQUEST != 0
}

/// The bit that changes with each new request to a station, and not with a retry.
pub fn toggle(request: &Message) -> Option<bool> {
    (request.control & TOGGLE_IS_VALID != 0).then_some(request.control & TOGGLE != 0)
}

/// A user error, no resource, or a service that is not active.
pub fn is_refusal(reply: &Message) -> bool {
    matches!(reply.control & FUNCTION, 1..=3)
}
