//! Runs a script in an empty page, with no browser. It serves tests and conformance suites.

use std::time::{Duration, Instant};

use foreclick_domain::{Address, Heap, Kind, Object, Start, Trigger, Unit, Value, slots};
use foreclick_interpreter::program::Program;
use foreclick_interpreter::{Budget, Ending, Models, Silent, Unfinished, on_large_stacks, run_unit};
use foreclick_model::{Analysis, FunctionId, FunctionIndex, Recording, Role, Script, ScriptId, ScriptKind};

use crate::analyzer::Analyzer;
use crate::settings::Settings;
use crate::study::Study;

const SCRIPT: ScriptId = ScriptId(0);
const TOP_LEVEL: FunctionId = FunctionId { script: SCRIPT, index: FunctionIndex::TOP_LEVEL };
const NO_HURRY: Duration = Duration::from_secs(3600);

pub struct Sandbox<'a> {
    models: &'a Models,
    recording: Recording,
    program: Program,
}

#[derive(Debug)]
pub struct Outcome {
    /// How each path ended.
    pub endings: Vec<Ending>,
    pub unfinished: Option<&'static str>,
    /// How many ticks it took.
    pub steps: u64,
    /// The lines that `console.log` wrote, on all paths.
    pub output: Vec<String>,
    /// The reasons for which values were left opaque.
    pub opaque: Vec<String>,
}

impl<'a> Sandbox<'a> {
    /// Fails with the parser's message.
    pub fn new(models: &'a Models, text: &str, kind: ScriptKind) -> Result<Self, String> {
        let (url, file) = ("http://localhost/script.js".into(), "script.js".into());
        let script = Script {
            id: SCRIPT,
            url,
            file,
            offset: 0,
            kind,
            role: Role::App,
            map: None,
            text: text.into(),
            functions: Vec::new(),
        };
        let recording = Recording { scripts: vec![script], ..Recording::default() };
        let program =
            on_large_stacks(|| Program::new(models, &recording, Settings::default().policy(), None));
        match program.source(SCRIPT).map(|source| (source, &source.script)) {
            Some((source, Err(error))) => Err(format!("{}: {error}", source.position(error.offset))),
            _ => Ok(Self { models, recording, program }),
        }
    }

    fn heap(&self) -> Heap {
        let mut heap = self.models.heap().clone();
        let (callee, arguments) = (Address::new(u64::MAX, true), Address::ENTRY.part(0));
        heap.insert(
            callee,
            Object::new(
                Kind::Closure { function: TOP_LEVEL, scope: None },
                Address::FUNCTION_PROTOTYPE.into(),
            ),
        );
        heap.insert(arguments, Object::array(Address::ARRAY_PROTOTYPE.into(), Vec::new()));
        let is_module = self.recording.scripts[0].kind == ScriptKind::Module;
        let entry = Object::bare()
            .with(slots::callee(), callee)
            .with(slots::this(), if is_module { Value::UNDEFINED } else { Address::GLOBAL.into() })
            .with(slots::arguments(), arguments)
            .with(slots::trigger(), "script");
        heap.insert(Address::ENTRY, entry);
        if let Some(page) = heap.get_mut(Address::PAGE) {
            page.set(slots::printing(), true.into());
        }
        heap
    }

    /// Runs the script and its jobs for all inputs, within a number of ticks.
    pub fn run(&self, ticks: u64) -> Outcome {
        on_large_stacks(|| {
            let (budget, heap) = (Budget { ticks, ..Budget::LARGE }, self.heap());
            let run = run_unit(&self.program, heap, None, budget, &mut Silent);
            let opaque = run.opaque.keys().map(ToString::to_string).collect();
            Outcome {
                endings: run.endings,
                unfinished: run.unfinished.map(Unfinished::text),
                steps: run.ticks,
                output: run.output,
                opaque,
            }
        })
    }

    /// Analyses the script as a unit.
    pub fn analyze(self) -> Analysis {
        let unit = Unit {
            label: "script".into(),
            function: Some(TOP_LEVEL),
            trigger: Trigger::Script(SCRIPT),
            fired: true,
            through_library: false,
            starts: vec![Start { heap: self.heap(), steps: [].into() }],
            apart: 1,
            joined: Vec::new(),
        };
        self.analyze_units(&[unit])
    }

    /// Analyses each listener that the script leaves on its first path, as one that never fired.
    pub fn analyze_listeners(self) -> Analysis {
        let mut units = Vec::new();
        if let Some(Ending::Finished(heap)) = self.run(Budget::LARGE.ticks).endings.first() {
            for (target, object) in heap.written() {
                let list = object.get(slots::listeners()).and_then(|list| heap.get(list.as_object()?));
                let listeners = list.into_iter().flat_map(|list| &list.elements);
                units.extend(listeners.filter_map(|it| listener_unit(heap, target, it.as_object()?)));
            }
        }
        self.analyze_units(&units)
    }

    /// Searches for event orders from the state that the script leaves on its first path, until nothing new turns up.
    pub fn analyze_orders(self) -> Analysis {
        let Some(Ending::Finished(heap)) = self.run(Budget::LARGE.ticks).endings.into_iter().next() else {
            return Analysis::default();
        };
        let (analyzer, mut study) = (self.into_analyzer(), Study::default());
        study.add_states(&[], &[Start { heap, steps: [].into() }], &[]);
        study.search(&analyzer, &Default::default(), u64::MAX, Instant::now() + NO_HURRY);
        study.analysis(&analyzer)
    }

    fn analyze_units(self, units: &[Unit]) -> Analysis {
        self.into_analyzer().analyze(units, Instant::now() + NO_HURRY, &|_, _| {})
    }

    pub(crate) fn into_analyzer(self) -> Analyzer {
        Analyzer::without_a_browser(self.program, self.models.heap().clone(), &self.recording)
    }
}

fn listener_unit(heap: &Heap, target: Address, listener: Address) -> Option<Unit> {
    let event_type = heap.read(listener, slots::event_type())?.as_string()?;
    let entry = (heap.get(Address::ENTRY)?.clone())
        .with(slots::callee(), heap.read(listener, slots::callback())?.clone())
        .with(slots::this(), target)
        .with(slots::trigger(), "event")
        .with(slots::event_type(), event_type.clone())
        .with(slots::current_target(), target);
    let mut heap = heap.clone();
    heap.insert(Address::ENTRY, entry);
    Some(Unit {
        label: event_type.to_string(),
        function: None,
        trigger: Trigger::Event(event_type.to_string()),
        fired: false,
        through_library: false,
        starts: vec![Start { heap, steps: [].into() }],
        apart: 1,
        joined: Vec::new(),
    })
}
