//! One scan, its coverage, and its comparison with another.

use askama::Template;
use axum::extract::{Path, Query, State};
use foreclick_model::{FileCoverage, Finding, Reach, Report};
use foreclick_store::{App, Scan, Store};
use serde::Deserialize;

use super::{Page, render};
use crate::comparison::{Comparison, Pair};
use crate::lookup::{self, Failure};
use crate::{listing, view};

#[derive(Template)]
#[template(path = "scan.html")]
struct ScanPage {
    app: App,
    scan: Scan,
    report: Report,
    has_predecessor: bool,
}

impl ScanPage {
    fn findings(&self, shown: bool) -> Vec<&Finding> {
        self.report.findings.iter().filter(|finding| finding.is_shown() == shown).collect()
    }
}

#[derive(Template)]
#[template(path = "coverage.html")]
struct CoveragePage {
    app: App,
    scan: Scan,
    report: Report,
}

#[derive(Template)]
#[template(path = "source.html")]
struct SourcePage {
    app: App,
    scan: Scan,
    file: FileCoverage,
    text: Option<String>,
    findings: Vec<Finding>,
}

impl SourcePage {
    fn findings_at(&self, line: u32) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(move |finding| finding.location.line == line)
    }
}

#[derive(Template)]
#[template(path = "compare.html")]
struct ComparePage {
    app: App,
    it: Comparison,
}

#[derive(Deserialize)]
pub(super) struct FileChoice {
    file: Option<String>,
}

pub(super) async fn scan(State(store): State<Store>, Path(name): Path<String>) -> Page {
    let (scan, report) = lookup::report(&store, &name).await?;
    let has_predecessor = !store.scans_of(scan.app_id, Some(scan.id), 1).await?.is_empty();
    render(ScanPage {
        app: lookup::app(&store, &scan.app_id.to_string()).await?,
        scan,
        report,
        has_predecessor,
    })
}

pub(super) async fn coverage(
    State(store): State<Store>,
    Path(name): Path<String>,
    Query(choice): Query<FileChoice>,
) -> Page {
    let (scan, report) = lookup::report(&store, &name).await?;
    let app = lookup::app(&store, &scan.app_id.to_string()).await?;
    let Some(name) = choice.file else { return render(CoveragePage { app, scan, report }) };
    let text = store.source(scan.id, &name).await?;
    let file = match report.coverage.into_iter().find(|it| it.file == name) {
        Some(file) => file,
        None if text.is_some() => FileCoverage { file: name, functions: Vec::new() },
        None => return Err(Failure::not_found(&format!("source of {name} in scan {}", scan.id)).into()),
    };
    let findings =
        report.findings.into_iter().filter(|it| it.is_shown() && it.location.file == file.file).collect();
    render(SourcePage { app, scan, file, text, findings })
}

pub(super) async fn compare(State(store): State<Store>, Query(pair): Query<Pair>) -> Page {
    let it = Comparison::of(&store, &pair).await?;
    render(ComparePage { app: lookup::app(&store, &it.to.app_id.to_string()).await?, it })
}
