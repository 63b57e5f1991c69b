-- The newest picture of each route of an app, and of each step of its findings. `name` is a hash.
CREATE TABLE pictures (
    app_id BIGINT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    scan_id BIGINT NOT NULL REFERENCES scans (id) ON DELETE CASCADE,
    jpeg BYTEA NOT NULL,
    PRIMARY KEY (app_id, name)
);
CREATE INDEX pictures_by_scan ON pictures (scan_id);
