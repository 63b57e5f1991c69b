//! Recordings that have only scripts, and units that call their functions.

use std::time::{Duration, Instant};

use foreclick_analyzer::Analyzer;
use foreclick_domain::{Address, Heap, Kind, Object, Start, Trigger, Unit, slot};
use foreclick_model::*;

pub fn no_hurry() -> Instant {
    Instant::now() + Duration::from_secs(3600)
}

pub fn add_script<'a>(recording: &'a mut Recording, file: &str, role: Role, text: &str) -> &'a mut Script {
    recording.files.insert(file.into(), text.into());
    recording.scripts.push(Script {
        id: ScriptId(recording.scripts.len() as u32),
        url: format!("http://localhost/{file}"),
        file: file.into(),
        offset: 0,
        kind: if file.ends_with(".mjs") { ScriptKind::Module } else { ScriptKind::Classic },
        role,
        map: None,
        text: text.into(),
        functions: Vec::new(),
    });
    recording.scripts.last_mut().unwrap()
}

pub fn function(script: u32, index: u32) -> FunctionId {
    FunctionId { script: ScriptId(script), index: FunctionIndex(index) }
}

/// A closure of a function that captures nothing.
pub fn closure(heap: &mut Heap, function: FunctionId) -> Address {
    let address =
        Address::new(foreclick_domain::mix(function.script.0.into(), function.index.0.into()), true);
    heap.insert(
        address,
        Object::new(Kind::Closure { function, scope: None }, Address::FUNCTION_PROTOTYPE.into()),
    );
    address
}

/// A fired unit with so many states, all alike but for their steps.
pub fn unit(analyzer: &Analyzer, label: &str, function: FunctionId, trigger: Trigger, states: usize) -> Unit {
    let mut heap = analyzer.realm().heap.clone();
    let arguments = Address::ENTRY.part(0);
    heap.insert(arguments, Object::array(Address::ARRAY_PROTOTYPE.into(), Vec::new()));
    let entry = Object::bare()
        .with(slot!("callee"), closure(&mut heap, function))
        .with(slot!("this"), Address::GLOBAL)
        .with(slot!("arguments"), arguments)
        .with(slot!("trigger"), "other");
    heap.insert(Address::ENTRY, entry);
    Unit {
        label: label.into(),
        function: Some(function),
        trigger,
        fired: true,
        through_library: false,
        starts: (0..states)
            .map(|steps| Start { heap: heap.clone(), steps: vec![Step::Reload; steps].into() })
            .collect(),
        apart: states,
        joined: Vec::new(),
    }
}

/// What an analysis says, without times, and with files in place of script ids.
pub fn findings(analysis: &Analysis, recording: &Recording) -> Vec<String> {
    let file = |script: ScriptId| &recording.scripts[script.0 as usize].file;
    let place = |span: Span| (file(span.script), span.start, span.end);
    let alarms = analysis.alarms.iter().map(|it| {
        let origin = it.origin.as_ref().map(|origin| (place(origin.span), &origin.message));
        format!(
            "{} {:?}",
            it.message,
            (it.rule, it.confidence, place(it.span), origin, &it.help, &it.witness)
        )
    });
    let units = analysis.units.iter().map(|it| format!("{:?}", (&it.label, it.steps, &it.unfinished)));
    let functions = analysis
        .functions_analyzed
        .iter()
        .map(|it| format!("{:?}", (file(it.script), it.index, analysis.functions_from_states.contains(it))));
    let mut all: Vec<_> =
        alarms.chain(units).chain(functions).chain([format!("{:?}", analysis.opaque)]).collect();
    all.sort();
    all
}
