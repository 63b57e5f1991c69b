//! The names that code defines, reads and mentions.

use foreclick_domain::{Key, Value};
use foreclick_ir::{Code, Dialect, Name, Op, Range, Usage};
use foreclick_model::FunctionIndex;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// The names that code gives the global object.
const WINDOWS: [&str; 9] =
    ["window", "self", "globalThis", "global", "top", "parent", "defaultView", "win", "root"];

#[derive(Default, Serialize, Deserialize)]
pub struct Names {
    /// The names that a library reads.
    pub read_by_libraries: FxHashSet<String>,
    /// Properties of the browser's objects.
    pub built_in: FxHashSet<String>,
    /// Properties that a script writes, or that a recorded object has.
    pub assigned: FxHashSet<String>,
    /// Names that may be global variables.
    pub globals: FxHashSet<String>,
    /// The strings of all code, each of which may name a global if `computes_globals`.
    pub strings: FxHashSet<String>,
    /// Whether the app writes as in `window[name] = ...` or `Object.defineProperty(window, name, ...)`.
    pub computes_globals: bool,
    /// Words in strings, attributes, replies and storage, any of which may become a key.
    pub mentioned: FxHashSet<String>,
    /// Properties and global variables that some script reads.
    pub read: FxHashSet<String>,
    /// Those that the app reads only to see whether they are there, somewhere.
    pub tested: FxHashSet<String>,
    /// The properties and global variables in the app's own code, with how often each is there.
    pub of_the_app: FxHashMap<String, u32>,
}

impl Names {
    pub fn absorb(&mut self, other: Self) {
        self.read_by_libraries.extend(other.read_by_libraries);
        self.built_in.extend(other.built_in);
        self.assigned.extend(other.assigned);
        self.globals.extend(other.globals);
        self.strings.extend(other.strings);
        self.computes_globals |= other.computes_globals;
        self.mentioned.extend(other.mentioned);
        self.read.extend(other.read);
        self.tested.extend(other.tested);
        for (name, count) in other.of_the_app {
            *self.of_the_app.entry(name).or_default() += count;
        }
    }

    /// How many names the sets hold that can grow without a new script.
    pub fn count(&self) -> usize {
        self.assigned.len() + self.globals.len() + self.mentioned.len()
    }

    pub fn mention(&mut self, text: &str) {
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

    /// `text` is that of the code's script.
    pub fn add_code(&mut self, code: &Code, text: &str) {
        for instruction in &code.instructions {
            let (name, reads, global) = match &instruction.op {
                Op::Get { name: Name::Constant(Key::Name(name)), .. }
                | Op::Has { name: Name::Constant(Key::Name(name)), .. } => (name, true, false),
                Op::Set { name: Name::Constant(Key::Name(name)), .. } => {
                    let Range { start, end } = instruction.site.subject;
                    let object = text.get(start as usize..end as usize).unwrap_or_default();
                    (name, false, code.dialect == Dialect::Model || may_be_the_window(object, code))
                }
                Op::Define { name: Name::Constant(Key::Name(name)), .. } => (name, false, false),
                Op::Set { name: Name::Computed(_), .. } => {
                    let Range { start, end } = instruction.site.subject;
                    let object = text.get(start as usize..end as usize).unwrap_or_default();
                    self.computes_globals |= code.dialect == Dialect::App && WINDOWS.contains(&object);
                    continue;
                }
                Op::Call { .. } if code.dialect == Dialect::App => {
                    let arguments = text.get(instruction.site.subject.end as usize..).unwrap_or_default();
                    self.computes_globals |= names_a_member_of_the_window(arguments);
                    continue;
                }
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
                    if code.dialect == Dialect::Model { &mut self.built_in } else { &mut self.strings }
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
}

/// Whether the text of an expression names the global object. A global that is written through another name is known
/// once a snapshot has it.
fn may_be_the_window(object: &str, code: &Code) -> bool {
    let is_top_level = code.id.index == FunctionIndex::TOP_LEVEL;
    words(object).last().is_some_and(|name| WINDOWS.contains(&name)) || (object == "this" && is_top_level)
}

/// `arguments` is the text from a call's opening bracket on.
fn names_a_member_of_the_window(arguments: &str) -> bool {
    let first = arguments.strip_prefix('(').unwrap_or_default().trim_start();
    ["window,", "globalThis,", "self,"].iter().any(|window| first.starts_with(window))
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && !"_$".contains(letter))
        .filter(|word| !word.is_empty())
}

/// `font-size` as `fontSize`.
pub fn camel_cased(dashed: &str) -> String {
    let mut parts = dashed.split('-');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |mut name, part| {
        let mut letters = part.chars();
        name.extend(letters.next().map(|letter| letter.to_ascii_uppercase()).into_iter().chain(letters));
        name
    })
}
