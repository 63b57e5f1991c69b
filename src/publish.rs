//! Prints, writes and stores a report.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context as _, Result, anyhow, bail};
use foreclick_collector::Shard;
use foreclick_export::Context;
use foreclick_model::{Finding, Report};
use foreclick_nightly::revision::Repository;
use foreclick_nightly::{self as nightly, report_file};
use foreclick_scan::Signals;
use foreclick_store::Store;
use jiff::Timestamp;

use crate::Status;
use crate::cli::ResultOptions;
use crate::terminal::{self, Palette, View, write_all};

pub struct Publication<'a> {
    pub report: &'a Report,
    /// The URL, folder or file that was scanned.
    pub app: &'a str,
    /// The folder that was served, if one was.
    pub root: Option<&'a Path>,
    /// Where the app's repository is looked for.
    pub folder: &'a Path,
    pub started: Timestamp,
    pub elapsed: Duration,
    pub shard: Option<Shard>,
}

fn outputs(options: &ResultOptions) -> impl Iterator<Item = (&'static str, &Path)> {
    let ResultOptions { json, sarif, junit, html, markdown, graph, .. } = options;
    let all = [
        ("json", json),
        ("sarif", sarif),
        ("junit", junit),
        ("html", html),
        ("markdown", markdown),
        ("graph", graph),
    ];
    all.into_iter().filter_map(|(format, path)| Some((format, path.as_deref()?)))
}

/// Refuses a path that cannot work before the scan's time is spent.
pub fn check_paths(options: &ResultOptions) -> Result<()> {
    for (index, (format, path)) in outputs(options).enumerate() {
        if let Some((other, _)) = outputs(options).take(index).find(|(_, earlier)| *earlier == path) {
            bail!("--{other} and --{format} both go to {}; give each a path of its own", path.display());
        }
        if path.is_dir() {
            bail!("{} is a folder; give --{format} the path of a file, or `-`", path.display());
        }
        if let Some(folder) =
            path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
        {
            bail!("there is no folder {}; create it, or give --{format} another path", folder.display());
        }
    }
    Ok(())
}

impl Publication<'_> {
    /// Each output is tried whatever becomes of the others, so that one fault does not lose the report.
    pub async fn publish(&self, options: &ResultOptions, db: &Path, signals: &mut Signals) -> Status {
        let mut results = vec![match outputs(options).any(|(_, path)| path == "-") {
            true => self.print(io::stderr(), options),
            false => self.print(io::stdout(), options),
        }];
        results.extend(outputs(options).map(|(format, path)| {
            let text = self.render(format, options)?;
            match path == "-" {
                true => write_all(io::stdout(), &text).context("cannot print the report"),
                false => fs::write(path, text).map_err(|error| {
                    anyhow!("cannot write {}: {error}; give --{format} another path", path.display())
                }),
            }
        }));
        results.extend(signals.have_come().then(|| Err(anyhow!("it was interrupted before its end"))));
        // A part of a scan has no place in the history. `foreclick merge` stores the whole.
        if self.shard.is_none() {
            let save = async {
                Ok(Store::open(db).await?.save(self.app, self.started, self.report).await.map(drop)?)
            };
            results.push(
                signals
                    .until_stopped_twice(save)
                    .await
                    .context("interrupted")
                    .flatten()
                    .context("the scan was not stored"),
            );
        }

        let policy = options.policy();
        let fails = self.report.findings.iter().any(|finding| nightly::fails(finding, &policy));
        // A finding that stops the app from starting is the result, and the report says that nothing else was seen.
        if let Some(reason) = self.report.not_started.as_ref().filter(|_| !fails) {
            results.push(Err(anyhow!("the app never started: {}", foreclick_aggregator::printable(reason))));
        }
        if let Some((shortfall, least)) = self.report.shortfall.as_ref().zip(policy.min_reach)
            && shortfall.is_below(least)
        {
            results.push(Err(anyhow!("{shortfall}, which is below --min-reach {least}")));
        }
        let mut status = if fails { Status::Findings } else { Status::Clean };
        for error in results.into_iter().filter_map(Result::err) {
            terminal::print_error(&error);
            status = Status::Failed;
        }
        status
    }

    fn print(&self, stream: impl Write + IsTerminal, options: &ResultOptions) -> Result<()> {
        let view = View {
            root: self.root,
            show_possible: options.show_possible,
            has_baseline: options.baseline.is_some(),
            palette: Palette::of(&stream),
        };
        write_all(stream, &view.render(self.report, self.elapsed)).context("cannot print the report")
    }

    fn render(&self, format: &str, options: &ResultOptions) -> Result<String> {
        let render = match format {
            // Only a file that stands in for the database has to carry the corpus.
            "json" if self.shard.is_none() && options.baseline.is_none() => {
                return report_file::text(
                    &Report { corpus: Default::default(), ..self.report.clone() },
                    self.app,
                    None,
                );
            }
            "json" => return report_file::text(self.report, self.app, self.shard),
            "html" => return Ok(foreclick_web_ui::standalone(self.report, self.started)?),
            "graph" if options.graph.as_deref().and_then(Path::extension).is_some_and(|it| it == "json") => {
                return Ok(serde_json::to_string_pretty(&self.report.event_graph)? + "\n");
            }
            "graph" => return Ok(foreclick_export::dot(&self.report.event_graph)),
            "sarif" => foreclick_export::sarif,
            "junit" => foreclick_export::junit,
            _ => foreclick_export::markdown,
        };
        let repository = Repository::around(self.folder);
        let describe = |rule| {
            let unwrap = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
            foreclick_analyzer::explain(rule)
                .map(|it| (unwrap(it.summary), unwrap(it.details)))
                .unwrap_or_default()
        };
        let policy = options.policy();
        let fails = |finding: &Finding| nightly::fails(finding, &policy);
        let findings = self.report.findings.iter().chain(self.report.unchecked.iter().map(|it| &it.finding));
        let files = findings.filter(|it| format == "sarif" && it.is_open()).map(|it| &it.location.file);
        let sources =
            files.filter_map(|file| Some((file.clone(), repository.text_of(file)?.into()))).collect();
        Ok(render(
            &Report { sources, ..self.report.clone() },
            &Context { describe: &describe, path_of: &|file| repository.path_of(file), fails: &fails },
        ))
    }
}
