CREATE TABLE idempotency_keys (
    -- SHA-256 of the caller's name and the key.
    key BLOB PRIMARY KEY,
    -- SHA-256 of what was asked for.
    request BLOB NOT NULL,
    project_id INTEGER NOT NULL REFERENCES projects (id)
) STRICT, WITHOUT ROWID;
