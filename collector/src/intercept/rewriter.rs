//! Turns the body of a response into its instrumented form. Each script is instrumented once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use encoding_rs::{Encoding, UTF_8};
use foreclick_instrumentor::{MOST_SCRIPT_BYTES, rewrite_document_with};
use foreclick_model::{NoticeKind, Role, Script, ScriptId, ScriptKind};
use url::Url;

use super::hints::Hints;
use super::markup::Markup;
use super::policy::Policy;
use super::prepare::{Arrival, Prepared, Preparer};
use super::project::Project;
use super::role::Roles;
use super::side_door::MOST_BYTES_IN_A_MESSAGE;
use super::{charset, maps};
use crate::Options;
use crate::journal::{Resource, ScriptKey, SharedJournal, file_name, read_stack};
use crate::wire::{MadeCode, Maker};

/// How many different pieces of code that the page makes from text are instrumented.
const MOST_MADE_SCRIPTS: usize = 200;
/// How many frames' documents are remembered. Each new frame has a new id.
const MOST_FRAMES: usize = 1000;

pub struct Body {
    pub url: Url,
    pub content_type: String,
    pub bytes: Vec<u8>,
}

/// What the scripts of a frame depend on, of its current document.
struct Host {
    encoding: &'static Encoding,
    classic_scripts: HashMap<Url, Option<&'static Encoding>>,
    pins_scripts: bool,
}

/// The documents of one tab.
#[derive(Default)]
struct Frames {
    hosts: HashMap<String, Host>,
    last: String,
    made_scripts: usize,
}

/// Most of its methods block.
pub struct Rewriter {
    pub journal: SharedJournal,
    pub preparer: Preparer,
    project: Project,
    pub is_browser_local: bool,
    frames: Mutex<Frames>,
}

impl Rewriter {
    pub fn new(journal: SharedJournal, options: &Options) -> Self {
        let (preparer, is_browser_local) = (Preparer::new(options), options.browser_url.is_none());
        Self { journal, preparer, project: Project::new(options), is_browser_local, frames: Mutex::default() }
    }

    fn frames(&self) -> MutexGuard<'_, Frames> {
        self.frames.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if the document needs no change. `policies` are its security policy's headers.
    pub fn document(&self, frame: String, body: Body, policies: &str) -> Option<(Body, Policy)> {
        let (text, encoding, _) = charset::of_document(&body.content_type, &body.bytes).decode(&body.bytes);
        let resource = Resource { url: body.url, text: text.into() };
        let Markup { classic_scripts, import_rules, pinning_maps } =
            Markup::read(&resource.text, &resource.url);
        let policy = Policy::new(policies, &resource.text);
        {
            let mut frames = self.frames();
            if frames.hosts.len() >= MOST_FRAMES {
                frames.hosts.clear();
            }
            let host = Host { encoding, classic_scripts, pins_scripts: policy.pins_scripts() };
            frames.hosts.insert(frame.clone(), host);
            frames.last = frame;
        }

        let policy = RefCell::new(policy);
        let mut occurrences: HashMap<String, usize> = HashMap::new();
        let in_place_of_integrity = |integrity: &str| policy.borrow_mut().in_place_of(integrity);
        let mut rewritten = rewrite_document_with(&resource.text, in_place_of_integrity, |script| {
            let occurrence =
                *occurrences.entry(script.text.to_owned()).and_modify(|count| *count += 1).or_default();
            let key = ScriptKey {
                path: file_name(&resource.url),
                kind: script.kind,
                text: script.text.into(),
                occurrence,
            };
            let code = self
                .inline(Arrival::new(
                    key,
                    resource.clone(),
                    script.offset,
                    Roles::of_inline(script.text),
                    None,
                ))?
                .to_string();
            policy.borrow_mut().follow(script.text, &code);
            Some(code)
        });
        let mut policy = policy.into_inner();
        for map in pinning_maps {
            // A browser passes over a key that it does not know.
            let unpinned = map.replace("\"integrity\"", "\"unchecked\"");
            policy.follow(&map, &unpinned);
            rewritten = rewritten.replace(&map, &unpinned).replace(&map.replace('\n', "\r\n"), &unpinned);
        }
        let rewritten = policy.amend(&rewritten);
        self.journal.lock().all.sources.add_document(&resource, import_rules);
        if rewritten == *resource.text {
            return None;
        } else if rewritten.len() > MOST_BYTES_IN_A_MESSAGE {
            self.pass_over(&resource.url);
            return None;
        }

        // The document keeps its encoding if it can, because its forms and style sheets inherit it.
        let (bytes, encoding) = match encoding.encode(&rewritten) {
            (bytes, encoding, false) => (bytes.into_owned(), encoding),
            _ => (rewritten.into_bytes(), UTF_8),
        };
        let content_type = format!("text/html; charset={}", encoding.name());
        Some((Body { url: resource.url, content_type, bytes }, policy))
    }

