-- Version 1 of the log. Times are UTC. Priorities are 0 (routine), 1 (normal) and 2 (urgent).

CREATE TABLE received (
    id INTEGER PRIMARY KEY,
    received_utc TEXT NOT NULL,
    heard_utc TEXT NOT NULL,        -- when it last came, after a restart
    flag INTEGER NOT NULL,
    body BLOB NOT NULL,             -- T and INF as on the air
    plain BLOB NOT NULL,            -- the same without protection
    pad TEXT,
    priority INTEGER NOT NULL,
    fields TEXT NOT NULL,           -- the object of `rx --json`
    cap_xml TEXT,
    hook TEXT NOT NULL,             -- 'none', 'pending', 'done', or why it failed
    is_settled INTEGER NOT NULL,    -- its pad's page is spent, and its CAP file written
    acknowledged_utc TEXT,
    replaced_by INTEGER,
    display TEXT AS (json_extract(fields, '$.display')),
    level_dbfs REAL AS (json_extract(fields, '$.level_dbfs')),
    cap_identifier TEXT AS (json_extract(fields, '$.cap.identifier')),
    cap_references TEXT AS (json_extract(fields, '$.cap.references'))
);
CREATE INDEX received_by_body ON received (body);
CREATE INDEX received_by_identifier ON received (cap_identifier) WHERE cap_identifier IS NOT NULL;
CREATE INDEX received_cap ON received (id) WHERE cap_xml IS NOT NULL;
CREATE INDEX received_unfinished ON received (id) WHERE hook = 'pending' OR NOT is_settled;
CREATE INDEX received_unseen ON received (priority, id)
    WHERE acknowledged_utc IS NULL AND replaced_by IS NULL;

CREATE TABLE sent (
    id INTEGER PRIMARY KEY,
    queued_utc TEXT NOT NULL,
    expires_utc TEXT NOT NULL,
    sent_utc TEXT,                  -- when it first went on the air
    flag INTEGER NOT NULL,
    body BLOB NOT NULL,
    plain BLOB NOT NULL,
    pad TEXT,
    display TEXT NOT NULL,
    origin TEXT NOT NULL,
    priority INTEGER NOT NULL,
    turn_s REAL,
    most_turns INTEGER,
    turns INTEGER NOT NULL,
    state TEXT NOT NULL             -- 'queued', 'sent', 'expired', 'cancelled', 'replaced' or 'unfit'
);
CREATE INDEX sent_queued ON sent (id) WHERE state = 'queued';
CREATE INDEX sent_by_payload ON sent (substr(plain, 2));

-- The rest of what outlasts a restart, each value in JSON.
CREATE TABLE memory (name TEXT PRIMARY KEY, value TEXT NOT NULL);
