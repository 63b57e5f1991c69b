//! `foreclick merge`: makes one scan of the reports of its shards.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use foreclick_nightly::report_file::{self, Part};
use foreclick_nightly::{self as nightly, Glimpse, History};
use foreclick_scan::Signals;
use jiff::Timestamp;

use crate::Status;
use crate::cli::MergeOptions;
use crate::publish::{self, Publication};

pub async fn run(options: &MergeOptions, db: &Path, mut signals: Signals) -> Result<Status> {
    publish::check_paths(&options.results)?;
    let mut shards = Vec::new();
    for path in &options.reports {
        let file = report_file::read(path)?;
        let part = file.shard.with_context(|| {
            format!("{} is not the report of a shard; scan with --shard I/N", path.display())
        })?;
        shards.push((part, file.report));
    }
    shards.sort_by_key(|(part, _)| part.shard.index);
    check_is_whole(&shards)?;
    let app = shards[0].0.app.clone();
    let name = shards[0].1.name.clone();
    let mut report =
        shards.into_iter().map(|(_, report)| report).reduce(foreclick_aggregator::merge).unwrap_or_default();

    let mut history = History::open(db, app.clone(), &options.results.policy()).await?;
    history.suggest_name(name.filter(|name| *name != app));
    let past = history.recall(|| Glimpse { files: report.sources.clone(), entry: None }).await?;
    nightly::compare_reach(&mut report, &past, &options.results.policy());
    nightly::add_unchecked(&mut report, &past);
    nightly::classify(&mut report, &past, &options.results.policy());
    let started =
        report.conditions.and_then(|it| Timestamp::from_millisecond(it.epoch_ms.try_into().ok()?).ok());
    let publication = Publication {
        report: &report,
        app: &app,
        root: None,
        folder: Some(Path::new(&app)).filter(|folder| folder.is_dir()).unwrap_or(Path::new(".")),
        started: started.unwrap_or_else(Timestamp::now),
        elapsed: Duration::try_from_secs_f64(report.stats.seconds.total).unwrap_or_default(),
        shard: None,
    };
    Ok(publication.publish(&options.results, db, &mut signals).await)
}

/// A missing shard would make its pages look clean.
fn check_is_whole(shards: &[(Part, foreclick_model::Report)]) -> Result<()> {
    let (first, report) = &shards[0];
    let count = first.shard.count;
    for (position, (part, other)) in shards.iter().enumerate() {
        let index = part.shard.index;
        if part.shard.count != count || other.revision.commit != report.revision.commit {
            bail!(
                "shard {index}/{} is of another scan than shard {}/{count}; give the reports of one run",
                part.shard.count,
                first.shard.index
            );
        }
        if position > 0 && shards[position - 1].0.shard.index == index {
            bail!("shard {index}/{count} is given twice; give each report once");
        }
    }
    match (1..=count).find(|index| shards.iter().all(|(part, _)| part.shard.index != *index)) {
        Some(index) => bail!(
            "the report of shard {index}/{count} is missing; run that shard again, and give all {count}"
        ),
        None => Ok(()),
    }
}
