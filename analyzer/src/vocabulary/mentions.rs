//! The words of the app's files, and where the scripts spell out the type of an event, and to what end.

use std::sync::Arc;

use foreclick_interpreter::program::Program;
use foreclick_interpreter::program::words;
use foreclick_model::{NoticeKind, Original, Recording, Role, ScriptId};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::flags::{Writes, whole_words, writes_of};
use super::tally::Tally;

/// The functions whose first argument is only listened to.
const LISTENERS: &[&str] = &["addEventListener", "removeEventListener", "on", "one", "off", "bind", "unbind"];
/// Parts of the names of those that send an event.
const EMITTERS: &[&str] = &["Event", "trigger", "emit", "fire", "dispatch", "publish"];

const SCRIPT_INSERTIONS: &[&str] = &[
    "createElement(\"script\"",
    "createElement('script'",
    "createElement(`script`",
    // The loaders that vendors hand out get the tag's name as an argument.
    "document,'script'",
    "document, 'script'",
    "document,\"script\"",
    "document, \"script\"",
    "getScript(",
    "loadScript(",
    "useScript(",
];

/// What the scripts leave open about all events.
#[derive(Default)]
pub struct Texts {
    /// With whether each is a library. Documents are among them.
    all: IndexMap<Holder, (Arc<str>, bool), FxBuildHasher>,
    /// How many files and scripts the recording had.
    seen: (usize, usize),
    /// How often each word is in the app's scripts and documents, comments included.
    word_counts: IndexMap<Box<str>, u32, FxBuildHasher>,
    /// The same for the originals of source maps. A compiler may drop a mention, such as that of a declared prop.
    counts_in_originals: FxHashMap<Box<str>, u32>,
    counted_originals: FxHashSet<String>,
    mentions: Tally<Mentions>,
    library_types: Tally<bool>,
    word_parts: Tally<bool>,
    phrases: Tally<usize>,
    flags: Tally<Writes>,
    /// The ids in the app's markup.
    pub ids: FxHashSet<String>,
    /// Whether the app adds script elements, which may declare any global.
    pub inserts_scripts: bool,
    /// Whether some code was not seen, or the page runs in a shell that sends events of its own.
    pub has_unseen_code: bool,
    /// Whether the app puts together the type of an event that it sends, or that it listens to.
    pub has_computed_emits: bool,
    pub has_computed_listeners: bool,
    pub indexes_window: bool,
    /// Whether the app loads modules on demand, which the scan may not have come to.
    pub has_lazy_code: bool,
}

/// A text is that of a file, or of a script that is in none.
#[derive(PartialEq, Eq, Hash)]
enum Holder {
    File(String),
    Script(ScriptId),
}

/// How often a type is spelt out.
#[derive(Clone, Copy, Default)]
pub struct Mentions {
    pub to_listen: usize,
    pub to_emit: usize,
    pub otherwise: usize,
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_$:-".contains(letter)
}

/// The function whose first argument starts at the end of `before`.
fn callee(before: &str) -> Option<&str> {
    before.trim_end().strip_suffix('(')?.trim_end().rsplit(|it: char| !it.is_alphanumeric()).next()
}

fn is_in_a_comment(before: &str) -> bool {
    let near = &before[before.ceil_char_boundary(before.len().saturating_sub(200))..];
    near.rsplit_once('\n').is_some_and(|(_, line)| {
        line.contains(" // ") || ["//", "* ", "/*"].iter().any(|it| line.trim_start().starts_with(it))
    })
}

fn is_emitter(name: &str) -> bool {
    !LISTENERS.contains(&name) && EMITTERS.iter().any(|part| name.contains(part))
}

impl Texts {
    pub fn catch_up(&mut self, program: &Program, recording: &Recording) {
        let extent = (recording.files.len(), recording.scripts.len());
        if self.seen != extent {
            let texts = texts_of(recording);
            // A script that has come later than its file may show that to be a library, whose words do not count.
            let is_kept = |(holder, (_, was_library)): (_, &(_, bool))| {
                texts.get::<Holder>(holder).is_some_and(|(_, is_library)| is_library == was_library)
            };
            if !self.all.iter().all(is_kept) {
                *self = Self::default();
            }
            self.has_unseen_code |=
                recording.scripts.iter().skip(self.seen.1).any(|it| program.script(it.id).is_none());
            for (holder, (text, is_library)) in texts {
                if self.all.insert(holder, (text.clone(), is_library)).is_none() && !is_library {
                    self.add_own(text);
                }
            }
            let maps = recording.scripts.iter().skip(self.seen.1).filter_map(|it| it.map.as_deref());
            maps.flat_map(|map| &map.originals).for_each(|original| self.add_original(original));
            self.seen = extent;
        }
        self.has_unseen_code |= recording.notices.iter().any(|it| it.kind == NoticeKind::MissingScript);
    }

    /// It changes whenever an answer may have.
    pub fn extent(&self) -> ((usize, usize), bool) {
        (self.seen, self.has_unseen_code)
    }

    fn add_own(&mut self, text: &str) {
        for word in words(text) {
            match self.word_counts.get_mut(word) {
                Some(count) => *count += 1,
                None => _ = self.word_counts.insert(word.into(), 1),
            }
        }
        for (at, _) in text.match_indices('(') {
            let Some(name) = callee(&text[..=at]) else { continue };
            let (emits, listens) = (is_emitter(name), LISTENERS.contains(&name));
            if (emits || listens) && is_put_together(&text[at + 1..]) {
                self.has_computed_emits |= emits;
                self.has_computed_listeners |= listens;
            }
        }
        self.has_unseen_code |= text.contains("deviceready") || text.contains("ReactNativeWebView");
        self.indexes_window |= ["window[", "globalThis[", "self["].iter().any(|it| text.contains(it));
        self.inserts_scripts |= SCRIPT_INSERTIONS.iter().any(|it| text.contains(it));
        let ids = text
            .split(" id=")
            .skip(1)
            .filter_map(|rest| rest.trim_start_matches(['"', '\'']).split(|it| !is_in_name(it)).next());
        self.ids.extend(ids.map(String::from));
        self.has_lazy_code |= text.contains("import(");
    }

