//! Loads a release build on loopback, and stops by itself. Memory is read from Linux's /proc.

#[allow(dead_code)]
#[path = "../tests/suite/support.rs"]
mod support;

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};
use support::{Service, example, run};

const CLIENTS: usize = 32;
const SPAN: Duration = Duration::from_secs(5);

/// A client that costs far less than a full one would, since it shares the cores with the service.
struct Connection(BufReader<TcpStream>);

impl Connection {
    fn open(service: &Service) -> Self {
        Self(BufReader::with_capacity(
            1 << 16,
            TcpStream::connect(service.url.trim_start_matches("http://")).unwrap(),
        ))
    }

    fn call(&mut self, request: &str) {
        self.0.get_mut().write_all(request.as_bytes()).unwrap();
        let head: Vec<String> = self
            .0
            .by_ref()
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty())
            .collect();
        assert!(head[0].starts_with("HTTP/1.1 2"), "{}", head[0]);
        let mut left: usize = head
            .iter()
            .find_map(|line| line.strip_prefix("content-length: "))
            .unwrap()
            .parse()
            .unwrap();
        while left > 0 {
            let taken = self.0.fill_buf().unwrap().len().min(left);
            assert!(taken > 0, "the answer broke off");
            self.0.consume(taken);
            left -= taken;
        }
    }
}

fn request(line: &str, body: &str) -> String {
    format!(
        "{line} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
}

fn peak_megabytes(service: &Service) -> String {
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", service.child.id())).unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()
    });
    kilobytes.map_or("?".into(), |kilobytes| {
        (kilobytes * 1024 / 1_000_000).to_string()
    })
}

/// Each client sends its next request as soon as it has an answer.
fn measure(service: &Service, name: &str, clients: usize, nth: impl Fn(usize) -> String + Sync) {
    let start = Instant::now();
    let client = |mut connection: Connection, first: usize| -> Vec<Duration> {
        let timed = |at| {
            let (request, sent) = (nth(at), Instant::now());
            connection.call(&request);
            sent.elapsed()
        };
        (first..)
            .step_by(clients)
            .take_while(|_| start.elapsed() < SPAN)
            .map(timed)
            .collect()
    };
    let mut times: Vec<Duration> = std::thread::scope(|scope| {
        let spawn = |first| {
            let connection = Connection::open(service);
            scope.spawn(move || client(connection, first))
        };
        (0..clients)
            .map(spawn)
            .collect::<Vec<_>>()
            .into_iter()
            .flat_map(|thread| thread.join().unwrap())
            .collect()
    });
    let rate = times.len() as f64 / start.elapsed().as_secs_f64();
    times.sort();
    let (median, p99) = (times[times.len() / 2], times[times.len() * 99 / 100]);
    println!(
        "{name:<44} {clients:>2} clients {rate:>7.0}/s  median {median:>8.2?}  p99 {p99:>8.2?}  peak {} MB",
        peak_megabytes(service)
    );
}

fn throughput() {
    let service = Service::start();
    let plan = run(&["export", "-"], example("six-masters.yaml"))
        .json()
        .to_string();
    measure(&service, "/healthz", CLIENTS, |_| {
        request("GET /healthz", "")
    });
    measure(&service, "analyze six masters", CLIENTS, |_| {
        request("POST /api/v1/analyze", &plan)
    });
    for (stored, projects) in [(0, 1_000), (1_000, 10_000)] {
        let fill = || {
            let mut connection = Connection::open(&service);
            (0..(projects - stored) / 4)
                .for_each(|_| connection.call(&request("POST /api/v1/projects", &plan)));
        };
        std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(fill))));
        let report = |at: usize| {
            request(
                &format!("GET /projects/{}/report", 1 + at * 7919 % projects),
                "",
            )
        };
        measure(
            &service,
            &format!("report, among {projects} projects"),
            CLIENTS,
            report,
        );
        measure(&service, &format!("list of {projects} projects"), 1, |_| {
            request("GET /", "")
        });
    }
    std::thread::scope(|scope| {
        scope.spawn(|| {
            measure(&service, "long simulations", 4, |_| {
                request("POST /api/v1/simulate?duration=3000s", &plan)
            })
        });
        measure(&service, "report, meanwhile", 1, |_| {
            request("GET /projects/1/report", "")
        });
    });
    measure(&service, "/healthz", CLIENTS, |_| {
        request("GET /healthz", "")
    });
}

fn revisions() {
    let service = Service::start();
    let plan = support::plan("Often saved");
    let project = service.create(&plan);
    for (stored, revisions) in [(1, 200), (200, 2_000)] {
        (stored..revisions).for_each(|base| drop(service.put(&project, base, &plan).is(200)));
        measure(
            &service,
            &format!("history of {revisions} revisions"),
            1,
            |_| request("GET /projects/1/history", ""),
        );
    }
}

/// No two periods are alike, which is the hard case for both the bounds and the flow solver.
fn large_plan(masters: usize, items: usize, list: &str, effort: u8) -> Value {
    let item = |at: usize| match list {
        "streams" => {
            json!({"name": format!("s{at}"), "priority": "high", "cycle": format!("{} us", 50 + at % 97), "deadline": format!("{} ms", items / 4 + at)})
        }
        _ => {
            json!({"name": format!("f{at}"), "cycle": format!("{} us", 50 + at % 97), "period": format!("{} s", 2 + at % 61)})
        }
    };
    let master = |address: usize| json!({"address": address, list: (address..items).step_by(masters).map(item).collect::<Vec<_>>()});
    let masters: Vec<Value> = (0..masters).map(master).collect();
    json!({"format": 1, "name": "Large", "bus": {"baud": 12_000_000}, "dispatcher": {"cycle": "1 s", "effort": effort}, "masters": masters})
}

fn large_plans() {
    for (list, masters, effort) in [
        ("streams", 1, 1),
        ("streams", 126, 1),
        ("flows", 1, 1),
        ("flows", 126, 1),
        ("flows", 126, 20),
    ] {
        for items in [1_000, 10_000] {
            let (service, plan) = (Service::start(), large_plan(masters, items, list, effort));
            let timed = |job: &dyn Fn() -> support::Reply| {
                let start = Instant::now();
                assert!(job().status < 300);
                start.elapsed()
            };
            let save = timed(&|| service.post("/api/v1/projects", &plan));
            let report = timed(&|| service.get("/projects/1/report"));
            let what_if = timed(&|| service.get("/projects/1/what-if"));
            println!(
                "{items:>5} {list:<7} on {masters:>3} masters, effort {effort:>2}: save {save:>8.2?}  report {report:>8.2?}  what if {what_if:>8.2?}  peak {} MB",
                peak_megabytes(&service)
            );
        }
    }
}

fn main() {
    let chosen = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    for (name, part) in [
        ("throughput", throughput as fn()),
        ("revisions", revisions),
        ("large", large_plans),
    ] {
        if chosen.as_ref().is_none_or(|chosen| chosen == name) {
            part();
        }
    }
}
