//! STEP 7 V5 projects, built here byte by byte.

use crate::files::fixture;
use crate::support::{Output, Service, run};
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};
use std::io::{Cursor, Write};

type Files = Vec<(String, Vec<u8>)>;

const SUBNET: u32 = 0x14_5102;
const NODE: u32 = 0x14_5202;
const PANEL: u32 = 1;
const CP: u32 = PANEL;
const SLAVE: u32 = 4;
const MASTER: u32 = 34;

#[derive(Default)]
struct Project {
    objects: Vec<u8>,
    links: Vec<u8>,
    blocks: Vec<Vec<u8>>,
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn attribute(number: u32, value: &[u8]) -> Vec<u8> {
    [
        &words(&[number; 2]),
        &b"\x01L\x01\0\0\0\0\0\x01\0\0\0"[..],
        value,
    ]
    .concat()
}

impl Project {
    fn object(&mut self, kind: u32, name: &[u8], subnet: u32, numbers: &[(u32, u32)]) -> u32 {
        let offset = self.links.len() as u32;
        let id = offset / 512 + 1;
        self.objects
            .extend(words(&[kind, id, 0, 0, 0x11_2001, 0, 0, offset]));
        for &(number, value) in numbers {
            self.objects
                .extend(attribute(number, &words(&[value, value, 0, 0, u32::MAX])));
        }
        self.objects
            .extend(attribute(0x1001, &[&[name.len() as u8], name].concat()));
        self.links
            .extend(words(&[offset, 0, subnet.min(1), 0, 0, 0, SUBNET, subnet]));
        self.links.resize(offset as usize + 512, 0);
        id
    }

    /// At 1.5 Mbit/s. The typical cycle equals the number of the attribute after it.
    fn subnet(&mut self, name: &str, ttr: u32) -> u32 {
        let counts = [(2101, 126), (2104, 6), (2106, 1), (2110, 10)];
        let delays = [
            (2108, 300),
            (2109, 0),
            (2111, 37),
            (2121, 1),
            (2122, 11),
            (2123, 150),
        ];
        let cycle = [(2196, 2116), (2116, ttr), (2134, 90_000), (2147, 150)];
        self.object(
            SUBNET,
            name.as_bytes(),
            0,
            &[&counts[..], &delays, &cycle].concat(),
        )
    }

    fn node(&mut self, subnet: u32, address: u8, role: u32, name: &[u8]) {
        self.object(NODE, name, subnet, &[(2102, address.into()), (2129, role)]);
    }

    /// For master 2, whose slaves all have these identifiers and a watchdog of 6 times 10 ticks.
    fn compile(&mut self, ttr: u32, slaves: &[u8], identifiers: &[u8], dpv1_status: u8) {
        let mut block = vec![7, 0, 11, 0, 0xd0, 0x07, 2, 6, 1, 44, 0, 11, 0, 150, 0, 1];
        block.extend(ttr.to_be_bytes());
        block.extend([10, 126, 1]);
        for &address in slaves {
            let mut record = vec![0, address, 0, 0x1c, 0, 0x1c, 0, 0x2c, 0, 0x36];
            record.resize(0x2c, 0);
            record[0x1e] = 0xa0;
            record.extend([0, 10, 0x38, 6, 10, 11, 0x12, 0x34, 0, dpv1_status]);
            record.extend((identifiers.len() as u16 + 2).to_be_bytes());
            block.extend([&record, identifiers].concat());
        }
        self.blocks.push(block);
    }

    fn bus(&mut self, name: &str, ttr: u32, slaves: &[u8], identifiers: &[u8]) -> u32 {
        let subnet = self.subnet(name, ttr);
        self.node(subnet, 2, MASTER, b"CPU");
        for &address in slaves {
            self.node(subnet, address, SLAVE, b"F\xf6rderer");
        }
        self.compile(ttr, slaves, identifiers, 0);
        subnet
    }

    fn files(&self) -> Files {
        let mut files = vec![
            ("a/b/Works.S7P".into(), b"\0\0\0\0\x05Works".to_vec()),
            ("a/b/s7NETZE/S7nonfgx.TAB".into(), self.objects.clone()),
            ("a/b/s7NETZE/S7nonfgx.lnk".into(), self.links.clone()),
        ];
        let block = |(n, block): (usize, &Vec<u8>)| (format!("a/b/SDB/{n}/1.pg"), block.clone());
        files.extend(self.blocks.iter().enumerate().map(block));
        files
    }

