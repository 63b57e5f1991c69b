//! Keeps scans and their findings in a SQLite database.
//!
//! A scan is written in one transaction and never changed, so any number of processes may scan and read
//! at once. A file that is not a database of this version is refused before anything is written to it.

mod error;
mod lookup;
mod open;

use std::fmt;
use std::path::{Path, PathBuf};

use foreclick_model::{Counts, Finding, Report, Stats};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqlitePool};

pub use error::{Error, Problem};
pub use lookup::{LookupError, Sighting};

/// A scan's number. Later scans have higher ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ScanId(pub i64);

impl fmt::Display for ScanId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// A scan, without its report.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Scan {
    pub id: ScanId,
    /// The URL, folder or file that was scanned.
    pub app: String,
    pub started: Timestamp,
    /// The version of foreclick that made it.
    pub version: String,
    pub counts: Counts,
    pub stats: Stats,
}

/// An open database. Clones share its connections.
#[derive(Clone, Debug)]
pub struct Store {
    pool: SqlitePool,
    path: PathBuf,
}

impl Store {
    /// Opens the database at a path or a `sqlite:` URL. It is created, or brought up to date, if need be.
    pub async fn open(address: &Path) -> Result<Self, Error> {
        let path = open::path_of(address)?;
        match open::connect(&path).await {
            Ok(pool) => Ok(Self { pool, path }),
            Err(problem) => Err(Error { path, problem }),
        }
    }

    /// Like [`Store::open`], for a command that has nothing to do without stored scans.
    pub async fn open_existing(address: &Path) -> Result<Self, Error> {
        let path = open::path_of(address)?;
        if let Ok(false) = path.try_exists() {
            return Err(Error { path, problem: Problem::Missing });
        }
        Self::open(address).await
    }

    pub async fn save(&self, app: &str, started: Timestamp, report: &Report) -> Result<ScanId, Error> {
        self.attempt(async {
            let counts = report.counts();
            let mut transaction = self.pool.begin_with("BEGIN IMMEDIATE").await?;
            let id: i64 = sqlx::query_scalar(
                "INSERT INTO scans (app, started_ms, version, errors, warnings, hidden, stats_json)
                 VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING id",
            )
            .bind(app)
            .bind(started.as_millisecond())
            .bind(env!("CARGO_PKG_VERSION"))
            .bind(counts.errors as i64)
            .bind(counts.warnings as i64)
            .bind(counts.hidden as i64)
            .bind(serde_json::to_string(&report.stats)?)
            .fetch_one(&mut *transaction)
            .await?;
            sqlx::query("INSERT INTO reports (scan_id, json) VALUES ($1, $2)")
                .bind(id)
                .bind(serde_json::to_string(&Report { findings: Vec::new(), ..report.clone() })?)
                .execute(&mut *transaction)
                .await?;
            for (finding, position) in report.findings.iter().zip(0_i64..) {
                sqlx::query(
                    "INSERT INTO findings (scan_id, id, position, rule, severity, confidence, file, line, json)
                     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
                )
                .bind(id)
                .bind(&finding.id)
                .bind(position)
                .bind(finding.rule.name())
                .bind(finding.severity.to_string())
                .bind(finding.confidence.to_string())
                .bind(&finding.location.file)
                .bind(i64::from(finding.location.line))
                .bind(serde_json::to_string(finding)?)
                .execute(&mut *transaction)
                .await?;
                if let Some(png) = finding.proof.as_ref().and_then(|proof| proof.screenshot.as_deref()) {
                    sqlx::query("INSERT INTO screenshots (scan_id, finding_id, png) VALUES ($1, $2, $3)")
                        .bind(id)
                        .bind(&finding.id)
                        .bind(png)
                        .execute(&mut *transaction)
                        .await?;
                }
            }
            transaction.commit().await?;
            Ok(ScanId(id))
        })
        .await
    }

