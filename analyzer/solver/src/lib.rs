//! Chooses inputs that lead down a path.
