use foreclick_domain::{self as domain, Address, Kind};
use foreclick_model::*;

use crate::fixture::*;

const ENTRY: Address = Address::ENTRY;

fn button(name: &str, parent: impl Into<Option<u32>>) -> Record {
    listening(element(name, parent, &[]), "click", 11)
}

#[test]
fn only_a_listener_of_the_app_that_never_fired_gets_such_a_unit() {
    let library =
        record(RecordKind::Closure { function: FunctionId { script: LIBRARY, ..function(1) }, scope: None });
    let target = listening(listening(button("button#go", BODY), "keydown", 11), "focus", 12);
    let first = idle(&[10], vec![(10, target), (11, closure(1)), (12, library)]);
    let units = build([vec![first, entering(1, click(10), idle(&[10], vec![])), idle(&[10], vec![])]]);
    assert_eq!(labels(&units), ["click #go", "keydown #go"]);
    assert_eq!(
        units.iter().map(|unit| (unit.fired, unit.starts.len())).collect::<Vec<_>>(),
        [(true, 1), (false, 2)]
    );

    let at = |path| read(&units[1].starts[0].heap, ENTRY, path);
    assert_eq!(
        (at("$this"), at("$type"), at("$event")),
        (at("$currentTarget"), "keydown".into(), domain::Value::Absent)
    );
}

#[test]
fn states_in_which_the_target_can_be_used_win() {
    let state = |steps_begun, name| Snapshot {
        steps_begun,
        ..idle(&[10], vec![(10, button(name, BODY)), (11, closure(1))])
    };
    let steps =
        |snapshots| build([snapshots])[0].starts.iter().map(|start| start.steps.len()).collect::<Vec<_>>();
    assert_eq!(steps(vec![state(0, "button#go?"), state(1, "button#go"), state(2, "button#go?")]), [1]);
    assert_eq!(steps(vec![state(0, "button#go?")]), [0]);
}

#[test]
fn a_node_that_the_page_dropped_does_not_wait() {
    let first = idle(&[10], vec![(10, button("button#go", BODY)), (11, closure(1))]);
    assert_eq!(build([vec![first, idle(&[], vec![])]])[0].starts.len(), 1);
}

#[test]
fn a_detached_node_waits_unless_its_like_is_in_the_document() {
    let held = || Snapshot {
        global_lexicals: vec![("spare".into(), object(10))],
        ..idle(&[], vec![(10, button("button", None)), (11, closure(1))])
    };
    assert_eq!(labels(&build([vec![held()]])), ["click button"]);
    let attached = idle(&[10], vec![(10, button("button", BODY))]);
    assert_eq!(labels(&build([vec![held(), attached]])), ["click body > button"]);
}

#[test]
fn bound_functions_and_objects_resolve_to_their_function() {
    let listeners = vec![listener("resize", 10), listener("scroll", 12)];
    let records = vec![
        (10, record(RecordKind::BoundFunction { target: object(11), this: Value::Null, arguments: vec![] })),
        (11, closure(1)),
        (12, Record { prototype: object(13), ..plain([("name", text("widget"))]) }),
        (13, plain([("handleEvent", object(14))])),
        (14, closure(2)),
    ];
    let patches = vec![Patch { listeners, ..patch(BuiltinId::GLOBAL, vec![]) }.into()];
    let units = build([vec![Snapshot { patches, ..idle(&[], records) }]]);
    assert_eq!(labels(&units), ["resize window", "scroll window"]);
    assert_eq!([units[0].function, units[1].function], [Some(function(1)), Some(function(2))]);
    assert_eq!(read(&units[0].starts[0].heap, ENTRY, "$callee.$call"), "callBound".into());
    assert_eq!(read(&units[1].starts[0].heap, ENTRY, "$this.name"), "widget".into());
    assert!(matches!(object_at(&units[1].starts[0].heap, ENTRY, "$callee").kind, Kind::Closure { .. }));
}

#[test]
fn a_pending_timer_is_used_up_by_its_own_call() {
    let timer = |id, kind| Timer {
        id,
        kind,
        callback: object(10 + id),
        arguments: vec![text("late")],
        delay_ms: 1,
        due_in_ms: 1,
    };
    let timers =
        vec![timer(1, TimerKind::Timeout), timer(2, TimerKind::Interval), timer(3, TimerKind::Timeout)];
    let waiting =
        Snapshot { timers, ..idle(&[], (1..4).map(|index| (10 + index, closure(index))).collect()) };
    let units = build([vec![waiting, entering(3, Cause::Timer, idle(&[], vec![]))]]);
    assert_eq!(units.iter().map(|unit| unit.fired).collect::<Vec<_>>(), [true, false, false]);
    assert_eq!(read(&units[1].starts[0].heap, ENTRY, "$arguments.0"), "late".into());
    let left = |index: usize| read(&units[index].starts[0].heap, Address::PAGE, "$timers.length");
    assert_eq!([left(1), left(2)], [2.0.into(), 3.0.into()]);
}

#[test]
fn a_library_that_binds_a_field_gets_a_unit() {
    let library =
        record(RecordKind::Closure { function: FunctionId { script: LIBRARY, ..function(1) }, scope: None });
    let field = listening(listening(element("input#name", BODY, &[]), "input", 12), "focus", 12);
    let form = listening(element("form#all", BODY, &[]), "input", 12);
    let units = build([vec![idle(&[10, 11], vec![(10, field), (11, form), (12, library)])]]);
    assert_eq!(labels(&units), ["input #name"]);
}
