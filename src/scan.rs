//! `foreclick scan`: runs the scan, then prints, writes and stores the report.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use foreclick_collector::{Options, Secrets};
use foreclick_model::Report;
use foreclick_nightly::{self as nightly, History, revision};
use foreclick_scan::{INTERRUPTED, Signals};
use jiff::Timestamp;

use crate::cli::{ScanOptions, read_flow};
use crate::progress::Progress;
use crate::publish::{self, Publication};
use crate::target::Target;
use crate::{Status, cache, file_routes, schemas};

pub async fn run(
    options: &ScanOptions,
    db: &Path,
    secrets: &Secrets,
    mut signals: Signals,
) -> Result<Status> {
    let target = Target::parse(&options.target[0])?;
    publish::check_paths(&options.results)?;
    if options.shard.is_some() && options.results.json.is_none() {
        bail!(
            "a shard is not stored, so its findings would be lost; give --json a file, for `foreclick merge`"
        );
    }
    let mut all_schemas = schemas::from_files(&options.analysis)?;
    let (access, spec) = (options.app.access(secrets)?, options.app.spec(target.root())?);
    let events = options.events.iter().map(|path| read_flow(path, secrets)).collect::<Result<_>>()?;
    let folder = target.root().or(options.app.server.start_in.as_deref()).unwrap_or(Path::new("."));
    let diff = options.changed.as_ref().map(|revision| nightly::diff::since(revision, folder)).transpose()?;
    let app = secrets.scrub(&target.app()).into_owned();
    let history = signals
        .until_stopped(History::open(db, app, &options.results.policy()))
        .await
        .context(INTERRUPTED)??;
    let (url, server) = signals
        .until_stopped(target.reach(&options.app.server, &options.exploration.browser, secrets))
        .await
        .context(INTERRUPTED)??;
    let entrances = options.target[1..].iter().map(|it| target.entrance(&url, it)).collect::<Result<_>>()?;
    let (viewport, shard) = (options.viewport, options.shard);
    let cache = if options.no_cache { None } else { cache::open() };
    let project = options.app.server.start_in.as_deref().unwrap_or(Path::new("."));
    let routes = if target.root().is_none() { file_routes::of_project(project) } else { Vec::new() };
    let settings = Options {
        is_static: target.root().is_some(),
        changed: diff.clone().unwrap_or_default(),
        patience: options.patience.map(u64::from),
        spec,
        entrances,
        events,
        viewport,
        shard,
        cache,
        routes,
        ..options.exploration.options(url)
    };
    let settings = options.app.apply(settings, access, secrets)?;
    let downloading = schemas::from_servers(&options.analysis, &settings);
    all_schemas.extend(signals.until_stopped(downloading).await.context(INTERRUPTED)??);

    let (started, stopwatch) = (Timestamp::now(), Instant::now());
    let scan_options = foreclick_scan::ScanOptions {
        budget: options.budget,
        hang_timeout: options.hang_timeout,
        start_timeout: server.is_some().then_some(options.app.server.start_timeout),
        tabs: options.jobs.map(usize::from),
        explores: !options.no_explore,
        uses_corpus: !options.no_corpus,
        confirms: !options.no_confirm,
        whole_program: options.whole_program.then(|| options.sensitivity.into()),
        analysis: options.analysis.settings(&options.results, all_schemas),
    };
    let (mut report, past) =
        foreclick_scan::scan(settings, &scan_options, &history, &Progress::start(db), &mut signals).await?;
    let elapsed = stopwatch.elapsed();
    drop(server);
    report.changed = diff.map(|diff| diff.changed_code(&report.coverage));
    report.revision = revision::of(folder);
    if signals.have_come() {
        nightly::mark_as_cut_short(&mut report, INTERRUPTED);
    }
    // These set out to reach only a part of the app.
    if shard.is_none() && scan_options.explores && !options.whole_program && options.changed.is_none() {
        nightly::compare_reach(&mut report, &past, &options.results.policy());
    }
    nightly::classify(&mut report, &past, &options.results.policy());

    let (report, app) = (&scrub(report, secrets)?, &secrets.scrub(&target.app()).into_owned());
    let publication = Publication { report, app, root: target.root(), folder, started, elapsed, shard };
    Ok(publication.publish(&options.results, db, &mut signals).await)
}

fn scrub(report: Report, secrets: &Secrets) -> Result<Report> {
    if secrets.is_empty() {
        return Ok(report);
    }
    let mut json = serde_json::to_value(&report)?;
    secrets.scrub_json(&mut json);
    let mut clean: Report =
        serde_json::from_value(json).context("cannot take the secrets out of the report")?;
    // Sources and screenshots are not in the JSON. No screenshot was taken of a page that showed a secret.
    clean.sources = report
        .sources
        .iter()
        .map(|(file, text)| (secrets.scrub(file).into(), secrets.scrub(text).into()))
        .collect();
    clean.pictures = report.pictures.into_iter().filter(|(name, _)| secrets.scrub(name) == *name).collect();
    clean.corpus = report.corpus;
    // A secret may have become known after the steps that have it.
    clean.corpus.ways.retain(|way| serde_json::to_string(way).is_ok_and(|text| secrets.scrub(&text) == text));
    for (clean, finding) in clean.findings.iter_mut().zip(report.findings) {
        if let (Some(clean), Some(proof)) = (&mut clean.proof, finding.proof) {
            clean.screenshot = proof.screenshot;
        }
    }
    Ok(clean)
}
