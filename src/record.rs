//! `foreclick record`: saves what a person does in the app as a Chrome Recorder file.

use std::{fs, io};

use anyhow::{Context, Result, anyhow, bail};
use foreclick_collector::{Options, Recorder, Secrets};
use foreclick_scan::{Signals, without_credentials};

use crate::Status;
use crate::cli::RecordOptions;
use crate::display;
use crate::target::Target;
use crate::terminal::write_all;

pub async fn run(options: &RecordOptions, secrets: &Secrets, mut signals: Signals) -> Result<Status> {
    let (target, path) = (Target::parse(&options.target)?, &options.output);
    let shown = path.display();
    // A person's time is not spent on a recording that has nowhere to go.
    if path.exists() {
        bail!("{shown} exists already; remove it, or give --output another path");
    }
    fs::write(path, "")
        .and_then(|()| fs::remove_file(path))
        .map_err(|error| anyhow!("cannot write {shown}: {error}; give --output another path"))?;
    display::check("record on a machine that has one")?;

    let start = async {
        let (url, server) = target.reach(&options.server, &options.browser, secrets).await?;
        let settings = Options {
            headed: true,
            insecure: options.server.insecure,
            ..options.browser.options(url.clone())
        };
        anyhow::Ok((Recorder::start(&settings).await?, url, server))
    };
    let (mut recorder, url, _server) =
        signals.until_stopped(start).await.context("the recording was interrupted")??;
    write_all(io::stderr(), "Recording. Use the app, then close its window or press Ctrl-C.\n")?;
    signals.until_stopped(recorder.until_closed()).await;

    let mut file = recorder.file(without_credentials(&url).as_str());
    secrets.scrub_json(&mut file);
    fs::write(path, format!("{file:#}\n")).with_context(|| format!("cannot write {shown}"))?;
    let mut notes =
        format!("Wrote {shown}. Give it to a scan with --events, or with --login if it logs in.\n");
    for name in recorder.variables() {
        notes += &format!("It holds no password: set the environment variable {name}.\n");
    }
    write_all(io::stderr(), &notes)?;
    Ok(Status::Clean)
}
