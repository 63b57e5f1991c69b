//! The names that the app, its libraries and the browser define, read and mention.
//!
//! A property that is missing from one object may be optional. One that nothing defines is missing in every
//! state, and one that is also a slip of the finger away from a real name is a mistake.

mod mentions;
mod spelling;

use std::collections::BTreeSet;

use foreclick_domain::{Address, Key, Realm, Value};
use foreclick_ir::{Code, Dialect, Name, Op, Usage};
use foreclick_model::{self as model, BuiltinId, NodeData, RecordKind, Recording, Role};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::MAX_CHAIN;
use crate::program::Program;
use mentions::Texts;
use spelling::{camel_cased, distance, is_slip};
pub use spelling::{nearest_event, words};

type Names = FxHashSet<String>;

#[derive(Default)]
pub struct Vocabulary {
    pub texts: Texts,
    /// The names that a library reads.
    read_by_libraries: Names,
    /// Properties of the browser's objects.
    built_in: Names,
    built_in_methods: Names,
    /// Properties that a script writes, or that a recorded object has.
    assigned: Names,
    /// Names that may be global variables.
    globals: Names,
    /// Words in strings, attributes, replies and storage, any of which may become a key.
    mentioned: Names,
    /// Properties and global variables that some script reads.
    read: Names,
    /// Those that the app reads only to see whether they are there, somewhere.
    tested: Names,
    /// The properties and global variables in the app's own code, with how often each is there.
    of_the_app: FxHashMap<String, u32>,
    /// How often each word is in the app's scripts and documents, comments included.
    word_counts: FxHashMap<String, u32>,
}

impl Vocabulary {
    pub fn new(program: &Program, realm: &Realm, recording: &Recording) -> Self {
        let mut vocabulary = Self { texts: Texts::new(program, recording), ..Self::default() };
        for code in
            program.recorded_scripts().flat_map(|(.., script)| &script.functions).chain(program.model_codes())
        {
            vocabulary.add_code(code);
        }
        vocabulary.add_realm(realm);
        vocabulary.add_snapshots(recording);
        let libraries: FxHashSet<&str> = recording
            .scripts
            .iter()
            .filter(|script| script.role == Role::Library && script.offset == 0)
            .map(|script| &*script.file)
            .collect();
        let scripts = recording
            .scripts
            .iter()
            .filter(|script| !recording.files.contains_key(&script.file))
            .map(|script| (&script.file, &script.text));
        for (_, text) in
            recording.files.iter().chain(scripts).filter(|(file, _)| !libraries.contains(file.as_str()))
        {
            for word in words(text) {
                *vocabulary.word_counts.entry(word.into()).or_default() += 1;
            }
        }
        if vocabulary.of_the_app.contains_key("eval") {
            vocabulary.globals.extend(vocabulary.mentioned.iter().cloned());
        }
        for body in recording.replies.iter().filter_map(|reply| reply.body.as_deref()) {
            vocabulary.mention(body);
        }
        // What a script that was not analysed defines is among its words.
        for script in recording.scripts.iter().filter(|script| program.script(script.id).is_none()) {
            vocabulary.mention(&script.text);
            vocabulary.globals.extend(words(&script.text).map(String::from));
        }
        vocabulary
    }

    /// Whether a word of the app's own files holds these lower-case letters, in any case.
    pub fn has_word_with(&self, letters: &str) -> bool {
        let has = |word: &str| {
            word.as_bytes().windows(letters.len()).any(|it| it.eq_ignore_ascii_case(letters.as_bytes()))
        };
        self.word_counts.keys().any(|word| has(word))
    }

    fn mention(&mut self, text: &str) {
        for word in words(text) {
            if !self.mentioned.contains(word) {
                self.mentioned.insert(word.into());
            }
        }
        for attribute in text.split("data-").skip(1) {
            let name = attribute.split(|letter: char| !letter.is_alphanumeric() && letter != '-').next();
            self.mentioned.extend(name.map(camel_cased));
        }
        // The id of an element in markup is a global variable.
        self.globals
            .extend(text.split(" id=").skip(1).filter_map(|rest| words(rest).next()).map(String::from));
    }

