//! What a snapshot holds, and when one is taken.

use std::collections::HashSet;

use foreclick_model::{Cause, Key, NodeData, RecordKind, Selector, Step, Symbol, Text, Value};

use crate::state::{State, data};
use crate::support::{click, name_of, notices, record, wait};

#[tokio::test]
async fn state_that_reflection_hides_is_recorded_without_running_the_app() {
    let recording = record("heap", &[click("#count")]).await;
    let state = State::last(&recording);
    let kind = |name| &state.record(state.global(name)).kind;

    assert_eq!(state.show_global("touched"), "[]");
    assert_eq!(state.show(&state.snapshot.global_lexicals[0].1), "lexical variable");
    let RecordKind::Scope { slots, .. } = &state.record(&Value::Object(state.snapshot.module_scopes[0])).kind
    else {
        panic!("not a scope");
    };
    assert_eq!(state.show(&slots[0]), "module variable");
    let account = state.record(state.global("account"));
    assert!(matches!(&account.properties[0].key, Key::Private { name, .. } if name == "balance"));
    let RecordKind::Proxy { target, .. } = kind("proxy") else { panic!("not a proxy") };
    assert_eq!(state.show(data(&state.record(target).properties, "inside")), "1");
    let RecordKind::BoundFunction { target, this, arguments } = kind("bound") else { panic!("not bound") };
    assert_eq!([target, this, &arguments[0]].map(|value| state.show(value)), ["Math.max", "receiver", "3"]);
    let entry = (state.global("key").clone(), Value::String("weak value".into()));
    assert_eq!(*kind("weak"), RecordKind::Map(vec![entry]));
    assert_eq!(*kind("pattern"), RecordKind::RegExp { source: "a+".into(), flags: "gi".into() });
    assert_eq!(*kind("tick"), RecordKind::FulfilledPromise(Value::String("done".into())));
    assert_eq!(*kind("notANode"), RecordKind::Ordinary);
    assert_eq!(
        ["0", "1", "2", "3"].map(|index| data(&state.record(state.global("odd")).properties, index).clone()),
        [
            Value::String(Text::CodeUnits(vec![0xd800, b'|'.into(), b'%'.into()])),
            Value::Number((-0.0).into()),
            Value::BigInt("10".into()),
            Value::Symbol(Symbol::Registered("shared".into())),
        ]
    );
    let [timer] = &state.snapshot.timers[..] else { panic!("one timer is pending") };
    assert_eq!((state.show(&timer.callback), timer.delay_ms), ("function later".into(), 60_000));
    assert_eq!(state.snapshot.local_storage, [("theme".into(), "dark".into())]);
    assert_eq!(notices(&recording), [""; 0]);
}

#[tokio::test]
async fn the_dom_is_recorded_with_form_state_views_and_closed_shadow_roots() {
    let typing = Step::Input { target: Selector("#name".into()), text: "Zoë K".into() };
    let recording = record("heap", &[typing, click("#count")]).await;
    let state = State::last(&recording);

    let (_, name) = state.element("name");
    assert!(name.state.contains(&("value".into(), Value::String("Zoë K".into()))));
    assert_eq!((name.visible, state.element("agree").1.visible), (Some(true), Some(false)));
    let (list, _) = state.element("list");
    assert_eq!(*state.attribute(state.global("classes"), "[[Owner]]"), list);
    assert_eq!(state.show(state.attribute(state.global("items"), "[[Member]]")), "children");
    assert_eq!(state.record(state.global("items")).properties.len(), 2);
    assert_eq!(state.show(state.attribute(state.global("address"), "pathname")), "/path");
    assert_eq!(state.snapshot.custom_elements[0].0, "secret-box");
    let mut records = recording.pages[0].snapshots.iter().flat_map(|snapshot| &snapshot.records);
    assert!(records.any(|(_, record)| {
        matches!(&record.kind, RecordKind::Node(node) if matches!(node.data, NodeData::ShadowRoot { open: false, .. }))
    }));
}

#[tokio::test]
async fn built_ins_go_by_their_own_names_and_carry_the_apps_patches() {
    let recording = record("heap", &[]).await;
    let state = State::last(&recording);
    assert_eq!(
        state.show_global("wrapped"),
        "[setTimeout, Date, EventTarget.prototype.addEventListener, Array.prototype.values, \
         HTMLImageElement.prototype, %ArrayIteratorPrototype%]"
    );
    let names: HashSet<&str> = recording.builtins.iter().map(|builtin| builtin.name.as_str()).collect();
    assert_eq!(names.len(), recording.builtins.len());
    for name in [
        "get Node.prototype.parentNode",
        "set HTMLElement.prototype.onclick",
        "%TypedArray%.prototype",
        "URL",
    ] {
        assert!(names.contains(name), "{name}");
    }
    assert!(!format!("{:?}{:?}", recording.builtins[0], state.snapshot.patches).contains("foreclick"));

    let patched = state.snapshot.patches.iter().map(|patch| {
        (state.show(&Value::Builtin(patch.builtin)), !patch.changed.is_empty(), patch.deleted.len())
    });
    let expected = [("globalThis", true, 0), ("Array.prototype", true, 0), ("String.prototype", false, 1)];
    assert_eq!(
        patched.collect::<Vec<_>>(),
        expected.map(|(name, changed, deleted)| (name.to_owned(), changed, deleted))
    );
}

