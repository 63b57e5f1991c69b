//! One finding.

use askama::Template;
use axum::extract::{Path, State};
use foreclick_export::Format;
use foreclick_model::{Finding, picture_of_step};
use foreclick_store::{App, Decision, Scan, Store, Tracked};

use super::{Page, render};
use crate::lookup::{self, FindingPath};
use crate::{editor, files, listing, view};

#[derive(Template)]
#[template(path = "finding.html")]
struct FindingPage {
    app: App,
    scan: Scan,
    finding: Finding,
    tracked: Option<Tracked>,
    decisions: Vec<Decision>,
    /// Newest first.
    regressions: Vec<Scan>,
    /// Whether the scan that first had it is still stored, and the same for the last.
    has_first_scan: bool,
    has_last_scan: bool,
    downloads: Vec<Download>,
    frames: Vec<Frame>,
    editor_link: Option<String>,
}

/// One step of the filmstrip.
struct Frame {
    caption: String,
    /// Its route below that of the finding. `None` if no picture was taken.
    picture: Option<String>,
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
    let tracked = store.tracked(app, id).await?;
    let is_stored = async |scan: Option<_>| match scan {
        Some(scan) => store.scan(scan).await.map(|it| it.is_some()),
        None => Ok(false),
    };
    render(FindingPage {
        has_first_scan: is_stored(tracked.as_ref().map(|it| it.first_scan)).await?,
        has_last_scan: is_stored(tracked.as_ref().map(|it| it.last_scan)).await?,
        regressions: store.regressions(app, id).await?,
        frames: frames(&sighting.finding, store.picture_index(app).await?),
        editor_link: editor::link(&sighting.scan.app, &sighting.finding.location),
        downloads: formats.into_iter().filter_map(download).collect(),
        app: lookup::app(&store, &app.to_string()).await?,
        tracked,
        decisions: store.decisions(app, id).await?,
        scan: sighting.scan,
        finding: sighting.finding,
    })
}

/// None if there would only be the screenshot of its proof.
fn frames(finding: &Finding, has_picture: impl Fn(&str) -> bool) -> Vec<Frame> {
    let actions = view::instructions(finding).into_iter().filter(|it| !it.is_assumption);
    let mut frames = Vec::from_iter(actions.map(|it| {
        Frame {
            picture: has_picture(&picture_of_step(&finding.witness.steps, it.done))
                .then(|| format!("steps/{}", it.done)),
            caption: if it.times > 1 { format!("{} ({} times)", it.text, it.times) } else { it.text },
        }
    }));
    if frames.iter().all(|it| it.picture.is_none()) {
        frames.clear();
    } else if let (Some(last), Some(_)) =
        (frames.last_mut(), finding.proof.as_ref().and_then(|it| it.screenshot.as_ref()))
    {
        last.picture = Some("screenshot".into());
    }
    frames
}
