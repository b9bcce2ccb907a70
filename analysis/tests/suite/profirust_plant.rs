//! A plant on profirust's in-process bus: its DP master, other masters, and slaves of our own.

use ::profirust::Baudrate;
use ::profirust::dp::{DpMaster, Peripheral, PeripheralOptions};
use ::profirust::fdl::{
    DataTelegramHeader, FdlActiveStation, FdlApplication, FrameCountBit, FunctionCode,
    ParametersBuilder, RequestType, ResponseState, ResponseStatus, Telegram, TelegramTx,
    TelegramTxResponse,
};
use ::profirust::phy::{ProfibusPhy, SimulatorPhy};
use ::profirust::time::Instant;

pub const BAUD: i64 = 500_000;
pub const HSA: u8 = 6;
pub const PANEL: u8 = 1;
pub const PLC: u8 = 2;
const VISITOR: u8 = 4;
pub const FIRST_SLAVE: u8 = 10;
const NOBODY: u8 = 125;

const RATE: Baudrate = Baudrate::B500000;
const CHARACTER_BITS: i64 = 11;
/// The default max T_SDR: every slave answers as late as it may.
const REPLY_BITS: i64 = 100;
/// A minute. Whatever has not happened by then never will.
const PATIENCE_BITS: i64 = 60 * BAUD;

const SAP_ACYCLIC: u8 = 51;
const SAP_GLOBAL_CONTROL: u8 = 58;
const SAP_DIAGNOSIS: u8 = 60;
const SAP_SET_PRM: u8 = 61;
const MAX_DATA_BYTES: usize = 244;
/// All that the reply to a write holds.
const ACYCLIC_HEADER_BYTES: usize = 4;
/// Set_Prm has seven bytes of its own.
const USER_PARAMETERS: &[u8] = &[0; MAX_DATA_BYTES - 7];
const CONFIGURATION: &[u8] = &[0; MAX_DATA_BYTES];
/// Ready, and owned by the PLC.
const STANDARD_DIAGNOSIS: [u8; 6] = [0, 0x04, 0, PLC, 0, 0];

#[derive(Clone, Copy)]
pub struct Layout {
    pub slaves: u8,
    /// In each direction.
    pub data_bytes: usize,
    pub diagnosis_bytes: usize,
    pub ttr_bits: u32,
    pub has_panel: bool,
}

#[derive(Default)]
pub struct Slave {
    pub is_dead: bool,
    pub has_diagnosis: bool,
    /// Its next poll gets no reply, as if the request were corrupted.
    pub misses_a_poll: bool,
    /// Its next reply names the wrong sender, at which profirust drops the token.
    pub garbles_a_reply: bool,
    pub polls: usize,
    pub start_ups: usize,
    /// In bit times, between the starts of two polls that it heard.
    pub longest_gap: i64,
    last_poll: Option<i64>,
}

enum Reply {
    Acknowledgement,
    Data(DataTelegramHeader, Vec<u8>),
}

impl Slave {
    fn answer(
        &mut self,
        request: &DataTelegramHeader,
        start: i64,
        layout: Layout,
    ) -> Option<Reply> {
        let FunctionCode::Request { req, .. } = request.fc else {
            return None;
        };
        let is_poll =
            req != RequestType::FdlStatus && matches!(request.dsap, None | Some(SAP_DIAGNOSIS));
        if self.is_dead || is_poll && std::mem::take(&mut self.misses_a_poll) {
            return None;
        }
        if is_poll {
            let previous = self.last_poll.replace(start).unwrap_or(start);
            self.longest_gap = self.longest_gap.max(start - previous);
            self.polls += 1;
        }
        let data = match request.dsap {
            None => vec![0; if is_poll { layout.data_bytes } else { 0 }],
            Some(SAP_DIAGNOSIS) => {
                self.has_diagnosis = false;
                let mut diagnosis = STANDARD_DIAGNOSIS.to_vec();
                diagnosis.resize(layout.diagnosis_bytes, 0);
                diagnosis
            }
            Some(SAP_ACYCLIC) => vec![0; ACYCLIC_HEADER_BYTES],
            Some(sap) => {
                self.start_ups += usize::from(sap == SAP_SET_PRM);
                return Some(Reply::Acknowledgement);
            }
        };
        let is_garbled = is_poll && std::mem::take(&mut self.garbles_a_reply);
        let status = if self.has_diagnosis {
            ResponseStatus::DataHigh
        } else {
            ResponseStatus::DataLow
        };
        let header = DataTelegramHeader {
            da: request.sa,
            sa: if is_garbled { NOBODY } else { request.da },
            dsap: request.ssap,
            ssap: request.dsap,
            fc: FunctionCode::Response {
                state: ResponseState::Slave,
                status,
            },
        };
        Some(Reply::Data(header, data))
    }
}

