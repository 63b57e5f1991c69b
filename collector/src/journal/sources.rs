//! The documents and scripts that the server sent, and their instrumented forms.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use foreclick_instrumentor::{BranchSite, PositionMap, inline_script_id};
use foreclick_model::{ImportRule, Role, Script, ScriptId, ScriptKind, Span};
use url::Url;

use crate::Probe;
use crate::intercept::Hints;

/// As many as a browser follows.
const MOST_REDIRECTS: usize = 20;
/// A tag is written into each function, so it is short.
const TAGS: u64 = 10_000_000;

/// A decoded response.
#[derive(Clone)]
pub struct Resource {
    pub url: Url,
    pub text: Arc<str>,
}

/// What makes a script the same in another page load, whatever the query and the markup around it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ScriptKey {
    pub path: String,
    pub kind: ScriptKind,
    pub text: Arc<str>,
    /// How many scripts with the same text come before it in its document.
    pub occurrence: usize,
}

/// Instrumented code, and the way back from its positions.
pub type Rewritten = (Arc<str>, PositionMap);

#[derive(Default)]
pub struct Sources {
    files: BTreeMap<String, Arc<str>>,
    scripts: Vec<Script>,
    /// By script id; `None` if the script does not parse.
    rewritten: Vec<Option<Rewritten>>,
    pub branches: Vec<(ScriptId, Vec<BranchSite>)>,
    ids: HashMap<ScriptKey, ScriptId>,
    /// The number by which instrumented code names its script. Unlike an id it comes from the script's content, so
    /// that code can be made in parallel, and kept between scans.
    pub tags: HashMap<u32, ScriptId>,
    /// The hash of the key for which each tag has been given out.
    claims: HashMap<u32, u64>,
    /// What the app's code says of routes and keys.
    pub hints: Hints,
    /// The script that each URL last gave.
    by_url: HashMap<String, ScriptId>,
    redirects: HashMap<String, String>,
    pub import_map: Vec<ImportRule>,
    /// How many functions of the app the scripts have.
    pub app_functions: usize,
}

/// The scripts in the form in which one tab gets them.
#[derive(Clone, Copy)]
pub struct Served<'a> {
    pub sources: &'a Sources,
    /// The form of one script while an expression of it is watched.
    pub probe: Option<&'a Probe>,
}

impl Sources {
    pub fn files(&self) -> &BTreeMap<String, Arc<str>> {
        &self.files
    }

    pub fn scripts(&self) -> &[Script] {
        &self.scripts
    }

    /// The app's scripts, the names of its files, and the addresses, ids and classes in its pages.
    pub fn own_words(&self) -> impl Iterator<Item = &str> + Clone {
        let scripts = self.scripts.iter().filter(|it| it.role == Role::App).map(|it| &*it.text);
        let pages = self.files.values().filter(|text| text.trim_start().starts_with('<'));
        let values = pages.flat_map(|page| {
            [" href=", " action=", " id=", " class="].into_iter().flat_map(|name| page.split(name).skip(1))
        });
        let values =
            values.filter_map(|it| it.trim_start_matches(['"', '\'']).split(['"', '\'', '>', '?']).next());
        scripts.chain(self.files.keys().map(String::as_str)).chain(values)
    }

    pub fn rewritten(&self, id: ScriptId) -> Option<&Rewritten> {
        self.rewritten.get(id.0 as usize)?.as_ref()
    }

    pub fn find(&self, key: &ScriptKey) -> Option<ScriptId> {
        self.ids.get(key).copied()
    }

    /// The tag of a script, which is the same in each scan unless another script has taken it.
    pub fn claim_tag(&mut self, digest: u64) -> u32 {
        let mut tag = (digest % TAGS) as u32;
        while *self.claims.entry(tag).or_insert(digest) != digest {
            tag += 1;
        }
        tag
    }

