//! Checks the count of functions run against V8's precise coverage.
//!
//! ```text
//! coverage FOLDER [SECONDS [WIDTHxHEIGHT [SEED]]]
//! ```
//!
//! It explores the app, then repeats each run on the unchanged scripts while V8 counts calls. Coverage of
//! the instrumented run would not do, because a snapshot calls functions to ask for their scopes.
//!
//! The exit status is 1 if the two differ on a function, and 2 if the check could not be done.
//! `FORECLICK_LOG=foreclick_collector=debug` lists the steps.

mod comparison;
mod repeat;

use std::error::Error;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use foreclick_collector::{Collector, Options, Viewport};
use tokio::net::TcpListener;
use tower_http::services::ServeDir;
use tracing_subscriber::EnvFilter;

use self::comparison::Comparison;

const USAGE: &str = "usage: coverage FOLDER [SECONDS [WIDTHxHEIGHT [SEED]]]";

#[tokio::main]
async fn main() -> ExitCode {
    tracing_subscriber::fmt().with_env_filter(EnvFilter::from_env("FORECLICK_LOG")).with_ansi(false).init();
    match check().await {
        Ok(agree) => ExitCode::from(u8::from(!agree)),
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

async fn check() -> Result<bool, Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().ok_or(USAGE)?;
    let budget = arguments.next().map_or(Ok(20), |seconds| seconds.parse()).map_err(|_| USAGE)?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}/", listener.local_addr()?).parse()?;
    let router = axum::Router::new().fallback_service(ServeDir::new(&folder));
    tokio::spawn(axum::serve(listener, router).into_future());
    let mut options = Options { offline: true, ..Options::new(url) };
    if let Some(size) = arguments.next() {
        let size = size.split_once('x').and_then(|(x, y)| x.parse().ok().zip(y.parse().ok()));
        options.viewport = size.map(|(width, height)| Viewport { width, height }).ok_or(USAGE)?;
    }
    if let Some(seed) = arguments.next() {
        options.seed = seed.parse().map_err(|_| USAGE)?;
    }

    let mut collector = Collector::launch(options.clone()).await?;
    collector.explore(Instant::now() + Duration::from_secs(budget), |_| {}).await;
    let (recording, runs) = (collector.recording(), collector.runs());
    collector.close().await;

    let repeated = repeat::uninstrumented(options, &runs).await?;
    let comparison = Comparison::new(&recording, &repeated.functions);
    println!("{folder}: {} steps in {} runs", runs.iter().map(Vec::len).sum::<usize>(), runs.len());
    print!("{comparison}");
    for mishap in &repeated.mishaps {
        println!("  in the repeat, {mishap}");
    }
    Ok(comparison.agrees())
}
