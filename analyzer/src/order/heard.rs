//! Which of the events that the search can cause are listened to.

use std::sync::LazyLock;

use foreclick_domain::{Address, Heap, Key, Str, Value, mix, slots};
use foreclick_model::{EventSet, Gesture};
use rustc_hash::FxHashMap;

use super::action::{code_of, link};
use crate::vocabulary::Vocabulary;

pub const CLICK: EventSet = Gesture::Click.causes();
pub const KEY: EventSet = Gesture::Press.causes();
pub const EDIT: EventSet = Gesture::Type.causes();
pub const CHANGE: EventSet = EventSet::of(&["change"]);
pub const FOCUS: EventSet = Gesture::Focus.causes().with(Gesture::Blur.causes());
pub const FORM: EventSet = Gesture::Submit.hints();
pub const ADDRESS: EventSet = Gesture::ChangeFragment.causes();
pub const MESSAGE: EventSet = Gesture::Message.causes();
/// What an element gets when the pointer goes on to another.
pub const LEAVING: EventSet = EventSet::of(&["pointerout", "pointerleave", "mouseout", "mouseleave"]);

/// The gestures that need nothing but an element that listens.
pub const POINTING: [Gesture; 3] = [Gesture::DoubleClick, Gesture::RightClick, Gesture::Hover];

/// All that `actions.js` can fire.
pub const MODELLED: EventSet = {
    let (mut all, mut rest) = (
        CLICK.with(KEY).with(EDIT).with(FOCUS).with(FORM).with(ADDRESS).with(MESSAGE).with(LEAVING),
        POINTING.as_slice(),
    );
    while let [gesture, others @ ..] = rest {
        (all, rest) = (all.with(gesture.causes()), others);
    }
    all
};

/// The types that may reach the app. A framework listens to all there are, and hands on only those that the app names.
pub fn named_in(vocabulary: &Vocabulary) -> EventSet {
    // Libraries act on these by themselves.
    const ALWAYS: EventSet = EventSet::of(&["click", "keydown"]).with(EDIT).with(FORM).with(ADDRESS);
    let synonyms = |name| match name {
        "dblclick" => &["doubleclick"][..],
        "mouseover" | "mouseenter" => &["hover", "mouseenter"],
        "pointerover" => &["pointerenter"],
        "pointerout" => &["pointerleave"],
        "mouseout" | "mouseleave" => &["hover", "mouseleave"],
        "focusin" => &["focus"],
        "focusout" => &["blur"],
        _ => &[],
    };
    let is_named = |name| synonyms(name).iter().chain([&name]).any(|it| vocabulary.has_word_with(it));
    MODELLED.members().filter(|&(name, _)| is_named(name)).fold(ALWAYS, |all, (_, member)| all.with(member))
}

/// What an event target itself listens to, and a hash of the code that listens.
pub fn heard_at(heap: &Heap, target: Address, relevant: EventSet) -> (EventSet, u64) {
    static BY_NAME: LazyLock<FxHashMap<Str, EventSet>> = LazyLock::new(|| {
        let both =
            |(name, member): (&str, EventSet)| [name, &format!("on{name}")].map(|name| (name.into(), member));
        MODELLED.members().flat_map(both).collect()
    });
    let (mut heard, mut code) = (EventSet::NONE, 0);
    let listeners = link(heap, target, slots::listeners()).and_then(|list| heap.get(list));
    for listener in listeners.into_iter().flat_map(|list| &list.elements).filter_map(Value::as_object) {
        let member = heap.read(listener, slots::event_type()).and_then(|name| BY_NAME.get(name.as_string()?));
        if let (Some(member), Some(callback)) = (member, link(heap, listener, slots::callback())) {
            (heard, code) = (heard.with(*member), mix(code, code_of(heap, Some(callback))));
        }
    }
    // The models compile a handler attribute when it is first needed.
    let attributes = link(heap, target, slots::attributes()).and_then(|attributes| heap.get(attributes));
    for (key, text) in attributes.into_iter().flat_map(|attributes| attributes.named()) {
        if let Key::Name(name) = key
            && name.starts_with(&[b'o'.into(), b'n'.into()])
            && let Some(member) = BY_NAME.get(name)
        {
            (heard, code) = (heard.with(*member), mix(code, text.value.fingerprint()));
        }
    }
    (heard.within(relevant), code)
}

/// The types as words. A listener for a press often adds one for the release.
pub fn words(mut heard: EventSet) -> String {
    const RELEASES: [[EventSet; 2]; 2] = [
        [EventSet::of(&["mousedown"]), EventSet::of(&["mouseup"])],
        [EventSet::of(&["pointerdown"]), EventSet::of(&["pointerup"])],
    ];
    for [press, release] in RELEASES {
        if heard.any_of(press) {
            heard = heard.with(release);
        }
    }
    Vec::from_iter(heard.members().map(|(name, _)| name)).join(" ")
}

/// Whether `actions.js` has a gesture that causes events. The others come about only as parts of those.
pub fn can_make(gesture: Gesture) -> bool {
    MODELLED.any_of(gesture.causes()) && !matches!(gesture, Gesture::Focus | Gesture::Submit)
}
