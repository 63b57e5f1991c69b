//! The pattern of a route, from any router's spelling of it.

use std::fmt;

use url::Url;

/// The rest that `js/route-tables.mjs` gives a part of the app whose routes are not known yet. It takes none of them in.
const UNLOADED: &str = "unloaded";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Fixed(String),
    /// Any one part, by its name.
    Parameter(String),
    /// The same, but it may be missing.
    Optional(String),
    /// Any number of parts.
    Rest(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern(pub Vec<Part>);

/// The parts of an address that name its page: its path, and its fragment if that is a path too.
pub fn parts_of(url: &Url) -> Vec<String> {
    let path = url.path().strip_suffix("/index.html").unwrap_or(url.path());
    let mut parts: Vec<_> = split(path).map(str::to_owned).collect();
    if let Some((mark, inner)) = hash_route(url).filter(|(_, inner)| split(inner).next().is_some()) {
        parts.push(mark.to_owned());
        parts.extend(split(inner).map(str::to_owned));
    }
    parts
}

/// The mark that begins a route in the fragment, and the path after it.
pub fn hash_route(url: &Url) -> Option<(&'static str, &str)> {
    let fragment = url.fragment()?.split('?').next()?;
    [("#", "/"), ("#!", "!/")]
        .into_iter()
        .find_map(|(mark, start)| Some((mark, fragment.strip_prefix(start)?)))
}

fn split(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|part| !part.is_empty())
}

/// A name such as `step2.html`, `v2` or `base64-tool` is no id.
fn is_an_id(part: &str) -> bool {
    let digits = part.matches(|it: char| it.is_ascii_digit()).count();
    let is_a_number = digits == part.len();
    is_a_number || digits > 4 || (digits > 1 && part.ends_with(|it: char| it.is_ascii_digit()))
}

impl Pattern {
    /// It knows `:id`, `:id?`, `:id(\d+)`, `*`, `$id`, `[id]`, `[[id]]`, `[...rest]` and groups in parentheses.
    pub fn parse(text: &str) -> Self {
        let name = |text: &str| {
            let word = text.trim_start_matches(['[', '.', ':', '$', '*']);
            let word = word.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap_or_default();
            if word.is_empty() { "id" } else { word }.to_owned()
        };
        let is_a_group = |part: &&str| part.starts_with('(') && part.ends_with(')');
        let parts = split(text).filter(|part| !is_a_group(part)).map(|part| {
            let is_variable = part.starts_with([':', '$', '[', '*']);
            if !is_variable {
                Part::Fixed(part.to_owned())
            } else if part.contains('*') || part.contains("...") || part.ends_with('+') || part == "$" {
                Part::Rest(name(part))
            } else if part.ends_with('?') || part.starts_with("[[") {
                Part::Optional(name(part))
            } else {
                Part::Parameter(name(part))
            }
        });
        Self(parts.collect())
    }

    /// The pattern that an address suggests, where no router has named one.
    pub fn guess(parts: &[String]) -> Self {
        let part =
            |it: &String| if is_an_id(it) { Part::Parameter("id".into()) } else { Part::Fixed(it.clone()) };
        Self(parts.iter().map(part).collect())
    }

    pub fn matches(&self, parts: &[String]) -> bool {
        fn fits(pattern: &[Part], parts: &[String]) -> bool {
            let Some((first, rest)) = pattern.split_first() else { return parts.is_empty() };
            match first {
                Part::Fixed(text) => parts.first() == Some(text) && fits(rest, &parts[1..]),
                Part::Parameter(_) => !parts.is_empty() && fits(rest, &parts[1..]),
                Part::Optional(_) => fits(rest, parts) || (!parts.is_empty() && fits(rest, &parts[1..])),
                Part::Rest(name) => parts.is_empty() || name != UNLOADED,
            }
        }
        self.0.len() <= 16 && fits(&self.0, parts)
    }

    /// Of two patterns that match, the one with more fixed parts is meant.
    pub fn precision(&self) -> usize {
        self.0.iter().filter(|part| matches!(part, Part::Fixed(_))).count()
    }

    /// Whether it takes every address that no other route does, as the page for "not found" has it.
    pub fn is_a_fallback(&self) -> bool {
        matches!(self.0[..], [Part::Rest(_)])
    }

    /// The path, with what `value_of` gives for each parameter. An error names one that it has nothing for.
    pub fn fill(&self, mut value_of: impl FnMut(&str) -> Option<String>) -> Result<String, String> {
        let mut parts = Vec::new();
        for part in &self.0 {
            match part {
                Part::Fixed(text) => parts.push(text.clone()),
                Part::Parameter(name) => parts.push(value_of(name).ok_or_else(|| name.clone())?),
                Part::Optional(_) | Part::Rest(_) => {}
            }
        }
        Ok(joined(&parts))
    }
}

/// The fragment follows the name of a file at once.
pub fn joined(parts: &[String]) -> String {
    let mut path = String::new();
    for (at, part) in parts.iter().enumerate() {
        let follows_a_file = part.starts_with('#') && at > 0 && parts[at - 1].contains('.');
        path.extend([if follows_a_file { "" } else { "/" }, part]);
    }
    if path.is_empty() { "/".into() } else { path }
}

impl fmt::Display for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |part: &Part| match part {
            Part::Fixed(text) => text.clone(),
            Part::Parameter(name) => format!(":{name}"),
            Part::Optional(name) => format!(":{name}?"),
            Part::Rest(_) => "*".into(),
        };
        formatter.write_str(&joined(&Vec::from_iter(self.0.iter().map(spell))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_routers_spelling_becomes_one() {
        for (spelt, meant) in [
            ("/orders/:id(\\d+)/edit/", "/orders/:id/edit"),
            ("/(shop)/orders/[orderId]", "/orders/:orderId"),
            ("/posts/$postId", "/posts/:postId"),
            ("/[[lang=locale]]/about", "/:lang?/about"),
            ("/docs/[...slug]", "/docs/*"),
            ("/:pathMatch(.*)*", "/*"),
            ("//", "/"),
        ] {
            assert_eq!(Pattern::parse(spelt).to_string(), meant);
        }
    }

    #[test]
    fn an_address_suggests_a_pattern() {
        for (address, guessed) in [
            ("/orders/17?tab=2#top", "/orders/:id"),
            ("/index.html#/", "/"),
            ("/#/users/550e8400-e29b-41d4?x=1", "/#/users/:id"),
            ("/app.html#!/inbox", "/app.html#!/inbox"),
            ("/v2/base64-tool/step2.html", "/v2/base64-tool/step2.html"),
        ] {
            let parts = parts_of(&format!("http://app.test{address}").parse().unwrap());
            assert_eq!(Pattern::guess(&parts).to_string(), guessed);
            assert!(Pattern::guess(&parts).matches(&parts));
        }
    }
}
