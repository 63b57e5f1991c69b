//! Keeps the explorer within bounds, and from opening one page after another that differ only in their data.

use std::collections::{BTreeSet, HashMap, HashSet};

use url::Url;

use crate::survey::{ControlRole, Survey};
use crate::{Bounds, Options, Shard};

/// How many pages are opened whose addresses differ only in numbers and ids.
const PAGES_OF_A_TEMPLATE: usize = 4;
/// How many templates are opened that differ only in their last part, and run no new code. Those may be slugs, or a
/// site's sections.
const TEMPLATES_OF_A_FOLDER: usize = 12;

pub struct Pages {
    bounds: Bounds,
    target: Url,
    /// Set until the first page has been shared out.
    shard: Option<Shard>,
    /// The templates of that page's links that other shards follow.
    foreign: BTreeSet<String>,
    /// Those that this one follows.
    own: BTreeSet<String>,
    /// By folder, then by template, the addresses that have been opened.
    opened: HashMap<String, HashMap<String, HashSet<String>>>,
    /// By folder, how many of those templates ran new code as they opened.
    distinct: HashMap<String, usize>,
    /// The folders in which a link was left out.
    pub capped: HashSet<String>,
}

impl Pages {
    pub fn new(options: &Options) -> Self {
        Self {
            bounds: options.bounds.clone(),
            target: options.target.clone(),
            shard: options.shard,
            foreign: BTreeSet::new(),
            own: BTreeSet::new(),
            opened: HashMap::new(),
            distinct: HashMap::new(),
            capped: HashSet::new(),
        }
    }

    pub fn note_visit(&mut self, url: &Url, has_run_new_code: bool) {
        let (folder, template) = template_of(url);
        let addresses = self.opened.entry(folder.clone()).or_default().entry(template).or_default();
        *self.distinct.entry(folder).or_default() += usize::from(addresses.is_empty() && has_run_new_code);
        addresses.insert(url.to_string());
    }

    /// Leaves out the links that are not to be followed.
    pub fn sift(&mut self, survey: &Survey) -> Survey {
        if let Some(shard) = self.shard.take() {
            let links = survey.controls.iter().filter_map(|control| match &control.role {
                ControlRole::Link(address) if *address != survey.address => {
                    Some(template_of(&address.parse().ok()?).1)
                }
                _ => None,
            });
            let templates = BTreeSet::from_iter(links).into_iter().enumerate();
            for (at, template) in templates {
                if shard.owns(at) { &mut self.own } else { &mut self.foreign }.insert(template);
            }
        }
        // What one page has stored may matter to another.
        let is_foreign = |foreign: &BTreeSet<String>, url: &Url| {
            survey.stored_keys == 0 && foreign.contains(&template_of(url).1)
        };
        let mut sifted = survey.clone();
        sifted.controls.retain(|control| match &control.role {
            ControlRole::Link(address) => {
                address.parse().ok().is_none_or(|url| !is_foreign(&self.foreign, &url) && self.allows(&url))
            }
            _ => true,
        });
        sifted
    }

    /// Whether a route is this shard's. Those that the first page links to have been shared out already.
    pub fn is_of(&self, shard: Shard, url: &Url) -> bool {
        let template = template_of(url).1;
        let position = template.bytes().map(usize::from).sum();
        !self.foreign.contains(&template) && (self.own.contains(&template) || shard.owns(position))
    }

    pub fn allows(&mut self, url: &Url) -> bool {
        let (folder, template) = template_of(url);
        let has_room = self.opened.get(&folder).is_none_or(|templates| match templates.get(&template) {
            Some(addresses) => addresses.len() < PAGES_OF_A_TEMPLATE || addresses.contains(url.as_str()),
            // At the top, each name is more likely a page of its own.
            None => {
                let alike = templates.len() - self.distinct[&folder];
                alike < TEMPLATES_OF_A_FOLDER * if folder.len() <= "/#".len() { 5 } else { 1 }
            }
        });
        let is_in_bounds = self.bounds.allows_page(url, &self.target);
        if is_in_bounds && !has_room {
            self.capped.insert(folder);
        }
        is_in_bounds && has_room
    }
}

/// The address with `*` for each part that has a digit, split before its last part.
fn template_of(url: &Url) -> (String, String) {
    let address = &url[url::Position::BeforePath..];
    let parts = address.split_inclusive(['/', '?', '=', '&', '#']).map(|part| {
        let end = part.trim_start_matches(|it| !"/?=&#".contains(it));
        let digits = part.matches(|it: char| it.is_ascii_digit()).count();
        // A name such as `step2.html` or `v2` is no id.
        let is_id = digits > 1 || part.starts_with(|it: char| it.is_ascii_digit());
        if is_id { format!("*{end}") } else { part.to_owned() }
    });
    let template: String = parts.collect();
    let folder = template.trim_end_matches('/').rfind(['/', '=', '#']).unwrap_or(0);
    (template[..=folder].to_owned(), template)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn opened(paths: impl IntoIterator<Item = String>) -> usize {
        opened_with(paths, false)
    }

    fn opened_with(paths: impl IntoIterator<Item = String>, has_own_code: bool) -> usize {
        let target: Url = "http://app.test/".parse().unwrap();
        let mut pages = Pages::new(&Options::new(target.clone()));
        let is_opened = |url: &Url| pages.allows(url).then(|| pages.note_visit(url, has_own_code)).is_some();
        paths.into_iter().map(|path| target.join(&path).unwrap()).filter(is_opened).count()
    }

    #[test]
    fn pages_that_differ_in_an_id_or_a_slug_are_capped_and_sections_are_not() {
        let names = || ('a'..='z').map(|letter| letter.to_string().repeat(3));
        assert_eq!(opened((0..50).map(|id| format!("/orders/{id}/edit"))), PAGES_OF_A_TEMPLATE);
        assert_eq!(opened((0..50).map(|id| format!("/item.html?id={id}"))), PAGES_OF_A_TEMPLATE);
        assert_eq!(opened((0..50).map(|id| format!("/#/users/{id}"))), PAGES_OF_A_TEMPLATE);
        assert_eq!(opened(names().map(|slug| format!("/blog/{slug}"))), TEMPLATES_OF_A_FOLDER);
        assert_eq!(opened(names().map(|name| format!("/{name}"))), 26);
        assert_eq!(opened_with(names().map(|name| format!("/widgets/{name}")), true), 26);
    }
}
