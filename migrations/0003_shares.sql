CREATE TABLE shares (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- SHA-256 of the secret in the link, so that a copy of the database opens nothing.
    digest BLOB NOT NULL UNIQUE,
    project_id INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    created_at TEXT NOT NULL,
    author TEXT,
    expires_at TEXT,
    FOREIGN KEY (project_id, revision) REFERENCES revisions (project_id, number)
) STRICT;

CREATE INDEX shares_by_project ON shares (project_id);
