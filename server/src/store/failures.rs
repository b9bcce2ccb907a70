//! Says what a failure of the database means to the user.

use crate::problem::Problem;
use axum::http::StatusCode;

impl From<sqlx::Error> for Problem {
    fn from(error: sqlx::Error) -> Self {
        let code = error
            .as_database_error()
            .and_then(|error| error.code()?.parse::<u32>().ok());
        let unavailable = |detail: &str| Self::new(StatusCode::SERVICE_UNAVAILABLE, detail);
        // The low byte is SQLite's primary result code.
        let problem = match (code.map(|code| code & 0xff), &error) {
            (Some(5 | 6), _) | (_, sqlx::Error::PoolTimedOut) => {
                unavailable("The database is locked by another program. Nothing was changed; try again.").retry_after(5)
            }
            (Some(13), _) => Self::new(
                StatusCode::INSUFFICIENT_STORAGE,
                "The disk is full. Nothing was changed; free some space and try again.",
            ),
            (Some(10), _) => unavailable(
                "The database file cannot be written or read: the disk may be full or failing. Nothing was changed.",
            )
            .retry_after(60),
            (Some(11 | 26), _) => {
                unavailable("The database file is damaged, or is not a Tokenplan database. Restore it from a backup.")
                    .retry_after(600)
            }
            (Some(8 | 14), _) => unavailable(
                "The database file cannot be opened for writing. Check that its folder exists and its permissions.",
            )
            .retry_after(60),
            _ => return Self::internal(error),
        };
        tracing::error!(cause = %error, "database error");
        problem
    }
}
