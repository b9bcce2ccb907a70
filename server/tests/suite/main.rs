//! Tests of the built binary, with a real database.

mod access;
mod accounts;
mod api;
mod bus_diagram;
mod cli;
mod digest;
mod durability;
mod editor;
mod exports_and_devices;
mod features;
mod files;
mod finding_reference;
mod firmware;
mod history;
mod layers;
mod manual;
mod one_figure;
mod operation;
mod pa;
mod pages;
mod profirust_recording;
mod rate_change;
mod reactions;
mod recording_pages;
mod recordings;
mod reimport;
mod releases;
mod report;
mod sheets;
mod snapshots;
mod sources;
mod step7_projects;
mod support;
mod what_if;
#[path = "../../src/formats/capture/recording/writers.rs"]
mod writers;
