//! Words, and how near two of them are.

/// Below this length, most changes of a letter give another real word.
const MIN_LENGTH: usize = 4;
const MIN_LENGTH_FOR_A_WRONG_LETTER: usize = 7;
const MIN_LENGTH_FOR_TWO_EDITS: usize = 8;

/// How many edits lie between two names, if they are near enough to suggest one for the other.
pub fn distance(written: &str, meant: &str) -> Option<usize> {
    let limit = if written.len() < MIN_LENGTH_FOR_TWO_EDITS { 1 } else { 2 };
    if written.len().abs_diff(meant.len()) > limit
        || (meant.len() < MIN_LENGTH - 1 && !is_slip(written, meant))
    {
        return None;
    }
    Some(strsim::osa_distance(&written.to_lowercase(), &meant.to_lowercase())).filter(|&edits| edits <= limit)
}

/// The type of event that `written` is most likely a mistake for: by its case, its separators, an ending, or a letter.
pub fn nearest_event<'a>(written: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |name: &str| name.replace(|letter: char| !letter.is_alphanumeric(), "").to_lowercase();
    let wanted = plain(written).replace("double", "dbl");
    let edits = |meant: &str| {
        let meant = plain(meant);
        let is_inflected = ["ed", "d", "s"]
            .iter()
            .any(|it| wanted.strip_suffix(it) == Some(&meant) || meant.strip_suffix(it) == Some(&wanted));
        let is_near =
            meant.len().min(wanted.len()) >= MIN_LENGTH && wanted.chars().next() == meant.chars().next();
        Some(if is_inflected { 1 } else { strsim::osa_distance(&wanted, &meant) })
            .filter(|&edits| edits == 0 || (edits == 1 && is_near))
    };
    known
        .filter(|it| *it != written)
        .filter_map(|meant| Some((edits(meant)?, meant)))
        .min()
        .map(|(_, meant)| meant)
}

/// Whether `written` is `meant` with one typing error. Names that differ in their first letter, in a digit or in
/// an ending are taken to be different words.
pub fn is_slip(written: &str, meant: &str) -> bool {
    if written.is_empty()
        || written.len().abs_diff(meant.len()) > 1
        || written == meant
        || written.bytes().next() != meant.bytes().next()
    {
        return false;
    }
    let (a, b) = (written.as_bytes(), meant.as_bytes());
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b, before) = (&a[same..], &b[same..], a[same - 1]);
    let is_one_word = written.bytes().all(|letter| letter.is_ascii_lowercase());
    let is_ending = |rest: &[u8]| match rest {
        b"s" => before != b's',
        b"d" | b"r" => before == b'e' && is_one_word,
        _ => false,
    };
    let long_enough = meant.len() >= MIN_LENGTH;
    match (a, b) {
        _ if written.eq_ignore_ascii_case(meant) => long_enough,
        // Doubled, or added.
        ([extra, rest @ ..], _) if rest == b => {
            *extra == before || (long_enough && extra.is_ascii_alphabetic() && !rest.is_empty())
        }
        // Dropped.
        (_, [missing, rest @ ..]) if rest == a => {
            meant.len() > MIN_LENGTH && !missing.is_ascii_digit() && !is_ending(b)
        }
        // Swapped.
        ([x, y, rest @ ..], [p, q, other @ ..]) if (x, y) == (q, p) && rest == other => long_enough,
        ([x, rest @ ..], [y, other @ ..]) if rest == other => {
            meant.len() >= MIN_LENGTH_FOR_A_WRONG_LETTER && !rest.is_empty() && are_confusable(*x, *y)
        }
        _ => false,
    }
}

/// The same word with other endings, such as `loaded` for `loading`. Most are no words.
pub fn other_forms(word: &str) -> Vec<String> {
    const ENDINGS: [&str; 8] = ["", "s", "es", "e", "ed", "ing", "y", "ies"];
    let stems = ENDINGS
        .iter()
        .filter_map(|ending| word.strip_suffix(ending))
        .filter(|stem| stem.len() >= MIN_LENGTH - 1);
    stems
        .flat_map(|stem| ENDINGS.map(|ending| format!("{stem}{ending}")))
        .filter(|form| form != word)
        .collect()
}

/// Two vowels, or neighbours on a keyboard.
fn are_confusable(a: u8, b: u8) -> bool {
    let rows = ["qwertyuiop", "asdfghjkl", "zxcvbnm"];
    let are_neighbours =
        rows.iter().flat_map(|row| row.as_bytes().windows(2)).any(|pair| pair == [a, b] || pair == [b, a]);
    are_neighbours || [a, b].iter().all(|letter| b"aeiou".contains(letter))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typing_errors_are_slips() {
        for (written, meant) in [
            ("lenght", "length"),
            ("lengh", "length"),
            ("idd", "id"),
            ("innerHtml", "innerHTML"),
            ("seperator", "separator"),
        ] {
            assert!(is_slip(written, meant), "{written}");
        }
    }

    #[test]
    fn related_words_are_not() {
        for (written, meant) in [
            ("items", "item"),
            ("item", "items"),
            ("tap", "map"),
            ("activate", "activated"),
            ("initialized", "initialize"),
            ("contextType", "contentType"),
            ("row1", "row2"),
            ("offsetZ", "offsetX"),
            ("cost", "cast"),
            ("", "a"),
        ] {
            assert!(!is_slip(written, meant), "{written}");
        }
    }
}