    /// Notes a script or a document that is too large to read.
    pub fn pass_over(&self, url: &Url) {
        let message = format!(
            "it is larger than {} MB, as it is or instrumented, so it was not analysed",
            MOST_SCRIPT_BYTES >> 20
        );
        self.journal.lock().notice(NoticeKind::UnparsedScript, Some(file_name(url)), message);
    }

    pub fn pass_over_library(&self, url: &Url) {
        let message = "it is a very large library, so it runs as it is, and calls into it are not followed";
        self.journal.lock().notice(NoticeKind::Incomplete, Some(file_name(url)), message.into());
    }

    /// A stack may name a script by this other address.
    pub fn note_alias(&self, alias: &Url, url: &Url) {
        self.journal.lock().all.sources.redirected(alias, url);
    }

    /// Whether the frame's markup asks for `url` as a classic script.
    pub fn is_classic(&self, frame: &str, url: &Url) -> bool {
        self.frames().hosts.get(frame).is_some_and(|host| host.classic_scripts.contains_key(url))
    }

    /// Decodes a script. `map_header` is the address that its response gives for its map.
    pub fn receive(&self, frame: &str, body: Body, kind: ScriptKind, map_header: Option<String>) -> Arrival {
        let text = if kind == ScriptKind::Module {
            UTF_8.decode_with_bom_removal(&body.bytes).0
        } else {
            let of_host =
                self.frames().hosts.get(frame).map(|host| {
                    host.classic_scripts.get(&body.url).copied().flatten().unwrap_or(host.encoding)
                });
            charset::declared(&body.content_type).or(of_host).unwrap_or(UTF_8).decode(&body.bytes).0
        };
        let resource = Resource { url: body.url, text: text.into() };
        let key = ScriptKey {
            path: file_name(&resource.url),
            kind,
            text: Arc::clone(&resource.text),
            occurrence: 0,
        };
        let standing = self.preparer.roles.of_script(&resource.url, &resource.text);
        Arrival::new(key, resource, 0, standing, map_header.as_deref())
    }

