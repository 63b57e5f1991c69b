//! Names of files and routes, for people.

use std::borrow::Cow;

/// `%C3%A4nderung.js` as `änderung.js`. A name stays as it is if that would give no text, or one with a character that
/// cannot be seen.
pub fn decoded(name: &str) -> Cow<'_, str> {
    let is_hidden = |it: char| {
        it.is_control()
            || matches!(it, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let text = percent_encoding::percent_decode_str(name).decode_utf8().ok();
    text.filter(|it| !it.contains(is_hidden)).unwrap_or(name.into())
}

#[cfg(test)]
mod tests {
    use super::decoded;

    #[test]
    fn only_what_can_be_read_is_decoded() {
        assert_eq!(decoded("js/%C3%A4nderung%20neu.js"), "js/änderung neu.js");
        for name in ["100%.js", "%FF.js", "%1B[2J.js", "%E2%80%AEsj.exe"] {
            assert_eq!(decoded(name), name);
        }
    }
}
