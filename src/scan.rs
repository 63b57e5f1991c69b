//! `foreclick scan`: runs the pipeline, then prints, writes and stores the report.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use foreclick_collector::{Options, Secrets};
use foreclick_model::{Finding, Report};
use foreclick_store::Store;
use jiff::Timestamp;

use crate::Status;
use crate::cli::{ScanOptions, read_flow};
use crate::signals::Signals;
use crate::target::Target;
use crate::terminal::{self, Palette, View, write_all};

const INTERRUPTED: &str = "the scan was interrupted";

pub async fn run(
    options: &ScanOptions,
    db: &Path,
    secrets: &Secrets,
    mut signals: Signals,
) -> Result<Status> {
    let target = Target::parse(&options.target[0])?;
    let json = options.json.as_deref().map(JsonOutput::new).transpose()?;
    let access = options.app.access(secrets)?;
    let events = options.events.iter().map(|path| read_flow(path, secrets)).collect::<Result<_>>()?;
    let (url, server) =
        signals.until_stopped(target.reach(&options.app.server, secrets)).await.context(INTERRUPTED)??;
    let entrances = options.target[1..].iter().map(|it| target.entrance(&url, it)).collect::<Result<_>>()?;
    let settings =
        Options { entrances, events, viewport: options.viewport, ..options.exploration.options(url) };
    let settings = options.app.apply(settings, access, secrets)?;

    let (started, stopwatch) = (Timestamp::now(), Instant::now());
    let report =
        signals.until_stopped(crate::pipeline::scan(settings, options)).await.context(INTERRUPTED)??;
    let (report, elapsed) = (scrub(report, secrets)?, stopwatch.elapsed());
    drop(server);

    // Each output is tried whatever becomes of the others, so that one fault does not lose the report.
    let view = View { root: target.root(), show_possible: options.show_possible, palette: Palette::Plain };
    let printed = match json {
        Some(JsonOutput::Stdout) => print(io::stderr(), &report, elapsed, view),
        _ => print(io::stdout(), &report, elapsed, view),
    };
    let written = json.map_or(Ok(()), |json| json.write(&report));
    let stored = signals.until_stopped(save(db, &secrets.scrub(&target.app()), started, &report)).await;
    let stored = stored.context("interrupted").flatten().context("the scan was not stored");

    let mut status =
        if report.findings.iter().any(Finding::is_shown) { Status::Findings } else { Status::Clean };
    for error in [printed, written, stored].into_iter().filter_map(Result::err) {
        terminal::print_error(&error);
        status = Status::Failed;
    }
    Ok(status)
}

fn scrub(report: Report, secrets: &Secrets) -> Result<Report> {
    if secrets.is_empty() {
        return Ok(report);
    }
    let mut json = serde_json::to_value(&report)?;
    secrets.scrub_json(&mut json);
    let mut clean: Report =
        serde_json::from_value(json).context("cannot take the secrets out of the report")?;
    // Screenshots are not in the JSON, and none was taken of a page that showed a secret.
    for (clean, finding) in clean.findings.iter_mut().zip(report.findings) {
        if let (Some(clean), Some(proof)) = (&mut clean.proof, finding.proof) {
            clean.screenshot = proof.screenshot;
        }
    }
    Ok(clean)
}

async fn save(db: &Path, app: &str, started: Timestamp, report: &Report) -> Result<()> {
    Store::open(db).await?.save(app, started, report).await?;
    Ok(())
}

fn print(stream: impl Write + IsTerminal, report: &Report, elapsed: Duration, view: View) -> Result<()> {
    let text = View { palette: Palette::of(&stream), ..view }.render(report, elapsed);
    write_all(stream, &text).context("cannot print the report")
}

#[derive(Clone, Copy)]
enum JsonOutput<'a> {
    Stdout,
    File(&'a Path),
}

impl<'a> JsonOutput<'a> {
    /// Refuses a path that cannot work before the scan's time is spent.
    fn new(path: &'a Path) -> Result<Self> {
        if path == "-" {
            return Ok(Self::Stdout);
        }
        if path.is_dir() {
            bail!("{} is a folder; give --json the path of a file, or `-`", path.display());
        }
        match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
            Some(folder) => {
                bail!("there is no folder {}; create it, or give --json another path", folder.display())
            }
            None => Ok(Self::File(path)),
        }
    }

    fn write(self, report: &Report) -> Result<()> {
        let json = serde_json::to_string_pretty(report)? + "\n";
        match self {
            Self::Stdout => write_all(io::stdout(), &json).context("cannot print the JSON report"),
            Self::File(path) => fs::write(path, json).map_err(|error| {
                anyhow!("cannot write {}: {error}; give --json another path", path.display())
            }),
        }
    }
}
