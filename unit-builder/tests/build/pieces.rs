use std::collections::BTreeMap;

use fastrand::Rng;
use foreclick_domain::{Address, Heap, Object, Start};
use foreclick_model::*;
use foreclick_unit_builder::{Builder, States, build_states};

use crate::fixture::*;

fn random_snapshot(random: &mut Rng, steps_begun: usize) -> Snapshot {
    let user = match random.u8(..4) {
        0 => Value::Null,
        1 => Value::Unavailable,
        _ => text(&random.u8(..9).to_string()),
    };
    let mut records = vec![(10, plain([("user", user)])), (11, closure(1)), (12, closure(2))];
    for id in 20..26 {
        let name = random.choice(["li#row-1", "li#row-2", "button#go", "button#go?", "a"]).unwrap();
        if steps_begun == 0 || random.bool() {
            records.push((id, listening(element(name, BODY, &[]), "click", random.u32(11..13))));
        }
    }
    let children: Vec<u32> = (20..26).filter(|_| random.u8(..4) > 0).collect();
    let keys = ["a", "b", "c"].into_iter().filter(|_| random.u8(..5) > 0);
    let snapshot = Snapshot {
        steps_begun,
        local_storage: keys.map(|key| (key.into(), "1".into())).collect(),
        global_lexicals: vec![("app".into(), object(10)), ("spare".into(), object(20))],
        requested: random.u8(..8) == 0,
        ..idle(&children, records)
    };
    match random.u8(..12) {
        0 => entering(1, click(random.u32(20..26)), snapshot),
        1..4 => entering(2, Cause::Timer, snapshot),
        _ => snapshot,
    }
}

/// A reply, a page, or a snapshot for any of the pages.
fn grow(recording: &mut Recording, random: &mut Rng, most_pages: usize) {
    if random.u8(..10) == 0 {
        let url = format!("/{}", recording.replies.len());
        recording.replies.push(Reply {
            method: "GET".into(),
            url,
            status: 200,
            content_type: None,
            body: None,
        });
    }
    let load = random.usize(..most_pages).min(recording.pages.len());
    if load == recording.pages.len() {
        recording.pages.push(Page::default());
        return;
    }
    let page = &mut recording.pages[load];
    if !page.snapshots.is_empty() && random.bool() {
        page.steps.push(Step::Wait { milliseconds: random.u32(..100) });
    }
    page.snapshots.push(random_snapshot(random, page.steps.len()));
}

/// An unknown value is equal only to itself, so objects are compared by the sets that their values lie in.
fn assert_same_heap(left: &Heap, right: &Heap) {
    let objects = |heap| BTreeMap::from_iter(Heap::objects(heap));
    let (left, right) = (objects(left), objects(right));
    assert!(left.keys().eq(right.keys()));
    let content = |object: &Object| {
        let named = object.named().map(|(key, property)| (key.clone(), property.value.set()));
        (Vec::from_iter(named), Vec::from_iter(object.elements.iter().map(|value| value.set())))
    };
    for (left, right) in left.values().zip(right.values()) {
        assert_eq!(content(left), content(right));
    }
}

fn assert_same_starts(left: &[Start], right: &[Start]) {
    assert_eq!(left.len(), right.len());
    for (left, right) in left.iter().zip(right) {
        assert_eq!(left.steps, right.steps);
        assert_same_heap(&left.heap, &right.heap);
    }
}

fn assert_same(left: &States, right: &States) {
    assert_eq!(labels(&left.units), labels(&right.units));
    for (left, right) in left.units.iter().zip(&right.units) {
        assert_eq!(
            (left.function, left.fired, left.apart, left.joined.len()),
            (right.function, right.fired, right.apart, right.joined.len())
        );
        assert_same_starts(&left.starts, &right.starts);
        left.joined.iter().zip(&right.joined).for_each(|(left, right)| assert_same_heap(left, right));
    }
    assert_same_starts(&left.idle, &right.idle);
    assert_same_starts(&left.requested, &right.requested);
}

