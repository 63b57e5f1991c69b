use foreclick_domain::{Address, Kind, Trigger};
use foreclick_model::*;

use crate::fixture::*;

const ENTRY: Address = Address::ENTRY;

fn event() -> (u32, Record) {
    (99, record(RecordKind::Host { interface: "MouseEvent".into(), attributes: vec![] }))
}

#[test]
fn a_listener_gets_its_registered_closure_and_its_event() {
    let button = listening(element("button#go", BODY, &[]), "click", 11);
    let records = vec![(10, button), (11, closure(1)), (12, closure(1)), event()];
    let units = build([vec![Snapshot { steps_begun: 2, ..entering(1, click(10), idle(&[10], records)) }]]);
    let [unit] = &units[..] else { panic!("{:?}", labels(&units)) };
    assert_eq!((unit.label.as_str(), unit.fired, unit.apart), ("click #go", true, 1));
    assert_eq!((&unit.trigger, unit.starts[0].steps.len()), (&Trigger::Event("click".into()), 2));

    let at = |path| read(&unit.starts[0].heap, ENTRY, path);
    assert_eq!(at("$callee"), at("$currentTarget.$listeners.0.$callback"));
    assert_eq!(at("$arguments.0"), at("$event"));
    assert_eq!(at("$event.$interface"), "MouseEvent".into());
    assert_eq!([at("$type"), at("$trigger")], ["click".into(), "event".into()]);
}

#[test]
fn a_library_chooses_the_arguments() {
    let entry = Some(Entry { through_library: true, ..entry(1, click(BODY)) });
    let unit = build([vec![Snapshot { entry, ..idle(&[], vec![event()]) }]]).remove(0);
    assert!(unit.through_library);
    assert_eq!(read(&unit.starts[0].heap, ENTRY, "$arguments.length"), 0.0.into());
}

#[test]
fn a_closure_that_nothing_holds_is_made_anew() {
    let entry = Some(Entry { scope: Some(ObjectId(10)), ..entry(2, Cause::Timer) });
    let unit = build([vec![Snapshot { entry, ..idle(&[], vec![(10, scope(APP, vec![text("captured")]))]) }]])
        .remove(0);
    assert_eq!(unit.label, "timer app.js:3");
    let heap = &unit.starts[0].heap;
    let Kind::Closure { function: found, scope: Some(scope) } = object_at(heap, ENTRY, "$callee").kind else {
        panic!()
    };
    assert_eq!((found, read(heap, scope, "0")), (function(2), "captured".into()));
    assert!(read(heap, ENTRY, "$callee").as_object().unwrap().is_callable());
}

#[test]
fn a_module_starts_with_function_zero_and_no_outer_scope() {
    let function = FunctionId { script: MODULE, index: FunctionIndex::TOP_LEVEL };
    let entry = Some(Entry { function, scope: Some(ObjectId(10)), ..entry(0, Cause::Script) });
    let unit = build([vec![Snapshot { entry, ..idle(&[], vec![(10, scope(MODULE, vec![]))]) }]]).remove(0);
    assert_eq!((unit.label.as_str(), &unit.trigger), ("load app.js", &Trigger::Script(MODULE)));
    assert_eq!(
        object_at(&unit.starts[0].heap, ENTRY, "$callee").kind,
        Kind::Closure { function, scope: None }
    );
}

#[test]
fn rows_of_a_list_are_one_unit_in_every_page_load() {
    let load = |row: u32, name: &str| {
        let records = vec![(row, element(name, BODY, &[row + 1])), (row + 1, element("button", row, &[]))];
        vec![entering(1, click(row + 1), idle(&[row], records))]
    };
    let units = build([
        load(10, "li#row-1"),
        load(20, "li#row-27"),
        load(30, "li#row-9f3c2e1a"),
        load(10, "li#footer"),
        load(10, "li"),
        load(40, "li"),
    ]);
    assert_eq!(
        labels(&units),
        ["click #row-1 > button", "click #footer > button", "click body > li > button"]
    );
    assert_eq!(units.iter().map(|unit| unit.starts.len()).collect::<Vec<_>>(), [3, 1, 2]);
}

#[test]
fn other_entries_are_units_by_function() {
    let causes = [(1, Cause::Timer), (1, Cause::AnimationFrame), (1, Cause::Other), (2, Cause::Other)];
    let units = build([causes.map(|(index, cause)| entering(index, cause, idle(&[], vec![]))).into()]);
    assert_eq!(labels(&units), ["timer first", "callback first", "callback app.js:3"]);
}
