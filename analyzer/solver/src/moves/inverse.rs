//! Undoes the operations that encode or decode, whose results cannot be found in the input as they are.

use foreclick_domain::Value;
use foreclick_operations::OPERATIONS;
use url::{Url, quirks};

pub const ANY_URL: &str = "https://example.com/a";

const INVERSES: [(&str, &str); 4] = [
    ("encodeURIComponent", "decodeURIComponent"),
    ("encodeURI", "decodeURI"),
    ("escape", "unescape"),
    ("btoa", "atob"),
];

/// Applies the operation of this name, if that gives a text.
pub fn run(name: &str, arguments: &[Value]) -> Option<String> {
    let operation = OPERATIONS.iter().find(|operation| operation.name == name)?;
    Some((operation.concrete)(arguments).as_string()?.to_string())
}

/// An argument for which the operation of this name gives `wanted`.
pub fn preimage(name: &str, wanted: &str) -> Option<String> {
    let mut pairs = INVERSES.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
    run(pairs.find(|(own, _)| *own == name)?.1, &[wanted.into()])
}

/// A query with `value` as the only one under `name`.
pub fn with_parameter(query: &str, name: &str, value: &str) -> String {
    let (mark, pairs) = query.strip_prefix('?').map_or(("", query), |pairs| ("?", pairs));
    let others = url::form_urlencoded::parse(pairs.as_bytes()).filter(|(other, _)| other != name);
    let mut written = url::form_urlencoded::Serializer::new(String::new());
    format!("{mark}{}", written.extend_pairs(others).append_pair(name, value).finish())
}

/// A query with the name (side 0) or the value of one pair replaced. Pairs are added until it has that one.
pub fn with_pair_part(query: &str, number: usize, side: usize, text: &str) -> String {
    let (mark, pairs) = query.strip_prefix('?').map_or(("", query), |pairs| ("?", pairs));
    let pairs = url::form_urlencoded::parse(pairs.as_bytes()).into_owned();
    let mut pairs: Vec<[String; 2]> = pairs.map(Into::into).collect();
    pairs.resize(pairs.len().max(number + 1), ["a".to_owned(), String::new()]);
    text.clone_into(&mut pairs[number][side.min(1)]);
    let mut written = url::form_urlencoded::Serializer::new(String::new());
    format!("{mark}{}", written.extend_pairs(pairs.iter().map(|[name, value]| (name, value))).finish())
}

/// `url`, or some URL if that is none, with `wanted` as the part of this name.
pub fn with_url_part(url: &str, name: &str, wanted: &str) -> Option<String> {
    let mut url = Url::parse(url).or_else(|_| Url::parse(ANY_URL)).ok()?;
    match name {
        "origin" => url = Url::parse(wanted).ok()?.join(url.path()).ok()?,
        "protocol" => url = Url::parse(&[wanted, url.as_str().split_once(':')?.1].concat()).ok()?,
        "username" => quirks::set_username(&mut url, wanted).ok()?,
        "password" => quirks::set_password(&mut url, wanted).ok()?,
        "host" => quirks::set_host(&mut url, wanted).ok()?,
        "hostname" => quirks::set_hostname(&mut url, wanted).ok()?,
        "port" => quirks::set_port(&mut url, wanted).ok()?,
        "pathname" => quirks::set_pathname(&mut url, wanted),
        "search" => quirks::set_search(&mut url, wanted),
        "hash" => quirks::set_hash(&mut url, wanted),
        _ => return Some(wanted.to_owned()),
    }
    Some(url.into())
}