    /// `None` if it is to run as it is.
    pub fn made_code(&self, MadeCode { maker, kind, text, stack, page, .. }: MadeCode) -> Option<Arc<str>> {
        let is_of_a_library = {
            let journal = self.journal.lock();
            read_stack(&stack, journal.served())
                .first()
                .is_none_or(|&caller| journal.served().role_at(caller) == Role::Library)
        };
        // Libraries insert the app's scripts, but the functions that they compile are their own business.
        let is_pinned = {
            let frames = self.frames();
            frames.hosts.get(&frames.last).is_some_and(|host| host.pins_scripts)
        };
        if if maker == Maker::Element { is_pinned } else { is_of_a_library } {
            return None;
        }
        let page = Url::parse(&page).ok()?;
        let named = maps::directive(&text, "sourceURL").and_then(|name| page.join(name).ok());
        let path = named
            .map_or_else(|| format!("{} (code made at run time)", file_name(&page)), |it| file_name(&it));
        let key = ScriptKey { path, kind, text: text.into(), occurrence: 0 };
        if self.journal.lock().all.sources.find(&key).is_none() {
            self.frames().made_scripts += 1;
            if self.frames().made_scripts > MOST_MADE_SCRIPTS {
                let limit = format!(
                    "past {MOST_MADE_SCRIPTS} scripts, code that the page makes from text was not analysed"
                );
                self.journal.lock().incomplete(limit);
                return None;
            }
        }
        let url = Url::parse(&format!("{}{page}", Script::MADE_AT_RUN_TIME)).ok()?;
        let resource = Resource { url, text: Arc::clone(&key.text) };
        let standing = Roles::of_text(&key.text);
        self.inline(Arrival::new(key, resource, 0, standing, None))
    }

    /// The code to serve for a script that is no response of its own.
    fn inline(&self, arrival: Arrival) -> Option<Arc<str>> {
        let id = self.find_or_tag(&arrival).unwrap_or_else(|tag| {
            let prepared = self.preparer.instrument(&arrival, tag, self.preparer.read_map(&arrival));
            self.add(arrival, tag, prepared)
        });
        self.journal.lock().served().code(id)
    }

    /// The id of a script that is known, or else the tag with which to instrument it.
    pub fn find_or_tag(&self, arrival: &Arrival) -> Result<ScriptId, u32> {
        let digest = arrival.key.digest();
        let sources = &mut self.journal.lock().all.sources;
        sources.find(&arrival.key).ok_or_else(|| sources.claim_tag(digest))
    }

    /// Puts a script into the recording, unless another tab has been quicker.
    pub fn add(&self, arrival: Arrival, tag: u32, prepared: Prepared) -> ScriptId {
        let Prepared { unwrapped, role, map, functions, branches, rewritten, map_fault } = prepared;
        // The project's files are no part of a cached entry's key.
        let map = self.project.correct(&arrival.resource.url, map.map(Arc::unwrap_or_clone)).map(Arc::new);
        let file_text = unwrapped.clone().unwrap_or_else(|| Arc::clone(&arrival.resource.text));
        let mut script = Script { functions, ..arrival.script(tag, unwrapped, role, map) };
        let hints = Hints::of(&script);
        let may_use_side_door = self.is_browser_local && !script.is_inline();
        let rewritten = match rewritten {
            Ok((code, _)) if code.len() > MOST_BYTES_IN_A_MESSAGE && !may_use_side_door => {
                Err("it is too large to hand to the browser once instrumented".to_owned())
            }
            Ok(rewritten) => Ok(rewritten),
            Err((within, message)) => {
                let before = file_text.bytes().take((script.offset + within) as usize);
                let line = 1 + before.filter(|&byte| byte == b'\n').count();
                Err(format!("it does not parse at line {line} ({message})"))
            }
        };

        let mut journal = self.journal.lock();
        if let Some(id) = journal.all.sources.find(&arrival.key) {
            return id;
        }
        script.file = journal.all.sources.add_file(&arrival.key.path, &file_text);
        if let Some(reason) = map_fault {
            let message =
                format!("its source map was not used ({reason}), so findings name the generated code");
            journal.notice(NoticeKind::Incomplete, Some(arrival.key.path.clone()), message);
        }
        if let Err(reason) = &rewritten {
            script.functions.clear();
            let message = format!("{reason}, so it was served as it is");
            journal.notice(NoticeKind::UnparsedScript, Some(script.file.clone()), message);
        }
        journal.all.sources.hints.absorb(hints);
        let branches = if rewritten.is_ok() { branches } else { Vec::new() };
        let id = journal.all.sources.add_script(arrival.key, script, rewritten.ok());
        journal.all.sources.branches.push((id, branches));
        id
    }
}