    fn add_code(&mut self, code: &Code) {
        for instruction in &code.instructions {
            let (name, reads, global) = match &instruction.op {
                Op::Get { name: Name::Constant(Key::Name(name)), .. }
                | Op::Has { name: Name::Constant(Key::Name(name)), .. } => (name, true, false),
                Op::Set { name: Name::Constant(Key::Name(name)), .. } => (name, false, true),
                Op::Define { name: Name::Constant(Key::Name(name)), .. } => (name, false, false),
                Op::GetGlobal { key: Key::Name(name), .. } => (name, true, true),
                // In strict code an assignment declares nothing.
                Op::SetGlobal { key: Key::Name(name), .. } if code.strict => (name, true, true),
                Op::DeclareGlobal { key: Key::Name(name), .. }
                | Op::SetGlobal { key: Key::Name(name), .. } => (name, false, true),
                Op::Constant { value: Value::String(text), .. } => {
                    let text = text.to_string();
                    if code.dialect != Dialect::Model {
                        self.mention(&text);
                    }
                    // `window["name"] = ...` makes a global.
                    if code.dialect == Dialect::Model { &mut self.built_in } else { &mut self.globals }
                        .insert(text);
                    continue;
                }
                _ => continue,
            };
            let name = name.to_string();
            if code.dialect == Dialect::Model {
                if !global || !reads && matches!(instruction.op, Op::Set { .. }) {
                    self.built_in.insert(name);
                }
                continue;
            }
            if code.dialect == Dialect::App {
                *self.of_the_app.entry(name.clone()).or_default() += 1;
                let asks = matches!(instruction.op, Op::Has { .. } | Op::GetGlobal { optional: true, .. });
                if asks || (reads && !global && instruction.site.usage == Usage::Tested) {
                    self.tested.insert(name.clone());
                }
            }
            if reads && code.dialect == Dialect::Library {
                self.read_by_libraries.insert(name.clone());
            }
            if !reads && global {
                self.globals.insert(name.clone());
            }
            if reads { &mut self.read } else { &mut self.assigned }.insert(name);
        }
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
                    self.globals.insert(name.to_string());
                }
                self.built_in.insert(name.to_string());
            }
        }
        for name in foreclick_markup::css_property_names().map(camel_cased) {
            self.built_in.extend(name.strip_prefix("Webkit").map(|rest| format!("webkit{rest}")));
            if let Some(first) = name.chars().next() {
                let capitalised = format!("{}{}", first.to_ascii_uppercase(), &name[first.len_utf8()..]);
                self.mentioned.extend(["webkit", "Webkit"].map(|prefix| format!("{prefix}{capitalised}")));
            }
            self.built_in.insert(name);
        }
    }

    fn add_snapshots(&mut self, recording: &Recording) {
        let (mut keys, mut globals, mut texts) =
            (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
        for snapshot in recording.pages.iter().flat_map(|page| &page.snapshots) {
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
        self.globals.extend(globals.iter().copied().map(String::from));
        self.assigned.extend(keys.union(&globals).copied().map(String::from));
        texts.into_iter().for_each(|text| self.mention(text));
    }

    /// Whether any object may have a property of this name.
    pub fn defines(&self, name: &str) -> bool {
        self.built_in.contains(name) || self.assigned.contains(name) || self.mentioned.contains(name)
    }

    /// Whether a script gives some object a property of this name.
    pub fn is_assigned(&self, name: &str) -> bool {
        self.assigned.contains(name)
    }

    pub fn may_be_global(&self, name: &str) -> bool {
        self.globals.contains(name)
    }

    pub fn is_built_in_method(&self, name: &str) -> bool {
        self.built_in_methods.contains(name)
    }

    pub fn is_tested(&self, name: &str) -> bool {
        self.tested.contains(name)
    }

    /// Whether a script or the browser may read a property of this name.
    pub fn may_be_read(&self, name: &str) -> bool {
        self.read.contains(name) || self.mentioned.contains(name) || self.built_in.contains(name)
    }

    /// Whether a library, the browser or a name from data may read a property of this name.
    pub fn may_be_read_by_others(&self, name: &str) -> bool {
        self.read_by_libraries.contains(name) || self.mentioned.contains(name) || self.built_in.contains(name)
    }

    /// Whether the browser has an `on...` property for a type of event.
    pub fn has_handler_for(&self, event_type: &str) -> bool {
        self.built_in.contains(&format!("on{event_type}"))
    }

    pub fn computes_globals(&self) -> bool {
        self.of_the_app.contains_key("eval") || self.texts.indexes_window
    }

    /// How often the app's own files have a word.
    pub fn count_of_word(&self, word: &str) -> u32 {
        self.word_counts.get(word).copied().unwrap_or_default()
    }

    /// Whether the app has this word only as a property or a global, and seldom. A name that is meant, such as a
    /// field of a server's reply, tends to show in variables and comments too.
    pub fn is_rare(&self, name: &str) -> bool {
        let count = |counts: &FxHashMap<String, u32>| counts.get(name).copied().unwrap_or_default();
        count(&self.word_counts) <= count(&self.of_the_app).min(2)
    }

    /// Whether it is a global function or a method, and nothing refers to it.
    pub fn is_unused(&self, name: &str) -> bool {
        self.assigned.contains(name) && !self.may_be_read(name)
    }

    /// The property that `name` is most likely meant to be.
    pub fn nearest_property(&self, name: &str) -> Option<Suggestion> {
        let all = self.of_the_app.keys().chain(&self.built_in).chain(&self.assigned);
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
            locals.chain(self.globals.iter().map(String::as_str)).chain([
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
                let uses = self.word_counts.get(other).copied().unwrap_or_default();
                Some((!is_slip(name, other), distance(name, other)?, std::cmp::Reverse(uses), other))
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
