use std::time::Instant;

use foreclick_analyzer::{Analyzer, Study};
use foreclick_domain::{Address, Object, Trigger, Unit, slot};
use foreclick_model::*;

use crate::fixture::*;

const HANDLERS: &str = "function first() { return null; }
    function second() { const cart = null; return cart.total; }
    function third() { return fetch('http://localhost/rows'); }
    function spare() {}";

fn app(text: &str) -> (Recording, Analyzer) {
    let mut recording = Recording::default();
    add_script(&mut recording, "app.js", Role::App, text);
    let analyzer = Analyzer::new(&recording);
    (recording, analyzer)
}

/// A slice that is over before it begins has one job.
fn one_job(study: &mut Study, analyzer: &Analyzer, units: &[Unit]) -> Analysis {
    study.check_for(analyzer, units, Instant::now(), no_hurry(), &|_, _| {});
    study.analysis(analyzer)
}

fn all_jobs(study: &mut Study, analyzer: &Analyzer, units: &[Unit]) -> Analysis {
    study.check_for(analyzer, units, no_hurry(), no_hurry(), &|_, _| {});
    assert!(!study.has_unchecked_states());
    study.analysis(analyzer)
}

#[test]
fn the_most_promising_jobs_go_first_and_slices_add_up_to_one_check() {
    let (recording, analyzer) = app(HANDLERS);
    let event = |name: &str| Trigger::Event(name.into());
    let units = [
        Unit { fired: false, ..unit(&analyzer, "unfired", function(0, 1), Trigger::Timer, 1) },
        unit(&analyzer, "timer", function(0, 1), Trigger::Timer, 1),
        unit(&analyzer, "click", function(0, 2), event("click"), 1),
        unit(&analyzer, "change", function(0, 1), event("change"), 3),
    ];
    let mut study = Study::default();
    for wanted in [&["change"][..], &["click", "change"], &["timer", "click", "change"]] {
        let analysis = one_job(&mut study, &analyzer, &units);
        let finished = analysis.units.iter().filter(|unit| unit.unfinished.is_none());
        assert_eq!(finished.map(|unit| &*unit.label).collect::<Vec<_>>(), wanted);
        assert_eq!(analysis.opaque["further states for which there was no time"], 1);
    }
    // Five functions are to be surveyed, one unit has not fired, and one has two further states.
    for _ in 0..8 {
        assert!(study.has_unchecked_states());
        one_job(&mut study, &analyzer, &units);
    }
    assert!(!study.has_unchecked_states());
    let (sliced, whole) =
        (one_job(&mut study, &analyzer, &units), analyzer.analyze(&units, no_hurry(), &|_, _| {}));
    assert_eq!(findings(&sliced, &recording), findings(&whole, &recording));
    assert_eq!(sliced.functions_from_states, [function(0, 1), function(0, 2)].into());
    assert_eq!(sliced.functions_analyzed.len(), 5);
}

#[test]
fn a_state_that_lacked_a_reply_is_analysed_once_more_when_replies_come() {
    let (_, analyzer) = app(HANDLERS);
    let mut study = Study::default();
    let steps = [0, 0, 1, 2].map(|replies| {
        let mut unit = unit(&analyzer, "timer", function(0, 3), Trigger::Timer, 1);
        let (heap, list) = (&mut unit.starts[0].heap, Address::PAGE.part(99));
        heap.insert(list.part(0), Object::bare());
        heap.insert(list, Object::array(Address::ARRAY_PROTOTYPE.into(), vec![list.part(0).into(); replies]));
        heap.get_mut(Address::PAGE).unwrap().set(slot!("replies"), list.into());
        all_jobs(&mut study, &analyzer, &[unit]).units[0].steps
    });
    assert!(steps[0] == steps[1] && steps[1] < steps[2] && steps[2] == steps[3], "{steps:?}");
}

#[test]
fn catching_up_gives_what_a_new_analyzer_does() {
    let (mut recording, mut analyzer) = app("let clicks = 0;
        function show(cart) { clicks = 1; return cart.subtotl + format(cart); }
        function idle() {}
        document.body.onclick = show;");
    let mut study = Study::default();
    let mut seen = vec![findings(&all_jobs(&mut study, &analyzer, &[]), &recording)];
    for (file, role, text) in [
        ("kit.js", Role::Library, "function format() { return { subtotal: 1 }; }"),
        ("route.js", Role::App, "idle(); alert(clicks); unheardOf();"),
        ("broken.js", Role::Library, "unheardOf = function ("),
    ] {
        add_script(&mut recording, file, role, text);
        analyzer.catch_up(&recording);
        let found = findings(&all_jobs(&mut study, &analyzer, &[]), &recording);
        assert_eq!(
            found,
            findings(&Analyzer::new(&recording).analyze(&[], no_hurry(), &|_, _| {}), &recording)
        );
        assert!(!seen.contains(&found), "{file}");
        seen.push(found);
    }
}

#[test]
fn an_import_is_followed_once_its_module_has_come() {
    let mut recording = Recording::default();
    add_script(
        &mut recording,
        "main.mjs",
        Role::App,
        "import { user } from './all.mjs'; function greet() { return user.name; }",
    );
    let mut analyzer = Analyzer::new(&recording);
    for (file, text) in [("all.mjs", "export * from './user.mjs';"), ("user.mjs", "export let user = null;")]
    {
        add_script(&mut recording, file, Role::App, text);
        analyzer.catch_up(&recording);
    }
    let mut unit = unit(&analyzer, "timer", function(0, 1), Trigger::Timer, 1);
    let kind =
        foreclick_domain::Kind::Scope { script: ScriptId(2), index: ScopeIndex::TOP_LEVEL, parent: None };
    let mut scope = Object::new(kind, foreclick_domain::Value::NULL);
    scope.elements = vec![foreclick_domain::Value::NULL];
    unit.starts[0].heap.insert(Address::module(ScriptId(2)), scope);
    let analysis = all_jobs(&mut Study::default(), &analyzer, &[unit]);
    assert!(analysis.alarms.iter().any(|alarm| alarm.rule == Rule::NullAccess), "{:?}", analysis.alarms);
}
