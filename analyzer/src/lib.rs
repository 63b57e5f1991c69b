//! The abstract interpreter, its models and its rules.
//!
//! A unit is analysed in two stages. A run over all inputs proposes alarms, each with the path that leads
//! to it. Then inputs are chosen for that path, and a run with those inputs decides whether the alarm is
//! `likely`. So the first run may lose precision wherever that saves time, at no cost to the user's trust.
//! The search in `order` does the same for sequences of events.

mod check;
mod deadline;
mod events;
mod machine;
mod models;
mod observation;
mod oracle;
mod order;
mod policy;
mod program;
mod propose;
mod realm;
mod rules;
mod sandbox;
mod study;
mod survey;
mod vocabulary;
mod whole;
mod witness;

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use foreclick_domain::{Realm, Unit};
use foreclick_model::{Analysis, Recording};

pub use deadline::interrupt;
pub use machine::Ending;
pub use models::Models;
pub use oracle::{Comparison, Precision, Verdict, Verdicts};
pub use policy::{Declared, Settings};
pub use program::Store;
pub use rules::{Explanation, explain};
pub use sandbox::{Outcome, Sandbox};
pub use study::Study;
pub use whole::{BusRole, LoopSettings, NodeAnalysis, NodeAnalyzer, Sensitivity};

use program::Program;
use rules::Context;
use vocabulary::Vocabulary;

pub struct Analyzer {
    program: Program,
    realm: Realm,
    vocabulary: Vocabulary,
}

impl Analyzer {
    pub fn new(recording: &Recording) -> Self {
        Self::with_models(recording, Models::embedded())
    }

    pub fn with_models(recording: &Recording, models: &Models) -> Self {
        Self::with_settings(recording, models, Settings::default())
    }

    pub fn with_settings(recording: &Recording, models: &Models, settings: Settings) -> Self {
        Self::with_store(recording, models, settings, None)
    }

    /// The store keeps the lowered scripts, these and those that [`Self::catch_up`] takes in, for later scans.
    pub fn with_store(
        recording: &Recording,
        models: &Models,
        settings: Settings,
        store: Option<Arc<dyn Store>>,
    ) -> Self {
        on_large_stacks(|| {
            let mut program = Program::with_settings(models, recording, settings, store);
            let realm = realm::merge(&models.heap, &recording.builtins);
            Self { vocabulary: Vocabulary::new(&mut program, &realm, recording), program, realm }
        })
    }

    fn context(&self) -> Context<'_> {
        Context { program: &self.program, vocabulary: &self.vocabulary, unit: None }
    }

    /// The heap that the units' states are built on.
    pub fn realm(&self) -> &Realm {
        &self.realm
    }

    /// Takes in the scripts and names that a recording has gained since it was last seen, and costs no more than those.
    pub fn catch_up(&mut self, recording: &Recording) {
        on_large_stacks(|| {
            self.program.extend(recording);
            self.vocabulary.catch_up(&mut self.program, recording);
        });
    }

    /// Analyses each unit on its own; a [`Study`] also chains them. `progress` gets how many are done, and how many
    /// there are.
    pub fn analyze(
        &self,
        units: &[Unit],
        deadline: Instant,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Analysis {
        let mut study = Study::default();
        study.check(self, units, deadline, progress);
        study.analysis(self)
    }
}

/// Parsing and lowering recurse as deep as a script nests.
fn on_large_stacks<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: OnceLock<Option<rayon::ThreadPool>> = OnceLock::new();
    match POOL.get_or_init(|| {
        rayon::ThreadPoolBuilder::new().stack_size(foreclick_syntax::STACK_BYTES).build().ok()
    }) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
