//! The protocol's events for one key of a US keyboard.

use foreclick_model::Modifiers;

use crate::cdp::{self, KeyEventType};
use crate::keyboard;

/// The protocol's bit field.
pub fn modifier_bits(Modifiers { ctrl, alt, shift, meta }: Modifiers) -> i64 {
    i64::from(alt) | i64::from(ctrl) << 1 | i64::from(meta) << 2 | i64::from(shift) << 3
}

/// The press and the release of the key whose `KeyboardEvent.key` is `key`.
pub fn stroke(key: &str, modifiers: Modifiers) -> [cdp::input::DispatchKeyEvent; 2] {
    let definition = keyboard::by_value(key);
    let text = match key {
        _ if modifiers.ctrl || modifiers.alt || modifiers.meta => None,
        "Enter" => Some("\r"),
        _ if key.chars().count() == 1 => Some(key),
        _ => None,
    };
    let event = |kind, text: Option<&str>| cdp::input::DispatchKeyEvent {
        key: Some(key.to_owned()),
        code: definition.map(|it| it.code.clone()),
        windows_virtual_key_code: definition.map(|it| it.key_code),
        modifiers: Some(modifier_bits(modifiers)),
        text: text.map(str::to_owned),
        unmodified_text: text.map(str::to_owned),
        ..cdp::input::DispatchKeyEvent::new(kind)
    };
    let down = if text.is_some() { KeyEventType::KeyDown } else { KeyEventType::RawKeyDown };
    [event(down, text), event(KeyEventType::KeyUp, None)]
}
