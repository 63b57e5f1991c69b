//! URLs and their query strings.

use foreclick_domain::{Data, Numbers, Operation, Reason, Strings, Types, Value, ValueSet};
use url::{Url, form_urlencoded, quirks};

use crate::text::{any_string, string_of};

fn url_of(value: &Value) -> Option<Url> {
    Url::parse(&string_of(value)).ok()
}

/// The absolute form of a URL against an optional base, or null if either is invalid.
pub static RESOLVE: Operation = Operation::new(
    "resolveUrl",
    |values| {
        let resolved = match &values[1] {
            Value::String(_) => url_of(&values[1]).and_then(|base| base.join(&string_of(&values[0])).ok()),
            _ => url_of(&values[0]),
        };
        resolved.as_ref().map(Url::as_str).into()
    },
    |_| ValueSet::of_types(Types::NULL | Types::STRING).without(&"".into()),
);

/// A part of an absolute URL, by the name of its property.
pub static PART: Operation = Operation::new(
    "urlPart",
    |values| {
        let Some(url) = url_of(&values[0]) else { return "".into() };
        match string_of(&values[1]).as_str() {
            "origin" => quirks::origin(&url).as_str().into(),
            "protocol" => quirks::protocol(&url).into(),
            "username" => quirks::username(&url).into(),
            "password" => quirks::password(&url).into(),
            "host" => quirks::host(&url).into(),
            "hostname" => quirks::hostname(&url).into(),
            "port" => quirks::port(&url).into(),
            "pathname" => quirks::pathname(&url).into(),
            "search" => quirks::search(&url).into(),
            "hash" => quirks::hash(&url).into(),
            _ => url.as_str().into(),
        }
    },
    any_string,
);

/// The URL with one part replaced. As in a browser, a text that does not fit changes nothing.
pub static WITH_PART: Operation = Operation::new(
    "withUrlPart",
    |values| {
        let Some(mut url) = url_of(&values[0]) else { return string_of(&values[0]).as_str().into() };
        let text = string_of(&values[2]);
        match string_of(&values[1]).as_str() {
            "protocol" => quirks::set_protocol(&mut url, &text).unwrap_or_default(),
            "username" => quirks::set_username(&mut url, &text).unwrap_or_default(),
            "password" => quirks::set_password(&mut url, &text).unwrap_or_default(),
            "host" => quirks::set_host(&mut url, &text).unwrap_or_default(),
            "hostname" => quirks::set_hostname(&mut url, &text).unwrap_or_default(),
            "port" => quirks::set_port(&mut url, &text).unwrap_or_default(),
            "pathname" => quirks::set_pathname(&mut url, &text),
            "search" => quirks::set_search(&mut url, &text),
            "hash" => quirks::set_hash(&mut url, &text),
            _ => {}
        }
        url.as_str().into()
    },
    |_| Strings::with_length(1, u32::MAX).into(),
);

pub static ENCODE_QUERY_PART: Operation = Operation::new(
    "encodeQueryPart",
    |values| {
        form_urlencoded::byte_serialize(string_of(&values[0]).as_bytes()).collect::<String>().as_str().into()
    },
    any_string,
);

fn pairs_of(query: &Value) -> Vec<(String, String)> {
    let text = string_of(query);
    form_urlencoded::parse(text.strip_prefix('?').unwrap_or(&text).as_bytes()).into_owned().collect()
}

/// The first value under a name in a query, or null.
pub static PARAMETER: Operation = Operation::new(
    "queryParameter",
    |values| {
        let name = string_of(&values[1]);
        pairs_of(&values[0]).iter().find(|(other, _)| *other == name).map(|(_, value)| &**value).into()
    },
    |_| ValueSet::of_types(Types::NULL | Types::STRING),
);

pub static PAIR_COUNT: Operation = Operation::new(
    "queryCount",
    |values| pairs_of(&values[0]).len().into(),
    |sets| Numbers::integers(0.0, sets[0].strings.lengths().1.into()).into(),
);

/// Its arguments are a query, the number of a pair, and 0 for the name or 1 for the value.
pub static PAIR_PART: Operation = Operation::new(
    "queryPart",
    |values| {
        let number = values[1].as_number().unwrap_or_default() as usize;
        let (name, value) = pairs_of(&values[0]).into_iter().nth(number).unwrap_or_default();
        if values[2].truthiness() == Some(true) { value } else { name }.as_str().into()
    },
    any_string,
);

pub fn parse_query([text]: [Value; 1]) -> Data {
    if text.as_string().is_none() {
        return Value::opaque(Reason::UnknownQuery).into();
    }
    let pairs = pairs_of(&text).into_iter();
    Data::Array(pairs.map(|(name, value)| Data::Array(vec![(&*name).into(), (&*value).into()])).collect())
}
