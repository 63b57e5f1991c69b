//! Drives Chromium and records the states of a page.
