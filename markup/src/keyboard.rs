//! What follows from the `key` of a keyboard event, on a US keyboard.

use foreclick_domain::{Numbers, Operation, Strings, Value, ValueSet};

use crate::text::string_of;

/// The keys whose `code` is their `key`, with their `keyCode`.
const NAMED: [(&str, u8); 17] = [
    ("ContextMenu", 93),
    ("Backspace", 8),
    ("Tab", 9),
    ("Enter", 13),
    ("Pause", 19),
    ("CapsLock", 20),
    ("Escape", 27),
    ("PageUp", 33),
    ("PageDown", 34),
    ("End", 35),
    ("Home", 36),
    ("ArrowLeft", 37),
    ("ArrowUp", 38),
    ("ArrowRight", 39),
    ("ArrowDown", 40),
    ("Insert", 45),
    ("Delete", 46),
];

const MODIFIERS: [(&str, u8); 4] = [("Shift", 16), ("Control", 17), ("Alt", 18), ("Meta", 91)];

/// The characters of each key for a sign, its `code` and its `keyCode`.
const SIGNS: [(&str, &str, u8); 12] = [
    (" ", "Space", 32),
    (";:", "Semicolon", 186),
    ("=+", "Equal", 187),
    (",<", "Comma", 188),
    ("-_", "Minus", 189),
    (".>", "Period", 190),
    ("/?", "Slash", 191),
    ("`~", "Backquote", 192),
    ("[{", "BracketLeft", 219),
    ("\\|", "Backslash", 220),
    ("]}", "BracketRight", 221),
    ("'\"", "Quote", 222),
];

const SHIFTED_DIGITS: &str = ")!@#$%^&*(";

struct KeyCap {
    key: String,
    code: String,
    key_code: u8,
}

static KEYS: std::sync::LazyLock<Vec<KeyCap>> = std::sync::LazyLock::new(|| {
    let mut keys = Vec::new();
    let mut add = |key: String, code: String, key_code| keys.push(KeyCap { key, code, key_code });
    for (name, key_code) in NAMED {
        add(name.into(), name.into(), key_code);
    }
    for (name, key_code) in MODIFIERS {
        add(name.into(), format!("{name}Left"), key_code);
    }
    for number in 1..=12 {
        add(format!("F{number}"), format!("F{number}"), 111 + number);
    }
    for (characters, code, key_code) in SIGNS {
        characters.chars().for_each(|character| add(character.into(), code.into(), key_code));
    }
    for (digit, shifted) in (b'0'..).zip(SHIFTED_DIGITS.chars()) {
        for character in [char::from(digit), shifted] {
            add(character.into(), format!("Digit{}", char::from(digit)), digit);
        }
    }
    for letter in b'A'..=b'Z' {
        for character in [letter.to_ascii_lowercase(), letter] {
            add(char::from(character).into(), format!("Key{}", char::from(letter)), letter);
        }
    }
    keys
});

fn cap(key: &Value) -> Option<&'static KeyCap> {
    let key = string_of(key);
    KEYS.iter().find(|cap| cap.key == key)
}

/// Narrows the key to those for which `operation` gives a result in the set, unless any other key does too.
fn keep_fitting(operation: fn(&[Value]) -> Value, sets: &mut [ValueSet], result: &ValueSet) {
    let fits = |key: &str| result.contains(&operation(&[key.into()]));
    if !fits("Unidentified") && !fits("\u{e9}") {
        let keys = KEYS.iter().filter(|cap| fits(&cap.key)).map(|cap| cap.key.as_str().into());
        sets[0] = sets[0].meet(&Strings::among(keys).into());
    }
}

fn key_code(values: &[Value]) -> Value {
    cap(&values[0]).map_or(0.0, |cap| f64::from(cap.key_code)).into()
}

fn char_code(values: &[Value]) -> Value {
    match values[0].as_string() {
        Some(key) if key.is("Enter") => 13.0,
        Some(key) if key.len() == 1 => f64::from(key[0]),
        _ => 0.0,
    }
    .into()
}

fn physical_key(values: &[Value]) -> Value {
    cap(&values[0]).map_or("", |cap| &cap.code).into()
}

pub static KEY_CODE: Operation =
    Operation::new("keyCodeOf", key_code, |_| Numbers::integers(0.0, 222.0).into())
        .refining(|sets, result| keep_fitting(key_code, sets, result));

pub static CHAR_CODE: Operation =
    Operation::new("charCodeOf", char_code, |_| Numbers::integers(0.0, 65535.0).into()).refining(
        |sets, result| {
            if result.numbers.max < 127.0 && result.numbers.min >= 13.0 {
                keep_fitting(char_code, sets, result);
            }
        },
    );

pub static PHYSICAL_KEY: Operation =
    Operation::new("physicalKeyOf", physical_key, |_| Strings::with_length(0, 12).into())
        .refining(|sets, result| keep_fitting(physical_key, sets, result));
