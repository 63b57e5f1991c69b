//! Text that a person might type into a field.

use fastrand::Rng;
use foreclick_model::Step;

use super::pattern;
use crate::survey::Field;

const WORDS: &[&str] = &[
    "Buy milk",
    "apple",
    "12",
    "",
    "Ada Lovelace",
    "a",
    "  spaced  ",
    "3.5",
    "2024",
    "Café für zwei",
    "one, two, three",
    "A much longer piece of text, with some punctuation in it. It goes on for two sentences!",
];
const OTHER_WORDS: &[&str] = &[
    "Water the ferns",
    "Lantern",
    "Quiet harbour",
    "Walnut",
    "Paper kite",
    "Saffron",
    "Old bridge",
    "Juniper",
];
const NUMBERS: &[&str] = &["3", "1", "12", "0", "", "250", "2.5", "-4", "1000", "1000000"];
const EMAILS: &[&str] = &["ada@example.test", "grace.hopper+news@example.test", "", "ada"];
const ADDRESSES: &[&str] = &["https://example.test/page?x=1", "", "example"];
const PHONES: &[&str] = &["202-555-0143", "+44 20 7946 0958", "", "12"];
const PASSWORDS: &[&str] = &["Correct-Horse-42", "abc", ""];
const POSTCODES: &[&str] = &["12345", "SW1A 1AA", ""];
const DATES: &[&str] = &["2030-06-15", "2024-02-29", "1999-12-31", ""];
const TIMES: &[&str] = &["09:30", "23:59", "00:00", ""];

const DIGITS_OF_A_CODE: usize = 4;

/// Words in a text field's name or placeholder that say what it is for.
const HINTS: &[(&[&str], &[&str])] = &[
    (&["mail"], EMAILS),
    (&["url", "website"], ADDRESSES),
    (&["phone"], PHONES),
    (&["zip", "postal", "postcode"], POSTCODES),
    (&["date"], DATES),
    (&["numeric", "decimal", "number", "amount", "price", "quantity", "weight"], NUMBERS),
];

/// What is worth typing into `field`, the most ordinary first.
pub fn samples(field: &Field) -> Vec<String> {
    let fixed = match field.kind.as_str() {
        "number" | "range" => return numbers(field),
        "email" => EMAILS,
        "url" => ADDRESSES,
        "tel" => PHONES,
        "password" => PASSWORDS,
        "date" => DATES,
        "time" => TIMES,
        "datetime-local" => &["2030-06-15T09:30", "1999-12-31T23:59", ""],
        "month" => &["2030-06", "1999-12", ""],
        "week" => &["2030-W24", ""],
        "color" => &["#3366cc", "#ffffff"],
        _ => {
            let hint = format!("{} {}", field.hint, field.placeholder).to_lowercase();
            let hinted = HINTS.iter().find(|(words, _)| words.iter().any(|word| hint.contains(word)));
            hinted.map_or(WORDS, |(_, samples)| samples)
        }
    };
    let mut samples: Vec<String> = fixed.iter().map(|&text| text.to_owned()).collect();
    // A placeholder is often an example of what fits.
    let example = field.placeholder.trim_start_matches("e.g.").trim();
    if !example.is_empty() {
        samples.insert(1, example.to_owned());
    }
    if field.kind == "multiline" {
        samples.insert(1, "First line\nSecond line\n\nLast line".to_owned());
    }
    samples.splice(0..0, fitted(field, &samples[0]));
    samples
}

/// For a field that holds a long number, such as that of a card or an order: another one of the same form.
pub fn neighbour(text: &str) -> Option<String> {
    let (at, digit) = text.char_indices().rfind(|(_, letter)| letter.is_ascii_digit())?;
    let other = if digit == '7' { "8" } else { "7" };
    (text.matches(|it: char| it.is_ascii_digit()).count() >= DIGITS_OF_A_CODE)
        .then(|| [&text[..at], other, &text[at + 1..]].concat())
}

/// For a field of numbers whose samples have all been tried: an amount of any size, with cents or without.
pub fn amount(field: &Field, random: &mut Rng) -> Option<String> {
    if field.kind == "range" || samples(field).iter().all(|text| text != NUMBERS[5]) {
        return None;
    }
    let limit = 10_u32.pow(random.u32(1..=4));
    let whole = random.u32(..limit);
    Some(if random.bool() { whole.to_string() } else { format!("{whole}.{:02}", random.u32(..100)) })
}

pub fn is_a_password(text: &str) -> bool {
    PASSWORDS.contains(&text)
}

