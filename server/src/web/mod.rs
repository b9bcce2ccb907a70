//! The service over HTTP: pages and the API, as two thin layers over `App`.

pub mod api;
pub mod charts;
mod http;
pub mod pages;
mod present;
mod router;

pub use router::serve;
