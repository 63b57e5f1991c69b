//! What a request names, read from the store. Pages and JSON routes share it.

use axum::http::StatusCode;
use foreclick_model::{Finding, Report, Triage};
use foreclick_store::{App, AppId, Decision, Scan, ScanId, Sighting, Store, Tracked};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub const PAGE_SIZE: usize = 50;
const LONGEST_COMMENT: usize = 4000;

/// Why a request has no answer.
pub struct Failure {
    pub status: StatusCode,
    pub message: String,
}

impl Failure {
    pub fn not_found(what: &str) -> Self {
        Self { status: StatusCode::NOT_FOUND, message: format!("There is no {what}.") }
    }

    pub fn bad_request(message: &str) -> Self {
        Self { status: StatusCode::BAD_REQUEST, message: message.to_owned() }
    }

    pub fn internal(error: impl std::error::Error) -> Self {
        tracing::error!(%error, "a request failed");
        Self { status: StatusCode::INTERNAL_SERVER_ERROR, message: error.to_string() }
    }
}

impl From<foreclick_store::Error> for Failure {
    fn from(error: foreclick_store::Error) -> Self {
        Self::internal(error)
    }
}

#[derive(Deserialize)]
pub struct Paging {
    pub before: Option<String>,
}

#[derive(Serialize)]
pub struct ScanList {
    pub scans: Vec<Scan>,
    /// The value of `before` that gives the next page.
    pub next: Option<ScanId>,
    /// On all pages.
    pub total: usize,
}

pub async fn scans(store: &Store, app: Option<AppId>, paging: &Paging) -> Result<ScanList, Failure> {
    let before = paging.before.as_deref().map(scan_id).transpose()?;
    let limit = PAGE_SIZE as u32 + 1;
    let mut scans = match app {
        Some(app) => store.scans_of(app, before, limit).await?,
        None => store.scans(before, limit).await?,
    };
    let next = (scans.len() > PAGE_SIZE).then(|| scans[PAGE_SIZE - 1].id);
    scans.truncate(PAGE_SIZE);
    Ok(ScanList { scans, next, total: store.count_scans(app).await? })
}

pub async fn app(store: &Store, number: &str) -> Result<App, Failure> {
    let missing = || Failure::not_found(&format!("app {number}"));
    store.app(AppId(number.parse().map_err(|_| missing())?)).await?.ok_or_else(missing)
}

pub async fn tracked(store: &Store, number: &str, id: &str) -> Result<(App, Tracked), Failure> {
    let app = app(store, number).await?;
    let tracked =
        store.tracked(app.id, id).await?.ok_or_else(|| Failure::not_found(&format!("finding {id}")))?;
    Ok((app, tracked))
}

pub async fn decide(
    store: &Store,
    app: &App,
    ids: &[String],
    triage: Triage,
    comment: &str,
) -> Result<(), Failure> {
    if ids.is_empty() {
        return Err(Failure::bad_request("No finding was selected. Go back, and select at least one."));
    }
    let comment = comment.trim().replace("\r\n", "\n");
    if comment.chars().count() > LONGEST_COMMENT {
        return Err(Failure::bad_request(&format!("A comment may have {LONGEST_COMMENT} characters.")));
    }
    let decided = store.decide(app.id, ids, &Decision { at: Timestamp::now(), triage, comment }).await?;
    decided.map_err(|id| Failure::not_found(&format!("finding {id}, so nothing was changed")))
}

pub async fn undo(store: &Store, app: &App, ids: &[String]) -> Result<(), Failure> {
    let undone = store.undo(app.id, ids).await?;
    undone.map_err(|id| Failure::not_found(&format!("decision on {id} to undo, so nothing was changed")))
}

/// Gives the findings of a scan the triage that they have now.
pub async fn update_triage(store: &Store, app: AppId, findings: &mut [Finding]) -> Result<(), Failure> {
    for finding in findings.iter_mut().filter(|it| it.is_shown()) {
        finding.triage = store.tracked(app, &finding.id).await?.map_or(finding.triage, |it| it.triage);
    }
    Ok(())
}

/// `name` is a scan's number, or `latest`.
pub async fn scan(store: &Store, name: &str) -> Result<Scan, Failure> {
    let scan = match name {
        "latest" => store.scans(None, 1).await?.pop(),
        _ => store.scan(scan_id(name)?).await?,
    };
    scan.ok_or_else(|| no_scan(name))
}

pub async fn report(store: &Store, name: &str) -> Result<(Scan, Report), Failure> {
    let scan = scan(store, name).await?;
    let report = store.report(scan.id).await?.ok_or_else(|| no_scan(name))?;
    Ok((scan, report))
}

#[derive(Deserialize)]
pub struct FindingPath {
    app: Option<String>,
    scan: Option<String>,
    id: String,
    /// How many of its steps have been taken.
    pub step: Option<String>,
}

/// A finding as the named scan saw it, or else the last scan that had it, of the named app or of any.
pub async fn finding(store: &Store, path: &FindingPath) -> Result<Sighting, Failure> {
    let id = &path.id;
    let missing = || Failure::not_found(&format!("finding {id}"));
    let scan = match (&path.scan, &path.app) {
        (Some(name), _) => scan(store, name).await?.id,
        (None, Some(app)) => {
            let (_, Tracked { last_scan, status, reason, .. }) = tracked(store, app, id).await?;
            let message = format!(
                "Finding {id} is {} ({reason}), and the last scan that had it has been pruned.",
                status.name()
            );
            return store.sighting(last_scan, id).await?.ok_or(Failure { status: StatusCode::GONE, message });
        }
        (None, None) => store.last_scan_with(id).await?.ok_or_else(missing)?,
    };
    store.sighting(scan, id).await?.ok_or_else(missing)
}

fn scan_id(name: &str) -> Result<ScanId, Failure> {
    name.parse().map(ScanId).map_err(|_| no_scan(name))
}

fn no_scan(name: &str) -> Failure {
    Failure::not_found(&format!("scan {name}"))
}
