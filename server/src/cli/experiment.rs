//! The experiment of Lo Bello, Bucolo and Mirabella: a single ring beside a rotating one, as the load rises.

use super::terminal::table;
use crate::figures::Show;
use crate::problem::Result;
use crate::web::charts::Figure;
use crate::web::charts::plot::{Plot, Series};
use askama::Template;
use serde_json::{Value, json};
use std::path::PathBuf;
use tokenplan_analysis::simulation::{Run, Simulation, StreamRun, simulate};
use tokenplan_analysis::{Micros, Network, Options, Profile, analyze};

const MASTERS_PER_RING: usize = 10;
/// 250 bits at 1 Mbit/s.
const FRAME_US: u32 = 250;
/// Name, and deadline in ms; fast before slow, high before low.
const CLASSES: [(&str, u32); 4] = [
    ("fast high", 5),
    ("fast low", 10),
    ("slow high", 22),
    ("slow low", 32),
];
const RINGS: [(&str, Profile); 2] = [
    ("Single ring", Profile::Fifo),
    ("Rotating ring", Profile::RotatingRing),
];
const DISTRIBUTION_LOAD: u32 = 50;

#[derive(clap::Args)]
pub struct Settings {
    /// The page to write
    #[arg(long, visible_alias = "output", default_value = "rotating-ring.html")]
    out: PathBuf,
    /// T_TR of the single ring and of the fast masters
    #[arg(long, default_value = "5 ms")]
    ttr: String,
    /// T_TR of the slow masters in the rotating ring
    #[arg(long, default_value = "22 ms")]
    slow_ttr: String,
    /// Bus time per point
    #[arg(long, default_value = "60 s")]
    duration: Micros,
    /// The same seed gives the same figures
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Template)]
#[template(path = "experiment.html")]
struct Page<'a> {
    settings: &'a Settings,
    figures: Vec<(String, Figure)>,
}

/// Every master offers a twentieth of the load, half of it at each priority.
fn plan(settings: &Settings, load: u32) -> Value {
    let period = format!("{} us", FRAME_US * 4 * MASTERS_PER_RING as u32 * 100 / load);
    let master = |address: usize| {
        let is_slow = address > MASTERS_PER_RING;
        let stream = |(priority, (name, deadline)): (&str, &(&str, u32))| json!({"name": name, "priority": priority, "cycle": format!("{FRAME_US} us"), "period": period, "deadline": format!("{deadline} ms")});
        let streams: Vec<Value> = ["high", "low"]
            .into_iter()
            .zip(&CLASSES[2 * usize::from(is_slow)..])
            .map(stream)
            .collect();
        json!({"address": address, "ring": if is_slow { "slow" } else { "fast" }, "streams": streams})
    };
    let bus = json!({"baud": 1_000_000, "gap_cycle": "0 us", "ttr": settings.ttr, "slow_ttr": settings.slow_ttr});
    json!({"format": 1, "name": "experiment", "bus": bus, "masters": (1..=2 * MASTERS_PER_RING).map(master).collect::<Vec<_>>()})
}

fn streams<'a>(run: &'a Simulation, class: &'a str) -> impl Iterator<Item = &'a StreamRun> {
    run.masters
        .iter()
        .flat_map(|master| &master.streams)
        .filter(move |stream| stream.name == class)
}

fn sent(run: &Simulation, class: &str) -> f64 {
    streams(run, class)
        .map(|stream| stream.waits.count as f64)
        .sum()
}

fn percent_in_time(run: &Simulation, class: &str) -> f64 {
    let (missed, overdue) = streams(run, class).fold((0, 0), |(missed, overdue), stream| {
        (missed + stream.missed, overdue + stream.overdue)
    });
    100.0 * (1.0 - missed as f64 / (sent(run, class) + overdue as f64).max(1.0))
}

fn percent_of_bus(run: &Simulation, class: &str) -> f64 {
    sent(run, class) * f64::from(FRAME_US) / 10.0 / run.duration_us.as_ms()
}

