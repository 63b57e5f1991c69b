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

/// Which history a finding is taken from, if several have it.
#[derive(Clone, Copy, Debug)]
pub enum Preference<'a> {
    /// Only the one with this name.
    Named(&'a str),
    /// One that has been scanned on this git branch, if there is one.
    Branch(&'a str),
    Newest,
}

#[derive(Debug, thiserror::Error)]
pub enum LookupError {
    #[error(
        "no stored scan has a finding `{prefix}`; give an id that `foreclick scan` printed, and the same --db"
    )]
    Unknown { prefix: String },
    #[error("the ids of several findings start with `{prefix}` ({}); give more of the id", named(ids))]
    Ambiguous { prefix: String, ids: Vec<String> },
    #[error("the history `{name}` has no finding `{id}`; give --name one of {}", named(names))]
    Elsewhere { name: String, id: String, names: Vec<String> },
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

    /// Like [`Store::look_up`], and also gives the names of all histories that have the finding, the chosen one first.
    pub async fn look_up_in(
        &self,
        prefix: &str,
        preference: Preference<'_>,
    ) -> Result<(Sighting, Vec<String>), LookupError> {
        let id = self.look_up(prefix).await?.finding.id;
        let query = sqlx::query_as::<_, (i64, String, String)>(
            "SELECT max(scans.id), apps.name, git_branch
             FROM findings JOIN scans ON scans.id = scan_id JOIN apps ON apps.id = app_id
             WHERE findings.id = $1 GROUP BY apps.name, git_branch ORDER BY 1 DESC",
        );
        let mut rows = self.attempt(async { Ok(query.bind(&id).fetch_all(&self.pool).await?) }).await?;
        rows.sort_by_key(|(_, name, branch)| match preference {
            Preference::Named(wanted) => name != wanted,
            Preference::Branch(wanted) => branch != wanted,
            Preference::Newest => false,
        });
        let scan = rows.first().map_or(ScanId(0), |row| ScanId(row.0));
        let mut names = Vec::new();
        for (_, name, _) in rows {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        match (preference, self.sighting(scan, &id).await?) {
            (Preference::Named(name), _) if !names.iter().any(|it| it == name) => {
                Err(LookupError::Elsewhere { name: name.to_owned(), id, names })
            }
            (_, sighting) => Ok((sighting.ok_or(LookupError::Unknown { prefix: id })?, names)),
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
