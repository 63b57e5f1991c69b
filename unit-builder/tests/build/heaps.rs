use foreclick_domain::dom::Node;
use foreclick_domain::{self as domain, Address, Attributes, Heap, Kind};
use foreclick_model::*;

use crate::fixture::*;

const LEXICALS: Address = Address::GLOBAL_LEXICALS;

/// The heap of each snapshot.
fn heaps(snapshots: Vec<Snapshot>) -> Vec<Heap> {
    let entries = (1..).zip(snapshots).map(|(index, snapshot)| entering(index, Cause::Other, snapshot));
    build([entries.collect()]).into_iter().map(|unit| unit.starts[0].heap.clone()).collect()
}

/// A heap in which the variable `it` holds the first record, which has the id 10.
fn holding(records: Vec<Record>) -> Heap {
    let global_lexicals = vec![("it".into(), object(10))];
    heaps(vec![Snapshot { global_lexicals, ..idle(&[], (10..).zip(records).collect()) }]).remove(0)
}

#[test]
fn a_state_shares_all_that_did_not_change() {
    let at = |records| Snapshot { global_lexicals: vec![("it".into(), object(10))], ..idle(&[], records) };
    let first = at(vec![(10, plain([("inner", object(11))])), (11, plain([("count", number(1.0))]))]);
    let [before, after] = &heaps(vec![first, at(vec![(11, plain([("count", number(2.0))]))])])[..] else {
        panic!()
    };
    assert_eq!(read(before, LEXICALS, "it.inner.count"), 1.0.into());
    assert_eq!(read(after, LEXICALS, "it.inner.count"), 2.0.into());
    for path in ["it", "it.inner"] {
        assert_eq!(
            std::ptr::eq(object_at(before, LEXICALS, path), object_at(after, LEXICALS, path)),
            path == "it"
        );
    }
}

#[test]
fn page_loads_share_objects_only_if_their_properties_are_in_one_order() {
    let load = |index, names: [&str; 2]| {
        let snapshot = idle(&[], vec![(10, plain(names.map(|name| (name, Value::Null))))]);
        vec![entering(
            index,
            Cause::Other,
            Snapshot { global_lexicals: vec![("it".into(), object(10))], ..snapshot },
        )]
    };
    let units = build([load(1, ["a", "b"]), load(2, ["b", "a"]), load(3, ["a", "b"])]);
    let it = |index: usize| object_at(&units[index].starts[0].heap, LEXICALS, "it");
    assert_eq!(it(1).keys(), ["b".into(), "a".into()]);
    assert!(std::ptr::eq(it(0), it(2)));
}

#[test]
fn what_was_not_recorded_is_opaque() {
    let orphan = record(RecordKind::Closure { function: function(1), scope: Some(ObjectId(77)) });
    let it = plain([("lost", Value::Unavailable), ("dangling", object(77)), ("orphan", object(11))]);
    let heap = holding(vec![Record { truncated: true, ..it }, orphan]);
    assert!(read(&heap, LEXICALS, "it.lost").opacity().is_some());
    assert!(read(&heap, LEXICALS, "it.dangling").opacity().is_some());
    assert!(object_at(&heap, LEXICALS, "it").rest.opacity().is_some());
    assert!(matches!(object_at(&heap, LEXICALS, "it.orphan").kind, Kind::Foreign));
}

#[test]
fn a_sparse_array_stays_small() {
    let properties =
        (0..5000).map(|step| property(&(step * 1000).to_string(), number(step.into()))).collect();
    let heap = holding(vec![Record { properties, ..record(RecordKind::Array { length: u32::MAX }) }]);
    assert!(object_at(&heap, LEXICALS, "it").elements.len() < 2000);
    assert_eq!(read(&heap, LEXICALS, "it.length"), f64::from(u32::MAX).into());
    assert_eq!(read(&heap, LEXICALS, "it.4999000"), 4999.0.into());
}

