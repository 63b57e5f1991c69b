-- The steps that each scan of an app hands on to the next.
CREATE TABLE corpora (
    app_id INTEGER PRIMARY KEY REFERENCES apps (id) ON DELETE CASCADE,
    json TEXT NOT NULL
);
