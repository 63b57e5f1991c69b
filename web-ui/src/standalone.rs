//! A report as one HTML file, which loads nothing and runs no script.

use askama::Template;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foreclick_model::{Finding, Report};
use jiff::Timestamp;

use crate::{STYLE, listing, view};

#[derive(Template)]
#[template(path = "standalone.html")]
struct Page<'a> {
    report: &'a Report,
    started: Timestamp,
    style: &'static str,
}

impl Page<'_> {
    fn screenshot(&self, finding: &Finding) -> Option<String> {
        let image = finding.proof.as_ref()?.screenshot.as_ref()?;
        Some(format!("data:image/png;base64,{}", BASE64_STANDARD.encode(image)))
    }
}

pub fn standalone(report: &Report, started: Timestamp) -> Result<String, askama::Error> {
    Page { report, started, style: STYLE }.render()
}
