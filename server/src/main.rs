//! Tokenplan: plans PROFIBUS networks. `docs/architecture.md` maps the code.

mod api;
mod app;
mod charts;
mod cli;
mod embedded;
mod export;
mod format;
mod http;
mod import;
mod input;
mod pages;
mod parameters;
mod problem;
mod projects;
mod runs;
mod store;
mod uploads;
mod workers;

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn main() -> std::process::ExitCode {
    cli::run()
}
