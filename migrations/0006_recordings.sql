-- A recording of the real bus, compared with one revision. The file and its process data are not kept.
CREATE TABLE recordings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    created_at TEXT NOT NULL,
    author TEXT,
    -- Of the file.
    name TEXT NOT NULL,
    contradiction_count INTEGER NOT NULL,
    -- JSON documents come last, so that lists never read past them.
    contradictions TEXT NOT NULL,
    measurement TEXT NOT NULL,
    FOREIGN KEY (project_id, revision) REFERENCES revisions (project_id, number)
) STRICT;

CREATE INDEX recordings_by_project ON recordings (project_id);

-- The comparison that a link shows below its report, if its maker asked for one.
ALTER TABLE shares ADD COLUMN recording INTEGER REFERENCES recordings (id) ON DELETE SET NULL;
