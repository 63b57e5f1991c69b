//! Compares the analysis with the browser on a recording that `foreclick oracle --save` wrote.
//!
//! ```text
//! oracle RECORDING.json [LABEL [COUNT]]
//! ```
//!
//! With `LABEL` it takes only the calls whose label holds that text, and at most `COUNT` of them. It reads the
//! models from the source folder, so a change to them needs no build. `FORECLICK_LOG=trace` lists the forks.

mod common;

use std::error::Error;
use std::fs;

use foreclick_analyzer::Analyzer;
use foreclick_model::Recording;

const USAGE: &str = "usage: oracle RECORDING.json [LABEL [COUNT]]";

fn main() -> Result<(), Box<dyn Error>> {
    let filter = tracing_subscriber::EnvFilter::from_env("FORECLICK_LOG");
    tracing_subscriber::fmt().with_env_filter(filter).without_time().with_ansi(false).init();
    let mut arguments = std::env::args().skip(1);
    let recording: Recording = serde_json::from_slice(&fs::read(arguments.next().ok_or(USAGE)?)?)?;
    let label = arguments.next().unwrap_or_default();
    let count = arguments.next().map_or(Ok(usize::MAX), |count| count.parse())?;

    let analyzer = Analyzer::with_models(&recording, &common::models_from_disk()?);
    let mut calls = foreclick_unit_builder::observed_calls(&recording, analyzer.realm());
    calls.retain(|call| call.label.contains(&label));
    calls.truncate(count);
    print!("{}", analyzer.compare(&calls));
    Ok(())
}