    /// At most `limit` scans, newest first, of those older than `before`.
    pub async fn scans(&self, before: Option<ScanId>, limit: u32) -> Result<Vec<Scan>, Error> {
        self.attempt(async {
            let query = sqlx::query("SELECT * FROM scans WHERE id < $1 ORDER BY id DESC LIMIT $2");
            let query = query.bind(before.map_or(i64::MAX, |id| id.0)).bind(i64::from(limit));
            query.fetch_all(&self.pool).await?.iter().map(scan_of).collect()
        })
        .await
    }

    pub async fn scan(&self, id: ScanId) -> Result<Option<Scan>, Error> {
        self.attempt(async {
            let query = sqlx::query("SELECT * FROM scans WHERE id = $1").bind(id.0);
            query.fetch_optional(&self.pool).await?.as_ref().map(scan_of).transpose()
        })
        .await
    }

    /// The report as it was saved, without its screenshots.
    pub async fn report(&self, scan: ScanId) -> Result<Option<Report>, Error> {
        self.attempt(async {
            let query = sqlx::query_scalar("SELECT json FROM reports WHERE scan_id = $1").bind(scan.0);
            let Some::<String>(json) = query.fetch_optional(&self.pool).await? else { return Ok(None) };
            let query = sqlx::query_scalar("SELECT json FROM findings WHERE scan_id = $1 ORDER BY position");
            let rows: Vec<String> = query.bind(scan.0).fetch_all(&self.pool).await?;
            let findings = rows.iter().map(|json| serde_json::from_str(json)).collect::<Result<_, _>>()?;
            Ok(Some(Report { findings, ..serde_json::from_str(&json)? }))
        })
        .await
    }

    /// The finding as it was saved, with its screenshot.
    pub async fn finding(&self, scan: ScanId, id: &str) -> Result<Option<Finding>, Error> {
        self.attempt(async {
            let query = sqlx::query_scalar("SELECT json FROM findings WHERE scan_id = $1 AND id = $2");
            let json: Option<String> = query.bind(scan.0).bind(id).fetch_optional(&self.pool).await?;
            let mut finding: Option<Finding> = json.as_deref().map(serde_json::from_str).transpose()?;
            if let Some(Finding { proof: Some(proof), .. }) = &mut finding {
                let query =
                    sqlx::query_scalar("SELECT png FROM screenshots WHERE scan_id = $1 AND finding_id = $2");
                let png: Option<Vec<u8>> = query.bind(scan.0).bind(id).fetch_optional(&self.pool).await?;
                proof.screenshot = png.map(Into::into);
            }
            Ok(finding)
        })
        .await
    }

    /// The newest scan that has the finding.
    pub async fn last_scan_with(&self, finding: &str) -> Result<Option<ScanId>, Error> {
        self.attempt(async {
            let query = sqlx::query_scalar("SELECT max(scan_id) FROM findings WHERE id = $1").bind(finding);
            let id: Option<i64> = query.fetch_one(&self.pool).await?;
            Ok(id.map(ScanId))
        })
        .await
    }

    async fn attempt<T>(&self, work: impl Future<Output = Result<T, Problem>>) -> Result<T, Error> {
        work.await.map_err(|problem| Error { path: self.path.clone(), problem })
    }
}

fn scan_of(row: &SqliteRow) -> Result<Scan, Problem> {
    let count = |column| row.try_get::<u32, _>(column).map(|count| count as usize);
    Ok(Scan {
        id: ScanId(row.try_get("id")?),
        app: row.try_get("app")?,
        started: Timestamp::from_millisecond(row.try_get("started_ms")?)
            .map_err(|error| Problem::Damaged(error.to_string()))?,
        version: row.try_get("version")?,
        counts: Counts { errors: count("errors")?, warnings: count("warnings")?, hidden: count("hidden")? },
        stats: serde_json::from_str(row.try_get("stats_json")?)?,
    })
}