    pub fn tag_of(&self, id: ScriptId) -> Option<u32> {
        self.tags.iter().find(|(_, other)| **other == id).map(|(tag, _)| *tag)
    }

    /// Adds a script whose `id` is its tag, and its instrumented form if it has one. Returns the id that it gets.
    pub fn add_script(
        &mut self,
        key: ScriptKey,
        mut script: Script,
        rewritten: Option<Rewritten>,
    ) -> ScriptId {
        let id = ScriptId(self.scripts.len() as u32);
        self.tags.insert(std::mem::replace(&mut script.id, id).0, id);
        self.ids.insert(key, id);
        self.app_functions += script.app_functions().count();
        self.scripts.push(script);
        self.rewritten.push(rewritten);
        id
    }

    /// Keeps a document that has no inline script, unless another version of it is kept already.
    pub fn add_document(&mut self, resource: &Resource, mut import_rules: Vec<ImportRule>) {
        self.files.entry(file_name(&resource.url)).or_insert_with(|| Arc::clone(&resource.text));
        import_rules.retain(|rule| !self.import_map.contains(rule));
        self.import_map.append(&mut import_rules);
    }

    /// A second text from one path is named `path#2`.
    pub fn add_file(&mut self, path: &str, text: &Arc<str>) -> String {
        let mut name = path.to_owned();
        for version in 2.. {
            if self.files.entry(name.clone()).or_insert_with(|| Arc::clone(text)) == text {
                break;
            }
            name = format!("{path}#{version}");
        }
        name
    }

    pub fn served(&mut self, url: &Url, id: ScriptId) {
        self.by_url.insert(url.to_string(), id);
    }

    pub fn redirected(&mut self, from: &Url, to: &Url) {
        self.redirects.insert(from.to_string(), to.to_string());
    }

    /// The script that an address last gave.
    pub fn script_at(&self, url: &str) -> Option<&Script> {
        self.scripts.get(self.by_url.get(url)?.0 as usize)
    }
}

impl ScriptKey {
    pub fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.hash(&mut hasher);
        hasher.finish()
    }
}

impl<'a> Served<'a> {
    /// The code to serve, unless the script is served as it is.
    pub fn code(self, id: ScriptId) -> Option<Arc<str>> {
        self.form_of(id).map(|(code, _)| Arc::clone(code))
    }

    fn form_of(self, id: ScriptId) -> Option<&'a Rewritten> {
        match self.probe {
            Some(probe) if probe.watch().span.script == id => Some(&probe.rewritten),
            _ => self.sources.rewritten(id),
        }
    }

    /// `place` is one that [`Self::locate`] gave.
    pub fn role_at(self, place: Span) -> Role {
        self.sources.scripts[place.script.0 as usize].role_at(place.start)
    }

    /// The place in an original script of a stack frame, whose line and column count from 0.
    pub fn locate(self, url: &str, line: u32, column: u32) -> Option<Span> {
        let Sources { tags, redirects, by_url, .. } = self.sources;
        let script = inline_script_id(url).and_then(|tag| tags.get(&tag.0).copied()).or_else(|| {
            std::iter::successors(url.split('#').next(), |url| redirects.get(*url).map(String::as_str))
                .take(MOST_REDIRECTS)
                .find_map(|url| by_url.get(url).copied())
        })?;
        let (_, positions) = self.form_of(script)?;
        let start = positions.original_offset(line, column);
        Some(Span { script, start, end: start })
    }
}

/// The URL's path without its first `/`, and with `index.html` for a folder. What follows a `;` is left out, since
/// some servers put the session there.
pub fn file_name(url: &Url) -> String {
    let path = url.path().strip_prefix('/').unwrap_or(url.path());
    let path = path.split_once(';').filter(|(_, rest)| rest.contains('=')).map_or(path, |(path, _)| path);
    if path.is_empty() || path.ends_with('/') { format!("{path}index.html") } else { path.to_owned() }
}