#[test]
fn accessors_symbols_and_private_members() {
    let accessor = Content::Accessor { get: Value::Undefined, set: object(11) };
    let keyed = |key| Property { key, ..property("", Value::BigInt("-12".into())) };
    let properties = vec![
        Property { content: accessor, enumerable: false, ..property("size", Value::Null) },
        keyed(Key::Symbol(Symbol::WellKnown("iterator".into()))),
        keyed(Key::Private { script: APP, class: 7, name: "secret".into() }),
    ];
    let heap = holding(vec![Record { properties, ..plain([]) }, closure(1)]);
    let it = object_at(&heap, LEXICALS, "it");
    let size = it.property(&"size".into()).unwrap();
    assert_eq!(size.attributes, Attributes::ACCESSOR | Attributes::CONFIGURABLE);
    assert!(size.setter.is_some_and(Address::is_callable));
    for key in
        [domain::Key::Symbol(domain::Symbol::well_known("iterator")), domain::Key::private(APP, 7, "secret")]
    {
        assert_eq!(it.get(&key).and_then(domain::Value::to_text), Some("-12".into()));
    }
}

#[test]
fn hidden_state_is_in_slots() {
    let map = record(RecordKind::Map(vec![(text("key"), text("value"))]));
    let host = RecordKind::Host {
        interface: "DOMTokenList".into(),
        attributes: vec![("[[Owner]]".into(), object(BODY))],
    };
    let cases = [
        (map.clone(), "$values.0", "value"),
        (Record { prototype: Value::Builtin(WEAK_MAP_PROTOTYPE), ..map }, "$class", "WeakMap"),
        (record(RecordKind::Set(vec![text("member")])), "$keys.0", "member"),
        (record(RecordKind::Wrapper(text("xy"))), "1", "y"),
        (record(RecordKind::RegExp { source: "a+".into(), flags: "g".into() }), "$source", "a+"),
        (record(RecordKind::Promise), "$state", "unknown"),
        (record(RecordKind::FulfilledPromise(text("done"))), "$result", "done"),
        (record(host), "$owner.$localName", "body"),
    ];
    for (record, path, expected) in cases {
        assert_eq!(read(&holding(vec![record]), LEXICALS, &format!("it.{path}")), expected.into());
    }
}

#[test]
fn the_size_of_a_truncated_collection_is_opaque() {
    let heap = holding(vec![Record { truncated: true, ..record(RecordKind::Set(vec![text("a")])) }]);
    assert!(read(&heap, LEXICALS, "it.$size").opacity().is_some());
    assert!(object_at(&heap, LEXICALS, "it.$keys").rest.opacity().is_some());
}

#[test]
fn bound_functions_and_proxies_use_the_models() {
    let proxy = || record(RecordKind::Proxy { target: object(11), handler: Value::Null });
    let bound = record(RecordKind::BoundFunction {
        target: object(12),
        this: WINDOW,
        arguments: vec![text("first")],
    });
    let heap = holding(vec![proxy(), bound, closure(1)]);
    assert!(read(&heap, LEXICALS, "it").as_object().unwrap().is_callable());
    assert_eq!(read(&heap, LEXICALS, "it.$call"), "callProxy".into());
    assert_eq!(read(&heap, LEXICALS, "it.$target.$call"), "callBound".into());
    assert_eq!(read(&heap, LEXICALS, "it.$target.$arguments.0"), "first".into());
    assert_eq!(read(&heap, LEXICALS, "it.$target.$constructs"), false.into());

    let heap = holding(vec![proxy(), plain([])]);
    assert!(!read(&heap, LEXICALS, "it").as_object().unwrap().is_callable());
    assert_eq!(read(&heap, LEXICALS, "it.$traps"), "proxyTraps".into());
}

#[test]
fn rings_in_a_damaged_recording_end() {
    let proxy = record(RecordKind::Proxy { target: object(10), handler: Value::Null });
    let map = Record { prototype: object(11), ..record(RecordKind::Map(vec![])) };
    assert_eq!(read(&holding(vec![proxy, map]), LEXICALS, "it.$target.$traps"), "proxyTraps".into());
}