    fn import(&self, subnet: &str) -> Output {
        run(&["import", "-", "--subnet", subnet], zipped(&self.files()))
    }
}

fn zipped(files: &Files) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in files {
        writer.start_file(name, options).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Two buses that differ only in their slaves, and one that was never compiled.
fn works() -> Project {
    let mut project = Project::default();
    let filling = project.bus("Filling", 30_000, &[3, 4], &[0x13, 0x61]);
    project.node(filling, 1, PANEL, b"Panel");
    project.bus("Packing", 30_000, &[3], &[0x31]);
    project.bus("Planned", 31_000, &[5], &[0x31]);
    project.blocks[2] = project.blocks[0].clone();
    project.node(0, 9, SLAVE, b"Spare");
    project
}

#[track_caller]
fn refuses(output: Output, cause: &str) {
    assert!(
        output.code == 2 && output.err.contains(cause),
        "{}",
        output.err
    );
}

#[test]
fn a_constant_cycle_is_carried_over_while_it_is_switched_on() {
    for (is_on, expected) in [(1, Some("4000 us")), (0, None)] {
        let mut project = Project::default();
        let subnet = project.subnet("Saw", 30_000);
        // Until the next object begins, attributes are the subnet's.
        for (number, value) in [(2160, is_on), (2164, 4000)] {
            project
                .objects
                .extend(attribute(number, &words(&[value, value])));
        }
        project.node(subnet, 2, MASTER, b"CPU");
        project.node(subnet, 3, SLAVE, b"Drive");
        project.compile(30_000, &[3], &[0x31], 0);
        let output = project.import("Saw");
        assert_eq!(output.json()["bus"]["constant_cycle"].as_str(), expected);
        assert_eq!(output.err.contains("read as 4000 µs"), expected.is_some());
    }
}

#[test]
fn a_bus_comes_with_every_station() {
    let output = works().import("Filling");
    let slave = |address: u8| json!({"address": address, "name": format!("Förderer ({address})"), "input_bytes": 4, "output_bytes": 4, "watchdog": "600 ms"});
    let plan = output.json();
    assert_eq!(plan["name"], "Works, Filling");
    assert_eq!(
        plan["masters"],
        json!([{"address": 1, "name": "Panel", "kind": "panel"}, {"address": 2, "name": "CPU", "slaves": [slave(3), slave(4)]}])
    );
    assert_eq!(
        plan["installed"],
        json!({"ttr": "30000 tbit", "watchdog": "90000 tbit", "typical_cycle": "2116 tbit"})
    );
    assert_eq!(plan["bus"]["slot_time"], "300 tbit");
    assert!(output.err.contains("on no subnet: “Spare”"));
    refuses(
        works().import("?"),
        "“Filling” (4 stations), “Packing” (2 stations), “Planned” (cannot",
    );
}

#[test]
fn a_slave_gets_its_diagnosis_length_if_a_frame_can_hold_it() {
    let mut project = Project::default();
    let subnet = project.subnet("Line", 30_000);
    project.node(subnet, 2, MASTER, b"CPU");
    for (address, bytes) in [(3, 6), (4, 244), (5, 0), (6, 245)] {
        let numbers = [(2102, address), (2129, SLAVE), (2139, bytes)];
        project.object(NODE, b"Drive", subnet, &numbers);
    }
    project.compile(30_000, &[3, 4, 5, 6], &[0x31], 0);
    let output = project.import("Line");
    let plan = output.json();
    let lengths =
        [0, 1, 2, 3].map(|at| plan["masters"][0]["slaves"][at]["diagnosis_bytes"].as_u64());
    assert_eq!(lengths, [Some(6), Some(244), None, None]);
    assert!(output.err.contains("244 bytes are assumed: 5, 6."));

    let service = Service::start();
    service.create(&plan);
    let again = service.send(
        "POST",
        "/api/v1/projects/1/import",
        &[],
        zipped(&project.files()),
    );
    assert_eq!(again.is(200).json()["changes"], json!([]));
}

#[test]
fn a_cp_is_a_master_by_its_system_data() {
    let mut project = Project::default();
    for (name, ttr) in [("Alone", 30_000), ("Uncompiled", 31_000)] {
        let subnet = project.subnet(name, ttr);
        project.node(subnet, 1, PANEL, b"Panel");
        project.node(subnet, 2, CP, b"CP");
        project.node(subnet, 3, SLAVE, b"Gate");
    }
    project.compile(30_000, &[3], &[0x31], 0);
    // A CPU at 7 has slave 3, and the CP slave 4.
    for (name, addresses) in [("Beside a CPU", &[3, 4][..]), ("Twin", &[3])] {
        let subnet = project.subnet(name, 32_000);
        project.node(subnet, 2, CP, b"CP");
        project.node(subnet, 7, MASTER, b"CPU");
        for &address in addresses {
            project.node(subnet, address, SLAVE, b"Gate");
        }
    }
    project.compile(32_000, &[3], &[0x31], 0);
    project.blocks[1][6] = 7;
    project.compile(32_000, &[4], &[0x31], 0);
    let ring = |name: &str| -> Value {
        let plan = project.import(name).json();
        let masters = plan["masters"].as_array().unwrap().iter();
        masters
            .map(|it| json!([it["address"], it["kind"], it["slaves"][0]["address"]]))
            .collect()
    };
    assert_eq!(ring("Alone"), json!([[1, "panel", null], [2, null, 3]]));
    assert_eq!(ring("Beside a CPU"), json!([[2, null, 4], [7, null, 3]]));
    // The block for address 2 has this bus's parameters, but another's slave.
    assert_eq!(ring("Twin"), json!([[2, "panel", null], [7, null, 3]]));
    refuses(project.import("Uncompiled"), "Save and compile");
}

#[test]
fn a_full_bus_and_a_watchdog_in_milliseconds_are_read() {
    let (mut project, addresses) = (Project::default(), Vec::from_iter(3..=125));
    project.bus("Long", 90_000, &addresses, &[0x31]);
    project.blocks.clear();
    project.compile(90_000, &addresses, &[0x31], 0xc4);
    let plan = project.import("Long").json();
    assert_eq!(plan["masters"][0]["slaves"][122]["watchdog"], "60 ms");
}

#[test]
fn what_does_not_agree_is_refused_by_name() {
    refuses(works().import("Planned"), "Save and compile");
    let mut project = Project::default();
    project.bus("Internal", 1, &[3], &[0x5f; 8]);
    let grown = project.bus("Grown", 2, &[3], &[0x31]);
    project.node(grown, 4, SLAVE, b"New");
    project.bus("Twice", 3, &[3], &[0x31]);
    project.compile(3, &[3], &[0x32], 0);
    project.bus("Shrunk", 4, &[3], &[0x31]);
    project.blocks.pop();
    project.compile(4, &[3, 7], &[0x31], 0);
    refuses(project.import("Internal"), "256 bytes");
    refuses(project.import("Grown"), "slave 4, “New”, is in no master's");
    refuses(project.import("Twice"), "they differ");
    refuses(project.import("Shrunk"), "has a slave 7");
    let tia = zipped(&vec![("Line.ap17".into(), vec![1])]);
    refuses(run(&["import", "-"], tia), "Export CAx data");
}

#[test]
fn a_folder_and_a_large_archive_give_the_same_plan() {
    let (mut files, expected) = (works().files(), works().import("Packing").json());
    let import =
        |path: &str, input: &[u8]| run(&["import", path, "--subnet", "Packing"], input).json();
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in &files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    assert_eq!(import(folder.path().to_str().unwrap(), b""), expected);
    files.push(("a/b/program.dbt".into(), vec![0; 33 << 20]));
    let large = zipped(&files);
    assert_eq!(import("-", &large), expected);
    let reply = Service::start().send("POST", "/api/v1/import?subnet=Packing", &[], large);
    assert_eq!(reply.is(200).json()["plan"], expected);
}

/// The browser's tests use this copy. Set `WRITE_FIXTURES` to renew it.
#[test]
fn the_stored_archive_is_the_built_one() {
    let path = fixture("works.zip");
    if std::env::var_os("WRITE_FIXTURES").is_some() {
        std::fs::write(&path, zipped(&works().files())).unwrap();
    }
    let stored = run(&["import", &path, "--subnet", "Filling"], "");
    assert_eq!(stored.json(), works().import("Filling").json());
}

#[test]
fn every_bus_becomes_a_project_or_none_does() {
    let service = Service::start();
    let make_each = |project: &Project| {
        let page = service.send("POST", "/import", &[], zipped(&project.files()));
        let page = page.says("Make a project of each").text;
        let field = page.split("name=\"reading\" value=\"").nth(1).unwrap();
        let reading = field
            .split('"')
            .next()
            .unwrap()
            .replace("&#34;", "\"")
            .replace("&#39;", "'");
        service.form("/import/each", &[("reading", &reading)])
    };
    let stored = || -> Value { service.get("/api/v1/projects").json()["items"].clone() };
    let mut broken = works();
    broken.bus("No such address", 32_000, &[200], &[0x31]);
    make_each(&broken).is(422).says("No project was made");
    assert_eq!(stored(), json!([]));
    make_each(&works()).is(200).says("never compiled");
    assert_eq!(stored().as_array().unwrap().len(), 2);
    let plan = &service.get("/api/v1/projects/1").json()["plan"];
    assert_eq!(plan["faults"], json!({"bit_error_interval": "1 s"}));
}

#[test]
fn damaged_projects_are_read_or_refused() {
    let service = Service::start();
    let mut chance = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut below = |limit: usize| chance.next_u64() as usize % limit;
    let mut damage = |bytes: &mut Vec<u8>| {
        for _ in 0..=below(6) {
            let at = below(bytes.len());
            match below(12) {
                0 => bytes.truncate(at + 1),
                1..4 => bytes[at] = [0, 1, 255][below(3)],
                _ => bytes[at] = below(256) as u8,
            }
        }
    };
    let mut accepted = 0;
    for round in 0..350 {
        let mut files = works().files();
        let part = files.get_mut(round % 7).map(|(_, bytes)| damage(bytes));
        let mut archive = zipped(&files);
        if part.is_none() {
            damage(&mut archive);
        }
        let reply = service.send("POST", "/api/v1/import?subnet=Filling", &[], archive);
        assert!(reply.status < 500, "round {round}: {}", reply.text);
        accepted += u32::from(reply.status == 200);
    }
    assert!((1..350).contains(&accepted));
}
