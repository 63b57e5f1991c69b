//! The routes of the app: which there are, which have been reached, and where to go for the others. It does no I/O.

mod ids;
mod pattern;
pub mod sitemap;

use std::collections::HashMap;

use foreclick_model::{Reply, Route};
use indexmap::{IndexMap, IndexSet};
use url::Url;

use self::pattern::{Part, Pattern, hash_route, joined, parts_of};

const MOST_ADDRESSES: usize = 5000;
/// How often a route is gone to before it is given up.
const MOST_TRIES: usize = 2;
/// How many addresses of one route are kept to go to.
const ADDRESSES_OF_A_ROUTE: usize = 2;

/// How a route became known, from the least sure to the surest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// A string in the app's code, which may be no page at all.
    #[default]
    Text,
    /// A link, a sitemap, or a visit.
    Link,
    /// The router's table, or the project's files.
    Table,
}

#[derive(Default)]
struct Entry {
    source: Source,
    /// Whether the app's code names it, so that it is no mere row of data.
    is_named: bool,
    addresses: IndexSet<Url>,
    is_reached: bool,
    tries: usize,
    /// Whether a tab is on its way there.
    is_taken: bool,
    /// Why the last try failed, or why there is to be none.
    obstacle: Option<String>,
    /// Whether the server has said that there is no page.
    is_no_page: bool,
}

/// A route to go to.
#[derive(Clone)]
pub struct Destination {
    pattern: Pattern,
    pub url: Url,
    pub is_named: bool,
    pub source: Source,
    /// Whether an earlier try has failed.
    pub is_retry: bool,
}

impl Destination {
    pub fn route(&self) -> String {
        self.pattern.to_string()
    }
}

pub struct RouteList {
    home: Url,
    entries: IndexMap<Pattern, Entry>,
    /// Each address that has been met, and whether it has been opened.
    addresses: IndexMap<Url, bool>,
    /// What comes before each pattern of the router: a folder, or the mark of a fragment.
    base: Vec<String>,
    has_table: bool,
    /// By name, a value that a parameter has had.
    values: HashMap<String, String>,
}

impl RouteList {
    pub fn new(home: Url) -> Self {
        let (entries, addresses, base, values) = Default::default();
        Self { home, entries, addresses, base, has_table: false, values }
    }

    pub fn add_link(&mut self, url: Url) {
        if self.addresses.len() < MOST_ADDRESSES && !self.addresses.contains_key(&url) {
            self.add_address(url, false);
        }
    }

    /// Returns whether it is the first visit to its route.
    pub fn add_visit(&mut self, url: Url) -> bool {
        self.addresses.get(&url) != Some(&true) && self.add_address(url, true)
    }

    fn add_address(&mut self, url: Url, is_opened: bool) -> bool {
        // The first page may have moved the app to another port.
        if self.addresses.is_empty() && is_opened {
            self.home = url.clone();
        }
        if let Some((mark, _)) = hash_route(&url).filter(|_| self.base.is_empty() && !self.has_table) {
            self.base =
                parts_of(&url).into_iter().take_while(|part| part != mark).chain([mark.into()]).collect();
        }
        self.addresses.insert(url.clone(), is_opened);
        self.file(url, is_opened, true)
    }

    /// Puts an address under its route.
    fn file(&mut self, url: Url, is_opened: bool, is_new: bool) -> bool {
        let parts = parts_of(&url);
        let pattern = self.pattern_of(&parts);
        for (part, value) in pattern.0.iter().zip(&parts) {
            if let Part::Parameter(name) = part {
                self.values.insert(name.clone(), value.clone());
            }
        }
        let entry = self.entries.entry(pattern).or_default();
        entry.source = entry.source.max(Source::Link);
        // An address that was put together may have been refused where one of the app's own is not.
        if entry.addresses.is_empty() && is_new {
            entry.tries = 0;
        }
        if entry.addresses.len() < ADDRESSES_OF_A_ROUTE {
            entry.addresses.insert(url);
        }
        is_opened && !std::mem::replace(&mut entry.is_reached, true)
    }

    fn pattern_of(&self, parts: &[String]) -> Pattern {
        let named = self.entries.iter().filter(|(pattern, entry)| entry.is_named && pattern.matches(parts));
        let best = named.map(|(pattern, _)| pattern).max_by_key(|pattern| pattern.precision());
        best.cloned().unwrap_or_else(|| Pattern::guess(parts))
    }

