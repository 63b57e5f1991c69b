//! The types of event that a user can bring about, and sets of them.

/// The types that have an element as their target, under their interfaces. A last group holds the others.
pub(crate) const EVENT_TYPES: &[(Option<&str>, &[&str])] = &[
    (
        Some("PointerEvent"),
        &[
            "click",
            "auxclick",
            "contextmenu",
            "pointerdown",
            "pointerup",
            "pointermove",
            "pointerover",
            "pointerout",
            "pointerenter",
            "pointerleave",
            "pointercancel",
        ],
    ),
    (
        Some("MouseEvent"),
        &[
            "dblclick",
            "mousedown",
            "mouseup",
            "mousemove",
            "mouseover",
            "mouseout",
            "mouseenter",
            "mouseleave",
        ],
    ),
    (Some("KeyboardEvent"), &["keydown", "keyup", "keypress"]),
    (Some("WheelEvent"), &["wheel", "mousewheel"]),
    (Some("DragEvent"), &["drag", "dragstart", "dragend", "dragenter", "dragleave", "dragover", "drop"]),
    (Some("FocusEvent"), &["focus", "blur", "focusin", "focusout"]),
    (Some("SubmitEvent"), &["submit"]),
    (Some("Event"), &["change", "input", "reset", "select", "invalid"]),
    (
        None,
        &[
            "touchstart",
            "touchend",
            "touchmove",
            "scroll",
            "resize",
            "hashchange",
            "popstate",
            "message",
            "paste",
        ],
    ),
];

/// A set of those types. Each has the bit of its position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EventSet(u64);

impl EventSet {
    pub const NONE: Self = Self(0);

    /// In a constant, a name that is not among the types does not compile.
    pub const fn of(names: &[&str]) -> Self {
        match names {
            [] => Self::NONE,
            [first, rest @ ..] => {
                Self::named(first).expect("it is no known type of event").with(Self::of(rest))
            }
        }
    }

    pub const fn named(name: &str) -> Option<Self> {
        let (mut group, mut bit) = (0, 0);
        while group < EVENT_TYPES.len() {
            let mut rest = EVENT_TYPES[group].1;
            while let [first, others @ ..] = rest {
                if is_same(first.as_bytes(), name.as_bytes()) {
                    return Some(Self(1 << bit));
                }
                (rest, bit) = (others, bit + 1);
            }
            group += 1;
        }
        None
    }

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub const fn any_of(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Each member's name, and the set of it alone.
    pub fn members(self) -> impl Iterator<Item = (&'static str, Self)> {
        let names = EVENT_TYPES.iter().flat_map(|(_, names)| names.iter().copied());
        names
            .zip(0..)
            .map(|(name, bit)| (name, Self(1 << bit)))
            .filter(move |(_, member)| self.any_of(*member))
    }

    /// The form in which the page sends a set.
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    pub const fn bits(self) -> u64 {
        self.0
    }
}

const fn is_same(left: &[u8], right: &[u8]) -> bool {
    match (left, right) {
        ([], []) => true,
        ([a, left @ ..], [b, right @ ..]) => *a == *b && is_same(left, right),
        _ => false,
    }
}
