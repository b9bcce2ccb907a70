//! The token timeline of real traffic.

use super::idle::{self, Activity, Bands, Step};
use super::{LEFT, RIGHT, TOP, WIDTH, frame, lane_height, span_of_wait};
use crate::figures::{Show, between};
use crate::web::charts::{Figure, Scale, Swatch, text_width};
use std::collections::BTreeSet;
use tokenplan_analysis::recording::{MeasuredSlave, Measurement, Transfer, TransferKind};
use tokenplan_analysis::result::MasterResult;

/// Class, look and name, in the legend's order.
const MARKS: [(&str, Swatch, &str); 10] = [
    ("high", Swatch::Bar, "poll"),
    ("high followed", Swatch::Bar, "the slave in question"),
    ("diagnosis", Swatch::Bar, "diagnosis"),
    ("control", Swatch::Bar, "Global_Control"),
    ("low", Swatch::Bar, "acyclic request"),
    ("gap", Swatch::Bar, "GAP poll"),
    ("timeout", Swatch::Bar, "retry"),
    ("corrupted", Swatch::Bar, "damaged frame"),
    ("token", Swatch::Line, "token pass"),
    idle::MARK,
];

/// The slave that waited longest between two polls, and from when to when, in ms.
pub fn longest_wait(measurement: &Measurement) -> Option<(&MeasuredSlave, (f64, f64))> {
    let (first, last) = whole(measurement);
    let waits = measurement.slaves.iter().filter_map(|slave| {
        let since = slave.longest_gap_at_us?.as_ms();
        Some((slave, (since, since + slave.longest_gap_us?.as_ms())))
    });
    // Of equal waits, the excerpt holds only one.
    waits.max_by_key(|&(slave, (since, until))| {
        (slave.longest_gap_us, first <= since && until <= last)
    })
}

/// The span of the excerpt, in ms.
pub fn whole(measurement: &Measurement) -> (f64, f64) {
    match (measurement.excerpt.first(), measurement.excerpt.last()) {
        (Some(first), Some(last)) => (first.start_us.as_ms(), last.end_us.as_ms()),
        _ => (0.0, 1.0),
    }
}

/// The longest wait and the poll that ends it.
pub fn default_window(measurement: &Measurement) -> (f64, f64) {
    let Some((_, (since, until))) = longest_wait(measurement) else {
        return whole(measurement);
    };
    let end = (measurement.excerpt.iter())
        .map(|transfer| transfer.end_us.as_ms())
        .find(|&end| end > until + 1e-6)
        .unwrap_or(until);
    let margin = (end - since) * 0.04;
    ((since - margin).max(0.0), end + margin)
}

