//! The keys of a US keyboard.

use std::sync::LazyLock;

/// What a `KeyboardEvent` says of one key.
#[derive(Debug)]
pub struct Key {
    pub key: String,
    /// Empty for a key that has no place on the keyboard.
    pub code: String,
    pub key_code: i64,
}

/// The `keyCode` of each key whose `key` and `code` are the same word.
#[rustfmt::skip]
const NAMED: [(&str, i64); 36] = [
    ("Power", 0), ("Eject", 0), ("Help", 6), ("Backspace", 8), ("Tab", 9), ("Enter", 13), ("Pause", 19),
    ("CapsLock", 20), ("Escape", 27), ("Convert", 28), ("NonConvert", 29), ("PageUp", 33), ("PageDown", 34),
    ("End", 35), ("Home", 36), ("ArrowLeft", 37), ("ArrowUp", 38), ("ArrowRight", 39), ("ArrowDown", 40),
    ("Select", 41), ("PrintScreen", 44), ("Insert", 45), ("Delete", 46), ("ContextMenu", 93), ("NumLock", 144),
    ("ScrollLock", 145), ("AudioVolumeMute", 173), ("AudioVolumeDown", 174), ("AudioVolumeUp", 175),
    ("MediaTrackNext", 176), ("MediaTrackPrevious", 177), ("MediaStop", 178), ("MediaPlayPause", 179),
    ("BrowserBack", 166), ("BrowserForward", 167), ("AltGraph", 225),
];

/// The signs on a key without and with Shift, its `code`, and its `keyCode`.
#[rustfmt::skip]
const SIGNS: [(&str, &str, i64); 12] = [
    (" ", "Space", 32), (";:", "Semicolon", 186), ("=+", "Equal", 187), (",<", "Comma", 188), ("-_", "Minus", 189),
    (".>", "Period", 190), ("/?", "Slash", 191), ("`~", "Backquote", 192), ("[{", "BracketLeft", 219),
    ("\\|", "Backslash", 220), ("]}", "BracketRight", 221), ("'\"", "Quote", 222),
];

/// The `key`, `code` and `keyCode` of the rest. The number pad is without Num Lock.
#[rustfmt::skip]
const OTHERS: [(&str, &str, i64); 36] = [
    ("Shift", "ShiftLeft", 16), ("Shift", "ShiftRight", 16), ("Control", "ControlLeft", 17),
    ("Control", "ControlRight", 17), ("Alt", "AltLeft", 18), ("Alt", "AltRight", 18), ("Meta", "MetaLeft", 91),
    ("Meta", "MetaRight", 92), ("Cancel", "Abort", 3), ("Execute", "Open", 43), ("CrSel", "Props", 247),
    ("Accept", "", 30), ("ModeChange", "", 31), ("Print", "", 42), ("Attn", "", 246), ("ExSel", "", 248),
    ("EraseEof", "", 249), ("Play", "", 250), ("ZoomOut", "", 251),
    ("Insert", "Numpad0", 45), ("End", "Numpad1", 35), ("ArrowDown", "Numpad2", 40), ("PageDown", "Numpad3", 34),
    ("ArrowLeft", "Numpad4", 37), ("Clear", "Numpad5", 12), ("ArrowRight", "Numpad6", 39), ("Home", "Numpad7", 36),
    ("ArrowUp", "Numpad8", 38), ("PageUp", "Numpad9", 33), ("Delete", "NumpadDecimal", 46), ("Enter", "NumpadEnter", 13),
    ("*", "NumpadMultiply", 106), ("+", "NumpadAdd", 107), ("-", "NumpadSubtract", 109), ("/", "NumpadDivide", 111),
    ("=", "NumpadEqual", 187),
];

/// Of two keys that give one value, the usual one comes first. So does the value that a key gives without Shift.
static LAYOUT: LazyLock<Vec<Key>> = LazyLock::new(|| {
    let mut keys = Vec::new();
    let mut add = |key: &dyn ToString, code: &str, key_code| {
        keys.push(Key { key: key.to_string(), code: code.to_owned(), key_code });
    };
    for upper in 'A'..='Z' {
        for letter in [upper.to_ascii_lowercase(), upper] {
            add(&letter, &format!("Key{upper}"), upper as i64);
        }
    }
    for (digit, sign) in ('0'..='9').zip(")!@#$%^&*(".chars()) {
        for key in [digit, sign] {
            add(&key, &format!("Digit{digit}"), digit as i64);
        }
    }
    for number in 1..=24 {
        let name = format!("F{number}");
        add(&name, &name, 111 + number);
    }
    for (name, key_code) in NAMED {
        add(&name, name, key_code);
    }
    for (signs, code, key_code) in SIGNS {
        signs.chars().for_each(|sign| add(&sign, code, key_code));
    }
    for (key, code, key_code) in OTHERS {
        add(&key, code, key_code);
    }
    keys
});

/// The key whose `KeyboardEvent.key` this is.
pub fn by_value(key: &str) -> Option<&'static Key> {
    LAYOUT.iter().find(|it| it.key == key)
}

/// The key whose `KeyboardEvent.code` this is.
pub fn by_code(code: &str) -> Option<&'static Key> {
    LAYOUT.iter().find(|it| it.code == code && !code.is_empty())
}

#[cfg(test)]
mod tests {
    use super::{by_code, by_value};

    #[test]
    fn each_printable_character_is_on_the_main_keys() {
        for character in ' '..='~' {
            let key = by_value(&character.to_string()).unwrap();
            assert!(!key.code.starts_with("Numpad"), "{key:?}");
        }
    }

    #[test]
    fn a_value_has_its_place_and_its_number() {
        let expected = [
            ("a", "KeyA", 65),
            ("Z", "KeyZ", 90),
            ("*", "Digit8", 56),
            ("+", "Equal", 187),
            ("F12", "F12", 123),
            ("End", "End", 35),
        ];
        for (value, code, key_code) in expected {
            let key = by_value(value).unwrap();
            assert_eq!((key.code.as_str(), key.key_code), (code, key_code));
        }
    }

    #[test]
    fn a_place_gives_its_value_without_shift() {
        for (code, value) in
            [("KeyA", "a"), ("Digit1", "1"), ("Slash", "/"), ("ShiftRight", "Shift"), ("NumpadAdd", "+")]
        {
            assert_eq!(by_code(code).unwrap().key, value);
        }
        assert!(by_code("").is_none());
    }
}
