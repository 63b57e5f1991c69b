//! `scan --whole-program`: the browser only loads the page, and the analysis does the rest.

use std::time::Instant;

use anyhow::{Context, Result};
use foreclick_aggregator::{Verdicts, aggregate};
use foreclick_analyzer::{Analyzer, Models, Sensitivity, Settings};
use foreclick_collector::Collector;
use foreclick_model::{Recording, Report, Seconds};
use url::Url;

use crate::without_credentials;
use crate::worker;

pub const EXCUSE: &str = "--whole-program does not look for it";

pub async fn analyze(
    collector: Collector,
    url: &Url,
    settings: Settings,
    sensitivity: Sensitivity,
    started: Instant,
    deadline: Instant,
) -> Result<Report> {
    let recording = Recording { target: without_credentials(url).into(), ..collector.recording() };
    let (conditions, libraries) = (Some(collector.conditions()), collector.libraries());
    collector.close().await;
    let collect = started.elapsed().as_secs_f64();
    let work = move || {
        let analyzer = Analyzer::with_settings(&recording, Models::embedded(), settings);
        let states = foreclick_unit_builder::build_states(&recording, analyzer.realm());
        let loaded = states.idle.last().context("the state of the loaded page was not recorded")?;
        let built = started.elapsed().as_secs_f64();
        let analysis = analyzer.analyze_whole_page(&recording, loaded, sensitivity, deadline);
        let total = started.elapsed().as_secs_f64();
        let seconds =
            Seconds { collect, build: built - collect, analyze: total - built, total, ..Seconds::default() };
        Ok(Report { conditions, libraries, ..aggregate(&recording, &analysis, &Verdicts::new(), seconds) })
    };
    worker::start(work)?.await?
}
