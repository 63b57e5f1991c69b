//! One finding.

use askama::Template;
use axum::extract::{Path, State};
use foreclick_export::Format;
use foreclick_model::Finding;
use foreclick_store::{App, Decision, Scan, Store, Tracked};

use super::{Page, render};
use crate::lookup::{self, FindingPath};
use crate::{files, listing, view};

#[derive(Template)]
#[template(path = "finding.html")]
struct FindingPage {
    app: App,
    scan: Scan,
    finding: Finding,
    tracked: Option<Tracked>,
    decisions: Vec<Decision>,
    downloads: Vec<Download>,
}

struct Download {
    /// The last part of its route.
    route: &'static str,
    label: &'static str,
    warnings: Vec<String>,
}

impl FindingPage {
    fn path(&self) -> String {
        format!("/scans/{}/findings/{}", self.scan.id, view::in_url(&self.finding.id))
    }

    fn screenshot(&self, finding: &Finding) -> Option<String> {
        finding.proof.as_ref()?.screenshot.as_ref().map(|_| format!("/api{}/screenshot", self.path()))
    }
}

pub(super) async fn page(State(store): State<Store>, Path(path): Path<FindingPath>) -> Page {
    let sighting = lookup::finding(&store, &path).await?;
    let formats = [
        (Format::Playwright, "playwright", "Playwright test"),
        (Format::Recorder, "recorder", "DevTools recording"),
    ];
    let download = |(format, route, label)| {
        Some(Download { route, label, warnings: files::export(&sighting, format).ok()?.warnings })
    };
    let (app, id) = (sighting.scan.app_id, &sighting.finding.id);
    render(FindingPage {
        downloads: formats.into_iter().filter_map(download).collect(),
        app: lookup::app(&store, &app.to_string()).await?,
        tracked: store.tracked(app, id).await?,
        decisions: store.decisions(app, id).await?,
        scan: sighting.scan,
        finding: sighting.finding,
    })
}
