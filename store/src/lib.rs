//! Keeps scans and findings in a database.
