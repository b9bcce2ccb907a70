//! A finding's code in a few plain words, for where its message does not fit.

pub fn title(code: &str) -> String {
    let title = match code {
        "baud_not_supported" => "baud rate not supported",
        "f_watchdog_at_risk" => "PROFIsafe watchdog at risk",
        "f_watchdog_too_short" => "PROFIsafe watchdog too short",
        "flows_not_guaranteed" => "IP flows not guaranteed",
        "hsa_too_low" => "highest station address too low",
        "installed_ttr_unsafe" => "installed T_TR unsafe",
        "iph_over_budget" => "IP flows do not fit",
        "isochronous_needs_cycle" => "isochronous slave without a constant cycle",
        "isochronous_no_common_cycle" => "no cycle suits every isochronous slave",
        "low_priority_starved" => "acyclic traffic may get no turn",
        "nonstandard_baud" => "not a standard baud rate",
        "outside_step7_range" => "outside what STEP 7 accepts",
        "pa_current_too_high" => "current too high",
        "pa_not_checked" => "PA segment not fully checked",
        "pa_spur_too_long" => "spur too long",
        "pa_voltage_too_low" => "voltage too low",
        "retries_exhausted" => "messages can be lost",
        "ring_needs_gap" => "optical ring needs an unused address",
        "ring_needs_retries" => "optical ring needs more retries",
        "slave_interval_undercut" => "slave polled too often",
        _ => return code.replace('_', " "),
    };
    title.into()
}