    /// Takes in the patterns of a router, which is showing `page`.
    pub fn add_table(&mut self, patterns: &[String], page: &Url) {
        let mut patterns: Vec<_> = patterns.iter().map(|text| Pattern::parse(text)).collect();
        patterns.retain(|pattern| !pattern.is_a_fallback());
        if !self.has_table && self.base.is_empty() {
            let parts = parts_of(page);
            let is_base = |length: &usize| patterns.iter().any(|pattern| pattern.matches(&parts[*length..]));
            // A page that the table lacks would make any folder look like the base.
            let longest =
                if page.path().ends_with('/') { parts.len() } else { parts.len().saturating_sub(1) };
            self.base = parts[..(0..=longest).find(is_base).unwrap_or(0)].to_vec();
        }
        self.has_table |= !patterns.is_empty();
        self.add_patterns(patterns, Source::Table);
    }

    /// Takes in paths from the app's code. Where the router's table is known, they only supply addresses.
    pub fn add_texts<'a>(&mut self, paths: impl Iterator<Item = &'a String>) {
        let patterns =
            paths.map(|path| Pattern::parse(path)).filter(|it| matches!(it.0.first(), Some(Part::Fixed(_))));
        let is_a_file = |it: &Pattern| matches!(it.0.last(), Some(Part::Fixed(name)) if name.contains('.') && !name.ends_with(".html"));
        let patterns: Vec<_> = patterns.filter(|pattern| !is_a_file(pattern)).collect();
        if !self.has_table {
            return self.add_patterns(patterns, Source::Text);
        }
        for url in patterns
            .into_iter()
            .filter_map(|it| self.home.join(&self.based(it).fill(|_| None).ok()?).ok())
            .collect::<Vec<_>>()
        {
            if self
                .entries
                .get(&self.pattern_of(&parts_of(&url)))
                .is_some_and(|entry| entry.source == Source::Table)
            {
                self.add_link(url);
            }
        }
    }

    /// The root of a router in the fragment is the document itself.
    fn based(&self, pattern: Pattern) -> Pattern {
        let base = self.base.iter().filter(|part| !(pattern.0.is_empty() && part.starts_with('#')));
        let base: Vec<_> = base.cloned().map(Part::Fixed).collect();
        Pattern([base, pattern.0].concat())
    }

    fn add_patterns(&mut self, patterns: Vec<Pattern>, source: Source) {
        let mut is_news = false;
        for pattern in patterns {
            let pattern = self.based(pattern);
            // Strings name one parameter in many ways.
            let is_twin = |other: &Pattern| {
                *other != pattern
                    && other.fill(|_| Some(String::new())) == pattern.fill(|_| Some(String::new()))
            };
            if source == Source::Text && self.entries.iter().any(|(other, it)| it.is_named && is_twin(other))
            {
                continue;
            }
            let entry = self.entries.entry(pattern).or_default();
            is_news |= !entry.is_named || entry.source < source;
            (entry.is_named, entry.source) = (true, entry.source.max(source));
        }
        if is_news {
            self.file_again();
        }
    }

    /// Addresses that had a guessed pattern may now have a named one.
    fn file_again(&mut self) {
        let has_table = self.has_table;
        let earlier =
            self.entries.extract_if(.., |_, it| !it.is_named || (has_table && it.source < Source::Table));
        let earlier: HashMap<_, _> = earlier.collect();
        for entry in self.entries.values_mut() {
            entry.addresses.clear();
            entry.is_reached = false;
        }
        for (url, is_opened) in self.addresses.clone() {
            self.file(url, is_opened, false);
        }
        for (pattern, old) in earlier {
            if let Some(entry) = self.entries.get_mut(&pattern) {
                (entry.tries, entry.is_taken, entry.obstacle, entry.is_no_page) =
                    (old.tries, old.is_taken, old.obstacle, old.is_no_page);
            }
        }
    }

    /// An address of the same route, from its path on, whose last parameter has the same form and names nothing.
    pub fn address_of_nothing(&self, url: &Url) -> Option<String> {
        let parts = parts_of(url);
        let last = self.pattern_of(&parts).0.iter().rposition(|part| matches!(part, Part::Parameter(_)))?;
        let (value, address) = (parts.get(last)?, &url[url::Position::BeforePath..]);
        let other: String = match value.parse::<u64>() {
            Ok(_) => "987654321".into(),
            Err(_) if value.contains('%') => "nothing".into(),
            Err(_) => value
                .chars()
                .map(|it| {
                    if it.is_ascii_digit() {
                        '0'
                    } else if it.is_alphabetic() {
                        'a'
                    } else {
                        it
                    }
                })
                .collect(),
        };
        let is_whole =
            |at: &usize| address[at + 1 + value.len()..].chars().next().is_none_or(|it| "/?#".contains(it));
        let at = address.rmatch_indices(&format!("/{value}")).map(|(at, _)| at).find(is_whole)?;
        Some(format!("{}/{other}{}", &address[..at], &address[at + 1 + value.len()..]))
    }

    /// Each route that has been reached, with an address at which it was.
    pub fn reached(&self) -> impl Iterator<Item = (String, &Url)> {
        let opened = |entry: &'_ Entry| entry.addresses.iter().position(|url| self.is_opened(url));
        self.entries
            .iter()
            .filter_map(move |(pattern, it)| Some((pattern.to_string(), &it.addresses[opened(it)?])))
    }

    pub fn route_of(&self, url: &Url) -> String {
        self.pattern_of(&parts_of(url)).to_string()
    }

    pub fn is_opened(&self, url: &Url) -> bool {
        self.addresses.get(url) == Some(&true)
    }

    /// An error names a parameter for which no value has been seen.
    fn address_of(&self, pattern: &Pattern, entry: &Entry, replies: &[Reply]) -> Result<Url, String> {
        if let Some(url) = entry.addresses.get_index(entry.tries).or(entry.addresses.first()) {
            return Ok(url.clone());
        }
        // An `id` of another route is that of another kind of thing, unless this route lies below that one.
        let above = self.addresses.keys().map(parts_of).find_map(|parts| {
            let length = pattern.0.iter().rposition(|part| matches!(part, Part::Parameter(_)))? + 1;
            let start =
                parts.get(..length).filter(|start| Pattern(pattern.0[..length].to_vec()).matches(start))?;
            (self
                .pattern_of(&parts)
                .0
                .get(..length)?
                .iter()
                .zip(&pattern.0)
                .all(|(a, b)| std::mem::discriminant(a) == std::mem::discriminant(b)))
            .then(|| start.to_vec())
        });
        let path = pattern.fill(|name| {
            let position = pattern.0.iter().position(|part| *part == Part::Parameter(name.into()))?;
            let of_address = above.as_ref().map(|parts| parts[position].clone());
            let of_name = || self.values.get(name).filter(|_| name != "id").cloned();
            of_address.or_else(of_name).or_else(|| ids::in_replies(name, pattern, replies))
        })?;
        self.home.join(&path).map_err(|error| error.to_string())
    }

    /// The routes that no tab has reached or is going to, the surest first.
    pub fn waiting(&self, replies: &[Reply]) -> Vec<Destination> {
        let open =
            self.entries.iter().filter(|(_, it)| !it.is_reached && !it.is_taken && it.tries < MOST_TRIES);
        let mut waiting: Vec<_> = open
            .filter_map(|(pattern, entry)| {
                let url = self.address_of(pattern, entry, replies).ok()?;
                let Entry { is_named, source, tries, .. } = *entry;
                Some(Destination { pattern: pattern.clone(), url, is_named, source, is_retry: tries > 0 })
            })
            .collect();
        waiting.sort_by_key(|it| (it.is_retry, it.source == Source::Text));
        waiting
    }

    /// Returns whether no other tab has taken it.
    pub fn take(&mut self, destination: &Destination) -> bool {
        self.entries
            .get_mut(&destination.pattern)
            .is_some_and(|it| !std::mem::replace(&mut it.is_taken, true))
    }

    /// Ends a try. `obstacle` says why it failed, if it turns out not to have reached the route.
    pub fn conclude(&mut self, destination: &Destination, obstacle: Obstacle) {
        let Some(entry) = self.entries.get_mut(&destination.pattern) else { return };
        let has_other_addresses = entry.addresses.len() > entry.tries + 1;
        let (reason, is_final) = match obstacle {
            Obstacle::Passing(reason) => (reason, false),
            Obstacle::Lasting(reason) => (reason, true),
            Obstacle::LedTo(url) => {
                (format!("{}{}", Route::LEADS_TO, joined(&parts_of(&url))), !has_other_addresses)
            }
            Obstacle::Status(status) => {
                entry.is_no_page = entry.source == Source::Text;
                (format!("{}{status}", Route::HAS_STATUS), !has_other_addresses && status < 500)
            }
            Obstacle::NoPage => {
                entry.is_no_page = true;
                (String::new(), true)
            }
        };
        (entry.is_taken, entry.obstacle) = (false, Some(reason));
        entry.tries = if is_final { MOST_TRIES } else { entry.tries + 1 };
    }

    /// `excuse` says why a route that could have been gone to was not.
    pub fn routes(&self, replies: &[Reply], excuse: &str) -> Vec<Route> {
        let route = |(pattern, entry): (&Pattern, &Entry)| {
            let reason = || match (&entry.obstacle, self.address_of(pattern, entry, replies)) {
                (Some(obstacle), _) => obstacle.clone(),
                (None, Err(name)) => format!("{}:{name} was seen", Route::LACKS_A_VALUE),
                (None, Ok(_)) => excuse.to_owned(),
            };
            Route {
                route: pattern.to_string(),
                reached: entry.is_reached,
                reason: (!entry.is_reached).then(reason),
            }
        };
        // A catch-all beside named routes is their page for "not found", or stood for them until they were known.
        let is_a_rest = |pattern: &Pattern| match pattern.0.split_last() {
            Some((Part::Rest(_), start)) => self.entries.iter().any(|(other, _)| {
                other != pattern && other.0.len() > start.len() && other.0.starts_with(start)
            }),
            _ => false,
        };
        let mut routes: Vec<_> = self
            .entries
            .iter()
            .filter(|(pattern, it)| (it.is_reached || !it.is_no_page) && !is_a_rest(pattern))
            .map(route)
            .collect();
        routes.sort_by(|one, other| one.route.cmp(&other.route));
        routes
    }
}

