//! Loads the app for a scan, and explains a load that fails.

use std::time::Instant;

use anyhow::{Result, anyhow};
use foreclick_collector::{Collector, FailedLaunch, Options};

use super::deadlines::Deadlines;
use crate::Reporter;
use crate::ScanOptions;
use crate::without_credentials;

/// Loads the app, logs in, and plays the recorded events.
pub async fn launch(
    settings: Options,
    options: &ScanOptions,
    deadlines: &Deadlines,
    reporter: &dyn Reporter,
) -> Result<Collector> {
    let url = without_credentials(&settings.target);
    let what = match settings.access.login.is_some() || !settings.events.is_empty() {
        true => "load and play its recordings",
        false => "load",
    };
    let shown = settings.wait_for.as_ref().map(|it| format!(" and shows `{it}`")).unwrap_or_default();
    let too_slow = || {
        let budget = options.budget.as_secs_f64();
        format!(
            "{url} did not {what} within the budget of {budget} s; check that it opens in a browser{shown}, or raise --budget"
        )
    };
    // The deadline alone ends the first load.
    let settings = Options {
        first_load_timeout: Some(
            deadlines.end().saturating_duration_since(Instant::now()) + deadlines.load_timeout,
        ),
        load_timeout: deadlines.load_timeout,
        hang_timeout: deadlines.hang_timeout,
        ..settings
    };
    let mut collector = Collector::launch_until(settings, deadlines.end()).await.map_err(|failure| {
        let FailedLaunch { error, activity, screenshot } = *failure;
        let mut failure = error.map_or_else(|| anyhow!(too_slow()), anyhow::Error::from);
        let activity = activity.map(|activity| format!("the page was {activity}"));
        for line in activity.into_iter().chain(screenshot.and_then(|image| reporter.save_failed_load(&image)))
        {
            failure = anyhow!("{failure}\n{line}");
        }
        failure
    })?;
    let prepare = async {
        collector.play_events().await?;
        if !options.explores {
            collector.open_entrances().await?;
        }
        anyhow::Ok(())
    };
    tokio::time::timeout_at(deadlines.end().into(), prepare).await.map_err(|_| anyhow!(too_slow()))??;
    Ok(collector)
}
