//! Where the scripts spell out the type of an event, and to what end.

use foreclick_model::{NoticeKind, Recording, Role};

use crate::program::Program;

/// The functions whose first argument is only listened to.
const LISTENERS: &[&str] = &["addEventListener", "removeEventListener", "on", "one", "off", "bind", "unbind"];
/// Parts of the names of those that send an event.
const EMITTERS: &[&str] = &["Event", "trigger", "emit", "fire", "dispatch", "publish"];

/// What the scripts leave open about all events.
#[derive(Default)]
pub struct Texts {
    /// With whether each is a library. Documents are among them.
    all: Vec<(std::sync::Arc<str>, bool)>,
    /// Whether some code was not seen, or the page runs in a shell that sends events of its own.
    pub has_unseen_code: bool,
    /// Whether the app puts together the type of an event that it sends, or that it listens to.
    pub has_computed_emits: bool,
    pub has_computed_listeners: bool,
    pub indexes_window: bool,
    /// Whether the app loads modules on demand, which the scan may not have come to.
    pub has_lazy_code: bool,
}

/// How often a type is spelt out.
#[derive(Default)]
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
    pub fn new(program: &Program, recording: &Recording) -> Self {
        let scripts = recording.scripts.iter().filter(|it| !recording.files.contains_key(&it.file));
        let is_library = |file: &str| {
            recording.scripts.iter().any(|it| it.file == file && it.offset == 0 && it.role == Role::Library)
        };
        let files = recording.files.iter().chain(scripts.map(|it| (&it.file, &it.text)));
        let all: Vec<_> = files.map(|(file, text)| (text.clone(), is_library(file))).collect();
        let own = || all.iter().filter(|(_, is_library)| !is_library).map(|(text, _)| &**text);
        let computes = |is_wanted: &dyn Fn(&str) -> bool| {
            own().any(|text| {
                text.match_indices('(').any(|(at, _)| {
                    is_put_together(&text[at + 1..]) && callee(&text[..=at]).is_some_and(is_wanted)
                })
            })
        };
        Self {
            has_unseen_code: recording.notices.iter().any(|it| it.kind == NoticeKind::MissingScript)
                || recording.scripts.iter().any(|it| program.script(it.id).is_none())
                || own().any(|text| text.contains("deviceready") || text.contains("ReactNativeWebView")),
            has_computed_emits: computes(&is_emitter),
            has_computed_listeners: computes(&|name| LISTENERS.contains(&name)),
            indexes_window: own()
                .any(|text| ["window[", "globalThis[", "self["].iter().any(|it| text.contains(it))),
            has_lazy_code: own().any(|text| text.contains("import(")),
            all,
        }
    }

    pub fn mentions(&self, event_type: &str) -> Mentions {
        let mut mentions = Mentions::default();
        for (text, _) in &self.all {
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
        self.all.iter().any(|(text, is_library)| *is_library && words().all(|word| text.contains(word)))
    }
}

/// Whether the first of these arguments is a sum or a template.
fn is_put_together(arguments: &str) -> bool {
    let first = &arguments[..arguments.floor_char_boundary(120)];
    let first = first.split([',', ')', '(', '\n']).next().unwrap_or_default();
    first.contains('+') || first.contains("${")
}
