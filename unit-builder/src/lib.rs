//! Turns snapshots into units with initial abstract heaps.
