//! Starts and stops the service.

use crate::app::App;
use crate::problem::{Problem, Result};
use crate::store::Store;
use crate::workers::Workers;
use std::net::SocketAddr;
use std::path::PathBuf;
use tokio::net::TcpListener;

#[derive(clap::Args)]
pub struct Settings {
    /// The address and port to listen on
    #[arg(long, env = "TOKENPLAN_LISTEN", default_value = "127.0.0.1:8080")]
    listen: String,
    /// The database file, which is created if need be
    #[arg(long, env = "TOKENPLAN_DATA", default_value = "tokenplan.db")]
    data: PathBuf,
}

#[tokio::main]
pub async fn run(settings: Settings) -> Result<()> {
    tracing_subscriber::fmt().with_writer(std::io::stderr).init();
    let in_database =
        |problem: Problem| Problem::new(problem.status(), format!("{}: {problem}", settings.data.display()));
    let cannot_listen = |error| {
        Problem::malformed(
            "",
            format!("Cannot listen on {}: {error}. Choose another address with --listen.", settings.listen),
        )
    };
    let listener = TcpListener::bind(&settings.listen).await.map_err(cannot_listen)?;
    let address: SocketAddr = listener.local_addr().map_err(cannot_listen)?;
    let store = Store::open(&settings.data).await.map_err(in_database)?;
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let app =
        App { store: store.clone(), workers: Workers::new(cores), schedules: Default::default(), public_url: None };
    super::print(format!("Tokenplan is running at http://{address}\n"))?;
    let stopped = async { tokio::signal::ctrl_c().await.unwrap_or_default() };
    axum::serve(listener, crate::http::router(app)).with_graceful_shutdown(stopped).await.map_err(Problem::internal)?;
    store.close().await;
    Ok(())
}
