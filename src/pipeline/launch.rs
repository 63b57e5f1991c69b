//! Loads the app for a scan, and explains a load that fails.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, anyhow};
use foreclick_collector::{Collector, FailedLaunch, Options};

use super::budgets::Budgets;
use crate::cli::ScanOptions;
use crate::screenshot::{self, FAILED_LOAD};
use crate::target::without_credentials;

/// Loads the app, logs in, and plays the recorded events. The screenshot of a load that fails goes beside `db`.
pub async fn launch(
    settings: Options,
    options: &ScanOptions,
    budgets: &Budgets,
    db: &Path,
) -> Result<Collector> {
    let url = without_credentials(&settings.target);
    let what = match settings.access.login.is_some() || !settings.events.is_empty() {
        true => "load and play its recordings",
        false => "load",
    };
    let too_slow = || {
        let shown = options.app.wait_for.as_ref().map(|it| format!(" and shows `{it}`")).unwrap_or_default();
        let budget = options.budget.as_secs_f64();
        format!(
            "{url} did not {what} within the budget of {budget} s; check that it opens in a browser{shown}, or raise --budget"
        )
    };
    // The deadline alone ends the first load.
    let settings = Options {
        first_load_timeout: Some(
            budgets.end().saturating_duration_since(Instant::now()) + budgets.load_timeout,
        ),
        load_timeout: budgets.load_timeout,
        hang_timeout: budgets.hang_timeout,
        ..settings
    };
    let mut collector = Collector::launch_until(settings, budgets.end()).await.map_err(|failure| {
        let FailedLaunch { error, activity, screenshot } = *failure;
        let mut failure = error.map_or_else(|| anyhow!(too_slow()), anyhow::Error::from);
        let activity = activity.map(|activity| format!("the page was {activity}"));
        for line in
            activity.into_iter().chain(screenshot.map(|image| screenshot::save(&image, db, FAILED_LOAD)))
        {
            failure = anyhow!("{failure}\n{line}");
        }
        failure
    })?;
    let prepare = async {
        collector.play_events().await?;
        if options.no_explore {
            collector.open_entrances().await?;
        }
        anyhow::Ok(())
    };
    tokio::time::timeout_at(budgets.end().into(), prepare).await.map_err(|_| anyhow!(too_slow()))??;
    Ok(collector)
}
