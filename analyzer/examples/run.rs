//! Analyses scripts (`.js`, `.mjs`) in an empty page, or recordings (`.json`) from the collector's `record`.
//!
//!     cargo run -p foreclick-analyzer --example run -- [--units] FILE...
//!
//! `UNIT` keeps the units whose label holds its text, and `FORECLICK_LOG=foreclick=trace` shows each fork.

mod common;

use std::error::Error;
use std::time::{Duration, Instant};
use std::{env, fs};

use foreclick_analyzer::{Analyzer, Ending, Models, Sandbox, Study};
use foreclick_model::{Analysis, Recording, ScriptKind, Span, Step, Witness};
use foreclick_unit_builder::States;

fn main() -> Result<(), Box<dyn Error>> {
    let filter = tracing_subscriber::EnvFilter::from_env("FORECLICK_LOG");
    tracing_subscriber::fmt().with_env_filter(filter).without_time().with_ansi(false).init();
    let models = common::models_from_disk()?;
    let list_units = env::args().any(|argument| argument == "--units");
    for path in env::args().skip(1).filter(|argument| argument != "--units") {
        println!("== {path}");
        let text = fs::read_to_string(&path)?;
        if path.ends_with(".json") {
            recording(&models, &serde_json::from_str(&text)?, list_units);
        } else {
            script(
                &models,
                &text,
                if path.ends_with(".mjs") { ScriptKind::Module } else { ScriptKind::Classic },
            )?;
        }
    }
    Ok(())
}

fn line(text: &str, offset: u32) -> usize {
    text.bytes().take(offset as usize).filter(|&byte| byte == b'\n').count() + 1
}

fn script(models: &Models, text: &str, kind: ScriptKind) -> Result<(), String> {
    let sandbox = Sandbox::new(models, text, kind)?;
    let outcome = sandbox.run(20_000_000);
    outcome.output.iter().for_each(|line| println!("{line}"));
    for ending in &outcome.endings {
        match ending {
            Ending::Finished(_) => println!("-- a path finished"),
            Ending::Threw(error) => println!("-- a path threw {error}"),
            Ending::Abandoned => println!("-- a path was abandoned"),
        }
    }
    println!(
        "-- {} steps; {}; opaque: {:?}",
        outcome.steps,
        outcome.unfinished.unwrap_or("finished"),
        outcome.opaque
    );
    print_alarms(&sandbox.analyze(), |span| format!("line {}", line(text, span.start)));
    Ok(())
}

fn recording(models: &Models, recording: &Recording, list_units: bool) {
    let started = Instant::now();
    let analyzer = Analyzer::with_models(recording, models);
    let States { mut units, idle, requested } =
        foreclick_unit_builder::build_states(recording, analyzer.realm());
    units.retain(|unit| unit.label.contains(&env::var("UNIT").unwrap_or_default()));
    let built = started.elapsed();
    let (mut study, deadline) = (Study::default(), Instant::now() + Duration::from_secs(30));
    study.check(&analyzer, &units, deadline, &|_, _| {});
    let checked = started.elapsed();
    study.add_states(&units, &idle, &requested);
    study.search(&analyzer, &recording.functions_run, u64::MAX, deadline);
    let analysis = study.analysis(&analyzer);
    print_alarms(&analysis, |span| match recording.script(span.script) {
        Some(script) => {
            format!("{}:{}", script.file, line(&recording.files[&script.file], script.offset + span.start))
        }
        None => "?".into(),
    });
    for unit in analysis.units.iter().filter(|unit| list_units || unit.unfinished.is_some()) {
        println!("unit {}: {} states, {} steps, {:?}", unit.label, unit.states, unit.steps, unit.unfinished);
    }
    if list_units {
        println!("opaque: {:#?}", analysis.opaque);
        analysis.leads.iter().for_each(|lead| println!("lead: {}", last_steps(lead)));
    }
    println!(
        "-- {} of {} units finished, {} steps, {} functions; built in {built:.1?}, checked by {checked:.1?}, {:.1?} in all",
        analysis.units.iter().filter(|unit| unit.unfinished.is_none()).count(),
        units.len(),
        analysis.units.iter().map(|unit| unit.steps).sum::<u64>(),
        analysis.functions_analyzed.len(),
        started.elapsed(),
    );
}

fn print_alarms(analysis: &Analysis, place: impl Fn(Span) -> String) {
    let mut alarms: Vec<_> = analysis.alarms.iter().collect();
    alarms.sort_by_key(|alarm| {
        (alarm.span, alarm.rule, std::cmp::Reverse(alarm.confidence), alarm.witness.steps.len())
    });
    alarms.dedup_by_key(|alarm| (alarm.span, alarm.rule));
    for alarm in alarms {
        println!(
            "{} {} {} @{}: {}",
            alarm.confidence,
            alarm.rule,
            place(alarm.span),
            alarm.span.start,
            alarm.message
        );
        if let Some(origin) = &alarm.origin {
            println!("    {}: {}", place(origin.span), origin.message);
        }
        let unit = alarm.unit.map_or("no unit", |unit| &analysis.units[unit].label);
        println!("    in {unit}, after {}", last_steps(&alarm.witness));
    }
}

fn last_steps(Witness { steps, .. }: &Witness) -> String {
    let last: Vec<String> = steps.iter().rev().take(8).rev().map(Step::sentence).collect();
    format!("{} steps: {}", steps.len(), last.join(", "))
}
