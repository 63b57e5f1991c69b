//! V8's own record of the functions that ran, against which `examples/coverage` checks the counters.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use foreclick_model::Step;
use tokio::sync::Mutex;

use crate::browser::{CallError, Session};
use crate::cdp::{self, debugger, dom_debugger, target};
use crate::{Collector, StepError};

/// V8's precise coverage of one tab.
pub struct Profiler(Arc<Mutex<Tally>>);

struct Tally {
    session: Session,
    functions: HashSet<ProfiledFunction>,
    /// By URL and V8's id.
    sources: HashMap<(String, String), Arc<str>>,
}

/// A function that V8 has listed. Of one that never ran, it leaves out the inner functions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProfiledFunction {
    pub url: String,
    /// The text of its script, which for an inline one is not the whole document.
    pub source: Arc<str>,
    /// In UTF-16 code units.
    pub range: Range<usize>,
    pub name: String,
    pub ran: bool,
}

impl Collector {
    /// The steps from each clean start so far, in order. A replay drops the run that it interrupts.
    pub fn runs(&self) -> Vec<Vec<Step>> {
        let journal = self.driver.journal();
        journal.tab.earlier_runs.iter().cloned().chain([journal.steps().to_vec()]).collect()
    }

    /// Has V8 count calls in the documents that this tab loads from now on. A failed step replaces the tab.
    pub async fn profile(&self) -> Result<Profiler, StepError> {
        let tab = &self.driver.tab.as_ref().ok_or(StepError::NeedsRestart)?.session;
        let target_id = tab.call(target::GetTargetInfo::new()).await?.target_info.target_id;
        let attach = target::AttachToTarget::new(target_id, true);
        let session = tab.attached(tab.call(attach).await?.session_id);
        let tally = Tally { session: session.clone(), functions: HashSet::new(), sources: HashMap::new() };
        let tally = Arc::new(Mutex::new(tally));

        // A document's counts go with it, so it is paused and read before it leaves.
        let shared = Arc::clone(&tally);
        session.listen(move |event| {
            if event.method == "Debugger.paused" {
                tokio::spawn(read_and_resume(Arc::clone(&shared)));
            }
        });
        session.call(debugger::Enable::new()).await?;
        session.call(dom_debugger::SetEventListenerBreakpoint::new("beforeunload")).await?;
        session.call(cdp::profiler::Enable::new()).await?;
        session.call(cdp::profiler::StartPreciseCoverage::new(true)).await?;
        Ok(Profiler(tally))
    }
}

impl Profiler {
    /// What V8 has listed since the last call, in scripts that came over HTTP.
    pub async fn take(&self) -> Result<HashSet<ProfiledFunction>, StepError> {
        let mut tally = self.0.lock().await;
        tally.read().await?;
        Ok(std::mem::take(&mut tally.functions))
    }
}

async fn read_and_resume(tally: Arc<Mutex<Tally>>) {
    let mut tally = tally.lock().await;
    if let Err(error) = tally.read().await {
        tracing::warn!(%error, "the coverage of a document was lost");
    }
    tally.session.post(debugger::Resume::new());
}

impl Tally {
    async fn read(&mut self) -> Result<(), CallError> {
        let scripts = self.session.call(cdp::profiler::TakePreciseCoverage::new()).await?.result;
        for script in scripts.into_iter().filter(|script| script.url.starts_with("http")) {
            let key = (script.url.clone(), script.script_id.clone());
            if !self.sources.contains_key(&key) {
                let reply = self.session.call(debugger::GetScriptSource::new(script.script_id)).await?;
                self.sources.insert(key.clone(), reply.script_source.into());
            }
            self.functions.extend(script.functions.into_iter().filter_map(|function| {
                let whole = function.ranges.first()?;
                Some(ProfiledFunction {
                    url: script.url.clone(),
                    source: Arc::clone(&self.sources[&key]),
                    range: whole.start_offset as usize..whole.end_offset as usize,
                    ran: whole.count > 0,
                    name: function.function_name,
                })
            }));
        }
        Ok(())
    }
}
