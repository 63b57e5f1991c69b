-- The viewport at the end of a finding's proof.
CREATE TABLE screenshots (
    scan_id BIGINT NOT NULL,
    finding_id TEXT NOT NULL,
    png BLOB NOT NULL,
    PRIMARY KEY (scan_id, finding_id),
    FOREIGN KEY (scan_id, finding_id) REFERENCES findings (scan_id, id) ON DELETE CASCADE
);
