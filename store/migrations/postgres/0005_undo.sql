-- What a decision has replaced, so that it can be undone. It is empty for one that cannot.
ALTER TABLE decisions ADD COLUMN earlier_json TEXT NOT NULL DEFAULT '';
-- How many of the app's findings were dismissed just after a scan.
ALTER TABLE scans ADD COLUMN dismissed BIGINT NOT NULL DEFAULT 0;
