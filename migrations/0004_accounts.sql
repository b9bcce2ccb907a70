CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    role TEXT NOT NULL,
    -- Argon2id, in PHC form.
    password_hash TEXT NOT NULL,
    created_at TEXT NOT NULL
) STRICT;

-- Browser sessions, which have no label, and API tokens.
CREATE TABLE credentials (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- SHA-256 of the secret.
    digest BLOB NOT NULL UNIQUE,
    user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    label TEXT,
    read_only INTEGER NOT NULL,
    created_at TEXT NOT NULL,
    expires_at TEXT
) STRICT;

CREATE INDEX credentials_by_user ON credentials (user_id);
