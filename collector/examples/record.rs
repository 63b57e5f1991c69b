//! Records an app, and writes the recording as JSON.
//!
//! ```text
//! record FOLDER_OR_URL OUT.json [SECONDS [WIDTHxHEIGHT [SEED]]]
//! ```
//!
//! The page reaches loopback hosts only. `FORECLICK_LOG=foreclick_collector=debug` lists the steps.

use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::time::{Duration, Instant};

use foreclick_collector::{Collector, Options, Progress, SnapshotCost, Viewport};
use tokio::net::TcpListener;
use tower_http::services::ServeDir;
use tracing_subscriber::EnvFilter;
use url::Url;

const USAGE: &str = "usage: record FOLDER_OR_URL OUT.json [SECONDS [WIDTHxHEIGHT [SEED]]]";

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    tracing_subscriber::fmt().with_env_filter(EnvFilter::from_env("FORECLICK_LOG")).with_ansi(false).init();
    let mut arguments = std::env::args().skip(1);
    let (target, output) = arguments.next().zip(arguments.next()).ok_or(USAGE)?;
    let budget = Duration::from_secs(arguments.next().map_or(Ok(20), |seconds| seconds.parse())?);
    let url = if target.contains("://") { target.parse()? } else { serve(&target).await? };
    let mut options = Options { offline: true, ..Options::new(url) };
    if let Some(size) = arguments.next() {
        let (width, height) = size.split_once('x').ok_or(USAGE)?;
        options.viewport = Viewport { width: width.parse()?, height: height.parse()? };
    }
    if let Some(seed) = arguments.next() {
        options.seed = seed.parse()?;
    }

    let started = Instant::now();
    let mut collector = Collector::launch(options).await.map_err(|error| error.to_string())?;
    let loaded = Instant::now();
    collector.explore(loaded + budget, |_| {}).await;
    let Progress { actions, snapshots, functions, functions_run } = collector.progress();
    let recording = collector.recording();
    println!(
        "{target}: loaded in {:.1?}, {actions} actions in {:.1?}, {functions_run} of {functions} functions, \
         {} errors, {snapshots} snapshots ({})",
        loaded - started,
        loaded.elapsed(),
        recording.errors.len(),
        summarize(collector.snapshot_costs()),
    );
    for notice in &recording.notices {
        println!("  {}: {}", notice.file.as_deref().unwrap_or("notice"), notice.message);
    }
    collector.close().await;

    let mut file = BufWriter::new(File::create(output)?);
    serde_json::to_writer(&mut file, &recording)?;
    Ok(file.flush()?)
}

async fn serve(folder: &str) -> Result<Url, Box<dyn Error>> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}/", listener.local_addr()?).parse()?;
    tokio::spawn(
        axum::serve(listener, axum::Router::new().fallback_service(ServeDir::new(folder))).into_future(),
    );
    Ok(url)
}

fn summarize(mut costs: Vec<SnapshotCost>) -> String {
    costs.sort_by_key(|cost| cost.pause);
    match costs.get(costs.len() / 2) {
        Some(SnapshotCost { objects, pause }) => format!("median {pause:.1?} for {objects} objects"),
        None => "none".to_owned(),
    }
}
