CREATE TABLE projects (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- The number and name of its newest revision.
    revision INTEGER NOT NULL,
    name TEXT NOT NULL,
    -- The name in lower case, since SQLite folds ASCII only.
    search_name TEXT NOT NULL,
    updated_at TEXT NOT NULL,
    deleted_at TEXT
) STRICT;

CREATE INDEX projects_by_update ON projects (deleted_at IS NULL, updated_at, id, search_name);

CREATE TABLE revisions (
    id INTEGER PRIMARY KEY,
    project_id INTEGER NOT NULL REFERENCES projects (id),
    number INTEGER NOT NULL,
    created_at TEXT NOT NULL,
    author TEXT,
    note TEXT,
    -- The version of Tokenplan that computed the result.
    version TEXT NOT NULL,
    name TEXT NOT NULL,
    schedulable INTEGER NOT NULL,
    profile TEXT NOT NULL,
    ttr_ns INTEGER NOT NULL,
    -- JSON documents come last, so that lists never read past them.
    plan TEXT NOT NULL,
    result TEXT NOT NULL,
    -- The trace that the report shows, unless it is too long to keep.
    witness TEXT,
    UNIQUE (project_id, number)
) STRICT;

CREATE TRIGGER revisions_are_immutable BEFORE UPDATE ON revisions
BEGIN
    SELECT RAISE(ABORT, 'revisions are immutable');
END;