/// Text that meets the field's `pattern`, `minlength` and `maxlength`, unless `usual` does.
fn fitted(field: &Field, usual: &str) -> Option<String> {
    let lengths = field.least_length.unwrap_or(1).min(500)..=field.most_length.unwrap_or(usize::MAX);
    if !field.pattern.is_empty() {
        let mut examples =
            [3, 1, 8, 12, 20, 0].into_iter().filter_map(|stretch| pattern::example(&field.pattern, stretch));
        return examples.find(|text| lengths.contains(&text.chars().count()));
    }
    let length = usual.chars().count().max(*lengths.start()).min(*lengths.end());
    let padding = "a".repeat(length.saturating_sub(usual.chars().count()));
    Some(padding.chars().chain(usual.chars()).take(length).collect()).filter(|text| text != usual)
}

/// One of the first samples, which a form is likely to accept.
pub fn ordinary(field: &Field, random: &mut Rng) -> String {
    let mut samples = samples(field);
    // A second field for a password or an address often asks for the same text again.
    let is_strict = !field.pattern.is_empty()
        || field.least_length.or(field.most_length).is_some()
        || matches!(field.kind.as_str(), "password" | "email" | "url");
    samples.swap_remove(random.usize(..samples.len().min(if is_strict { 1 } else { 2 })))
}

/// `text`, or if it is free text that one of `steps` has typed already, a text that none has. The analysis tells the
/// fields of a form apart by their texts.
pub fn distinct(field: &Field, text: String, steps: &[Step]) -> String {
    let is_typed =
        |text: &str| steps.iter().any(|it| matches!(it, Step::Input { text: typed, .. } if typed == text));
    if !WORDS.contains(&text.as_str()) || !is_typed(&text) || !field.pattern.is_empty() {
        return text;
    }
    let fits = |other: &&&str| !is_typed(other) && fitted(field, other).is_none();
    OTHER_WORDS.iter().find(fits).map_or(text, |&other| other.to_owned())
}

/// A word of the page for a field of free text, which may be a search or ask for one of the page's codes.
pub fn quotation(field: &Field, page_text: &str, random: &mut Rng) -> Option<String> {
    if !matches!(field.kind.as_str(), "text" | "search") {
        return None;
    }
    let words = page_text.split_whitespace().map(|word| word.trim_matches(|c: char| !c.is_alphanumeric()));
    let words: Vec<&str> = words.filter(|word| (2..30).contains(&word.len())).collect();
    let looks_like_code =
        |word: &&str| word.contains(char::is_uppercase) && !word.contains(char::is_lowercase);
    let codes: Vec<&str> = words.iter().copied().filter(looks_like_code).collect();
    let pool = if !codes.is_empty() && random.bool() { codes } else { words };
    random.choice(pool).map(str::to_owned)
}

fn numbers(field: &Field) -> Vec<String> {
    let is_range = field.kind == "range";
    let minimum = field.minimum.parse::<f64>().ok().or(is_range.then_some(0.0));
    let maximum = field.maximum.parse::<f64>().ok().or(is_range.then_some(100.0));
    let between = minimum.zip(maximum).map(|(low, high)| (low + (high - low) / 3.0).round());
    let bounds = [between, minimum.map(|low| low + 1.0), maximum, minimum];
    let typed = if is_range { &[] } else { NUMBERS };
    bounds
        .into_iter()
        .flatten()
        .map(|number| number.to_string())
        .chain(typed.iter().map(|&text| text.to_owned()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn free_text_differs_between_the_fields_of_a_form_and_a_password_does_not() {
        let typed =
            |text: &str| Step::Input { target: foreclick_model::Selector("a".into()), text: text.into() };
        let steps = ["apple", OTHER_WORDS[0], PASSWORDS[0]].map(typed);
        let texts =
            ["apple", "Buy milk", PASSWORDS[0]].map(|it| distinct(&Field::default(), it.into(), &steps));
        assert_eq!(texts, [OTHER_WORDS[1], "Buy milk", PASSWORDS[0]]);
    }

    #[test]
    fn the_first_sample_meets_the_constraints_of_its_field() {
        let first = |pattern: &str, least_length, most_length| {
            let field = Field {
                kind: "text".into(),
                pattern: pattern.into(),
                least_length,
                most_length,
                ..Field::default()
            };
            samples(&field).remove(0)
        };
        assert_eq!(first(r"[A-Z]{2}-\d{4}(/[x-z])?", None, None), "AA-1111/x");
        assert_eq!(first("[0-9]+", Some(6), Some(9)), "11111111");
        assert_eq!(first("", Some(12), None), "aaaaBuy milk");
        assert_eq!(first("", None, Some(3)), "Buy");
        assert_eq!(first("(?=.*x).+", None, None), "Buy milk");
    }
}
