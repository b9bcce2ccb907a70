//! The token timeline: a Gantt chart with a lane per master.

mod idle;
pub mod recorded;

use super::{Figure, Scale, Swatch, fit, text_width};
use crate::figures::{Show, between};
use crate::report::timeline::{self as words, Followed, Timeline, describe};
use idle::{Activity, Bands, Step};
use std::collections::{BTreeMap, BTreeSet};
use tokenplan_analysis::simulation::{Detail, Event, EventKind, Focus, Trace};

pub const WIDTH: f64 = 1060.0;
pub const LEFT: f64 = 128.0;
pub const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 46.0;
/// Cycles narrower than this merge with their like, so that the drawing's size has a limit.
const NARROW: f64 = 2.5;
const MAX_VISITS_WITH_TIPS: usize = 1500;

const DIAMOND: &str = "m0 -4.5l4.5 4.5l-4.5 4.5l-4.5 -4.5z";
const SMALL_DIAMOND: &str = "m0 -3l3 3l-3 3l-3 -3z";
const ARROW: &str = "m0 5l-3.5 -6h2.7v-5h1.6v5h2.7z";
const FLAG: &str = "m0 -4l7 4l-7 4z";
const WEDGE: &str = "m0 -4l4.5 8h-9z";
const BOLT: &str = "m2 -7l-6 8h3l-1 6l6 -8h-3z";

/// Class, look and name, in the legend's order.
const MARKS: [(&str, Swatch, &str); 21] = [
    ("high", Swatch::Bar, "poll or high-priority message"),
    ("high followed", Swatch::Bar, "the one in question"),
    ("diagnosis", Swatch::Bar, "diagnosis"),
    ("control", Swatch::Bar, "Global_Control"),
    ("parameters", Swatch::Bar, "parameter broadcast"),
    ("low", Swatch::Bar, "acyclic (low-priority) message"),
    ("flow", Swatch::Bar, "IP fragment"),
    ("effort", Swatch::Bar, "IP best effort"),
    ("gap", Swatch::Bar, "GAP poll (search for new masters)"),
    ("pause", Swatch::Bar, "wait for the constant cycle"),
    (
        "interval",
        Swatch::Bar,
        "wait for the minimum slave interval",
    ),
    ("corrupted", Swatch::Bar, "corrupted attempt"),
    ("timeout", Swatch::Bar, "lost token"),
    ("token", Swatch::Line, "token pass"),
    idle::MARK,
    ("late", Swatch::Symbol(DIAMOND), "late token"),
    (
        "overrun",
        Swatch::Symbol(FLAG),
        "ends after the master's time is up",
    ),
    ("release", Swatch::Symbol(ARROW), "request"),
    ("dispatch", Swatch::Symbol(WEDGE), "dispatcher runs"),
    ("noise", Swatch::Symbol(BOLT), "fault"),
    ("deadline", Swatch::Line, "deadline or watchdog"),
];

/// The part of a trace worth showing first, in ms.
pub fn default_window(timeline: &Timeline) -> (f64, f64) {
    let Some(followed) = &timeline.followed else {
        return whole(&timeline.trace);
    };
    let (since, end) = (followed.since.as_ms(), followed.until.as_ms());
    let limit = (followed.limit.as_ref())
        .map(|limit| limit.runs_out.as_ms())
        .filter(|&limit| limit - since <= 1.5 * (end - since))
        .unwrap_or(end);
    let margin = (end - since) * 0.04;
    ((since - margin).max(0.0), end.max(limit) + margin)
}

pub fn whole(trace: &Trace) -> (f64, f64) {
    (
        0.0,
        trace
            .visits
            .last()
            .map_or(1.0, |visit| visit.departure_us.as_ms()),
    )
}

struct Chart<'a> {
    trace: &'a Trace,
    figure: Figure,
    x: Scale,
    lane: f64,
    lanes: BTreeMap<u8, f64>,
    bottom: f64,
    idle: Bands,
    used: BTreeSet<&'static str>,
}

/// The first view, with nothing to explore.
pub fn overview(timeline: &Timeline) -> Figure {
    chart(timeline, default_window(timeline), false)
}

