//! What earlier scans have found, from the database and from a baseline file.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use foreclick_model::{Corpus, Earlier, Finding, Recording, Report, Role, Triage};
use foreclick_store::{App, Error, Problem, Sighting, Standing, Store};

use crate::reach::Extent;
use crate::report_file;
use crate::{Baseline, Policy};

/// How many of the most recently scanned apps one at a new address is compared with.
const APPS_COMPARED: usize = 20;
/// A shorter line could be in any app.
const TELLING_LINE: usize = 16;

pub struct History {
    /// The scan goes on without one that cannot be opened, unless that is its baseline.
    store: Option<Store>,
    baseline: Option<Report>,
    name: Option<String>,
    /// The URL or the absolute path of what is scanned.
    target: String,
}

#[derive(Default)]
pub struct Past {
    pub name: String,
    /// The shown findings that are not known to be fixed, each with the conditions of its witness.
    pub open: Vec<Finding>,
    /// What statuses are measured against, by id.
    pub baseline: BTreeMap<String, Earlier>,
    pub triage: BTreeMap<String, Triage>,
    /// How far the last scan got.
    pub extent: Extent,
    pub corpus: Corpus,
}

/// The code by which an app is known at a new address.
pub struct Glimpse {
    pub files: BTreeMap<String, Arc<str>>,
    /// The file that starts it. Two apps may share all others.
    pub entry: Option<(String, Arc<str>)>,
}

impl Glimpse {
    /// The entry of a page is the last of the app's scripts that it names, unless that is a bundle.
    pub fn of_page(recording: &Recording) -> Self {
        let files = foreclick_aggregator::own_files(recording);
        let pages =
            Vec::from_iter(recording.files.values().filter(|text| text.trim_start().starts_with('<')));
        let position = |file: &str| pages.iter().find_map(|page| page.rfind(file.rsplit('/').next()?));
        let scripts = recording.scripts.iter().filter(|it| it.role == Role::App && !it.is_inline());
        let entry = scripts.filter_map(|it| Some((position(&it.file)?, &it.file))).max();
        let entry = entry.and_then(|(_, file)| Some((file.clone(), Arc::clone(files.get(file)?))));
        Self { files, entry }
    }

    /// The first script is the entry.
    pub fn of_program(recording: &Recording) -> Self {
        let text = |file: &str| foreclick_aggregator::text_of(recording, file).map(Arc::from);
        let entry = recording.scripts.first().and_then(|it| Some((it.file.clone(), text(&it.file)?)));
        Self { files: foreclick_aggregator::own_files(recording), entry }
    }
}

/// The finding with the conditions of its witness. One that has no footprint gets that of its stored file.
pub async fn with_footprint(
    store: &Store,
    Sighting { scan, conditions, finding, .. }: Sighting,
) -> Result<Finding> {
    let footprint = match finding.footprint {
        None => store
            .source(scan.id, &finding.location.file)
            .await?
            .as_deref()
            .map(foreclick_aggregator::footprint_of_file),
        known => known,
    };
    Ok(Finding { conditions, footprint, ..finding })
}

impl History {
    pub async fn open(db: &Path, target: String, policy: &Policy) -> Result<Self> {
        let baseline = match &policy.baseline {
            Some(Baseline::Report(path)) => Some(report_file::read(path).context("cannot use the baseline")?),
            Some(Baseline::LastScan) | None => None,
        };
        let store = match Store::open_existing(db).await {
            Err(Error { problem: Problem::Missing, .. }) => None,
            Err(error) if matches!(policy.baseline, Some(Baseline::LastScan)) => return Err(error.into()),
            other => other.ok(),
        };
        Ok(Self { store, baseline: baseline.map(|file| file.report), name: policy.name.clone(), target })
    }

    /// The policy's own name comes first.
    pub fn suggest_name(&mut self, name: Option<String>) {
        self.name = self.name.take().or(name);
    }

