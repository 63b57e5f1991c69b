//! Parsing and scope resolution.