/// Draws `window` of the run. With `focusable`, each visit is a stop for the keyboard.
pub fn chart(timeline: &Timeline, window: (f64, f64), focusable: bool) -> Figure {
    let Timeline { trace, lanes, .. } = timeline;
    let lane = lane_height(lanes.len());
    let bottom = TOP + lane * lanes.len() as f64;
    let x = Scale::new(window, (LEFT, RIGHT));
    let mut chart = Chart {
        trace,
        figure: Figure::new(
            WIDTH,
            bottom + 24.0,
            "Token timeline; the caption tells it in words",
        ),
        x,
        idle: Bands::of(trace.events.iter().filter_map(step), x, lanes.len()),
        lanes: (0..)
            .zip(lanes)
            .map(|(at, (address, _))| (*address, TOP + lane * (f64::from(at) + 0.5)))
            .collect(),
        lane,
        bottom,
        used: BTreeSet::new(),
    };
    let names: Vec<String> = lanes.iter().map(|(_, name)| name.clone()).collect();
    frame(&mut chart.figure, chart.x, lane, &names);
    chart.visits(focusable);
    chart.cycles();
    chart.marks();
    chart.dispatches();
    if let Some(followed) = &timeline.followed {
        chart.measure(followed);
    }
    let Chart {
        mut figure, used, ..
    } = chart;
    figure.legend(
        LEFT,
        MARKS.into_iter().filter(|(class, ..)| used.contains(class)),
    );
    figure
}

fn step(event: &Event) -> Option<Step> {
    let is_plain = !event.corrupted && event.detail.is_none();
    let activity = match event.kind {
        EventKind::Release => return None,
        EventKind::Token if is_plain => Activity::TokenPass,
        EventKind::Gap if is_plain => Activity::GapPoll,
        _ => Activity::Traffic,
    };
    Some(Step {
        activity,
        start: event.start_us.as_ms(),
        end: event.end_us.as_ms(),
    })
}

/// Stands in for a timeline that cannot be drawn.
pub fn blank(reason: &str) -> Figure {
    let mut figure = Figure::new(WIDTH, TOP, reason);
    figure.text("label", (6.0, TOP / 2.0), reason);
    figure
}

fn lane_height(lanes: usize) -> f64 {
    match lanes {
        ..=8 => 38.0,
        9..=16 => 26.0,
        _ => 17.0,
    }
}

/// Draws a lane for each name, and the time axis.
fn frame(figure: &mut Figure, x: Scale, lane: f64, names: &[String]) {
    for (at, name) in names.iter().enumerate() {
        let middle = TOP + lane * (at as f64 + 0.5);
        if at % 2 == 0 {
            figure.rect("lane", (0.0, middle - lane / 2.0), (RIGHT, lane));
        }
        figure.text("label", (6.0, middle + 4.0), fit(name, LEFT - 12.0));
    }
    let bottom = TOP + lane * names.len() as f64;
    for (pixel, text) in x.ticks(70.0) {
        figure.line("grid", [(pixel, TOP), (pixel, bottom + 3.0)]);
        figure.text("tick middle", (pixel, bottom + 16.0), text);
    }
    figure.text("tick", (6.0, bottom + 16.0), "Time, ms");
}

/// Marks a wait above the lanes, with lines down to `foot`.
fn span_of_wait(
    figure: &mut Figure,
    x: Scale,
    (since, until): (f64, f64),
    foot: f64,
    text: String,
) {
    if since > x.values.1 || until < x.values.0 {
        return;
    }
    let (left, right) = (x.at(since), x.at(until));
    figure.line("measure", [(left, TOP - 9.0), (right, TOP - 9.0)]);
    for edge in [since, until].into_iter().filter(|&edge| x.covers(edge)) {
        figure.line("measure", [(x.at(edge), TOP - 14.0), (x.at(edge), foot)]);
    }
    let half = text_width(&text) / 2.0 + 8.0;
    let middle = ((left + right) / 2.0).clamp(half, WIDTH - half);
    figure.text("strong middle", (middle, TOP - 15.0), text);
}