    /// `glimpse` is called only if the app's address is new.
    pub async fn recall(&self, glimpse: impl FnOnce() -> Glimpse) -> Result<Past> {
        let mut past =
            Past { name: self.name.clone().unwrap_or_else(|| self.target.clone()), ..Past::default() };
        if let Some(store) = &self.store {
            let app = match store.app_named(&past.name).await? {
                None if self.name.is_none() => self.find_moved(store, &glimpse()).await?,
                known => known,
            };
            if let Some(app) = app {
                past.add_stored(store, app).await?;
            }
        }
        if let Some(report) = &self.baseline {
            past.measure_against(report);
        }
        Ok(past)
    }

    /// An app on this machine keeps its history on another port or in another folder, if most of its code is the same.
    async fn find_moved(&self, store: &Store, now: &Glimpse) -> Result<Option<App>> {
        let is_local = |name: &str| {
            name.starts_with('/') || name.parse().is_ok_and(|url| foreclick_collector::is_loopback(&url))
        };
        let apps =
            store.apps().await?.into_iter().filter(|app| is_local(&app.name) && is_local(&self.target));
        for app in apps.take(APPS_COMPARED) {
            let likeness = async |(file, now): (&String, &Arc<str>)| -> Result<_> {
                let then = store.source(app.last_scan, file).await?.unwrap_or_default();
                let (now, then) = (telling_lines(now), telling_lines(&then));
                Ok((now.intersection(&then).count(), now.len().max(then.len())))
            };
            if let Some((file, text)) = &now.entry
                && let (same, all) = likeness((file, text)).await?
                && 2 * same < all
            {
                continue;
            }
            let (mut same, mut all) = (0, 0);
            for file in &now.files {
                let (shared, lines) = likeness(file).await?;
                (same, all) = (same + shared, all + lines);
            }
            if 2 * same > all {
                return Ok(Some(app));
            }
        }
        Ok(None)
    }
}

/// Without what a formatter changes.
fn telling_lines(text: &str) -> HashSet<String> {
    let is_style = |it: char| it.is_whitespace() || matches!(it, '"' | '\'' | ',');
    let parts = text.split(['\n', ';', '{', '}']).map(|line| line.replace(is_style, ""));
    parts.filter(|line| line.len() >= TELLING_LINE).collect()
}

impl Past {
    async fn add_stored(&mut self, store: &Store, app: App) -> Result<()> {
        for tracked in store.all_tracked(app.id).await? {
            if tracked.is_shown
                && tracked.status != Standing::Fixed
                && let Some(sighting) = store.sighting(tracked.last_scan, &tracked.id).await?
            {
                self.open.push(Finding { triage: tracked.triage, ..with_footprint(store, sighting).await? });
            }
            self.baseline.insert(tracked.id.clone(), tracked.earlier());
            self.triage.extend(tracked.triage.dismisses().then_some((tracked.id, tracked.triage)));
        }
        self.extent = store.report(app.last_scan).await?.as_ref().map(Extent::of).unwrap_or_default();
        self.corpus = store.corpus(app.id).await?;
        self.name = app.name;
        Ok(())
    }

    /// The database's triage still holds, where it knows the finding.
    fn measure_against(&mut self, report: &Report) {
        self.extent = Extent::of(report);
        self.corpus.unite(report.corpus.clone());
        let stored = std::mem::take(&mut self.baseline);
        let mut open: HashSet<String> = self.open.iter().map(|it| it.id.clone()).collect();
        for finding in report.findings.iter().chain(report.unchecked.iter().map(|it| &it.finding)) {
            self.baseline
                .insert(finding.id.clone(), if finding.is_shown() { Earlier::Open } else { Earlier::Hidden });
            if !stored.contains_key(&finding.id) {
                self.triage.insert(
                    finding.id.clone(),
                    Some(finding.triage).filter(|it| it.dismisses()).unwrap_or_default(),
                );
            }
            if finding.is_shown() && open.insert(finding.id.clone()) {
                self.open.push(Finding {
                    conditions: finding.conditions.or(report.conditions),
                    ..finding.clone()
                });
            }
        }
        let fixed = report.fixed.iter().map(|it| &it.finding.id).chain(&report.fixed_earlier);
        self.baseline.extend(fixed.map(|id| (id.clone(), Earlier::Fixed)));
    }
}