/// A panel or a laptop: it writes to a slave for as long as it may hold the token.
#[derive(Default)]
pub struct Writer {
    pub requests: usize,
}

impl FdlApplication for Writer {
    fn transmit_telegram(
        &mut self,
        _: Instant,
        fdl: &FdlActiveStation,
        tx: TelegramTx,
        high_only: bool,
    ) -> Option<TelegramTxResponse> {
        if high_only {
            return None;
        }
        self.requests += 1;
        let header = DataTelegramHeader {
            da: FIRST_SLAVE,
            sa: fdl.parameters().address,
            dsap: Some(SAP_ACYCLIC),
            ssap: Some(SAP_ACYCLIC),
            fc: FunctionCode::new_srd_low(FrameCountBit::Inactive),
        };
        Some(tx.send_data_telegram(header, MAX_DATA_BYTES, |_| ()))
    }
    fn receive_reply(&mut self, _: Instant, _: &FdlActiveStation, _: u8, _: Telegram) {}
    fn handle_timeout(&mut self, _: Instant, _: &FdlActiveStation, _: u8) {}
}

pub struct Station<A> {
    pub fdl: FdlActiveStation,
    pub application: A,
    phy: SimulatorPhy,
}

impl<A: FdlApplication> Station<A> {
    fn new(address: u8, layout: Layout, phy: SimulatorPhy, application: A) -> Self {
        let mut parameters = ParametersBuilder::new(address, RATE);
        parameters
            .highest_station_address(HSA)
            .token_rotation_bits(layout.ttr_bits)
            .gap_wait_rotations(1);
        Self {
            fdl: FdlActiveStation::new(parameters.build()),
            application,
            phy,
        }
    }

    /// Returns whether it is sending.
    fn poll(&mut self, now: Instant) -> bool {
        if self.fdl.connectivity_state().is_online() {
            self.fdl.poll(now, &mut self.phy, &mut self.application);
        } else if !self.phy.poll_transmission(now) {
            // What passes while it is unplugged must not wait for it.
            self.phy.receive_data(now, |bytes| (bytes.len(), ()));
        }
        self.phy.poll_transmission(now)
    }
}

pub struct Plant {
    pub plc: Station<DpMaster<'static>>,
    pub panel: Station<Writer>,
    pub visitor: Station<Writer>,
    pub slaves: Vec<Slave>,
    /// How often a master has claimed the token after its time-out.
    pub claims: usize,
    /// The most Global_Controls between two polls of the first slave.
    pub most_global_controls: usize,
    global_controls: usize,
    /// Each frame since `start_recording`, with its start in bit times.
    pub frames: Vec<(i64, Vec<u8>)>,
    recorder: Option<SimulatorPhy>,
    layout: Layout,
    slaves_phy: SimulatorPhy,
    reply: Option<(i64, Reply)>,
    /// These three are in bit times.
    now: i64,
    frame_start: i64,
    quiet_since: Option<i64>,
}

impl Plant {
    /// With every planned master in the ring and every slave exchanging data.
    pub fn running(layout: Layout) -> Self {
        let phy = SimulatorPhy::new(RATE, "slaves");
        let mut master = DpMaster::new(Vec::new());
        for address in FIRST_SLAVE..FIRST_SLAVE + layout.slaves {
            let options = PeripheralOptions {
                user_parameters: Some(USER_PARAMETERS),
                config: Some(CONFIGURATION),
                ..Default::default()
            };
            let image = || vec![0; layout.data_bytes];
            master.add(Peripheral::new(address, options, image(), image()));
        }
        master.enter_operate();
        let mut plant = Self {
            plc: Station::new(PLC, layout, phy.duplicate("plc"), master),
            panel: Station::new(PANEL, layout, phy.duplicate("panel"), Writer::default()),
            visitor: Station::new(VISITOR, layout, phy.duplicate("visitor"), Writer::default()),
            slaves: (0..layout.slaves).map(|_| Slave::default()).collect(),
            claims: 0,
            most_global_controls: 0,
            global_controls: 0,
            frames: Vec::new(),
            recorder: None,
            layout,
            slaves_phy: phy,
            reply: None,
            now: 0,
            frame_start: 0,
            quiet_since: Some(0),
        };
        plant.plc.fdl.set_online();
        plant.run_until("the slaves start", |plant| {
            plant.running_slaves() == plant.slaves.len()
        });
        if layout.has_panel {
            plant.plug_in_panel();
        }
        plant.run_rounds(2);
        plant
            .slaves
            .iter_mut()
            .for_each(|slave| slave.longest_gap = 0);
        plant.most_global_controls = 0;
        plant
    }

