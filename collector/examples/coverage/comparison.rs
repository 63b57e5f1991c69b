//! Lays V8's functions over those of a recording.

use std::collections::{BTreeSet, HashSet};
use std::fmt;

use foreclick_collector::ProfiledFunction;
use foreclick_model::{FunctionId, FunctionSite, Recording, Role, Script, ScriptKind};
use url::Url;

/// Each set holds functions as `FILE:LINE:COLUMN NAME`.
#[derive(Debug, Default)]
pub struct Comparison {
    pub both: BTreeSet<String>,
    pub neither: BTreeSet<String>,
    pub only_counters: BTreeSet<String>,
    pub only_v8: BTreeSet<String>,
    /// Classes without a constructor, which the counters take as run once defined. V8 lists none of them.
    pub bare_classes: BTreeSet<String>,
    /// What V8 ran and a report does not call a function: `on...` attributes and class initializers.
    pub uncounted: BTreeSet<String>,
    /// Functions that V8 lists and the recording does not have.
    pub unknown: BTreeSet<String>,
}

impl Comparison {
    pub fn new(recording: &Recording, profiled: &HashSet<ProfiledFunction>) -> Self {
        let mut comparison = Self::default();
        let (mut listed, mut ran) = (HashSet::new(), HashSet::new());
        for function in profiled {
            let Some(script) = script_of(recording, function) else {
                if !is_top_level(function) {
                    comparison.unknown.insert(format!("{} {}", function.url, function.name));
                }
                continue;
            };
            if script.role != Role::App || is_top_level(function) {
                continue;
            }
            let [start, end] = [function.range.start, function.range.end]
                .map(|units| byte_offset(&script.text, &function.source, units));
            if script.role_at(start) != Role::App {
                continue;
            }
            let is_attribute = script.kind == ScriptKind::Handler && spans_script(function);
            let label = || label(recording, script, start, &function.name);
            if is_attribute || function.name.ends_with("_initializer>") {
                comparison.uncounted.extend(function.ran.then(label));
            } else if let Some(site) = site_of(script, start, end) {
                let id = FunctionId { script: script.id, index: site.index };
                listed.insert(id);
                ran.extend(function.ran.then_some(id));
            } else {
                comparison.unknown.insert(label());
            }
        }

        for script in recording.scripts.iter().filter(|script| script.role == Role::App) {
            for site in script.app_functions() {
                let id = FunctionId { script: script.id, index: site.index };
                let set = match (recording.functions_run.contains(&id), ran.contains(&id)) {
                    (true, true) => &mut comparison.both,
                    (false, false) => &mut comparison.neither,
                    (false, true) => &mut comparison.only_v8,
                    _ if is_class(script, site) && !listed.contains(&id) => &mut comparison.bare_classes,
                    _ => &mut comparison.only_counters,
                };
                set.insert(label(recording, script, site.start, site.name.as_deref().unwrap_or_default()));
            }
        }
        comparison
    }

    pub fn agrees(&self) -> bool {
        self.only_counters.is_empty() && self.only_v8.is_empty() && self.unknown.is_empty()
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let counted = self.both.len() + self.only_counters.len() + self.bare_classes.len();
        let all = counted + self.only_v8.len() + self.neither.len();
        let by_v8 = self.both.len() + self.only_v8.len();
        writeln!(formatter, "  of {all} functions, {counted} ran by the counters and {by_v8} by V8")?;
        for (heading, functions) in [
            ("only by the counters", &self.only_counters),
            ("only by V8", &self.only_v8),
            ("missing from the recording", &self.unknown),
            ("a class without a constructor, which V8 does not list", &self.bare_classes),
            ("an attribute or initializer, in neither count", &self.uncounted),
        ] {
            for function in functions {
                writeln!(formatter, "  {heading}: {function}")?;
            }
        }
        Ok(())
    }
}

fn spans_script(function: &ProfiledFunction) -> bool {
    function.range.start == 0 && function.range.end >= function.source.encode_utf16().count()
}

fn is_top_level(function: &ProfiledFunction) -> bool {
    function.name.is_empty() && spans_script(function)
}

/// The script with the same text; of several, the one with the same path.
fn script_of<'a>(recording: &'a Recording, function: &ProfiledFunction) -> Option<&'a Script> {
    let path = |url: &str| Url::parse(url).ok().map(|url| url.path().to_owned());
    let has_text = |script: &&Script| {
        script.text == function.source
            || (script.offset > 0
                && script.text.replace("\r\n", "\n").replace('\r', "\n") == *function.source)
    };
    recording.scripts.iter().filter(has_text).min_by_key(|script| path(&script.url) != path(&function.url))
}

/// The byte of `text` at which code unit `units` of `source` lies. The HTML parser may have turned each
/// CRLF of `text` into LF.
fn byte_offset(text: &str, source: &str, units: usize) -> u32 {
    let is_dropped = |at: usize| text.len() != source.len() && text[at..].starts_with("\r\n");
    let mut seen = 0;
    for (at, character) in text.char_indices() {
        if seen >= units {
            return at as u32;
        }
        seen += if is_dropped(at) { 0 } else { character.len_utf16() };
    }
    text.len() as u32
}

/// The two agree on where a function ends, but not on whether a modifier such as `static` is part of it.
/// A constructor's site is its whole class.
fn site_of(script: &Script, start: u32, end: u32) -> Option<&FunctionSite> {
    let sites = script.functions.iter();
    let same_end = sites.clone().filter(|site| site.end == end && !is_class(script, site));
    same_end.min_by_key(|site| site.start.abs_diff(start)).or_else(|| {
        let around = sites.filter(|site| site.start <= start && end <= site.end);
        let text = script.text[start as usize..].trim_start_matches(['"', '\'']);
        around
            .max_by_key(|site| site.start)
            .filter(|site| is_class(script, site) && text.starts_with("constructor"))
    })
}

fn is_class(script: &Script, site: &FunctionSite) -> bool {
    let rest = script.text[site.start as usize..].strip_prefix("class");
    let is_keyword = |rest: &str| rest.starts_with(|next: char| next.is_whitespace() || "{/".contains(next));
    // A method may be named `class`.
    rest.is_some_and(|rest| is_keyword(rest) && !rest.trim_start().starts_with('('))
}

fn label(recording: &Recording, script: &Script, start: u32, name: &str) -> String {
    let markup = recording.files[&script.file].get(..script.offset as usize).unwrap_or_default();
    let before = [markup, &script.text[..start as usize]].concat();
    let column = before.rsplit('\n').next().unwrap_or_default().encode_utf16().count() + 1;
    let name = if name.is_empty() { "(anonymous)" } else { name };
    format!("{}:{}:{column} {name}", script.file, before.split('\n').count())
}
