//! Data as JavaScript literals.

use std::fmt::Write;

use foreclick_model::{Modifiers, Point};

/// A string literal on one line, with nothing in it that a terminal would obey or an editor would hide.
pub fn string(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => literal.extend(['\\', character]),
            '\n' => literal.push_str("\\n"),
            '\0'..='\x1f'
            | '\x7f'..='\u{a0}'
            | '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{feff}' => write!(literal, "\\u{:04x}", character as u32).expect("strings grow"),
            _ => literal.push(character),
        }
    }
    literal + "\""
}

pub fn array(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

pub fn numbers(values: &[f64]) -> String {
    array(values.iter().map(|value| serde_json::json!(value).to_string()))
}

/// An object of the fields that have a value, unless none has.
pub fn object<const N: usize>(fields: [(&str, Option<String>); N]) -> Option<String> {
    let fields: Vec<_> =
        fields.into_iter().filter_map(|(name, value)| Some(format!("{name}: {}", value?))).collect();
    (!fields.is_empty()).then(|| format!("{{ {} }}", fields.join(", ")))
}

pub fn point(Point { x, y }: Point) -> String {
    format!("{{ x: {x}, y: {y} }}")
}

/// What `new Date` takes: a time that people can read, if it has such a form.
pub fn time(epoch_ms: i64) -> String {
    match jiff::Timestamp::from_millisecond(epoch_ms) {
        Ok(time) if time.as_second() >= 0 => string(&time.to_string()),
        _ => epoch_ms.to_string(),
    }
}

/// The `KeyboardEvent.key` of each modifier that is held.
pub fn held_keys(Modifiers { ctrl, alt, shift, meta }: Modifiers) -> Vec<&'static str> {
    let keys = [(ctrl, "Control"), (alt, "Alt"), (shift, "Shift"), (meta, "Meta")];
    keys.into_iter().filter_map(|(is_held, key)| is_held.then_some(key)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_is_one_literal_on_one_line() {
        let text: String = ('\0'..'\u{3000}').chain("\u{feff}🙂\\\"".chars()).collect();
        let literal = string(&text);
        assert_eq!(serde_json::from_str::<String>(&literal).unwrap(), text);
        assert!(!literal.contains(|it: char| it.is_control() || matches!(it, '\u{2028}' | '\u{2029}')));
    }
}