#[tokio::test]
async fn each_entry_shows_its_closure_and_sends_only_what_changed() {
    let recording = record("heap", &[click("#count"), click("#count"), click("#count")]).await;
    let page = &recording.pages[0];
    let mut seen = Vec::new();
    for (index, snapshot) in page.snapshots.iter().enumerate() {
        let Some(entry) =
            snapshot.entry.as_ref().filter(|entry| name_of(&recording, entry.function) == "count")
        else {
            continue;
        };
        let state = State::at(&recording, page, index);
        let RecordKind::Scope { slots, .. } = &state.record(&Value::Object(entry.scope.unwrap())).kind else {
            panic!("not a scope");
        };
        let Cause::Event { event, current_target, trusted: true, .. } = &entry.cause else {
            panic!("not an event")
        };
        assert_eq!(*current_target, state.element("count").0);
        assert_eq!(state.show(state.attribute(&Value::Object(*event), "type")), "click");
        assert!(snapshot.records.len() < 10, "{:#?}", snapshot.records);
        seen.push(format!("{} clicks at step {}", state.show(&slots[0]), snapshot.steps_begun));
    }
    assert_eq!(seen, ["0 clicks at step 1", "1 clicks at step 2", "2 clicks at step 3"]);
}

#[tokio::test]
async fn listeners_are_tracked_and_entries_know_their_cause() {
    let recording = record("listeners", &[click("#target"), click("#property")]).await;
    let state = State::last(&recording);
    assert_eq!(state.show_global("order"), "[attribute, kept, once, object]");
    let listeners = state.record(&state.element("target").0).listeners.iter();
    assert_eq!(
        listeners
            .map(|it| format!("{} {} {}", it.event_type, state.show(&it.callback), it.handler))
            .collect::<Vec<_>>(),
        [
            "click function  true",
            "click function kept false",
            "click object false",
            "paste function neverFired false"
        ]
    );
    assert_eq!(state.snapshot.patches[0].listeners[0].event_type, "load");

    let entries = recording.pages[0].snapshots.iter().filter_map(|snapshot| snapshot.entry.as_ref());
    let causes = entries.map(|entry| match &entry.cause {
        Cause::Event { event_type, .. } => format!("{}:{event_type}", name_of(&recording, entry.function)),
        cause => format!("{}:{cause:?}", name_of(&recording, entry.function)),
    });
    assert_eq!(
        causes.collect::<Vec<_>>().join(" "),
        ":Script :load :click kept:click job:Other once:click handleEvent:click property:click timer:Timer \
         frame:AnimationFrame"
    );
}

#[tokio::test]
async fn a_hot_callback_gets_a_few_snapshots() {
    let recording = record("hot", &vec![wait(200); 60]).await;
    let page = &recording.pages[0];
    let is_frame = |cause: &Cause| *cause == Cause::AnimationFrame;
    let frames =
        page.snapshots.iter().filter(|it| it.entry.as_ref().is_some_and(|entry| is_frame(&entry.cause)));
    let steps: Vec<usize> = frames.map(|snapshot| snapshot.steps_begun).collect();
    assert!((3..=12).contains(&steps.len()) && steps.last() > Some(&10), "{steps:?}");
}

#[tokio::test]
async fn the_app_does_not_notice_the_runtime() {
    let recording = record("unnoticed", &[]).await;
    let state = State::last(&recording);
    assert_eq!([state.show_global("failed"), state.show_global("finished")], ["[]", "true"]);
}

#[tokio::test]
async fn the_runtime_does_not_use_built_ins_that_the_app_has_replaced() {
    let recording = record("overwritten", &[click("#go")]).await;
    let state = State::last(&recording);
    assert_eq!([state.show_global("called"), state.show_global("pressed")], ["0", "object"]);
    assert_eq!(notices(&recording), [""; 0]);
}

#[tokio::test]
async fn a_huge_heap_is_cut_short_and_the_recording_says_so() {
    let recording = record("huge", &[]).await;
    let state = State::last(&recording);
    assert!(state.record(state.global("sparse")).truncated && state.record(state.global("bytes")).truncated);
    assert_eq!(notices(&recording), ["Incomplete -"]);
}

#[tokio::test]
async fn the_style_rules_in_force_are_recorded_as_they_change() {
    let recording = record("styles", &[click("#add")]).await;
    let state = State::last(&recording);
    let rules = state.snapshot.style_rules.iter();
    let rules: Vec<_> = rules.map(|it| (it.root.is_some(), &*it.selector, &*it.declarations)).collect();
    assert_eq!(
        rules,
        [
            (false, ".imported", "display: none;-layer: 1;"),
            (false, ".layered", "display: flex;-layer: 0;"),
            (false, ":is(.outer) > [title=\"&\"]", "visibility: hidden !important;"),
            (false, ".wide", "pointer-events: none;"),
            (false, ".contained", "display: var(--uncertain);"),
            (true, ":host", "display: block;"),
            (true, "p", "display: none;"),
        ]
    );
    let mut snapshots = recording.pages[0].snapshots.iter();
    let click =
        snapshots.find(|it| it.entry.as_ref().is_some_and(|it| matches!(it.cause, Cause::Event { .. })));
    assert_eq!(click.unwrap().style_rules[..], state.snapshot.style_rules[..6]);
    assert!(state.snapshot.window_attributes.contains(&("modalDialog".into(), state.element("ask").0)));
}
