//! Reads rows into structs. sqlx's own derive would have sqlx and SQLite compiled a second time, for the host.

/// Reads each field from the column of its name.
macro_rules! from_row {
    ($name:ident: $($field:ident),+) => {
        impl sqlx::FromRow<'_, sqlx::sqlite::SqliteRow> for $name {
            fn from_row(row: &sqlx::sqlite::SqliteRow) -> sqlx::Result<Self> {
                Ok(Self {
                    $($field: sqlx::Row::try_get(row, stringify!($field))?),+
                })
            }
        }
    };
}

pub(super) use from_row;
