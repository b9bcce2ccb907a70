//! Tokenplan: plans PROFIBUS networks. `docs/architecture.md` maps the code.

mod access;
mod api;
mod app;
mod charts;
mod cli;
mod embedded;
mod export;
mod format;
mod history;
mod http;
mod import;
mod input;
mod pages;
mod parameters;
mod problem;
mod projects;
mod runs;
mod secret;
mod sharing;
mod store;
mod uploads;
mod workers;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn main() -> std::process::ExitCode {
    cli::run()
}