/// `masters` are the plan's, which name the lanes. With `focusable`, each token pass is a stop for the keyboard.
pub fn chart(
    measurement: &Measurement,
    masters: &[MasterResult],
    window: (f64, f64),
    focusable: bool,
) -> Figure {
    let holders: BTreeSet<Option<u8>> = (measurement.excerpt.iter())
        .map(|transfer| transfer.master)
        .collect();
    let names: Vec<String> = holders
        .iter()
        .map(|&holder| label(holder, masters))
        .collect();
    let lane = lane_height(names.len());
    let middle = |holder| TOP + lane * (holders.range(..holder).count() as f64 + 0.5);
    let x = Scale::new(window, (LEFT, RIGHT));
    let mut figure = Figure::new(
        WIDTH,
        TOP + lane * names.len() as f64 + 24.0,
        "Recorded traffic; the caption tells it in words",
    );
    frame(&mut figure, x, lane, &names);

    let idle = Bands::of(measurement.excerpt.iter().map(step), x, names.len());
    let shown = measurement.excerpt.iter().filter(|transfer| {
        let (start, end) = (transfer.start_us.as_ms(), transfer.end_us.as_ms());
        start <= window.1 && end >= window.0 && !idle.cover(start, end)
    });
    let edges = |transfer: &Transfer| [transfer.start_us, transfer.end_us].map(|t| x.at(t.as_ms()));
    let path = shown
        .clone()
        .filter(|transfer| transfer.master.is_some())
        .flat_map(|transfer| edges(transfer).map(|edge| (edge, middle(transfer.master))));
    figure.line("token", path);
    idle.draw(&mut figure, x, TOP + lane * names.len() as f64, focusable);

    let wait = longest_wait(measurement);
    let mut used = BTreeSet::from(["token"]);
    used.extend((!idle.is_empty()).then_some(idle::MARK.0));
    for transfer in shown {
        let is_followed = wait.is_some_and(|(slave, _)| transfer.station == Some(slave.address));
        let (class, share) = look(transfer.kind, is_followed);
        let ([left, right], middle) = (edges(transfer), middle(transfer.master));
        let height = lane * share;
        let name = (transfer.station)
            .filter(|_| matches!(transfer.kind, TransferKind::Poll | TransferKind::Diagnosis))
            .map(|station| station.to_string())
            .filter(|name| height > 12.0 && text_width(name) + 4.0 < right - left);
        used.insert(class);
        let is_stop = focusable && transfer.kind == TransferKind::Token;
        figure.with_tip(describe(transfer), is_stop, |figure| {
            let size = ((right - left).max(1.0), height);
            figure.rect(class, (left, middle - height / 2.0), size);
            if let Some(name) = name {
                figure.text("inside middle", ((left + right) / 2.0, middle + 3.5), name);
            }
        });
    }
    if let Some((slave, span)) = wait {
        let text = format!(
            "Slave {} waits {}",
            slave.address,
            slave.longest_gap_us.up()
        );
        let foot = middle(Some(slave.master)) - lane * 0.25;
        span_of_wait(&mut figure, x, span, foot, text);
    }
    let marks = MARKS.into_iter().filter(|(class, ..)| used.contains(class));
    figure.legend(LEFT, marks);
    figure
}

fn step(transfer: &Transfer) -> Step {
    Step {
        activity: match transfer.kind {
            TransferKind::Token => Activity::TokenPass,
            TransferKind::StatusRequest => Activity::GapPoll,
            _ => Activity::Traffic,
        },
        start: transfer.start_us.as_ms(),
        end: transfer.end_us.as_ms(),
    }
}

fn label(holder: Option<u8>, masters: &[MasterResult]) -> String {
    let Some(address) = holder else {
        return "holder unknown".into();
    };
    match masters.iter().find(|master| master.address == address) {
        Some(master) => crate::report::timeline::master_label(master),
        None => format!("{address} not planned"),
    }
}

/// The class of a bar, and its share of the lane's height.
fn look(kind: TransferKind, is_followed: bool) -> (&'static str, f64) {
    match kind {
        TransferKind::Poll if is_followed => ("high followed", 0.5),
        TransferKind::Poll => ("high", 0.5),
        TransferKind::Diagnosis => ("diagnosis", 0.5),
        TransferKind::GlobalControl => ("control", 0.5),
        TransferKind::Retry => ("timeout", 0.5),
        TransferKind::Damaged => ("corrupted", 0.5),
        TransferKind::StatusRequest => ("gap", 0.34),
        TransferKind::Token => ("visit", 0.34),
        _ => ("low", 0.34),
    }
}

fn describe(transfer: &Transfer) -> String {
    let what = match transfer.kind {
        TransferKind::Token => "Token pass",
        TransferKind::Poll => "Poll",
        TransferKind::Diagnosis => "Diagnosis",
        TransferKind::GlobalControl => "Global_Control",
        TransferKind::StatusRequest => "GAP poll",
        TransferKind::Retry => "Retry",
        TransferKind::Damaged => "Damaged frame",
        _ => "Acyclic request",
    };
    let station = (transfer.station).map_or_else(String::new, |to| format!(", station {to}"));
    let length = between(transfer.start_us, transfer.end_us);
    format!("{what}{station}: {length} from {}", transfer.start_us)
}
