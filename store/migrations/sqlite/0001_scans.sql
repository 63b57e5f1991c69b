-- "fclk" in ASCII: tells this database from another program's.
PRAGMA application_id = 1717791851;

-- What a list of scans shows. An id is never used twice, so links to a scan stay right.
CREATE TABLE scans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    app TEXT NOT NULL,
    started_ms BIGINT NOT NULL,
    version TEXT NOT NULL,
    errors BIGINT NOT NULL,
    warnings BIGINT NOT NULL,
    hidden BIGINT NOT NULL,
    stats_json TEXT NOT NULL
);
CREATE INDEX scans_by_app ON scans (app, id);

-- A scan's report, without its findings.
CREATE TABLE reports (
    scan_id BIGINT PRIMARY KEY REFERENCES scans (id) ON DELETE CASCADE,
    json TEXT NOT NULL
);

-- A finding as one scan saw it. Its id is the same in every scan that has it.
CREATE TABLE findings (
    scan_id BIGINT NOT NULL REFERENCES scans (id) ON DELETE CASCADE,
    id TEXT NOT NULL,
    position BIGINT NOT NULL,
    rule TEXT NOT NULL,
    severity TEXT NOT NULL,
    confidence TEXT NOT NULL,
    file TEXT NOT NULL,
    line BIGINT NOT NULL,
    json TEXT NOT NULL,
    PRIMARY KEY (scan_id, id)
);
CREATE INDEX findings_by_id ON findings (id, scan_id);
