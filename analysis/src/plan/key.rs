//! The keys of a plan, as a type. A test holds them to the field table.

macro_rules! keys {
    ($($variant:ident $name:literal)*) => {
        /// A key of a plan that holds a value or a table. Sections are [places](super::Place).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Key {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Key {
            pub(super) const ALL: &[Self] = &[$(Self::$variant,)*];

            /// As a plan spells it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

keys! {
    Address "address"
    Baud "baud"
    BaudRates "baud_rates"
    Behind "behind"
    BitErrorInterval "bit_error_interval"
    BitRate "bit_rate"
    BurstBits "burst_bits"
    BurstInterval "burst_interval"
    Bytes "bytes"
    Chains "chains"
    ConstantCycle "constant_cycle"
    Cycle "cycle"
    Deadline "deadline"
    DeadlineCovers "deadline_covers"
    Device "device"
    DiagnosesPerRound "diagnoses_per_round"
    DiagnosisBytes "diagnosis_bytes"
    Effort "effort"
    FDeviceTime "f_device_time"
    FHostTime "f_host_time"
    FWatchdog "f_watchdog"
    FaultMilliamps "fault_milliamps"
    Fisco "fisco"
    Flows "flows"
    Format "format"
    FragmentBytes "fragment_bytes"
    GapCycle "gap_cycle"
    GapFactor "gap_factor"
    GapScanAfterClaim "gap_scan_after_claim"
    GlobalControl "global_control"
    Hsa "hsa"
    IdleTime "idle_time"
    Input "input"
    InputBytes "input_bytes"
    InputDelay "input_delay"
    Isochronous "isochronous"
    Jitter "jitter"
    Kind "kind"
    LateGapPolls "late_gap_polls"
    Length "length"
    LineDelay "line_delay"
    LinkDelay "link_delay"
    LiveList "live_list"
    LowPerVisit "low_per_visit"
    Masters "masters"
    MaxRetries "max_retries"
    MaxTsdr "max_tsdr"
    MaxTsdrByRate "max_tsdr_by_rate"
    Medium "medium"
    Milliamps "milliamps"
    MinInterval "min_interval"
    MinSlaveInterval "min_slave_interval"
    MinTsdr "min_tsdr"
    Modules "modules"
    Name "name"
    Offset "offset"
    OhmsPerKm "ohms_per_km"
    OpticalModules "optical_modules"
    Output "output"
    OutputBytes "output_bytes"
    OutputDelay "output_delay"
    Overhead "overhead"
    ParameterBroadcast "parameter_broadcast"
    Period "period"
    PollList "poll_list"
    Position "position"
    Priority "priority"
    ProcessingTime "processing_time"
    Profile "profile"
    Protocol "protocol"
    QuietTime "quiet_time"
    RequestBytes "request_bytes"
    ResponseBytes "response_bytes"
    Ring "ring"
    RingLatency "ring_latency"
    Segment "segment"
    Segments "segments"
    SetupTime "setup_time"
    Slaves "slaves"
    SlotTime "slot_time"
    SlowTtr "slow_ttr"
    SpurLength "spur_length"
    Stations "stations"
    StopsAfterRound "stops_after_round"
    Streams "streams"
    SupplyMilliamps "supply_milliamps"
    SupplyVolts "supply_volts"
    TaskCycle "task_cycle"
    TbaseDp "tbase_dp"
    TbaseIo "tbase_io"
    TdpMax "tdp_max"
    TdpMin "tdp_min"
    TiMin "ti_min"
    ToMin "to_min"
    Traffic "traffic"
    Ttr "ttr"
    TypicalCycle "typical_cycle"
    UpdateBytes "update_bytes"
    UpdatePeriod "update_period"
    Watchdog "watchdog"
}

impl std::fmt::Display for Key {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name())
    }
}
