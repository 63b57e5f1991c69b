//! Findings across the scans of an app.

use foreclick_model::{Confidence, Earlier, Rule, Severity, Status, Triage};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;
use sqlx::{AnyConnection, Row};

use crate::{AppId, Error, Problem, ScanId, Store, count, named, text, time};

/// A finding as it was last seen, and what has become of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Tracked {
    pub id: String,
    pub status: Standing,
    /// Why it is fixed or unchecked. Otherwise it is empty.
    pub reason: String,
    pub triage: Triage,
    pub is_shown: bool,
    pub first_scan: ScanId,
    pub first_seen: Timestamp,
    pub last_scan: ScanId,
    pub last_seen: Timestamp,
    pub rule: Rule,
    pub severity: Severity,
    pub confidence: Confidence,
    pub file: String,
    pub line: u32,
    pub message: String,
}

/// What the app's last scan says of a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    New,
    Known,
    Regressed,
    /// The scan did not have it, and could not tell that it is fixed.
    Unchecked,
    Fixed,
}

/// Each finding is in one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum List {
    #[default]
    Open,
    /// Possible findings, notes, and those that a comment ignores.
    Hidden,
    Dismissed,
    Fixed,
}

impl Standing {
    pub fn name(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Known => "known",
            Self::Regressed => "regressed",
            Self::Unchecked => "unchecked",
            Self::Fixed => "fixed",
        }
    }
}

impl From<Status> for Standing {
    fn from(status: Status) -> Self {
        match status {
            Status::New => Self::New,
            Status::Known => Self::Known,
            Status::Regressed => Self::Regressed,
        }
    }
}

impl List {
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Hidden => "hidden",
            Self::Dismissed => "dismissed",
            Self::Fixed => "fixed",
        }
    }
}

impl Tracked {
    pub fn list(&self) -> List {
        match self.earlier() {
            Earlier::Fixed => List::Fixed,
            _ if self.triage.dismisses() => List::Dismissed,
            Earlier::Hidden => List::Hidden,
            Earlier::Open => List::Open,
        }
    }

    /// What it is to the next scan.
    pub fn earlier(&self) -> Earlier {
        match (self.status == Standing::Fixed || self.triage == Triage::Fixed, self.is_shown) {
            (true, _) => Earlier::Fixed,
            (_, true) => Earlier::Open,
            _ => Earlier::Hidden,
        }
    }
}

impl Store {
    pub async fn tracked(&self, app: AppId, id: &str) -> Result<Option<Tracked>, Error> {
        self.attempt(async { one(&mut *self.pool.acquire().await?, app, id).await }).await
    }

    pub async fn all_tracked(&self, app: AppId) -> Result<Vec<Tracked>, Error> {
        let query =
            sqlx::query("SELECT * FROM tracked WHERE app_id = $1 ORDER BY rank, file, line, id").bind(app.0);
        self.attempt(async { query.fetch_all(&self.pool).await?.iter().map(tracked_of).collect() }).await
    }
}

pub(crate) async fn one(
    connection: &mut AnyConnection,
    app: AppId,
    id: &str,
) -> Result<Option<Tracked>, Problem> {
    let query = sqlx::query("SELECT * FROM tracked WHERE app_id = $1 AND id = $2").bind(app.0).bind(text(id));
    query.fetch_optional(connection).await?.as_ref().map(tracked_of).transpose()
}

/// Those that no scan has found fixed.
pub(crate) async fn unfixed(connection: &mut AnyConnection, app: AppId) -> Result<Vec<Tracked>, Problem> {
    let query = "SELECT * FROM tracked WHERE app_id = $1 AND list IN ('open', 'hidden', 'dismissed', 'fixed')
        AND status IN ('new', 'known', 'regressed', 'unchecked')";
    sqlx::query(query).bind(app.0).fetch_all(connection).await?.iter().map(tracked_of).collect()
}

pub(crate) fn tracked_of(row: &AnyRow) -> Result<Tracked, Problem> {
    Ok(Tracked {
        id: row.try_get("id")?,
        status: named(row, "status")?,
        reason: row.try_get("reason")?,
        triage: named(row, "triage")?,
        is_shown: count(row, "is_shown")? > 0,
        first_scan: ScanId(row.try_get("first_scan")?),
        first_seen: time(row, "first_ms")?,
        last_scan: ScanId(row.try_get("last_scan")?),
        last_seen: time(row, "last_ms")?,
        rule: named(row, "rule")?,
        severity: named(row, "severity")?,
        confidence: named(row, "confidence")?,
        file: row.try_get("file")?,
        line: count(row, "line")? as u32,
        message: row.try_get("message")?,
    })
}
