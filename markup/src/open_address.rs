//! URLs of which only the query or the fragment is unknown, as the page's own is while it loads.
//!
//! Such a URL is a term that sets those parts of a known one. These functions look through the term, so that the
//! other parts stay constants, and a part that is an input comes back as that very input.

use foreclick_domain::{InputKind, Lattice, Strings, Term, Value};

use crate::address::{PART, RESOLVE, WITH_PART};
use crate::pieces::prefix_of;
use crate::text::string_of;

const OPEN_PARTS: [(&str, InputKind); 2] = [("search", InputKind::Query), ("hash", InputKind::Fragment)];

struct OpenUrl {
    base: Value,
    /// The texts that were set, in the order of [`OPEN_PARTS`].
    texts: [Option<Value>; 2],
}

fn position(part: &Value) -> Option<usize> {
    OPEN_PARTS.iter().position(|(name, _)| part.as_string().is_some_and(|part| part.is(name)))
}

fn operands<'a>(value: &'a Value, names: &[&str]) -> Option<&'a [Value]> {
    let Term::Apply(operation, operands) = &value.as_unknown()?.term else { return None };
    names.contains(&operation.name).then_some(operands)
}

impl OpenUrl {
    /// `None` for a constant too.
    fn of(mut url: &Value) -> Option<Self> {
        let mut texts = [None, None];
        url.as_unknown()?;
        while let Some([inner, part, text]) = operands(url, &[WITH_PART.name]) {
            texts[position(part)?].get_or_insert_with(|| text.clone());
            url = inner;
        }
        let base = RESOLVE.apply(&[url.as_string()?.clone().into(), Value::UNDEFINED]);
        base.as_string().is_some().then_some(Self { base, texts })
    }

    fn into_value(self) -> Value {
        OPEN_PARTS.iter().zip(self.texts).fold(self.base, |url, ((name, _), text)| match text {
            Some(text) => WITH_PART.apply(&[url, (*name).into(), text]),
            None => url,
        })
    }
}

pub fn part([url, name]: [Value; 2]) -> Value {
    let Some(open) = OpenUrl::of(&url).filter(|_| name.is_known()) else { return PART.apply(&[url, name]) };
    match position(&name).and_then(|at| Some((OPEN_PARTS[at].1, open.texts[at].clone()?))) {
        Some((kind, text)) if usual_value(&text, kind).is_some() => text,
        Some((_, text)) => PART.apply(&[WITH_PART.apply(&[open.base, name.clone(), text]), name]),
        None if name == "href".into() => url,
        None => PART.apply(&[open.base, name]),
    }
}

pub fn with_part([url, name, text]: [Value; 3]) -> Value {
    let Some(mut open) = OpenUrl::of(&url) else { return WITH_PART.apply(&[url, name, text]) };
    match position(&name) {
        Some(at) => open.texts[at] = Some(text),
        None => open.base = WITH_PART.apply(&[open.base, name, text]),
    }
    open.into_value()
}

pub fn resolve([text, base]: [Value; 2]) -> Value {
    let open_base = OpenUrl::of(&base);
    let is_valid =
        |base: &Value| base.is_known() && !RESOLVE.apply(&[base.clone(), Value::UNDEFINED]).is_nullish();
    if OpenUrl::of(&text).is_some() && (base.is_nullish() || open_base.is_some() || is_valid(&base)) {
        return text;
    }
    let Some(open) = open_base else { return RESOLVE.apply(&[text, base]) };
    // Only a reference that is empty or a fragment keeps the query of its base, and none keeps the fragment.
    match prefix_of(&text).to_string().trim_start_matches(|it| it <= ' ').chars().next() {
        Some('#') => with_part([base, "hash".into(), text]),
        None if text.is_known() => with_part([base, "hash".into(), "".into()]),
        None => RESOLVE.apply(&[text, base]),
        Some(_) => RESOLVE.apply(&[text, open.base]),
    }
}

fn usual_value(value: &Value, kind: InputKind) -> Option<&Value> {
    let Term::Input(input) = &value.as_unknown()?.term else { return None };
    (input.kind == kind).then_some(&input.usual)
}

/// The recorded query, if a text is the page's query as an input, with or without its `?`. Else undefined.
pub fn usual_query([text]: [Value; 1]) -> Value {
    let to_end = [1.0.into(), f64::INFINITY.into()];
    let whole = match operands(&text, &["slice", "substring", "substr", "replace"]) {
        Some([whole, rest @ ..]) if rest == to_end || rest == ["?".into(), "".into()] => whole,
        _ => &text,
    };
    usual_value(whole, InputKind::Query).cloned().unwrap_or(Value::UNDEFINED)
}

/// Any text of the characters that a browser leaves unescaped in a part of a URL.
pub fn any_part([name]: [Value; 1]) -> Value {
    let escaped = if string_of(&name) == "hash" { "\"<>`" } else { "\"#'<>" };
    let alphabet: String = ('!'..='~').filter(|&character| !escaped.contains(character)).collect();
    Value::one_of(Strings::spelt_with(&alphabet).join(&Strings::of(&"".into())).into())
}
