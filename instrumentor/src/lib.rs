//! Rewrites HTML and JavaScript so that a page's state can be read.
