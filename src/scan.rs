//! `foreclick scan`: runs the pipeline, then prints, writes and stores the report.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use foreclick_model::{Finding, Report};
use foreclick_store::Store;
use jiff::Timestamp;

use crate::Status;
use crate::cli::ScanOptions;
use crate::signals::Signals;
use crate::target::Target;
use crate::terminal::{self, Palette, View, write_all};

pub async fn run(options: &ScanOptions, db: &Path, mut signals: Signals) -> Result<Status> {
    let target = Target::parse(&options.target)?;
    let json = options.json.as_deref().map(JsonOutput::new).transpose()?;
    let (started, stopwatch) = (Timestamp::now(), Instant::now());
    let scan = crate::pipeline::scan(target.open().await?, options);
    let report = signals.until_stopped(scan).await.context("the scan was interrupted")??;

    // Each output is tried whatever becomes of the others, so that one fault does not lose the report.
    let view = View { root: target.root(), show_possible: options.show_possible, palette: Palette::Plain };
    let printed = match json {
        Some(JsonOutput::Stdout) => print(io::stderr(), &report, stopwatch.elapsed(), view),
        _ => print(io::stdout(), &report, stopwatch.elapsed(), view),
    };
    let written = json.map_or(Ok(()), |json| json.write(&report));
    let stored = signals.until_stopped(save(db, &target, started, &report)).await;
    let stored = stored.context("interrupted").flatten().context("the scan was not stored");

    let mut status =
        if report.findings.iter().any(Finding::is_shown) { Status::Findings } else { Status::Clean };
    for error in [printed, written, stored].into_iter().filter_map(Result::err) {
        terminal::print_error(&error);
        status = Status::Failed;
    }
    Ok(status)
}

async fn save(db: &Path, target: &Target, started: Timestamp, report: &Report) -> Result<()> {
    Store::open(db).await?.save(&target.app(), started, report).await?;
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
