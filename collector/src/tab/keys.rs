//! The protocol's events for one key of a US keyboard.

use chromiumoxide::cdp::browser_protocol::input::{DispatchKeyEventParams, DispatchKeyEventType};
use chromiumoxide::keys::USKEYBOARD_LAYOUT;
use foreclick_model::Modifiers;

/// The protocol's bit field.
pub fn modifier_bits(Modifiers { ctrl, alt, shift, meta }: Modifiers) -> i64 {
    i64::from(alt) | i64::from(ctrl) << 1 | i64::from(meta) << 2 | i64::from(shift) << 3
}

/// The press and the release of the key whose `KeyboardEvent.key` is `key`.
pub fn stroke(key: &str, modifiers: Modifiers) -> [DispatchKeyEventParams; 2] {
    // The layout lists the number pad's arrows and signs first.
    let definition = USKEYBOARD_LAYOUT.iter().find(|it| it.key == key && !it.code.starts_with("Numpad"));
    let character = Some(key).filter(|key| key.chars().count() == 1);
    let is_shortcut = modifiers.ctrl || modifiers.alt || modifiers.meta;
    let text = definition.and_then(|it| it.text).or(character).filter(|_| !is_shortcut);
    let event = |kind, text: Option<&str>| DispatchKeyEventParams {
        key: Some(key.to_owned()),
        code: definition.map(|it| it.code.to_owned()),
        windows_virtual_key_code: definition.map(|it| it.key_code),
        modifiers: Some(modifier_bits(modifiers)),
        text: text.map(str::to_owned),
        unmodified_text: text.map(str::to_owned),
        ..DispatchKeyEventParams::new(kind)
    };
    let down = if text.is_some() { DispatchKeyEventType::KeyDown } else { DispatchKeyEventType::RawKeyDown };
    [event(down, text), event(DispatchKeyEventType::KeyUp, None)]
}
