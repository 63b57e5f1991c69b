//! `foreclick measure`: times one stage, and prints the result as JSON. `bench/` sets it beside a peer's.

use std::fs;
use std::hint::black_box;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use clap::Subcommand;
use foreclick_analyzer::{Analyzer, Models, Sandbox};
use foreclick_collector::{Collector, Options, Viewport};
use foreclick_domain::{Address, Facts, Heap, Join, Object, mix, name};
use foreclick_instrumentor::{Exits, HOOKS, instrument_script};
use foreclick_model::{Recording, Role, ScriptId, ScriptKind};
use serde_json::{Value, json};

use crate::Status;

const NO_HURRY: Duration = Duration::from_secs(3600);
const FORKS: usize = 20_000;
const WRITES_OF_A_BRANCH: usize = 5;

#[derive(Subcommand)]
pub enum Stage {
    /// The hooks, and each script as the app's code
    Instrument { files: Vec<PathBuf> },
    /// Explore an app, and save the recording
    Collect { url: String, seconds: u64, width: u32, height: u32, output: PathBuf },
    /// Build and analyse all units of a recording
    Analyze { recording: PathBuf },
    /// Run a script that has no inputs
    Interpret { file: PathBuf },
    /// Fork, write and join on a heap of this many objects
    Heap { objects: NonZero<usize> },
}

pub async fn run(stage: &Stage) -> Result<Status> {
    let result = match stage {
        Stage::Instrument { files } => instrument(files)?,
        Stage::Collect { url, seconds, width, height, output } => {
            let viewport = Viewport { width: *width, height: *height };
            collect(Options { offline: true, viewport, ..Options::new(url.parse()?) }, *seconds, output)
                .await?
        }
        Stage::Analyze { recording } => analyze(&serde_json::from_slice(&fs::read(recording)?)?),
        Stage::Interpret { file } => interpret(&fs::read_to_string(file)?)?,
        Stage::Heap { objects } => fork_write_and_join(objects.get()),
    };
    println!("{result}");
    Ok(Status::Clean)
}

fn instrument(files: &[PathBuf]) -> Result<Value> {
    let mut scripts = vec![HOOKS.to_owned()];
    for (id, file) in (0..).zip(files) {
        let text = fs::read_to_string(file)?;
        scripts.push(
            instrument_script(ScriptId(id), &text, ScriptKind::Classic, Role::App, Exits::Silent)?.code,
        );
    }
    Ok(json!(scripts))
}

async fn collect(options: Options, seconds: u64, output: &Path) -> Result<Value> {
    let mut collector = Collector::launch(options).await?;
    collector.time_bare_walks();
    let started = Instant::now();
    collector.explore(started + Duration::from_secs(seconds), |_| {}).await;
    let (seconds, recording) = (started.elapsed().as_secs_f64(), collector.recording());
    let pauses = collector.pauses_beside_bare_walks();
    collector.close().await;
    fs::write(output, serde_json::to_vec(&recording)?)?;
    let pauses = Vec::from_iter(pauses.iter().map(|(pause, walk)| [pause.as_secs_f64(), walk.as_secs_f64()]));
    Ok(json!({ "seconds": seconds, "actions": recording.actions, "pauses": pauses }))
}

fn analyze(recording: &Recording) -> Value {
    let started = Instant::now();
    let analyzer = Analyzer::new(recording);
    let units = foreclick_unit_builder::build(recording, analyzer.realm());
    let built = Instant::now();
    let analysis = analyzer.analyze(&units, started + NO_HURRY, &|_, _| {});
    json!({
        "seconds": started.elapsed().as_secs_f64(),
        "secondsOfUnits": built.elapsed().as_secs_f64(),
        "steps": analysis.units.iter().map(|unit| unit.steps).sum::<u64>(),
    })
}

fn interpret(text: &str) -> Result<Value> {
    let sandbox =
        Sandbox::new(Models::embedded(), text, ScriptKind::Classic).map_err(|error| anyhow!(error))?;
    let started = Instant::now();
    let outcome = sandbox.run(u64::MAX);
    let seconds = started.elapsed().as_secs_f64();
    ensure!(outcome.endings.len() == 1, "it does not run on one path");
    Ok(json!({ "seconds": seconds, "steps": outcome.steps, "output": outcome.output }))
}

fn fork_write_and_join(objects: usize) -> Value {
    let address = |number: usize| Address::new(mix(0, (number % objects) as u64), false);
    let mut heap = Heap::default();
    for number in 0..objects {
        heap.insert(
            address(number),
            Object::bare().with(name!("count"), 0.0).with(name!("next"), address(number + 1)),
        );
    }
    let (heap, facts) = (heap.settled(), Facts::default());
    let started = Instant::now();
    for fork in 0..FORKS {
        let [left, right] = [0, 1].map(|side| {
            let mut branch = heap.clone();
            for write in 0..WRITES_OF_A_BRANCH {
                let object = branch.get_mut(address(fork * WRITES_OF_A_BRANCH + write + side));
                object.expect("each address has an object").set(name!("count"), (1 + side).into());
            }
            branch
        });
        black_box(Join::new(&facts, &facts).heap(&left, &right));
    }
    json!({ "seconds": started.elapsed().as_secs_f64() / FORKS as f64 })
}
