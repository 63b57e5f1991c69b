//! Performs recorded runs again on the scripts as the server sends them.

use std::collections::HashSet;
use std::error::Error;

use foreclick_collector::{Collector, Options, ProfiledFunction, StepError};
use foreclick_model::Step;

#[derive(Default)]
pub struct Repeated {
    pub functions: HashSet<ProfiledFunction>,
    /// The steps that failed, after which the two pages may have gone different ways.
    pub mishaps: Vec<String>,
}

/// `options` are those of the recording, so that the clock and the random numbers are the same.
pub async fn uninstrumented(options: Options, runs: &[Vec<Step>]) -> Result<Repeated, Box<dyn Error>> {
    let mut collector = Collector::launch(Options { instrument: false, ..options }).await?;
    let mut profiler = collector.profile().await?;
    let mut repeated = Repeated::default();
    for (number, run) in (1..).zip(runs) {
        let begun = collector.begin(run).await?;
        repeated.functions.extend(profiler.take().await?);
        for step in &run[begun..] {
            let result = collector.perform(step).await;
            tracing::debug!(target: "foreclick_collector::repeat", step = step.sentence(), ?result);
            if let Err(error) = &result {
                repeated.mishaps.push(format!("run {number} failed at \"{step}\": {error}"));
            }
            if !matches!(result, Ok(()) | Err(StepError::Impossible | StepError::LeftApp)) {
                collector.restart().await?;
                profiler = collector.profile().await?;
                break;
            }
            repeated.functions.extend(profiler.take().await?);
        }
    }
    collector.close().await;
    Ok(repeated)
}
