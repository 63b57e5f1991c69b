//! The names that the app, its libraries and the browser define, read and mention.
//!
//! A property that is missing from one object may be optional. One that nothing defines is missing in every
//! state, and one that is also a slip of the finger away from a real name is a mistake.

mod flags;
mod mentions;
mod spelling;
mod tally;

use std::collections::BTreeSet;

use foreclick_domain::{Address, Key, Realm};
use foreclick_interpreter::MAX_CHAIN;
use foreclick_interpreter::program::{Names, Program, camel_cased, words};
use foreclick_model::{self as model, BuiltinId, NodeData, RecordKind, Recording};
use rustc_hash::FxHashSet;

use mentions::Texts;
pub use spelling::nearest_event;
pub use spelling::other_forms;
use spelling::{distance, is_slip};

/// In how many lines a typing error may stand.
const MOST_COPIES: u32 = 5;

#[derive(Default)]
pub struct Vocabulary {
    pub texts: Texts,
    /// The names in code, in the realm and in snapshots.
    names: Names,
    /// The words of replies and of scripts that were not analysed, which no `eval` turns into variables.
    of_data: Names,
    built_in_methods: FxHashSet<String>,
    /// The ids of the recorded elements.
    ids: FxHashSet<String>,
    /// How many scripts and replies have been taken in, and how many snapshots of each page.
    scripts: usize,
    replies: usize,
    snapshots: Vec<usize>,
    version: u64,
}

impl Vocabulary {
    pub fn new(program: &mut Program, realm: &Realm, recording: &Recording) -> Self {
        let mut vocabulary = Self { version: 1, ..Self::default() };
        program.model_codes().for_each(|code| vocabulary.names.add_code(code, ""));
        vocabulary.add_realm(realm);
        vocabulary.take_in(program, recording);
        vocabulary
    }

    /// Takes in what a recording has gained. The program must have done so before.
    pub fn catch_up(&mut self, program: &mut Program, recording: &Recording) {
        let extent = |it: &Self| (it.names.count(), it.of_data.count(), it.scripts, it.texts.extent());
        let before = extent(self);
        self.take_in(program, recording);
        self.version += u64::from(extent(self) != before);
    }

    /// It starts at 1, and goes up whenever an answer may have changed.
    pub fn version(&self) -> u64 {
        self.version
    }

    fn take_in(&mut self, program: &mut Program, recording: &Recording) {
        program.new_names.drain(..).for_each(|names| self.names.absorb(names));
        // What a script that was not analysed defines is among its words.
        for script in recording.scripts.iter().skip(self.scripts).filter(|it| program.script(it.id).is_none())
        {
            self.of_data.mention(&script.text);
            self.of_data.globals.extend(words(&script.text).map(String::from));
        }
        for body in recording.replies.iter().skip(self.replies).filter_map(|reply| reply.body.as_deref()) {
            self.of_data.mention(body);
        }
        (self.scripts, self.replies) = (recording.scripts.len(), recording.replies.len());
        self.add_snapshots(recording);
        self.texts.catch_up(program, recording);
    }

    /// Whether a word of the app's own files holds these lower-case letters, in any case.
    pub fn has_word_with(&self, letters: &str) -> bool {
        self.texts.has_word_with(letters)
    }

    fn add_realm(&mut self, realm: &Realm) {
        let prototype = |address: &Address| realm.heap.get(*address)?.prototype.as_object();
        let global_holders: Vec<Address> =
            std::iter::successors(Some(Address::GLOBAL), prototype).take(MAX_CHAIN).collect();
        for (address, object) in realm.heap.objects().filter(|(address, _)| *address != Address::MODELS) {
            for (key, property) in object.named() {
                let Key::Name(name) = key else { continue };
                if !property.is_accessor() && property.value.as_object().is_some_and(Address::is_callable) {
                    self.built_in_methods.insert(name.to_string());
                }
                if global_holders.contains(&address) {
                    self.names.globals.insert(name.to_string());
                }
                self.names.built_in.insert(name.to_string());
            }
        }
        for name in foreclick_markup::css_property_names().map(camel_cased) {
            self.names.built_in.extend(name.strip_prefix("Webkit").map(|rest| format!("webkit{rest}")));
            if let Some(first) = name.chars().next() {
                let capitalised = format!("{}{}", first.to_ascii_uppercase(), &name[first.len_utf8()..]);
                self.names
                    .mentioned
                    .extend(["webkit", "Webkit"].map(|prefix| format!("{prefix}{capitalised}")));
            }
            self.names.built_in.insert(name);
        }
    }

