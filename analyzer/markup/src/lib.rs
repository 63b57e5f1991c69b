//! Selectors, HTML and URLs, as queries that the models of the browser call.

pub static QUERIES: &[foreclick_domain::Query] = &[];
