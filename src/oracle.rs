//! `foreclick oracle`: checks the analyzer against what the browser really did.

use std::fs;
use std::io;
use std::time::Instant;

use anyhow::{Context, Result};
use foreclick_aggregator::printable;
use foreclick_analyzer::Analyzer;
use foreclick_collector::{Collector, Options, Secrets};
use foreclick_model::Recording;
use foreclick_scan::{Signals, without_credentials, worker};

use crate::Status;
use crate::cli::OracleOptions;
use crate::target::Target;
use crate::terminal::write_all;

pub async fn run(options: &OracleOptions, secrets: &Secrets, mut signals: Signals) -> Result<Status> {
    let recording =
        signals.until_stopped(record(options, secrets)).await.context("the check was interrupted")??;
    if let Some(path) = &options.save {
        fs::write(path, serde_json::to_vec(&recording)?)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let comparing = worker::start(move || {
        let analyzer = Analyzer::new(&recording);
        let calls = foreclick_unit_builder::observed_calls(&recording, analyzer.realm());
        analyzer.compare(&calls)
    })?;
    let verdicts = signals.until_stopped(comparing).await.context("the check was interrupted")??;
    let text: String = verdicts.to_string().lines().map(|line| printable(line) + "\n").collect();
    write_all(io::stdout(), &text).context("cannot print the result")?;
    Ok(if verdicts.are_all_covered() { Status::Clean } else { Status::Findings })
}

async fn record(options: &OracleOptions, secrets: &Secrets) -> Result<Recording> {
    let (url, _server) =
        Target::parse(&options.target)?.reach(&options.server, &options.exploration.browser, secrets).await?;
    let settings = Options {
        record_exits: true,
        insecure: options.server.insecure,
        ..options.exploration.options(url.clone())
    };
    let mut collector = Collector::launch(settings).await?;
    let (enough, has_enough) = tokio::sync::oneshot::channel();
    let mut enough = Some(enough);
    let exploration = collector.explore(Instant::now() + options.budget, |progress| {
        if let Some(enough) = enough.take_if(|_| progress.actions >= options.actions) {
            let _ = enough.send(());
        }
    });
    tokio::select! {
        biased;
        _ = has_enough => {}
        () = exploration => {}
    }
    let recording = Recording { target: without_credentials(&url).into(), ..collector.recording() };
    collector.close().await;
    Ok(recording)
}
