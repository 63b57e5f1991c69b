//! Sets of the event types that actions cause.

use std::sync::LazyLock;

use foreclick_domain::{Address, Heap, Key, Str, Value, mix, slots};
use rustc_hash::FxHashMap;

use super::action::{code_of, link};
use crate::vocabulary::Vocabulary;

const TYPES: [&str; 27] = [
    "click",
    "mousedown",
    "mouseup",
    "pointerdown",
    "pointerup",
    "dblclick",
    "contextmenu",
    "mouseover",
    "mouseenter",
    "mousemove",
    "pointerover",
    "pointerenter",
    "pointermove",
    "keydown",
    "keypress",
    "keyup",
    "input",
    "change",
    "focus",
    "blur",
    "focusin",
    "focusout",
    "submit",
    "reset",
    "hashchange",
    "popstate",
    "message",
];

/// One bit for each of [`TYPES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heard(u32);

impl Heard {
    pub const NONE: Self = Self(0);
    pub const CLICK: Self = Self::run(0, 5);
    pub const DOUBLE_CLICK: Self = Self::run(5, 1);
    pub const RIGHT_CLICK: Self = Self::run(6, 1);
    pub const HOVER: Self = Self::run(7, 6);
    pub const KEY: Self = Self::run(13, 3);
    pub const EDIT: Self = Self::run(16, 2);
    pub const CHANGE: Self = Self::run(17, 1);
    pub const FOCUS: Self = Self::run(18, 4);
    pub const FORM: Self = Self::run(22, 2);
    pub const ADDRESS: Self = Self::run(24, 2);
    pub const MESSAGE: Self = Self::run(26, 1);

    const fn run(first: u32, count: u32) -> Self {
        Self(((1 << count) - 1) << first)
    }

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn any_of(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The types that may reach the app. A framework listens to all there are, and hands on only those that the app names.
    pub fn named_in(vocabulary: &Vocabulary) -> Self {
        let synonyms = |name| match name {
            "dblclick" => &["doubleclick"][..],
            "mouseover" | "mouseenter" => &["hover", "mouseenter"],
            "focusin" => &["focus"],
            "focusout" => &["blur"],
            _ => &[],
        };
        let is_named = |name| synonyms(name).iter().chain([&name]).any(|it| vocabulary.has_word_with(it));
        let named =
            (0..).zip(TYPES).filter(|&(_, name)| is_named(name)).fold(0, |all, (bit, _)| all | 1 << bit);
        // Libraries act on these by themselves.
        let own = [Self::run(0, 1), Self::run(13, 1), Self::EDIT, Self::FORM, Self::ADDRESS];
        own.into_iter().fold(Self(named), Self::with)
    }

    /// What an event target itself listens to, and a hash of the code that listens.
    pub fn at(heap: &Heap, target: Address, relevant: Self) -> (Self, u64) {
        static BITS: LazyLock<FxHashMap<Str, u32>> = LazyLock::new(|| {
            let both = |(bit, name): (u32, &str)| {
                [name, &format!("on{name}")].map(|name| (name.into(), 1u32 << bit))
            };
            (0..).zip(TYPES).flat_map(both).collect()
        });
        let (mut heard, mut code) = (0, 0);
        let listeners = link(heap, target, slots::listeners()).and_then(|list| heap.get(list));
        for listener in listeners.into_iter().flat_map(|list| &list.elements).filter_map(Value::as_object) {
            let bit = heap.read(listener, slots::event_type()).and_then(|name| BITS.get(name.as_string()?));
            if let (Some(bit), Some(callback)) = (bit, link(heap, listener, slots::callback())) {
                (heard, code) = (heard | bit, mix(code, code_of(heap, Some(callback))));
            }
        }
        // The models compile a handler attribute when it is first needed.
        let attributes = link(heap, target, slots::attributes()).and_then(|attributes| heap.get(attributes));
        for (key, text) in attributes.into_iter().flat_map(|attributes| attributes.named()) {
            if let Key::Name(name) = key
                && name.starts_with(&[b'o'.into(), b'n'.into()])
                && let Some(bit) = BITS.get(name)
            {
                (heard, code) = (heard | bit, mix(code, text.value.fingerprint()));
            }
        }
        (Self(heard & relevant.0), code)
    }

    /// The types as words. A listener for a press often adds one for the release.
    pub fn words(self) -> String {
        let releases = (self.0 & 0b01010) << 1;
        let heard = (0..).zip(TYPES).filter(|(bit, _)| (self.0 | releases) & 1 << bit != 0);
        heard.map(|(_, name)| name).collect::<Vec<_>>().join(" ")
    }
}
