-- The scans with one name share a history. The counts are those of its tracked findings, as they are now.
CREATE TABLE apps (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    last_scan BIGINT NOT NULL DEFAULT 0,
    new BIGINT NOT NULL DEFAULT 0,
    regressed BIGINT NOT NULL DEFAULT 0,
    fixed BIGINT NOT NULL DEFAULT 0,
    open BIGINT NOT NULL DEFAULT 0
);

ALTER TABLE scans ADD COLUMN app_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE scans ADD COLUMN git_commit TEXT NOT NULL DEFAULT '';
ALTER TABLE scans ADD COLUMN git_branch TEXT NOT NULL DEFAULT '';
ALTER TABLE scans ADD COLUMN new BIGINT NOT NULL DEFAULT 0;
ALTER TABLE scans ADD COLUMN regressed BIGINT NOT NULL DEFAULT 0;
ALTER TABLE scans ADD COLUMN fixed BIGINT NOT NULL DEFAULT 0;
ALTER TABLE scans ADD COLUMN open BIGINT NOT NULL DEFAULT 0;
DROP INDEX scans_by_app;
CREATE INDEX scans_by_app ON scans (app_id, id);

-- A finding across the scans of an app. It outlives those that are pruned.
CREATE TABLE tracked (
    number INTEGER PRIMARY KEY,
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    id TEXT NOT NULL,
    -- new, known, regressed, unchecked or fixed, as of the app's last scan, and why if it is one of the last two.
    status TEXT NOT NULL,
    reason TEXT NOT NULL,
    triage TEXT NOT NULL,
    is_shown BIGINT NOT NULL,
    -- open, hidden, dismissed or fixed. It follows from the columns above, and is what a list is narrowed by.
    list TEXT NOT NULL,
    first_scan BIGINT NOT NULL,
    first_ms BIGINT NOT NULL,
    last_scan BIGINT NOT NULL,
    last_ms BIGINT NOT NULL,
    rule TEXT NOT NULL,
    severity TEXT NOT NULL,
    confidence TEXT NOT NULL,
    -- The gravest has the lowest.
    rank BIGINT NOT NULL,
    file TEXT NOT NULL,
    line BIGINT NOT NULL,
    message TEXT NOT NULL,
    UNIQUE (app_id, id)
);
CREATE INDEX tracked_by_rank ON tracked (app_id, list, rank, file, line, id);
CREATE INDEX tracked_by_status ON tracked (app_id, list, status, rank, file, line, id);
CREATE INDEX tracked_by_file ON tracked (app_id, list, file, line, id);
CREATE INDEX tracked_by_first ON tracked (app_id, list, first_scan, id);
CREATE INDEX tracked_by_last ON tracked (app_id, list, last_scan, id);
CREATE INDEX tracked_by_rule ON tracked (app_id, list, rule);
CREATE INDEX tracked_by_severity ON tracked (app_id, list, severity);
CREATE INDEX tracked_by_confidence ON tracked (app_id, list, confidence);

-- Finds any three or more characters of what a search looks in. Its rowid is the finding's number.
CREATE VIRTUAL TABLE tracked_words USING fts5 (words, content = '', contentless_delete = 1, tokenize = 'trigram');
CREATE TRIGGER tracked_added AFTER INSERT ON tracked BEGIN
    INSERT INTO tracked_words (rowid, words)
    VALUES (new.number, new.id || ' ' || new.rule || ' ' || new.file || ' ' || new.message);
END;
CREATE TRIGGER tracked_reworded AFTER UPDATE ON tracked
WHEN (old.rule, old.file, old.message) <> (new.rule, new.file, new.message) BEGIN
    UPDATE tracked_words SET words = new.id || ' ' || new.rule || ' ' || new.file || ' ' || new.message
    WHERE rowid = new.number;
END;
CREATE TRIGGER tracked_deleted AFTER DELETE ON tracked BEGIN
    DELETE FROM tracked_words WHERE rowid = old.number;
END;

-- Each change of a finding's triage.
CREATE TABLE decisions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    app_id BIGINT NOT NULL,
    finding_id TEXT NOT NULL,
    at_ms BIGINT NOT NULL,
    triage TEXT NOT NULL,
    comment TEXT NOT NULL,
    FOREIGN KEY (app_id, finding_id) REFERENCES tracked (app_id, id) ON DELETE CASCADE
);
CREATE INDEX decisions_by_finding ON decisions (app_id, finding_id, id);

-- The app's files. A text is kept once, however many scans have it.
CREATE TABLE texts (
    hash TEXT PRIMARY KEY,
    utf8 BLOB NOT NULL
);
CREATE TABLE sources (
    scan_id BIGINT NOT NULL REFERENCES scans (id) ON DELETE CASCADE,
    file TEXT NOT NULL,
    hash TEXT NOT NULL REFERENCES texts (hash),
    PRIMARY KEY (scan_id, file)
);
CREATE INDEX sources_by_hash ON sources (hash);

-- The scans that are there already get a history. None of them has checked for fixes.
INSERT INTO apps (name, last_scan) SELECT app, max(id) FROM scans GROUP BY app ORDER BY min(id);
UPDATE scans SET app_id = (SELECT id FROM apps WHERE name = scans.app), open = errors + warnings;
INSERT INTO tracked
SELECT NULL, seen.app_id, seen.id,
    CASE WHEN seen.last < apps.last_scan THEN 'unchecked' WHEN seen.first = seen.last THEN 'new' ELSE 'known' END,
    CASE WHEN seen.last < apps.last_scan THEN 'the last scan did not have it, and did not look for a fix' ELSE '' END,
    'open', confidence <> 'possible', CASE WHEN confidence <> 'possible' THEN 'open' ELSE 'hidden' END,
    seen.first, (SELECT started_ms FROM scans WHERE id = seen.first),
    seen.last, (SELECT started_ms FROM scans WHERE id = seen.last),
    rule, severity, confidence,
    3 * (severity <> 'error') + (confidence <> 'confirmed') + (confidence = 'possible'),
    file, line, json_extract(json, '$.message')
FROM (
    SELECT app_id, findings.id, min(scan_id) AS first, max(scan_id) AS last
    FROM findings JOIN scans ON scans.id = scan_id GROUP BY app_id, findings.id
) AS seen
JOIN apps ON apps.id = seen.app_id
JOIN findings ON findings.scan_id = seen.last AND findings.id = seen.id;
UPDATE apps SET
    open = (SELECT count(*) FROM tracked WHERE app_id = apps.id AND list = 'open'),
    new = (SELECT count(*) FROM tracked WHERE app_id = apps.id AND list = 'open' AND status = 'new');
