//! `foreclick replay`: performs a stored finding's steps on the app as it is now.

mod judgement;
mod performance;

use std::io;
use std::path::Path;

use anyhow::{Context, Result, bail};
use foreclick_aggregator::{Recurrence, printable};
use foreclick_collector::{Collector, Lookout, Options, REDACTED, Secrets};
use foreclick_model::{Finding, Symptom, Watch};
use foreclick_store::{Sighting, Store};

pub use self::judgement::Judgement;
use self::judgement::judge;
pub use self::performance::Pace;
use self::performance::perform;
use crate::Status;
use crate::cli::ReplayOptions;
use crate::signals::Signals;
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
    let Sighting { scan, conditions, finding, .. } =
        Store::open_existing(db).await?.look_up(&options.id).await?;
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

    let (url, _server) = target.reach(&options.app.server, &options.browser, secrets).await?;
    let settings = options.app.apply(
        Options { headed: options.headed, ..options.browser.options(url) },
        access,
        secrets,
    )?;
    let settings = conditions.into_iter().fold(settings, Options::under);
    let mut collector = Collector::launch(settings).await?;
    let pace = if options.headed { Pace::Human } else { Pace::Fast };
    let judgement = hear(&mut collector, &finding, pace).await;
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

pub fn check_is_replayable(finding: &Finding) -> Result<()> {
    let id = &finding.id;
    if finding.is_of_node {
        bail!(
            "{id} is in a Node.js program, which foreclick never runs; check again to see whether it is fixed"
        );
    }
    if !finding.reached {
        bail!("the scan found no steps that lead to the code of {id}; scan again to see whether it is fixed");
    }
    if finding.witness.steps.iter().any(|step| step.sentence().contains(REDACTED)) {
        bail!(
            "the steps of {id} need a password or a token, which was not stored; scan again, with it in --login"
        );
    }
    if finding.proof.is_none() && !judgement::throws(finding.rule) {
        bail!(
            "{id} throws nothing, and no replay has shown it, so there is nothing to look for; scan again to see \
             whether it is fixed"
        );
    }
    Ok(())
}

pub async fn hear(collector: &mut Collector, finding: &Finding, pace: Pace) -> Result<Judgement> {
    let mut lookout = Lookout { conditions: finding.conditions, ..Lookout::default() };
    match finding.proof.as_ref().map(|proof| &proof.symptom) {
        Some(Symptom::Throws { caught, .. }) => lookout.caught_errors = *caught,
        Some(Symptom::Value { expression, is }) => {
            let find =
                |collector: &Collector| Recurrence::new(finding, &collector.recording()).find(expression);
            // Its script may be one that only the steps load.
            if find(collector).is_none() {
                perform(collector, finding, &lookout, Pace::Fast).await?;
            }
            if let Some(span) = find(collector) {
                lookout.probe = collector.probe(&Watch { span, expects: is.clone() }).await;
            }
        }
        None => {}
    }
    let performance = perform(collector, finding, &lookout, pace).await?;
    judge(finding, &performance, lookout.probe.is_some())
}

fn print(text: &str) -> Result<()> {
    write_all(io::stdout(), text).context("cannot print the result")
}
