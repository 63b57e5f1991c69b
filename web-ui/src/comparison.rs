//! What differs between two scans.

use std::collections::{BTreeMap, HashSet};

use foreclick_model::{Finding, Reach, Report};
use foreclick_store::{Scan, Store};
use serde::{Deserialize, Serialize};

use crate::lookup::{self, Failure};

#[derive(Deserialize)]
pub struct Pair {
    /// By default, the app's scan before `to`.
    from: Option<String>,
    to: Option<String>,
}

#[derive(Serialize)]
pub struct Comparison {
    pub from: Scan,
    pub to: Scan,
    /// Those that only `to` has.
    pub added: Vec<Finding>,
    /// The ids of those of them that had been fixed before.
    pub regressed: Vec<String>,
    /// Those that only `from` has, and that `to` knows to be fixed.
    pub fixed: Vec<Finding>,
    /// The others that only `from` has.
    pub missing: Vec<Finding>,
    /// As `to` has them.
    pub kept: Vec<Finding>,
    /// The files whose coverage differs.
    pub files: Vec<FileChange>,
    /// Whether the two scans have separate histories.
    pub is_of_two_apps: bool,
}

#[derive(Serialize)]
pub struct FileChange {
    pub file: String,
    /// `None` if the scan did not load it.
    pub from: Option<Share>,
    pub to: Option<Share>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Share {
    pub functions_run: usize,
    pub functions: usize,
}

impl Comparison {
    /// Only of the findings that are shown by default.
    pub async fn of(store: &Store, pair: &Pair) -> Result<Self, Failure> {
        let (to, new) = lookup::report(store, pair.to.as_deref().unwrap_or("latest")).await?;
        let from = match &pair.from {
            Some(name) => name.clone(),
            None => {
                let before = store.scans_of(to.app_id, Some(to.id), 1).await?.pop();
                before
                    .ok_or_else(|| {
                        Failure::not_found(&format!("earlier scan to compare scan {} with", to.id))
                    })?
                    .id
                    .to_string()
            }
        };
        let (from, old) = lookup::report(store, &from).await?;
        let shown =
            |report: &Report| Vec::from_iter(report.findings.iter().filter(|it| it.is_shown()).cloned());
        let ids =
            |findings: &[Finding]| HashSet::<String>::from_iter(findings.iter().map(|it| it.id.clone()));
        let (before, after) = (shown(&old), shown(&new));
        let (ids_before, ids_after) = (ids(&before), ids(&after));
        let (kept, added): (_, Vec<Finding>) = after.into_iter().partition(|it| ids_before.contains(&it.id));
        let is_fixed = |it: &Finding| {
            new.fixed_earlier.contains(&it.id) || new.fixed.iter().any(|fixed| fixed.finding.id == it.id)
        };
        let (fixed, missing) =
            before.into_iter().filter(|it| !ids_after.contains(&it.id)).partition(is_fixed);

        let mut regressed = Vec::new();
        for Finding { id, .. } in &added {
            if store.regressions(to.app_id, id).await?.iter().any(|scan| scan.id <= to.id) {
                regressed.push(id.clone());
            }
        }

        let mut shares: BTreeMap<&String, [Option<Share>; 2]> = BTreeMap::new();
        for (side, report) in [&old, &new].into_iter().enumerate() {
            for file in &report.coverage {
                let share = Share { functions_run: file.count(Reach::Run), functions: file.functions.len() };
                shares.entry(&file.file).or_default()[side] = Some(share);
            }
        }
        let changed = shares.into_iter().filter(|(_, [from, to])| from != to);
        let files = changed.map(|(file, [from, to])| FileChange { file: file.clone(), from, to }).collect();
        Ok(Self {
            is_of_two_apps: from.app_id != to.app_id,
            from,
            to,
            added,
            regressed,
            fixed,
            missing,
            kept,
            files,
        })
    }
}
