//! Reads scans as they were saved.

use foreclick_model::{Counts, Finding, Report, Revision, Stats};
use jiff::Timestamp;
use serde::Serialize;
use sqlx::Row;
use sqlx::any::AnyRow;

use crate::{AppId, Error, Problem, ScanId, Store, Tally, count, text, time};

/// A scan, without its report.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Scan {
    pub id: ScanId,
    /// The URL, folder or file that was scanned.
    pub app: String,
    pub app_id: AppId,
    pub started: Timestamp,
    /// The version of foreclick that made it.
    pub version: String,
    pub revision: Revision,
    pub counts: Counts,
    /// As it was just after the scan.
    pub findings: Tally,
    /// How many of the app's findings were dismissed just after the scan.
    pub dismissed: usize,
    pub stats: Stats,
}

impl Store {
    /// At most `limit` scans, newest first, of those older than `before`.
    pub async fn scans(&self, before: Option<ScanId>, limit: u32) -> Result<Vec<Scan>, Error> {
        let query = sqlx::query("SELECT * FROM scans WHERE id < $1 ORDER BY id DESC LIMIT $2");
        let query = query.bind(before.map_or(i64::MAX, |id| id.0)).bind(i64::from(limit));
        self.attempt(async { query.fetch_all(&self.pool).await?.iter().map(scan_of).collect() }).await
    }

    /// The same for one app.
    pub async fn scans_of(&self, app: AppId, before: Option<ScanId>, limit: u32) -> Result<Vec<Scan>, Error> {
        let query =
            sqlx::query("SELECT * FROM scans WHERE app_id = $1 AND id < $2 ORDER BY id DESC LIMIT $3");
        let query = query.bind(app.0).bind(before.map_or(i64::MAX, |id| id.0)).bind(i64::from(limit));
        self.attempt(async { query.fetch_all(&self.pool).await?.iter().map(scan_of).collect() }).await
    }

    pub async fn scan(&self, id: ScanId) -> Result<Option<Scan>, Error> {
        let query = sqlx::query("SELECT * FROM scans WHERE id = $1").bind(id.0);
        self.attempt(async { query.fetch_optional(&self.pool).await?.as_ref().map(scan_of).transpose() })
            .await
    }

    /// The report as it was saved, without its screenshots and sources.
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
            let json: Option<String> = query.bind(scan.0).bind(text(id)).fetch_optional(&self.pool).await?;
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
        let query =
            sqlx::query_scalar("SELECT scan_id FROM findings WHERE id = $1 ORDER BY scan_id DESC LIMIT 1");
        self.attempt(async { Ok(query.bind(text(finding)).fetch_optional(&self.pool).await?.map(ScanId)) })
            .await
    }

    /// The scans of an app in which a finding had regressed, newest first.
    pub async fn regressions(&self, app: AppId, finding: &str) -> Result<Vec<Scan>, Error> {
        // Inside a string of the JSON, the quotes would be escaped.
        let query = sqlx::query(
            r#"SELECT * FROM scans WHERE app_id = $1 AND id IN
               (SELECT scan_id FROM findings WHERE id = $2 AND json LIKE '%"status":"regressed"%') ORDER BY id DESC"#,
        );
        let query = query.bind(app.0).bind(text(finding));
        self.attempt(async { query.fetch_all(&self.pool).await?.iter().map(scan_of).collect() }).await
    }

    /// How many scans there are, of one app or of all.
    pub async fn count_scans(&self, app: Option<AppId>) -> Result<usize, Error> {
        let query = sqlx::query("SELECT count(*) AS total FROM scans WHERE $1 = 0 OR app_id = $1");
        let query = query.bind(app.map_or(0, |app| app.0));
        self.attempt(async { count(&query.fetch_one(&self.pool).await?, "total") }).await
    }

    pub async fn corpus(&self, app: AppId) -> Result<foreclick_model::Corpus, Error> {
        let query = sqlx::query_scalar("SELECT json FROM corpora WHERE app_id = $1").bind(app.0);
        self.attempt(async {
            let json: Option<String> = query.fetch_optional(&self.pool).await?;
            Ok(json.as_deref().map(serde_json::from_str).transpose()?.unwrap_or_default())
        })
        .await
    }

    /// The text of one of the app's files, as the scan saw it.
    pub async fn source(&self, scan: ScanId, file: &str) -> Result<Option<String>, Error> {
        let query = sqlx::query_scalar(
            "SELECT utf8 FROM sources JOIN texts USING (hash) WHERE scan_id = $1 AND file = $2",
        );
        self.attempt(async {
            let bytes: Option<Vec<u8>> =
                query.bind(scan.0).bind(text(file)).fetch_optional(&self.pool).await?;
            Ok(bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
        })
        .await
    }
}

fn scan_of(row: &AnyRow) -> Result<Scan, Problem> {
    let known =
        |column| row.try_get::<String, _>(column).map(|text| Some(text).filter(|text| !text.is_empty()));
    Ok(Scan {
        id: ScanId(row.try_get("id")?),
        app: row.try_get("app")?,
        app_id: AppId(row.try_get("app_id")?),
        started: time(row, "started_ms")?,
        version: row.try_get("version")?,
        revision: Revision { commit: known("git_commit")?, branch: known("git_branch")? },
        counts: Counts {
            errors: count(row, "errors")?,
            warnings: count(row, "warnings")?,
            hidden: count(row, "hidden")?,
        },
        findings: Tally::of(row)?,
        dismissed: count(row, "dismissed")?,
        stats: serde_json::from_str(&row.try_get::<String, _>("stats_json")?)?,
    })
}