impl Chart<'_> {
    fn middle(&self, master: u8) -> f64 {
        self.lanes.get(&master).copied().unwrap_or(TOP)
    }

    fn shows(&self, start: f64, end: f64) -> bool {
        start <= self.x.values.1 && end >= self.x.values.0 && !self.idle.cover(start, end)
    }

    fn visits(&mut self, focusable: bool) {
        let trace = self.trace;
        let shown: Vec<usize> = (0..trace.visits.len())
            .filter(|&at| {
                self.shows(
                    trace.visits[at].arrival_us.as_ms(),
                    trace.visits[at].departure_us.as_ms(),
                )
            })
            .collect();
        let stride = shown.len().div_ceil(4 * MAX_VISITS_WITH_TIPS).max(1);
        let path = shown.iter().step_by(stride).flat_map(|&at| {
            let visit = &trace.visits[at];
            [visit.arrival_us, visit.departure_us]
                .map(|time| (self.x.at(time.as_ms()), self.middle(visit.master)))
        });
        let path: Vec<_> = path.collect();
        self.figure.line("token", path);
        self.used.insert("token");
        self.idle
            .draw(&mut self.figure, self.x, self.bottom, focusable);
        self.used
            .extend((!self.idle.is_empty()).then_some(idle::MARK.0));
        for &at in shown.iter().filter(|_| shown.len() <= MAX_VISITS_WITH_TIPS) {
            let visit = &trace.visits[at];
            let (left, right, middle, lane) = (
                self.x.at(visit.arrival_us.as_ms()),
                self.x.at(visit.departure_us.as_ms()),
                self.middle(visit.master),
                self.lane,
            );
            let is_late = words::is_late(visit) && self.x.covers(visit.arrival_us.as_ms());
            self.used.extend(is_late.then_some("late"));
            self.figure
                .with_tip(words::explain(trace, at), focusable, |figure| {
                    figure.rect(
                        "visit",
                        (left - 4.0, middle - lane / 2.0),
                        (right - left + 8.0, lane),
                    );
                    if is_late {
                        figure.symbol(
                            "late",
                            (left, middle + lane * 0.34),
                            if lane > 30.0 { DIAMOND } else { SMALL_DIAMOND },
                        );
                    }
                });
        }
    }

    fn class_of(&self, event: &Event) -> Option<&'static str> {
        let is_followed = |focus: &Focus| {
            focus.master == event.master && event.stream.as_ref() == Some(&focus.stream)
        };
        Some(match (event.kind, event.detail) {
            (_, Some(Detail::TokenTimeout)) => "timeout",
            _ if event.corrupted => "corrupted",
            (EventKind::Release | EventKind::Token | EventKind::Fault, _)
            | (_, Some(Detail::TokenRepeat)) => {
                return None;
            }
            (_, Some(Detail::Diagnosis)) => "diagnosis",
            (_, Some(Detail::GlobalControl)) => "control",
            (_, Some(Detail::ParameterBroadcast)) => "parameters",
            (_, Some(Detail::Pause)) => "pause",
            (_, Some(Detail::IntervalWait)) => "interval",
            (_, Some(Detail::IpFlow)) => "flow",
            (_, Some(Detail::IpBestEffort)) => "effort",
            (EventKind::Gap, _) => "gap",
            (EventKind::Low, _) => "low",
            _ if self.trace.focus.as_ref().is_some_and(is_followed) => "high followed",
            _ => "high",
        })
    }

    fn cycles(&mut self) {
        // Each bar: its class, its first event, its right edge, and how many events it stands for.
        let mut bars: Vec<(&'static str, &Event, f64, usize)> = Vec::new();
        let mut last_bars: BTreeMap<(u8, &str), usize> = BTreeMap::new();
        let mut attempted = "high";
        for event in self
            .trace
            .events
            .iter()
            .filter(|event| self.shows(event.start_us.as_ms(), event.end_us.as_ms()))
        {
            let Some(mut class) = self.class_of(event) else {
                continue;
            };
            match event.kind {
                EventKind::Retry if class == "high" => class = attempted,
                EventKind::High if event.detail == Some(Detail::Diagnosis) => {
                    attempted = "diagnosis"
                }
                EventKind::High => attempted = "high",
                EventKind::Low => attempted = "low",
                _ => {}
            }
            let (left, right) = (
                self.x.at(event.start_us.as_ms()),
                self.x.at(event.end_us.as_ms()),
            );
            match last_bars
                .get(&(event.master, class))
                .map(|&at| &mut bars[at])
            {
                Some((_, _, edge, events)) if right - left < NARROW && left - *edge < 0.5 => {
                    (*edge, *events) = (right, *events + 1)
                }
                _ => {
                    last_bars.insert((event.master, class), bars.len());
                    bars.push((class, event, right, 1));
                }
            }
        }
        for (class, event, right, events) in bars {
            let height = self.lane
                * if matches!(
                    class,
                    "high" | "high followed" | "diagnosis" | "control" | "parameters" | "corrupted"
                ) {
                    0.5
                } else {
                    0.34
                };
            let (left, middle) = (self.x.at(event.start_us.as_ms()), self.middle(event.master));
            let tip = match events {
                1 => format!(
                    "{}: {} from {}",
                    describe(event),
                    between(event.start_us, event.end_us),
                    event.start_us
                ),
                _ => format!(
                    "{events} messages, starting with a {}; zoom in to tell them apart",
                    describe(event)
                ),
            };
            let name = match class {
                "high" | "high followed" => event.stream.as_deref(),
                "diagnosis" => Some("diagnosis"),
                _ => None,
            };
            let name = name.filter(|name| {
                events == 1 && height > 12.0 && text_width(name) + 4.0 < right - left
            });
            self.used.insert(class);
            self.figure.with_tip(tip, false, |figure| {
                figure.rect(
                    class,
                    (left, middle - height / 2.0),
                    ((right - left).max(1.0), height),
                );
                if let Some(name) = name {
                    figure.text("inside middle", ((left + right) / 2.0, middle + 3.5), name);
                }
            });
        }
    }

    fn marks(&mut self) {
        let mut drawn = BTreeSet::new();
        let focus = self.trace.focus.as_ref();
        for event in &self.trace.events {
            let (class, outline, time, rise) = match event.kind {
                // In a witness the other masters' requests come just in time, and would only clutter it.
                EventKind::Release if focus.is_none_or(|focus| focus.master == event.master) => {
                    ("release", ARROW, event.start_us, 0.36)
                }
                EventKind::Fault if event.detail != Some(Detail::TokenTimeout) => {
                    ("noise", BOLT, event.start_us, 0.36)
                }
                _ if event.overrun && self.shows(event.start_us.as_ms(), event.end_us.as_ms()) => {
                    ("overrun", FLAG, event.end_us, 0.3)
                }
                _ => continue,
            };
            let place = (
                self.x.at(time.as_ms()),
                self.middle(event.master) - self.lane * rise,
            );
            if self.x.covers(time.as_ms())
                && drawn.insert((class, event.master, (place.0 / 5.0) as i64))
            {
                self.used.insert(class);
                self.figure
                    .with_tip(format!("{} at {time}", describe(event)), false, |figure| {
                        figure.symbol(class, place, outline)
                    });
            }
        }
    }

    fn dispatches(&mut self) {
        let mut drawn = BTreeSet::new();
        for run in &self.trace.dispatches {
            let place = (
                self.x.at(run.time_us.as_ms()),
                self.middle(run.master) + self.lane * 0.36,
            );
            if self.x.covers(run.time_us.as_ms())
                && drawn.insert((run.master, (place.0 / 9.0) as i64))
            {
                let load = words::describe_dispatch(run);
                self.used.insert("dispatch");
                self.figure.with_tip(
                    format!("At {} the dispatcher hands over {load}", run.time_us),
                    false,
                    |figure| figure.symbol("dispatch", place, WEDGE),
                );
            }
        }
    }

    fn measure(&mut self, followed: &Followed) {
        let span = (followed.since.as_ms(), followed.until.as_ms());
        let foot = self.middle(followed.master) - self.lane * 0.25;
        let text = format!("“{}”: {}", fit(&followed.name, 250.0), followed.measure());
        span_of_wait(&mut self.figure, self.x, span, foot, text);
        let Some(limit) = &followed.limit else {
            return;
        };
        let (pixel, text) = (self.x.at(limit.runs_out.as_ms()), limit.label());
        if self.x.covers(limit.runs_out.as_ms()) {
            self.figure
                .line("deadline", [(pixel, 16.0), (pixel, self.bottom)]);
            self.used.insert("deadline");
        }
        let (class, text) = match pixel {
            RIGHT.. => ("alert end", text + " →"),
            ..=LEFT => ("alert", format!("← {text}")),
            ..400.0 => ("alert", text),
            _ => ("alert end", text),
        };
        self.figure.text(class, (pixel, 12.0), text);
    }
}