    #[allow(dead_code, reason = "the service's tests share this file")]
    pub fn start_recording(&mut self) {
        let mut recorder = self.slaves_phy.duplicate("recorder");
        recorder.receive_data(self.instant(), |bytes| (bytes.len(), ()));
        self.recorder = Some(recorder);
    }

    fn instant(&self) -> Instant {
        Instant::from_micros(self.now * 1_000_000 / BAUD)
    }

    pub fn plug_in_panel(&mut self) {
        let requests = self.panel.application.requests;
        self.panel.fdl.set_online();
        self.run_until("the panel joins", |plant| {
            plant.panel.application.requests > requests
        });
    }

    /// As the DP master sees it.
    pub fn running_slaves(&self) -> usize {
        self.plc
            .application
            .iter()
            .filter(|(_, slave)| slave.is_running())
            .count()
    }

    pub fn run_rounds(&mut self, rounds: usize) {
        let polls = self.slaves[0].polls + rounds;
        self.run_until("the rounds end", |plant| plant.slaves[0].polls >= polls);
    }

    /// Looks after each frame, and fails the test if `event` never happens.
    pub fn run_until(&mut self, event: &str, has_happened: impl Fn(&Self) -> bool) {
        let limit = self.now + PATIENCE_BITS;
        while !has_happened(self) {
            while !self.step() && self.now < limit {}
            assert!(self.now < limit, "waited in vain until {event}");
        }
    }

    /// Returns whether a frame has just ended.
    fn step(&mut self) -> bool {
        let now = self.instant();
        self.slaves_phy.set_bus_time(now);
        let is_sending = [
            self.serve_slaves(now),
            self.plc.poll(now),
            self.panel.poll(now),
            self.visitor.poll(now),
        ]
        .contains(&true);
        let has_ended = !is_sending && self.quiet_since.is_none();
        if is_sending && let Some(since) = self.quiet_since.take() {
            // Only the time-out leaves the bus silent for more than a slot time or two.
            let slot_bits = i64::from(self.plc.fdl.parameters().slot_bits);
            self.claims += usize::from(self.now - since >= 6 * slot_bits);
            self.frame_start = self.now;
        } else if has_ended {
            self.quiet_since = Some(self.now);
            if let Some(recorder) = &mut self.recorder {
                let bytes = recorder.receive_data(now, |bytes| (bytes.len(), bytes.to_vec()));
                self.frames.push((self.frame_start, bytes));
            }
        }
        // Nothing can happen within a character.
        self.now += if is_sending { CHARACTER_BITS } else { 1 };
        has_ended
    }

    /// Returns whether one is sending.
    fn serve_slaves(&mut self, now: Instant) -> bool {
        if let Some((_, reply)) = self.reply.take_if(|(due, _)| *due <= self.now) {
            self.slaves_phy.transmit_telegram(now, |tx| {
                Some(match reply {
                    Reply::Acknowledgement => tx.send_short_confirmation(),
                    Reply::Data(header, data) => {
                        tx.send_data_telegram(header, data.len(), |pdu| pdu.copy_from_slice(&data))
                    }
                })
            });
        }
        if self.slaves_phy.poll_transmission(now) {
            return true;
        }
        let heard = self
            .slaves_phy
            .receive_telegram(now, |telegram| match telegram {
                Telegram::Data(data) => Some(data.h),
                _ => None,
            });
        if let Some(request) = heard.flatten() {
            self.hear(&request);
        }
        false
    }

    fn hear(&mut self, request: &DataTelegramHeader) {
        if request.dsap == Some(SAP_GLOBAL_CONTROL) {
            self.global_controls += 1;
            self.most_global_controls = self.most_global_controls.max(self.global_controls);
        } else if (request.sa, request.da) == (PLC, FIRST_SLAVE) {
            self.global_controls = 0;
        }
        let index = request.da.checked_sub(FIRST_SLAVE).map(usize::from);
        if let Some(slave) = index.and_then(|index| self.slaves.get_mut(index)) {
            let reply = slave.answer(request, self.frame_start, self.layout);
            self.reply = reply.map(|reply| (self.now + REPLY_BITS, reply));
        }
    }
}
