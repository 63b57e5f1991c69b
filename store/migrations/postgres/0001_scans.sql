-- The tables of ../sqlite, which says what each is for.
CREATE TABLE apps (
    id BIGINT PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    name TEXT NOT NULL UNIQUE,
    last_scan BIGINT NOT NULL DEFAULT 0,
    new BIGINT NOT NULL DEFAULT 0,
    regressed BIGINT NOT NULL DEFAULT 0,
    fixed BIGINT NOT NULL DEFAULT 0,
    open BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE scans (
    id BIGINT PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    app TEXT NOT NULL,
    started_ms BIGINT NOT NULL,
    version TEXT NOT NULL,
    errors BIGINT NOT NULL,
    warnings BIGINT NOT NULL,
    hidden BIGINT NOT NULL,
    stats_json TEXT NOT NULL,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    git_commit TEXT NOT NULL,
    git_branch TEXT NOT NULL,
    new BIGINT NOT NULL DEFAULT 0,
    regressed BIGINT NOT NULL DEFAULT 0,
    fixed BIGINT NOT NULL DEFAULT 0,
    open BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX scans_by_app ON scans (app_id, id);

CREATE TABLE tracked (
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    id TEXT NOT NULL,
    status TEXT NOT NULL,
    reason TEXT NOT NULL,
    triage TEXT NOT NULL,
    is_shown BIGINT NOT NULL,
    list TEXT NOT NULL,
    first_scan BIGINT NOT NULL,
    first_ms BIGINT NOT NULL,
    last_scan BIGINT NOT NULL,
    last_ms BIGINT NOT NULL,
    rule TEXT NOT NULL,
    severity TEXT NOT NULL,
    confidence TEXT NOT NULL,
    rank BIGINT NOT NULL,
    file TEXT NOT NULL,
    line BIGINT NOT NULL,
    message TEXT NOT NULL,
    PRIMARY KEY (app_id, id)
);
CREATE INDEX tracked_by_rank ON tracked (app_id, list, rank, file, line, id);
CREATE INDEX tracked_by_status ON tracked (app_id, list, status, rank, file, line, id);
CREATE INDEX tracked_by_file ON tracked (app_id, list, file, line, id);
CREATE INDEX tracked_by_first ON tracked (app_id, list, first_scan, id);
CREATE INDEX tracked_by_last ON tracked (app_id, list, last_scan, id);
CREATE INDEX tracked_by_rule ON tracked (app_id, list, rule);
CREATE INDEX tracked_by_severity ON tracked (app_id, list, severity);
CREATE INDEX tracked_by_confidence ON tracked (app_id, list, confidence);

-- Where pg_trgm is not installed or not allowed, a search gives the same answers, and reads more rows.
DO $$ BEGIN
    CREATE EXTENSION IF NOT EXISTS pg_trgm;
    EXECUTE format(
        $index$ CREATE INDEX tracked_by_words ON tracked
        USING gin (lower(id || ' ' || rule || ' ' || file || ' ' || message) %s.gin_trgm_ops) $index$,
        (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_trgm')
    );
EXCEPTION WHEN insufficient_privilege OR feature_not_supported OR undefined_file THEN NULL;
END $$;

CREATE TABLE decisions (
    id BIGINT PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    app_id BIGINT NOT NULL,
    finding_id TEXT NOT NULL,
    at_ms BIGINT NOT NULL,
    triage TEXT NOT NULL,
    comment TEXT NOT NULL,
    FOREIGN KEY (app_id, finding_id) REFERENCES tracked (app_id, id) ON DELETE CASCADE
);
CREATE INDEX decisions_by_finding ON decisions (app_id, finding_id, id);

CREATE TABLE texts (
    hash TEXT PRIMARY KEY,
    utf8 BYTEA NOT NULL
);
CREATE TABLE sources (
    scan_id BIGINT NOT NULL REFERENCES scans (id) ON DELETE CASCADE,
    file TEXT NOT NULL,
    hash TEXT NOT NULL REFERENCES texts (hash),
    PRIMARY KEY (scan_id, file)
);
CREATE INDEX sources_by_hash ON sources (hash);

CREATE TABLE reports (
    scan_id BIGINT PRIMARY KEY REFERENCES scans (id) ON DELETE CASCADE,
    json TEXT NOT NULL
);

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

CREATE TABLE screenshots (
    scan_id BIGINT NOT NULL,
    finding_id TEXT NOT NULL,
    png BYTEA NOT NULL,
    PRIMARY KEY (scan_id, finding_id),
    FOREIGN KEY (scan_id, finding_id) REFERENCES findings (scan_id, id) ON DELETE CASCADE
);
