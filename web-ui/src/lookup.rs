//! What a request names, read from the store. Pages and JSON routes share it.

use axum::http::StatusCode;
use foreclick_model::Report;
use foreclick_store::{Scan, ScanId, Sighting, Store};
use serde::{Deserialize, Serialize};

const PAGE_SIZE: usize = 50;

/// Why a request has no answer.
pub struct Failure {
    pub status: StatusCode,
    pub message: String,
}

impl Failure {
    pub fn not_found(what: &str) -> Self {
        Self { status: StatusCode::NOT_FOUND, message: format!("There is no {what}.") }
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
}

pub async fn scans(store: &Store, paging: &Paging) -> Result<ScanList, Failure> {
    let before = paging.before.as_deref().map(scan_id).transpose()?;
    let mut scans = store.scans(before, PAGE_SIZE as u32 + 1).await?;
    let next = (scans.len() > PAGE_SIZE).then(|| scans[PAGE_SIZE - 1].id);
    scans.truncate(PAGE_SIZE);
    Ok(ScanList { scans, next })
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
    scan: Option<String>,
    id: String,
}

/// A finding as the named scan saw it, or else the last scan that had it.
pub async fn finding(store: &Store, path: &FindingPath) -> Result<Sighting, Failure> {
    let id = &path.id;
    let missing = || Failure::not_found(&format!("finding {id}"));
    let scan = match &path.scan {
        Some(name) => scan(store, name).await?.id,
        None => store.last_scan_with(id).await?.ok_or_else(missing)?,
    };
    store.sighting(scan, id).await?.ok_or_else(missing)
}

fn scan_id(name: &str) -> Result<ScanId, Failure> {
    name.parse().map(ScanId).map_err(|_| no_scan(name))
}

fn no_scan(name: &str) -> Failure {
    Failure::not_found(&format!("scan {name}"))
}