    fn add_original(&mut self, original: &Original) {
        let Some(text) = original.text.as_deref().filter(|_| original.role == Role::App) else { return };
        if self.counted_originals.insert(original.file.clone()) {
            words(text).for_each(|word| *self.counts_in_originals.entry(word.into()).or_default() += 1);
        }
    }

    pub fn count_of_word(&self, word: &str) -> u32 {
        self.word_counts.get(word).max(self.counts_in_originals.get(word)).copied().unwrap_or_default()
    }

    pub fn has_word_with(&self, letters: &str) -> bool {
        let has = |word: &str| {
            word.as_bytes().windows(letters.len()).any(|it| it.eq_ignore_ascii_case(letters.as_bytes()))
        };
        self.word_parts.answer(letters, self.word_counts.len(), |found, known| {
            found || self.word_counts[known..].keys().any(|word| has(word))
        })
    }

    /// The texts of the app's own files, without the first `known` of all.
    fn own_texts(&self, known: usize) -> impl Iterator<Item = &str> {
        self.all[known..].values().filter(|(_, is_library)| !is_library).map(|(text, _)| &**text)
    }

    /// How often the app's own files have a text that is not part of a longer word.
    pub fn count_of_phrase(&self, phrase: &str) -> usize {
        self.phrases.answer(phrase, self.all.len(), |count, known| {
            count + self.own_texts(known).map(|text| whole_words(text, phrase).count()).sum::<usize>()
        })
    }

    /// Whether a variable is declared as false, and nothing gives it another value.
    pub fn is_always_off(&self, name: &str) -> bool {
        let writes = self.flags.answer(name, self.all.len(), |so_far, known| {
            self.own_texts(known).fold(so_far, |so_far, text| so_far.max(writes_of(text, name)))
        });
        writes == Writes::OnlyOff
    }

    /// Whether a script of the app has a text at the end of a string, or before a `/` in one.
    pub fn has_literal(&self, literal: &str) -> bool {
        let scripts = self.own_texts(0).filter(|text| !text.trim_start().starts_with('<'));
        scripts
            .flat_map(|text| text.split(literal).skip(1))
            .any(|rest| rest.starts_with(['"', '\'', '`', '/']))
    }

    pub fn mentions(&self, event_type: &str) -> Mentions {
        self.mentions
            .answer(event_type, self.all.len(), |so_far, known| self.add_mentions(event_type, so_far, known))
    }

    /// Adds those in the texts after the `known` ones.
    fn add_mentions(&self, event_type: &str, mut mentions: Mentions, known: usize) -> Mentions {
        for (text, _) in self.all[known..].values() {
            for (at, _) in text.match_indices(event_type) {
                let (before, after) = (&text[..at], &text[at + event_type.len()..]);
                let is_attribute = before.ends_with(['@', ':']) || before.ends_with(" on");
                if after.starts_with(|it| it != ':' && is_in_name(it))
                    || (before.ends_with(is_in_name) && !is_attribute)
                {
                    continue;
                }
                if is_in_a_comment(before) {
                    continue;
                }
                // It may be the second type of a list.
                let list = before.trim_end_matches(|it| is_in_name(it) || it == ' ' || it == '.');
                match list.strip_suffix(['"', '\'', '`']).map(callee) {
                    Some(Some(name)) if LISTENERS.contains(&name) => mentions.to_listen += 1,
                    Some(Some(name)) if is_emitter(name) => mentions.to_emit += 1,
                    // Words of a comment or of the page send nothing.
                    None if !is_attribute && !after.starts_with([':', '(']) => {}
                    _ => mentions.otherwise += 1,
                }
            }
        }
        mentions
    }

    /// Whether a library has all the words of a type, and so may put it together.
    pub fn may_be_of_a_library(&self, event_type: &str) -> bool {
        let words = || event_type.split(|it: char| !it.is_alphanumeric());
        let has_words =
            |(text, is_library): &(Arc<str>, bool)| *is_library && words().all(|word| text.contains(word));
        self.library_types.answer(event_type, self.all.len(), |found, known| {
            found || self.all[known..].values().any(has_words)
        })
    }
}

/// All texts, each with whether it is a library.
fn texts_of(recording: &Recording) -> IndexMap<Holder, (&Arc<str>, bool), FxBuildHasher> {
    let libraries = recording.scripts.iter().filter(|it| it.role == Role::Library && it.offset == 0);
    let libraries: FxHashSet<&String> = libraries.map(|it| &it.file).collect();
    let files = recording.files.iter().map(|(file, text)| (Holder::File(file.clone()), file, text));
    let scripts = recording.scripts.iter().filter(|it| !recording.files.contains_key(&it.file));
    let all = files.chain(scripts.map(|it| (Holder::Script(it.id), &it.file, &it.text)));
    all.map(|(holder, file, text)| (holder, (text, libraries.contains(file)))).collect()
}

/// Whether the first of these arguments is a sum or a template.
fn is_put_together(arguments: &str) -> bool {
    let first = &arguments[..arguments.floor_char_boundary(120)];
    let first = first.split([',', ')', '(', '\n']).next().unwrap_or_default();
    first.contains('+') || first.contains("${")
}
