//! The abstract interpreter, its models and its rules.
