CREATE TABLE devices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- SHA-256 of `device`. Names and ident numbers repeat between files, so only the content tells devices apart.
    digest BLOB NOT NULL UNIQUE,
    search_text TEXT NOT NULL,
    file_name TEXT NOT NULL,
    vendor TEXT NOT NULL,
    model TEXT NOT NULL,
    revision TEXT NOT NULL,
    ident_number INTEGER,
    module_count INTEGER NOT NULL,
    device TEXT NOT NULL
) STRICT;

CREATE INDEX devices_by_name ON devices (search_text);
