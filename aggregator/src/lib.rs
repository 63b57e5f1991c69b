//! Merges alarms into one report.
