//! The small string operations of the DOM, as terms.

use foreclick_domain::{Data, Lattice, Operation, Reason, Str, Strings, Types, Value, ValueSet};

/// The text of a primitive constant. A missing value has none.
pub fn string_of(value: &Value) -> String {
    if value.is_absent() || value.is_nullish() {
        return String::new();
    }
    value.to_text().map(|text| text.to_string()).unwrap_or_default()
}

pub fn any_string(_: &[ValueSet]) -> ValueSet {
    Strings::ALL.into()
}

pub fn any_boolean(_: &[ValueSet]) -> ValueSet {
    ValueSet::of_types(Types::BOOLEAN)
}

/// Whether some member of `strings` may have `part` in it.
pub fn may_contain(strings: &Strings, part: &Str) -> bool {
    match strings.constants() {
        Some(members) => members.iter().any(|member| member.to_string().contains(&part.to_string())),
        None => !strings.meet(&Strings::ALL.concat(&Strings::of(part)).concat(&Strings::ALL)).is_empty(),
    }
}

/// The words of a text, without allocating.
pub fn words(text: &[u16]) -> impl Iterator<Item = &[u16]> {
    let is_space = |unit: &u16| u8::try_from(*unit).is_ok_and(|byte| byte.is_ascii_whitespace());
    text.split(is_space).filter(|word| !word.is_empty())
}

fn distinct_words(text: &Value) -> Vec<&[u16]> {
    let mut distinct = Vec::new();
    for word in text.as_string().into_iter().flat_map(|text| words(text)) {
        if !distinct.contains(&word) {
            distinct.push(word);
        }
    }
    distinct
}

pub fn tokens_of([text]: [Value; 1]) -> Data {
    if !text.is_known() {
        return Value::opaque(Reason::UnknownTokens).into();
    }
    Data::Array(distinct_words(&text).into_iter().map(|word| Str::from(word).into()).collect())
}

pub static HAS_TOKEN: Operation = Operation::new(
    "hasToken",
    |values| match (&values[0], &values[1]) {
        (Value::String(text), Value::String(token)) => words(text).any(|word| word == &token[..]).into(),
        _ => false.into(),
    },
    |sets| match sets[1].constant() {
        Some(Value::String(token)) => ValueSet::booleans(may_contain(&sets[0].strings, &token), true),
        _ => any_boolean(sets),
    },
);

/// The list with a token added if the third argument is true, and else removed.
pub static WITH_TOKEN: Operation = Operation::new(
    "withToken",
    |values| {
        let mut tokens = distinct_words(&values[0]);
        let token = values[1].as_string().map_or(&[][..], |token| token);
        if values[2].truthiness() != Some(true) {
            tokens.retain(|other| *other != token);
        } else if !tokens.contains(&token) {
            tokens.push(token);
        }
        Str::from(tokens.join(&u16::from(b' '))).into()
    },
    |sets| {
        // No character is new, which keeps the list apart from most class names in selectors.
        let all = [&sets[0].strings, &sets[1].strings];
        let alphabet = (0..128).map(|code| char::from(code).to_string());
        let possible = |letter: &String| all.iter().any(|set| may_contain(set, &letter.as_str().into()));
        let alphabet = alphabet.filter(possible).collect::<String>() + " \u{7f}";
        Strings::spelt_with(&alphabet).join(&Strings::of(&"".into())).into()
    },
);

/// Upper case if the second argument is true, and else lower case.
pub static ASCII_CASE: Operation = Operation::new(
    "asciiCase",
    |values| {
        let text = string_of(&values[0]);
        let upper = values[1].truthiness() == Some(true);
        if upper { text.to_ascii_uppercase() } else { text.to_ascii_lowercase() }.as_str().into()
    },
    any_string,
);

/// `background-color` for `backgroundColor`.
pub fn dashed(name: &str) -> String {
    let mut dashed = String::new();
    for character in name.chars() {
        if character.is_ascii_uppercase() {
            dashed.push('-');
        }
        dashed.push(character.to_ascii_lowercase());
    }
    dashed
}

pub static DASHED: Operation =
    Operation::new("dashed", |values| dashed(&string_of(&values[0])).as_str().into(), any_string);

pub static CAMEL_CASED: Operation = Operation::new(
    "camelCased",
    |values| {
        let mut camel = String::new();
        for character in string_of(&values[0]).chars() {
            if character.is_ascii_lowercase() && camel.ends_with('-') {
                camel.pop();
                camel.push(character.to_ascii_uppercase());
            } else {
                camel.push(character);
            }
        }
        camel.as_str().into()
    },
    any_string,
);

pub static COLLAPSE_SPACE: Operation = Operation::new(
    "collapseSpace",
    |values| string_of(&values[0]).split_ascii_whitespace().collect::<Vec<_>>().join(" ").as_str().into(),
    any_string,
);

/// Whether a name will do for an `"element"`, an `"attribute"` or a `"token"`, by the DOM standard.
pub static IS_VALID_NAME: Operation = Operation::new(
    "isValidName",
    |values| {
        let name = string_of(&values[0]);
        let lacks = |banned: &str| !name.chars().any(|it| it.is_ascii_whitespace() || banned.contains(it));
        let Some(first) = name.chars().next() else { return false.into() };
        match string_of(&values[1]).as_str() {
            "token" => lacks(""),
            "attribute" => lacks("\0/=>"),
            _ if first.is_ascii_alphabetic() => lacks("\0/>"),
            _ => {
                let inner = |it: char| it.is_ascii_alphanumeric() || "-.:_".contains(it) || !it.is_ascii();
                (":_".contains(first) || !first.is_ascii()) && name.chars().all(inner)
            }
        }
        .into()
    },
    any_boolean,
);
