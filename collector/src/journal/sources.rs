//! The documents and scripts that the server sent, and their instrumented forms.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use foreclick_instrumentor::{PositionMap, inline_script_id};
use foreclick_model::{ImportRule, Role, Script, ScriptId, ScriptKind, Span};
use url::Url;

use crate::Probe;

/// As many as a browser follows.
const MOST_REDIRECTS: usize = 20;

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

#[derive(Default)]
pub struct Sources {
    files: BTreeMap<String, Arc<str>>,
    scripts: Vec<Script>,
    /// By script id; `None` if the script does not parse.
    rewritten: Vec<Option<(Arc<str>, PositionMap)>>,
    ids: HashMap<ScriptKey, ScriptId>,
    /// The script that each URL last gave.
    by_url: HashMap<String, ScriptId>,
    redirects: HashMap<String, String>,
    pub import_map: Vec<ImportRule>,
    /// How many functions of the app the scripts have.
    pub app_functions: usize,
    /// The form in which one script is served while an expression of it is watched.
    pub probe: Option<Probe>,
}

impl Sources {
    pub fn files(&self) -> &BTreeMap<String, Arc<str>> {
        &self.files
    }

    pub fn scripts(&self) -> &[Script] {
        &self.scripts
    }

    pub fn find(&self, key: &ScriptKey) -> Option<ScriptId> {
        self.ids.get(key).copied()
    }

    pub fn next_id(&self) -> ScriptId {
        ScriptId(self.scripts.len() as u32)
    }

    /// The code to serve, unless the script is served as it is.
    pub fn code(&self, id: ScriptId) -> Option<Arc<str>> {
        self.served_form(id).map(|(code, _)| Arc::clone(code))
    }

    fn served_form(&self, id: ScriptId) -> Option<&(Arc<str>, PositionMap)> {
        match &self.probe {
            Some(probe) if probe.watch().span.script == id => Some(&probe.rewritten),
            _ => self.rewritten.get(id.0 as usize)?.as_ref(),
        }
    }

    /// Adds the script with the id [`Self::next_id`], and its instrumented form if it has one.
    pub fn add_script(&mut self, key: ScriptKey, script: Script, rewritten: Option<(Arc<str>, PositionMap)>) {
        self.ids.insert(key, script.id);
        self.app_functions += script.app_functions().count();
        self.scripts.push(script);
        self.rewritten.push(rewritten);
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

    /// `place` is one that [`Self::locate`] gave.
    pub fn role_at(&self, place: Span) -> Role {
        self.scripts[place.script.0 as usize].role_at(place.start)
    }

    /// The place in an original script of a stack frame, whose line and column count from 0.
    pub fn locate(&self, url: &str, line: u32, column: u32) -> Option<Span> {
        let script = inline_script_id(url).or_else(|| {
            std::iter::successors(url.split('#').next(), |url| self.redirects.get(*url).map(String::as_str))
                .take(MOST_REDIRECTS)
                .find_map(|url| self.by_url.get(url).copied())
        })?;
        let (_, positions) = self.served_form(script)?;
        let start = positions.original_offset(line, column);
        Some(Span { script, start, end: start })
    }
}

/// The URL's path without its first `/`, and with `index.html` for a folder.
pub fn file_name(url: &Url) -> String {
    let path = url.path().strip_prefix('/').unwrap_or(url.path());
    if path.is_empty() || path.ends_with('/') { format!("{path}index.html") } else { path.to_owned() }
}