#[test]
fn catching_up_in_pieces_gives_what_one_build_does() {
    for seed in 0..12 {
        let (random, realm) = (&mut Rng::with_seed(seed), realm());
        let (mut recording, mut builder) = (recording([]), Builder::default());
        // With many pages open, some lose their index and have to make it anew.
        let most_pages = if seed % 2 == 0 { 3 } else { 24 };
        for _ in 0..160 {
            grow(&mut recording, random, most_pages);
            if random.u8(..4) == 0 {
                builder.catch_up(&recording, &realm);
            }
        }
        assert_same(builder.catch_up(&recording, &realm), &build_states(&recording, &realm));
    }
}

#[test]
fn a_unit_that_gained_nothing_is_kept_and_sees_later_replies() {
    fn assert_send(_: &impl Send) {}
    let (mut recording, realm) = (recording([vec![entering(1, Cause::Timer, idle(&[], vec![]))]]), realm());
    let mut builder = Builder::default();
    assert_send(&builder);
    let before = builder.catch_up(&recording, &realm).units[0].starts[0].heap.clone();
    recording.pages[0].snapshots.push(entering(2, Cause::Timer, idle(&[], vec![])));
    let (method, url, body) = ("GET".into(), "/".into(), Some("[]".into()));
    recording.replies.push(Reply { method, url, status: 200, content_type: None, body });
    let after = &builder.catch_up(&recording, &realm).units[0].starts[0].heap;
    assert_eq!(before.differences(after).count(), 0);
    assert_eq!(read(after, Address::PAGE, "$replies.0.$body"), "[]".into());
}

#[test]
fn a_released_page_leaves_its_units_listed_and_its_records_unread() {
    let timers = |functions: &[u32]| {
        let entries = functions.iter().map(|&function| entering(function, Cause::Timer, idle(&[], vec![])));
        entries.chain([idle(&[], vec![])]).collect::<Vec<_>>()
    };
    let (mut recording, realm) = (recording([timers(&[1, 2]), timers(&[1])]), realm());
    let counts =
        |states: &States| (Vec::from_iter(states.units.iter().map(|it| it.starts.len())), states.idle.len());
    let mut builder = Builder::default();
    let names = labels(&builder.catch_up(&recording, &realm).units).join(" ");
    assert_eq!(counts(builder.states()), (vec![2, 1], 2));

    builder.release(&recording, &realm, &[0]);
    recording.pages[0].snapshots.iter_mut().for_each(|snapshot| snapshot.records.clear());
    assert_eq!(counts(builder.states()), (vec![1, 0], 1));

    recording.pages.push(Page { snapshots: timers(&[2]), ..Page::default() });
    assert_eq!(counts(builder.catch_up(&recording, &realm)), (vec![1, 1], 2));
    assert_eq!(labels(&builder.states().units).join(" "), names);
}

#[test]
fn the_versions_of_an_object_share_their_unrecorded_values_but_its_properties_do_not() {
    let with = |count: &str| {
        let properties = [("a", Value::Unavailable), ("b", Value::Unavailable), ("count", text(count))];
        Snapshot {
            global_lexicals: vec![("app".into(), object(10))],
            ..idle(&[], vec![(10, plain(properties))])
        }
    };
    let states = build_states(&recording([vec![with("1"), with("2")]]), &realm());
    let value = |state: usize, path| read(&states.idle[state].heap, Address::GLOBAL_LEXICALS, path);
    assert_eq!(value(0, "app.a"), value(1, "app.a"));
    assert_ne!(value(1, "app.a"), value(1, "app.b"));
}

#[test]
fn the_unrecorded_values_of_a_released_page_are_freed_although_a_later_page_uses_their_address() {
    let with = |second: Value| {
        let properties = [("a", Value::Unavailable), ("b", second)];
        vec![Snapshot {
            global_lexicals: vec![("app".into(), object(10))],
            ..idle(&[], vec![(10, plain(properties))])
        }]
    };
    let (recording, realm) = (recording([with(Value::Unavailable), with(Value::Null)]), realm());
    let mut builder = Builder::default();
    let heap = &builder.catch_up(&recording, &realm).idle[0].heap;
    let second = match read(heap, Address::GLOBAL_LEXICALS, "app.b") {
        foreclick_domain::Value::Unknown(unknown) => std::sync::Arc::downgrade(&unknown),
        known => panic!("{known:?}"),
    };
    builder.release(&recording, &realm, &[0]);
    assert!(second.upgrade().is_none());
}