fn mean_delay(run: &Simulation, class: &str) -> f64 {
    streams(run, class)
        .map(|stream| stream.waits.mean_us.as_ms() * stream.waits.count as f64)
        .sum::<f64>()
        / sent(run, class)
}

/// The share of fast high-priority requests that waited no longer than each time.
fn delay_distribution(run: &Simulation) -> Vec<(f64, f64)> {
    let bins = streams(run, CLASSES[0].0).flat_map(|stream| {
        (1..)
            .zip(&stream.waits.bins)
            .map(|(bin, &count)| (f64::from(bin) * stream.waits.bin_us.as_ms(), count))
    });
    let mut bins: Vec<(f64, u64)> = bins.filter(|&(_, count)| count > 0).collect();
    bins.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut so_far, total) = (0, sent(run, CLASSES[0].0));
    let points = bins.chunk_by(|a, b| a.0 == b.0).map(|same| {
        so_far += same.iter().map(|&(_, count)| count).sum::<u64>();
        (same[0].0, 100.0 * so_far as f64 / total)
    });
    [(0.0, 0.0)].into_iter().chain(points).collect()
}

pub fn run(settings: &Settings) -> Result<()> {
    let mut points: Vec<(u32, Vec<Simulation>)> = Vec::new();
    for load in (10..=120).step_by(10) {
        let network = Network::from_plan(&plan(settings, load))?;
        let analysis = analyze(&network, &Options::default());
        let one = |&(_, profile): &(&str, Profile)| {
            let mut run = Run::default();
            (run.profile, run.duration, run.seed) =
                (Some(profile), settings.duration, settings.seed);
            Ok(simulate(&network, &analysis, &run)?)
        };
        points.push((load, RINGS.iter().map(one).collect::<Result<_>>()?));
    }
    let mut figures = Vec::new();
    type Measure = fn(&Simulation, &str) -> f64;
    for (title, unit, measure) in [
        ("deadlines met", "% of requests", percent_in_time as Measure),
        ("throughput", "% of the bus", percent_of_bus),
    ] {
        for (ring, (name, _)) in RINGS.iter().enumerate() {
            let series = CLASSES.map(|(class, _)| {
                Series::new(
                    class,
                    points
                        .iter()
                        .map(|(load, runs)| (f64::from(*load), measure(&runs[ring], class))),
                )
            });
            let title = format!("{name}: {title}");
            figures.push((
                title.clone(),
                Plot::new("Offered load, % of the bus", unit).lines(&title, &series),
            ));
        }
    }
    for (_, runs) in points
        .iter()
        .filter(|&&(load, _)| load == DISTRIBUTION_LOAD)
    {
        let series: Vec<Series> = RINGS
            .iter()
            .zip(runs)
            .map(|((name, _), run)| Series::new(name, delay_distribution(run)))
            .collect();
        let title =
            format!("Access delay of fast high-priority requests at {DISTRIBUTION_LOAD} % load");
        figures.push((
            title.clone(),
            Plot::new("Delay, ms", "% of requests within it").lines(&title, &series),
        ));
    }
    super::io::write(&settings.out, Page { settings, figures }.render()?)?;
    let rows = points.iter().flat_map(|(load, runs)| {
        RINGS.iter().zip(runs).map(move |((name, _), run)| {
            let [a, b, c, d] =
                CLASSES.map(|(class, _)| format!("{:.1}", percent_in_time(run, class)));
            let high = percent_of_bus(run, CLASSES[0].0) + percent_of_bus(run, CLASSES[2].0);
            [
                (*name).into(),
                load.to_string(),
                a,
                b,
                c,
                d,
                format!("{high:.1}"),
                format!("{:.2}", mean_delay(run, CLASSES[0].0)),
            ]
        })
    });
    let header = [
        "",
        "Load, %",
        "Met: fast high, %",
        "fast low",
        "slow high",
        "slow low",
        "High priority, % of bus",
        "Fast high delay, ms",
    ];
    super::io::print(
        table(1, header, rows) + &format!("\nThe charts are in {}.\n", settings.out.display()),
    )
}