    fn add_snapshots(&mut self, recording: &Recording) {
        let (mut keys, mut globals, mut texts) =
            (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
        let lengths = recording.pages.iter().map(|page| page.snapshots.len()).collect();
        let known = std::mem::replace(&mut self.snapshots, lengths).into_iter().chain(std::iter::repeat(0));
        for snapshot in
            recording.pages.iter().zip(known).flat_map(|(page, known)| page.snapshots.iter().skip(known))
        {
            for patch in &snapshot.patches {
                let names = patch.changed.iter().filter_map(|property| text_of(&property.key));
                if patch.builtin == BuiltinId::GLOBAL { &mut globals } else { &mut keys }.extend(names);
            }
            for (_, record) in &snapshot.records {
                keys.extend(record.properties.iter().filter_map(|property| text_of(&property.key)));
                let RecordKind::Node(node) = &record.kind else { continue };
                let NodeData::Element(element) = &node.data else { continue };
                for (name, value) in &element.attributes {
                    texts.insert(name.as_str());
                    if let ("id" | "name", model::Text::WellFormed(value)) = (name.as_str(), value) {
                        globals.insert(value);
                        if name == "id" && !self.ids.contains(value) {
                            self.ids.insert(value.clone());
                        }
                    }
                }
            }
            let stored = snapshot
                .local_storage
                .iter()
                .chain(&snapshot.session_storage)
                .flat_map(|(key, value)| [key, value]);
            texts.extend(stored.filter_map(|text| {
                if let model::Text::WellFormed(text) = text { Some(text.as_str()) } else { None }
            }));
        }
        self.names.globals.extend(globals.iter().copied().map(String::from));
        self.names.assigned.extend(keys.union(&globals).copied().map(String::from));
        texts.into_iter().for_each(|text| self.names.mention(text));
    }

    fn is_mentioned(&self, name: &str) -> bool {
        self.names.mentioned.contains(name) || self.of_data.mentioned.contains(name)
    }

    /// The sets of the names that may be global variables. In an app that calls `eval`, any word of a string may.
    fn globals(&self) -> impl Iterator<Item = &FxHashSet<String>> {
        let evaluated = self.names.of_the_app.contains_key("eval").then_some(&self.names.mentioned);
        let computed = self.names.computes_globals.then_some(&self.names.strings);
        [&self.names.globals, &self.of_data.globals].into_iter().chain(evaluated).chain(computed)
    }

    /// Whether any object may have a property of this name.
    pub fn defines(&self, name: &str) -> bool {
        self.names.built_in.contains(name) || self.names.assigned.contains(name) || self.is_mentioned(name)
    }

    /// Whether a script gives some object a property of this name.
    pub fn is_assigned(&self, name: &str) -> bool {
        self.names.assigned.contains(name)
    }

    pub fn may_be_global(&self, name: &str) -> bool {
        self.globals().any(|names| names.contains(name))
    }

    pub fn is_built_in_method(&self, name: &str) -> bool {
        self.built_in_methods.contains(name)
    }

    pub fn is_tested(&self, name: &str) -> bool {
        self.names.tested.contains(name)
    }

    /// Whether a script or the browser may read a property of this name.
    pub fn may_be_read(&self, name: &str) -> bool {
        self.names.read.contains(name) || self.is_mentioned(name) || self.names.built_in.contains(name)
    }

    /// Whether a library, the browser or a name from data may read a property of this name.
    pub fn may_be_read_by_others(&self, name: &str) -> bool {
        self.names.read_by_libraries.contains(name)
            || self.is_mentioned(name)
            || self.names.built_in.contains(name)
    }

    /// Whether the browser has an `on...` property for a type of event.
    pub fn has_handler_for(&self, event_type: &str) -> bool {
        self.names.built_in.contains(&format!("on{event_type}"))
    }

    pub fn computes_globals(&self) -> bool {
        self.names.of_the_app.contains_key("eval") || self.texts.indexes_window
    }

    /// How often the app's own files have a word.
    pub fn count_of_word(&self, word: &str) -> u32 {
        self.texts.count_of_word(word)
    }

    /// Whether the app has this word only as a property or a global, and seldom. A name that is meant, such as a
    /// field of a server's reply, tends to show in variables and comments too.
    pub fn is_rare(&self, name: &str) -> bool {
        self.count_of_word(name) <= self.names.of_the_app.get(name).copied().unwrap_or_default().min(2)
    }

    /// Whether the app has this word only in a few writes, as it has a typing error that was copied.
    pub fn is_only_written(&self, name: &str) -> bool {
        let writes = self.names.of_the_app.get(name).copied().unwrap_or_default();
        !self.may_be_read(name) && self.count_of_word(name) <= writes.min(MOST_COPIES)
    }

    /// Another form of the word that the same object is given elsewhere, or that is a state of the browser's objects.
    pub fn other_form(&self, object: &str, name: &str) -> Option<String> {
        let is_a_state =
            |form: &str| form.ends_with("ed") && form.starts_with(name) && self.names.built_in.contains(form);
        let is_meant = |form: &String| {
            self.may_be_read(form)
                && (is_a_state(form) || self.texts.count_of_phrase(&format!("{object}.{form}")) > 0)
        };
        other_forms(name).into_iter().find(is_meant)
    }

    /// Whether the app spells an id only in `lookup`, and an element has one that is a slip away.
    pub fn is_misspelt_id(&self, id: &str, lookup: &str) -> bool {
        let mut ids = self.ids.iter().chain(&self.texts.ids);
        !ids.clone().any(|other| other == id)
            && ids.any(|other| is_slip(id, other))
            && self.texts.count_of_phrase(id) <= self.texts.count_of_phrase(lookup)
    }

    /// Whether the browser has an `on...` property that differs from the name only in case.
    pub fn has_handler_like(&self, name: &str) -> bool {
        name.starts_with("on") && self.names.built_in.contains(&name.to_lowercase())
    }

    /// Whether it is a global function or a method, and nothing refers to it.
    pub fn is_unused(&self, name: &str) -> bool {
        self.names.assigned.contains(name) && !self.may_be_read(name)
    }

    /// The property that `name` is most likely meant to be.
    pub fn nearest_property(&self, name: &str) -> Option<Suggestion> {
        let all = self.names.of_the_app.keys().chain(&self.names.built_in).chain(&self.names.assigned);
        self.nearest(name, all.map(String::as_str))
    }

    /// The variable that `name` is most likely meant to be, among the globals and `locals`.
    pub fn nearest_variable<'a>(
        &'a self,
        name: &str,
        locals: impl Iterator<Item = &'a str>,
    ) -> Option<Suggestion> {
        self.nearest(
            name,
            locals.chain(self.globals().flatten().map(String::as_str)).chain([
                "arguments",
                "this",
                "null",
                "true",
                "false",
            ]),
        )
    }

    fn nearest<'a>(&self, name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<Suggestion> {
        let near: BTreeSet<_> = candidates
            .filter(|&other| other != name)
            .filter_map(|other| {
                let distance = distance(name, other)?;
                Some((!is_slip(name, other), distance, std::cmp::Reverse(self.count_of_word(other)), other))
            })
            .collect();
        near.first().map(|&(is_other, .., other)| Suggestion { name: other.into(), is_slip: !is_other })
    }
}

pub struct Suggestion {
    pub name: String,
    /// Whether the two differ as a typing error does, and not as two words do.
    pub is_slip: bool,
}

fn text_of(key: &model::Key) -> Option<&str> {
    if let model::Key::String(model::Text::WellFormed(text)) = key { Some(text) } else { None }
}
