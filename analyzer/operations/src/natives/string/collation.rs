//! The order of `localeCompare` in English, as far as ASCII characters decide it.

use foreclick_domain::{Numbers, Reason, Value};
use unicode_normalization::UnicodeNormalization;

pub(super) const ORDERS: Numbers = Numbers { min: -1.0, max: 1.0, whole: true, nan: false };

/// The root collation of the Unicode locale data, without regard to case.
const PRIMARY_ORDER: &str =
    "\t\n\x0b\x0c\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz";

fn is_accent(character: &char) -> bool {
    ('\u{300}'..='\u{333}').contains(character)
}

pub(super) fn compare(a: &[u16], b: &[u16]) -> Value {
    let decomposed = |text| String::from_utf16(text).ok().map(|text| text.nfd().collect::<Vec<char>>());
    let order = decomposed(a).zip(decomposed(b)).and_then(|(a, b)| order(&a, &b));
    order.map_or_else(
        || Value::opaque_in(ORDERS.into(), Reason::LocaleOrder),
        |order| f64::from(order as i8).into(),
    )
}

fn order(a: &[char], b: &[char]) -> Option<std::cmp::Ordering> {
    if a == b {
        return Some(std::cmp::Ordering::Equal);
    }
    let ranks = |text: &[char]| -> Option<Vec<usize>> {
        let letters = text.iter().filter(|character| !is_accent(character));
        letters.map(|letter| PRIMARY_ORDER.find(letter.to_ascii_lowercase())).collect()
    };
    let primary = ranks(a)?.cmp(&ranks(b)?);
    // Among the same letters, accents count first, and then lower case comes before upper.
    (primary.is_ne() || !a.iter().chain(b).any(is_accent)).then(|| primary.then(b.cmp(a)))
}
