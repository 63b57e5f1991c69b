//! `foreclick replay`: performs a stored finding's steps on the app as it is now.

use std::io;
use std::path::Path;

use anyhow::{Context, Result, bail};
use foreclick_aggregator::printable;
use foreclick_collector::{Collector, Options, Secrets};
use foreclick_confirm::{Judgement, Pace, check_is_replayable, replay_finding};
use foreclick_scan::Signals;
use foreclick_store::{Sighting, Store};

use crate::Status;
use crate::cli::ReplayOptions;
use crate::target::Target;
use crate::terminal::{Palette, View, write_all};

pub async fn run(
    options: &ReplayOptions,
    db: &Path,
    secrets: &Secrets,
    mut signals: Signals,
) -> Result<Status> {
    signals.until_stopped(replay(options, db, secrets)).await.context("the replay was interrupted")?
}

async fn replay(options: &ReplayOptions, db: &Path, secrets: &Secrets) -> Result<Status> {
    let store = Store::open_existing(db).await?;
    let sighting = crate::stored_finding::look_up(&store, &options.id, options.name.as_deref()).await?;
    let Sighting { scan, conditions, .. } = sighting.clone();
    let finding = foreclick_nightly::with_footprint(&store, sighting).await?;
    check_is_replayable(&finding)?;
    if options.headed {
        crate::display::check("leave out --headed")?;
    }
    let access = options.app.access(secrets)?;
    if conditions.is_some_and(|it| it.is_logged_in) && !access.is_given() {
        bail!(
            "the scan that found {} was logged in; give the same --login, --storage-state or --header",
            finding.id
        );
    }
    let target = match &options.target {
        Some(target) => Target::parse(target)?,
        None => {
            Target::parse(scan.app.as_ref()).context("the scanned app has moved; name it with --target")?
        }
    };
    let view = View {
        root: target.root(),
        show_possible: true,
        has_baseline: false,
        palette: Palette::of(&io::stdout()),
    };
    print(&view.introduction(&finding))?;

    let spec = options.app.spec(target.root())?;
    let (url, _server) = target.reach(&options.app.server, &options.browser, secrets).await?;
    let settings = options.app.apply(
        Options {
            spec,
            headed: options.headed,
            is_static: target.root().is_some(),
            ..options.browser.options(url)
        },
        access,
        secrets,
    )?;
    let settings = conditions.into_iter().fold(settings, Options::under);
    let mut collector = Collector::launch(settings).await?;
    let pace = if options.headed { Pace::Human } else { Pace::Fast };
    let judgement = replay_finding(&mut collector, &finding, pace).await;
    collector.close().await;

    let (status, lines) = match judgement? {
        Judgement::Present { what, location, .. } => {
            let place = location.map(|location| format!(" at {}", view.place(&location))).unwrap_or_default();
            (Status::Findings, vec![format!("The bug is still there{place}: {what}")])
        }
        Judgement::Fixed { reason, other_errors } => {
            let others = other_errors.into_iter().map(|error| format!("The page had another error: {error}"));
            (Status::Clean, std::iter::once(format!("The bug is fixed: {reason}.")).chain(others).collect())
        }
    };
    print(&lines.iter().map(|line| printable(&secrets.scrub(line)) + "\n").collect::<String>())?;
    Ok(status)
}

fn print(text: &str) -> Result<()> {
    write_all(io::stdout(), text).context("cannot print the result")
}
