//! What every request handler shares.

use crate::store::Store;
use crate::workers::Workers;

#[derive(Clone)]
pub struct App {
    pub store: Store,
    pub workers: Workers,
}