#[test]
fn patches_come_and_go_and_spare_the_slots_of_models() {
    let on_arrays = Patch {
        deleted: vec![Key::String("map".into())],
        ..patch(ARRAY_PROTOTYPE, vec![property("last", text("app"))])
    };
    let on_window = Patch {
        listeners: vec![listener("resize", 10)],
        ..patch(BuiltinId::GLOBAL, vec![property("alert", text("app"))])
    };
    let patched = Snapshot {
        patches: vec![on_window.into(), on_arrays.into()],
        window_attributes: vec![("innerWidth".into(), number(800.0))],
        ..idle(&[], vec![(10, closure(9))])
    };
    let [patched, undone] = &heaps(vec![patched.clone(), Snapshot { patches: vec![], ..patched }])[..] else {
        panic!()
    };
    let absent = || domain::Value::Absent;
    for (holder, path, before, after) in [
        (Address::ARRAY_PROTOTYPE, "last", "app".into(), absent()),
        (Address::ARRAY_PROTOTYPE, "map", absent(), "native".into()),
        (Address::ARRAY_PROTOTYPE, "$own", "model".into(), "model".into()),
        (Address::GLOBAL, "alert", "app".into(), "native".into()),
        (Address::GLOBAL, "$traps", "model".into(), "model".into()),
        (Address::GLOBAL, "$innerWidth", 800.0.into(), 800.0.into()),
        (Address::GLOBAL, "$listeners.length", 1.0.into(), 0.0.into()),
    ] {
        assert_eq!((read(patched, holder, path), read(undone, holder, path)), (before, after), "{path}");
    }
}

#[test]
fn modules_and_dead_zones() {
    let snapshot = idle(&[], vec![(10, scope(MODULE, vec![Value::Uninitialized, text("set")]))]);
    let heap =
        heaps(vec![Snapshot { global_lexicals: vec![("late".into(), Value::Uninitialized)], ..snapshot }])
            .remove(0);
    assert_eq!(heap.get(Address::module(MODULE)).unwrap().elements, [domain::Value::Absent, "set".into()]);
    assert_eq!(heap.read(LEXICALS, &"late".into()), Some(&domain::Value::Absent));
}

#[test]
fn the_page_is_laid_out_for_the_models() {
    let timer = Timer {
        due_in_ms: 0,
        id: 4,
        kind: TimerKind::Interval,
        callback: object(11),
        arguments: vec![text("tick")],
        delay_ms: 9,
    };
    let snapshot = Snapshot {
        timers: vec![timer],
        local_storage: vec![("theme".into(), "dark".into())],
        ..idle(&[10], vec![(10, listening(element("input#name", BODY, &[]), "input", 11)), (11, closure(1))])
    };
    let mut recording = recording([vec![entering(1, Cause::Other, snapshot)]]);
    let body = Some("[]".into());
    recording.replies.push(Reply {
        method: "GET".into(),
        url: "/a".into(),
        status: 200,
        content_type: None,
        body,
    });
    let heap = &foreclick_unit_builder::build(&recording, &realm())[0].starts[0].heap;

    let input = "$document.$children.0.$children.0";
    for (path, expected) in [
        ("$jobs", "model"),
        ("$localStorage.theme", "dark"),
        ("$timers.0.$kind", "interval"),
        ("$timers.0.$arguments.0", "tick"),
        ("$replies.0.$body", "[]"),
        (&format!("{input}.$value"), "typed"),
        (&format!("{input}.$listeners.0.$type"), "input"),
    ] {
        assert_eq!(read(heap, Address::PAGE, path), expected.into());
    }
    let node = Node::at(heap, read(heap, Address::PAGE, input).as_object().unwrap()).unwrap();
    assert!(node.is_connected());
    assert_eq!(node.selector(true).0, "#name");
}
