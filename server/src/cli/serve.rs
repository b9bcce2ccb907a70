//! Starts and stops the service.

use super::io::print;
use crate::problem::{Problem, Result};
use crate::secret::Secret;
use crate::service::{App, Deployment};
use crate::store::Store;
use axum::http::Uri;
use std::io::IsTerminal;
use tokio::net::TcpListener;
use tracing::level_filters::LevelFilter;

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct Settings {
    /// The address and port to listen on. Any but a loopback address needs accounts
    #[arg(long, env = "TOKENPLAN_LISTEN", default_value = "127.0.0.1:8080")]
    listen: String,
    /// The database file, which is created if need be
    #[arg(long, env = "TOKENPLAN_DATA", default_value = "tokenplan.db")]
    data: std::path::PathBuf,
    /// Where users reach the service through a proxy, such as https://tokenplan.example. It then needs accounts
    #[arg(long, env = "TOKENPLAN_PUBLIC_URL", value_parser = origin)]
    public_url: Option<String>,
    /// The address of a proxy on another machine, whose X-Forwarded-For names the client. Separate several with commas
    #[arg(long, env = "TOKENPLAN_TRUSTED_PROXY", value_delimiter = ',')]
    trusted_proxy: Vec<std::net::IpAddr>,
    /// How many analyses run at once [default: one for each core]
    #[arg(long, env = "TOKENPLAN_WORKERS", value_parser = clap::value_parser!(u16).range(1..=256))]
    workers: Option<u16>,
    /// Serve Prometheus metrics at /metrics
    #[arg(long, env = "TOKENPLAN_METRICS", value_parser = clap::builder::BoolishValueParser::new())]
    metrics: bool,
    /// off, error, warn, or info, which logs every request
    #[arg(long, env = "TOKENPLAN_LOG_LEVEL", default_value = "info")]
    log_level: LevelFilter,
    /// The form of the log, which goes to standard error
    #[arg(long, env = "TOKENPLAN_LOG_FORMAT", default_value = "text")]
    log_format: LogFormat,
}

fn origin(text: &str) -> std::result::Result<String, &'static str> {
    let is_origin = |uri: Uri| {
        matches!(uri.scheme_str(), Some("http" | "https"))
            && uri.path() == "/"
            && uri.query().is_none()
    };
    let origin = text
        .parse()
        .is_ok_and(is_origin)
        .then(|| text.trim_end_matches('/').to_ascii_lowercase());
    origin.ok_or("give http:// or https:// and a host, without a path")
}

fn start_log(settings: &Settings) {
    let log = tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(settings.log_level)
        .with_target(false);
    // A log on a full disk must not take the service down.
    let log = log.log_internal_errors(false);
    match settings.log_format {
        LogFormat::Text => log.with_ansi(std::io::stderr().is_terminal()).init(),
        LogFormat::Json => log.json().flatten_event(true).with_span_list(false).init(),
    }
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (
        signal(SignalKind::interrupt())?,
        signal(SignalKind::terminate())?,
    );
    Ok(async move {
        tokio::select! { _ = interrupt.recv() => (), _ = terminate.recv() => () }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { tokio::signal::ctrl_c().await.unwrap_or_default() })
}

#[tokio::main]
pub async fn run(settings: Settings) -> Result<()> {
    start_log(&settings);
    let cannot_listen = |error| {
        Problem::malformed(
            "",
            format!(
                "Cannot listen on {}: {error}. Choose another address with --listen.",
                settings.listen
            ),
        )
    };
    let listener = TcpListener::bind(&settings.listen)
        .await
        .map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    let store = Store::open(&settings.data).await?;
    let is_local = address.ip().is_loopback() && settings.public_url.is_none();
    let setup = if is_local || store.has_users().await? {
        None
    } else {
        Some(Secret::new("")?)
    };
    let workers = settings.workers.map_or_else(
        || std::thread::available_parallelism().map_or(1, usize::from),
        usize::from,
    );
    let deployment = Deployment {
        workers,
        is_local,
        setup: setup.as_ref().map(Secret::digest),
        has_metrics: settings.metrics,
        public_url: settings.public_url.clone(),
        trusted_proxies: settings.trusted_proxy,
    };
    let app = App::new(&store, deployment);
    app.projects.decide_stored_revisions().await?;
    let stop = stop_signal().map_err(Problem::internal)?;
    let origin = settings
        .public_url
        .unwrap_or_else(|| format!("http://{address}"));
    let invitation = setup.map(|secret| {
        format!(
            "Set up the first administrator at {origin}/setup/{}\n",
            secret.reveal()
        )
    });
    print(format!(
        "Tokenplan is running at http://{address}\n{}",
        invitation.unwrap_or_default()
    ))?;
    crate::web::serve(listener, app, stop).await;
    store.close().await;
    Ok(())
}
