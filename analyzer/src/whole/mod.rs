//! The analysis of a whole program from its start: a Node.js program, or a page from its loaded state.
//!
//! `search` unfolds the event loop, one run of the interpreter for each turn. The runs write a `ledger`, on which the
//! rules about events, races and variables ask their questions of `foreclick-graphs`.

mod conformance;
mod fingerprint;
mod page;
mod report;
mod search;
mod tasks;
mod turn;
mod variables;
mod writer;

use std::time::Instant;

use foreclick_domain::{Address, Heap, Object, Start, name, slots};
use foreclick_interpreter::program::Program;
use foreclick_interpreter::{Budget, BusRole, Models, Silent, on_large_stacks, run_hook};
use foreclick_model::{Analysis, NodeProgram, Recording, ScriptId};

use self::search::{LoopState, Search};
use self::turn::{Arrival, Runner};
use crate::analyzer::Analyzer;
use crate::ledger::{self, Turn};
use crate::settings::{LoopSettings, Sensitivity, Settings};

pub struct NodeAnalysis {
    pub analysis: Analysis,
    /// Whether every order of events was followed.
    pub is_thorough: bool,
    /// The modules whose names a script has computed, and which the program therefore lacks.
    pub wanted: Vec<(ScriptId, String)>,
}

/// Analyses a Node.js program without running it.
pub struct NodeAnalyzer<'a> {
    analyzer: Analyzer,
    source: &'a NodeProgram,
    settings: &'a LoopSettings,
}

impl<'a> NodeAnalyzer<'a> {
    pub fn new(source: &'a NodeProgram, settings: &'a LoopSettings) -> Self {
        let models = Models::of_node();
        let analyzer = on_large_stacks(|| {
            let mut policy = Settings { follows_flows: false, ..Settings::default() }.policy();
            policy.bus.clone_from(&settings.bus);
            let mut program = Program::new(models, &Recording::default(), policy, None);
            program.links = Some(source.links.clone());
            program.extend(&source.recording);
            let heap = source.version.and_then(|version| realm_of(version, &program, models));
            Analyzer::without_a_browser(
                program,
                heap.unwrap_or_else(|| models.heap().clone()),
                &source.recording,
            )
        });
        Self { analyzer, source, settings }
    }

    pub fn analyze(&self, deadline: Instant) -> NodeAnalysis {
        on_large_stacks(|| {
            let context = self.analyzer.context();
            let mut runner = Runner::new(&context, deadline);
            let first = self.start(&mut runner);
            let search = Search::new(&mut runner, &tasks::NodeWorld, self.settings.sensitivity);
            let extent = search.run(self.analyzer.realm.heap.clone(), first, deadline);
            report::of_node(&self.analyzer, &self.source.recording, &runner, extent, self.settings)
        })
    }

    /// The modules whose names are computed before the event loop starts.
    pub fn wanted_at_the_start(&self, deadline: Instant) -> Vec<(ScriptId, String)> {
        on_large_stacks(|| {
            let context = self.analyzer.context();
            let mut runner = Runner::new(&context, deadline);
            self.start(&mut runner);
            runner.ledger.wanted.into_iter().collect()
        })
    }

    /// Runs the entry, up to the event loop.
    fn start(&self, runner: &mut Runner<'_>) -> Vec<Arrival> {
        let mut outset = LoopState::default();
        outset.situation.heap = self.analyzer.realm.heap.clone();
        tasks::prepare(&mut outset.situation.heap);
        let queues_events = self.settings.bus.iter().any(|(_, role)| *role == BusRole::Invoke);
        let entry = Object::bare()
            .with(slots::folder(), &*self.source.root)
            .with(slots::queues_events(), queues_events);
        runner.run(name!("startProgram"), &outset, entry, 0, Turn { is_sure: true, ..Turn::default() }).0
    }
}

/// The built-ins of a major version of Node.js.
fn realm_of(version: u32, program: &Program, models: &Models) -> Option<Heap> {
    let mut heap = models.heap().clone();
    heap.insert(Address::ENTRY, Object::bare().with(slots::version(), f64::from(version)));
    Some(
        run_hook(program, name!("adoptVersion"), heap, Budget::LARGE, &mut Silent)
            .only_heap()
            .ok()?
            .settled(),
    )
}

impl Analyzer {
    /// Analyses a page from one state, with all its handlers in any order.
    pub fn analyze_whole_page(
        &self,
        recording: &Recording,
        loaded: &Start,
        sensitivity: Sensitivity,
        deadline: Instant,
    ) -> Analysis {
        on_large_stacks(|| {
            let context = self.context();
            let mut runner = Runner::new(&context, deadline);
            let node = runner.ledger.add(ledger::Effect::End, 0, true, &[]);
            let first =
                Arrival { situation: loaded.heap.clone().into(), node, is_sure: true, ..Arrival::default() };
            let search = Search::new(&mut runner, &page::PageWorld, sensitivity);
            let extent = search.run(loaded.heap.clone(), vec![first], deadline);
            report::of_page(recording, &runner, extent)
        })
    }
}
