//! The verdicts of revisions that an earlier release stored without one.

use super::Store;
use super::rows::from_row;
use crate::problem::Result;
use tokenplan_analysis::result::Outcome;

/// Revisions that are read at a time. The largest take some megabytes.
const BATCH: i64 = 32;

pub struct Undecided {
    /// The revision's row, which is not its number.
    pub row: i64,
    pub plan: String,
    pub result: String,
}

from_row!(Undecided: row, plan, result);

impl Store {
    /// The next few revisions after the row `after` that have no outcome, those of deleted projects included.
    pub async fn undecided(&self, after: i64) -> Result<Vec<Undecided>> {
        let select = "SELECT id AS \"row\", plan, result FROM revisions
            WHERE id > ? AND id NOT IN (SELECT revision_id FROM revision_outcomes) ORDER BY id LIMIT ?";
        let query = sqlx::query_as(select).bind(after).bind(BATCH);
        Ok(query.fetch_all(&self.readers).await?)
    }

    pub async fn set_outcomes(&self, outcomes: &[(i64, Outcome)]) -> Result<()> {
        let mut transaction = self.write().await?;
        for (row, outcome) in outcomes {
            sqlx::query(
                "INSERT OR IGNORE INTO revision_outcomes (revision_id, outcome) VALUES (?, ?)",
            )
            .bind(row)
            .bind(outcome.name())
            .execute(&mut *transaction)
            .await?;
        }
        Ok(transaction.commit().await?)
    }
}