/// Why going to a route has not led there.
pub enum Obstacle {
    /// Another try may do better.
    Passing(String),
    Lasting(String),
    LedTo(Url),
    Status(u16),
    /// It is an image, a download or the like.
    NoPage,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn url(path: &str) -> Url {
        format!("http://app.test{path}").parse().unwrap()
    }

    fn route_list(page: &str, table: &[&str]) -> RouteList {
        let mut route_list = RouteList::new(url(page));
        route_list.add_visit(url(page));
        route_list.add_table(&Vec::from_iter(table.iter().map(|it| it.to_string())), &url(page));
        route_list
    }

    fn waiting(route_list: &RouteList, replies: &[Reply]) -> Vec<String> {
        route_list.waiting(replies).iter().map(|it| it.url[url::Position::BeforePath..].to_owned()).collect()
    }

    #[test]
    fn parameters_get_the_ids_of_links_and_of_replies_of_their_kind() {
        let table = [
            "/",
            "/posts/:slug",
            "/edit/:slug",
            "/orders/:id",
            "/orders/:id/refund",
            "/users/:userId",
            "/teams/:id",
            "*",
        ];
        let mut route_list = route_list("/", &table);
        route_list.add_link(url("/posts/hello"));
        route_list.add_link(url("/orders/7"));
        let body = Some(r#"{"data": [{"id": "a/b", "team": {"id": 3}}]}"#.into());
        let replies = [Reply {
            method: "GET".into(),
            url: url("/api/users").into(),
            status: 200,
            content_type: None,
            body,
        }];
        assert_eq!(
            waiting(&route_list, &replies),
            ["/posts/hello", "/edit/hello", "/orders/7", "/orders/7/refund", "/users/a%2Fb"]
        );
        let routes = route_list.routes(&replies, "no time");
        let teams = routes.iter().find(|it| it.route == "/teams/:id").unwrap();
        assert_eq!(teams.reason.as_deref(), Some("no link leads to it, and no value for :id was seen"));
        assert_eq!(routes.len(), table.len() - 1);
    }

    #[test]
    fn a_routers_paths_lie_below_its_base() {
        assert_eq!(waiting(&route_list("/shop/cart", &["/cart", "/pay"]), &[]), ["/shop/pay"]);
        assert_eq!(waiting(&route_list("/#/", &["/", "/login"]), &[]), ["/#/login"]);
    }

    #[test]
    fn a_table_takes_over_the_addresses_and_strings_met_before_it() {
        let mut route_list = route_list("/", &[]);
        route_list.add_texts(["/ghost".to_owned(), "/logo.png".to_owned()].iter());
        assert_eq!(waiting(&route_list, &[]), ["/ghost"]);
        route_list.add_visit(url("/posts/hello"));
        route_list.add_link(url("/posts/bye"));
        route_list.add_table(&["/".into(), "/posts/:slug".into()], &url("/"));
        let routes = route_list.routes(&[], "");
        assert_eq!(
            Vec::from_iter(routes.iter().map(|it| (&*it.route, it.reached))),
            [("/", true), ("/posts/:slug", true)]
        );
    }

    #[test]
    fn a_string_that_is_no_page_is_no_route_but_a_broken_link_is() {
        let mut route_list = route_list("/", &[]);
        route_list.add_texts(["/ghost".to_owned()].iter());
        route_list.add_link(url("/broken"));
        for destination in route_list.waiting(&[]) {
            route_list.conclude(&destination, Obstacle::Status(404));
        }
        let missed = route_list.routes(&[], "").into_iter().filter(|it| !it.reached);
        assert_eq!(Vec::from_iter(missed.map(|it| it.route)), ["/broken"]);
        assert!(route_list.waiting(&[]).is_empty());
    }
}
