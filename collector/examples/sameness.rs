//! Checks that an app behaves the same instrumented as plain.
//!
//! ```text
//! sameness URL [SECONDS]
//! ```
//!
//! It explores the app, then performs each run again with and without the instrumentor. After each step it compares
//! whether the step was possible, the visible text, and how many errors nothing has caught. It exits with 1 if any differ.

use std::error::Error;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use foreclick_collector::{Collector, Lookout, Options};
use foreclick_model::Step;

/// What the page was like after each step.
async fn observe(collector: &mut Collector, steps: &[Step]) -> Result<Vec<String>, Box<dyn Error>> {
    let mut replay = collector.replay(steps, &Lookout::default()).await?;
    let mut states = Vec::new();
    for step in &steps[replay.opening()..] {
        let result = replay.perform(step).await;
        let errors = replay.sightings().uncaught.len();
        states.push(format!("{step}: {result:?}, {errors} errors, {:?}", replay.shown_text().await));
    }
    Ok(states)
}

#[tokio::main]
async fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let url = arguments.next().ok_or("usage: sameness URL [SECONDS]")?.parse()?;
    let budget = Duration::from_secs(arguments.next().map_or(Ok(5), |seconds| seconds.parse())?);
    let options = Options { offline: true, ..Options::new(url) };
    let mut instrumented = Collector::launch(options.clone()).await?;
    instrumented.explore(Instant::now() + budget, |_| {}).await;
    let mut plain = Collector::launch(Options { instrument: false, ..options }).await?;

    let mut runs: Vec<_> = instrumented.recording().pages.into_iter().map(|page| page.steps).collect();
    runs.dedup();
    let (mut steps, mut differing) = (0, 0);
    for run in &runs {
        let (ours, theirs) = tokio::try_join!(observe(&mut instrumented, run), observe(&mut plain, run))?;
        steps += ours.len();
        if let Some((ours, theirs)) = ours.iter().zip(&theirs).find(|(ours, theirs)| ours != theirs) {
            differing += 1;
            println!("instrumented: {ours}\nplain:        {theirs}");
        }
    }
    println!("{steps} steps in {} runs, of which {differing} differ", runs.len());
    Ok(ExitCode::from(u8::from(differing > 0 || steps == 0)))
}
