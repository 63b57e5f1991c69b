//! Finds a finding by the id that a user typed.

use foreclick_model::{Conditions, Finding, Report};

use crate::{Error, Problem, Scan, ScanId, Store};

/// How many of the ids that fit an ambiguous prefix are named.
const MOST_NAMED: usize = 5;

/// A finding, with what it takes to make it happen again.
#[derive(Clone, Debug, PartialEq)]
pub struct Sighting {
    pub scan: Scan,
    /// The URL that the scan opened. That of a folder had a temporary port; `scan.app` names the folder.
    pub target: String,
    pub conditions: Option<Conditions>,
    pub finding: Finding,
}

#[derive(Debug, thiserror::Error)]
pub enum LookupError {
    #[error(
        "no stored scan has a finding `{prefix}`; give an id that `foreclick scan` printed, and the same --db"
    )]
    Unknown { prefix: String },
    #[error("the ids of several findings start with `{prefix}` ({}); give more of the id", named(ids))]
    Ambiguous { prefix: String, ids: Vec<String> },
    #[error(transparent)]
    Store(#[from] Error),
}

fn named(ids: &[String]) -> String {
    let more = if ids.len() > MOST_NAMED { ", …" } else { "" };
    ids[..ids.len().min(MOST_NAMED)].join(", ") + more
}

impl Store {
    /// The one finding whose id starts with `prefix`, as the last scan that had it saw it.
    pub async fn look_up(&self, prefix: &str) -> Result<Sighting, LookupError> {
        let prefix = prefix.trim().to_owned();
        let query = sqlx::query_as::<_, (String, i64)>(
            "SELECT id, max(scan_id) FROM findings WHERE $1 <> '' AND substr(id, 1, length($1)) = lower($1)
             GROUP BY id ORDER BY id LIMIT $2",
        );
        let query = query.bind(crate::text(&prefix)).bind(MOST_NAMED as i64 + 1);
        let rows = self.attempt(async { Ok(query.fetch_all(&self.pool).await?) }).await?;
        match &rows[..] {
            [] => Err(LookupError::Unknown { prefix }),
            [(id, scan)] => self.sighting(ScanId(*scan), id).await?.ok_or(LookupError::Unknown { prefix }),
            _ => Err(LookupError::Ambiguous { prefix, ids: rows.into_iter().map(|(id, _)| id).collect() }),
        }
    }

    /// The finding with this whole id, as one scan saw it.
    pub async fn sighting(&self, scan: ScanId, id: &str) -> Result<Option<Sighting>, Error> {
        let (Some(finding), Some(scan)) = (self.finding(scan, id).await?, self.scan(scan).await?) else {
            return Ok(None);
        };
        self.attempt(async {
            let query = sqlx::query_scalar("SELECT json FROM reports WHERE scan_id = $1").bind(scan.id.0);
            let json: Option<String> = query.fetch_optional(&self.pool).await?;
            let json = json.ok_or_else(|| Problem::Damaged(format!("scan {} has no report", scan.id)))?;
            let Report { target, conditions, .. } = serde_json::from_str(&json)?;
            Ok(Some(Sighting { scan, target, conditions: finding.conditions.or(conditions), finding }))
        })
        .await
    }
}
