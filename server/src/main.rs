//! Tokenplan: plans PROFIBUS networks. `docs/internals/architecture.md` maps the code.

mod cli;
mod embedded;
mod figures;
mod formats;
mod json;
mod problem;
mod report;
mod secret;
mod service;
mod store;
mod web;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn main() -> std::process::ExitCode {
    cli::run()
}
