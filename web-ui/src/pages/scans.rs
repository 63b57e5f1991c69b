//! One scan, and its comparison with another.

use askama::Template;
use axum::extract::{Path, Query, State};
use foreclick_model::{Finding, Report};
use foreclick_store::{App, Scan, Store};

use super::{Page, render};
use crate::comparison::{Comparison, Pair};
use crate::{lookup, view};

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
#[template(path = "compare.html")]
struct ComparePage {
    app: App,
    it: Comparison,
}

impl ComparePage {
    fn added(&self, has_regressed: bool) -> Vec<&Finding> {
        self.it.added.iter().filter(|it| self.it.regressed.contains(&it.id) == has_regressed).collect()
    }
}

pub(super) async fn scan(State(store): State<Store>, Path(name): Path<String>) -> Page {
    let (scan, mut report) = lookup::report(&store, &name).await?;
    lookup::update_triage(&store, scan.app_id, &mut report.findings).await?;
    let has_predecessor = !store.scans_of(scan.app_id, Some(scan.id), 1).await?.is_empty();
    render(ScanPage {
        app: lookup::app(&store, &scan.app_id.to_string()).await?,
        scan,
        report,
        has_predecessor,
    })
}

pub(super) async fn compare(State(store): State<Store>, Query(pair): Query<Pair>) -> Page {
    let mut it = Comparison::of(&store, &pair).await?;
    for (scan, findings) in [(&it.to, &mut it.added), (&it.to, &mut it.kept), (&it.from, &mut it.missing)] {
        lookup::update_triage(&store, scan.app_id, findings).await?;
    }
    render(ComparePage { app: lookup::app(&store, &it.to.app_id.to_string()).await?, it })
}
