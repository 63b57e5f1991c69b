//! Turns the body of a response into its instrumented form. Each script is instrumented once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};
use foreclick_instrumentor::{
    Exits, MOST_SCRIPT_BYTES, ParseError, instrument_recorded, rewrite_document_with,
};
use foreclick_model::{NoticeKind, Role, Script, ScriptId, ScriptKind};
use url::Url;

use super::charset;
use super::maps::{self, Mapping};
use super::markup::Markup;
use super::policy::Policy;
use super::project::Project;
use super::role::{Roles, Standing};
use super::side_door::MOST_BYTES_IN_A_MESSAGE;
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

/// A script that has been decoded, and may still lack its map.
pub struct Arrival {
    pub resource: Resource,
    pub mapping: Mapping,
    /// Set while the map has yet to be fetched.
    pub map_address: Option<Url>,
    /// Whether nothing has said that a map is there.
    is_map_guessed: bool,
    key: ScriptKey,
    /// Where the text to run starts in the resource, and that text.
    code: (u32, Arc<str>),
    standing: Standing,
    /// Empty unless it is a response of its own.
    content_type: String,
}

/// What the scripts of a frame depend on, of its current document.
struct Host {
    encoding: &'static Encoding,
    classic_scripts: HashMap<Url, Option<&'static Encoding>>,
    pins_scripts: bool,
}

/// Its methods block, and it hands out script ids, so one thread at a time holds it.
pub struct Rewriter {
    journal: SharedJournal,
    roles: Roles,
    project: Project,
    exits: Exits,
    is_browser_local: bool,
    hosts: HashMap<String, Host>,
    last_frame: String,
    made_scripts: usize,
}

impl Rewriter {
    pub fn new(journal: SharedJournal, options: &Options) -> Self {
        Self {
            journal,
            roles: Roles::new(options.target.clone(), &options.libraries),
            project: Project::new(options),
            exits: if options.record_exits { Exits::Reported } else { Exits::Silent },
            is_browser_local: options.browser_url.is_none(),
            hosts: HashMap::new(),
            last_frame: String::new(),
            made_scripts: 0,
        }
    }

    /// `None` if the document needs no change. `policies` are its security policy's headers.
    pub fn document(&mut self, frame: String, body: Body, policies: &str) -> Option<(Body, Policy)> {
        let (text, encoding, _) = charset::of_document(&body.content_type, &body.bytes).decode(&body.bytes);
        let resource = Resource { url: body.url, text: text.into() };
        let Markup { classic_scripts, import_rules, pinning_maps } =
            Markup::read(&resource.text, &resource.url);
        let policy = Policy::new(policies, &resource.text);
        if self.hosts.len() >= MOST_FRAMES {
            self.hosts.clear();
        }
        self.hosts
            .insert(frame.clone(), Host { encoding, classic_scripts, pins_scripts: policy.pins_scripts() });
        self.last_frame = frame;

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
            let id = self.instrument(self.arrival(key, resource.clone(), script.offset, Standing::App, None));
            let code = self.journal.lock().sources.code(id)?.to_string();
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
        self.journal.lock().sources.add_document(&resource, import_rules);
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

    /// A stack may name a script by this other address.
    pub fn note_alias(&self, alias: &Url, url: &Url) {
        self.journal.lock().sources.redirected(alias, url);
    }

    /// Whether the frame's markup asks for `url` as a classic script.
    pub fn is_classic(&self, frame: &str, url: &Url) -> bool {
        self.hosts.get(frame).is_some_and(|host| host.classic_scripts.contains_key(url))
    }

    /// Decodes a script. `map_header` is the address that its response gives for its map.
    pub fn receive(&self, frame: &str, body: Body, kind: ScriptKind, map_header: Option<String>) -> Arrival {
        let text = if kind == ScriptKind::Module {
            UTF_8.decode_with_bom_removal(&body.bytes).0
        } else {
            let of_host = self
                .hosts
                .get(frame)
                .map(|host| host.classic_scripts.get(&body.url).copied().flatten().unwrap_or(host.encoding));
            charset::declared(&body.content_type).or(of_host).unwrap_or(UTF_8).decode(&body.bytes).0
        };
        let resource = Resource { url: body.url, text: text.into() };
        let key = ScriptKey {
            path: file_name(&resource.url),
            kind,
            text: Arc::clone(&resource.text),
            occurrence: 0,
        };
        let standing = self.roles.of_script(&resource.url, &resource.text);
        // The type stays, so that the browser refuses what it would have refused.
        let essence = body.content_type.split(';').next().filter(|essence| !essence.is_empty());
        let content_type = format!("{}; charset=utf-8", essence.unwrap_or("text/javascript"));
        Arrival { content_type, ..self.arrival(key, resource, 0, standing, map_header) }
    }

    /// With as much of its map as the script itself holds.
    fn arrival(
        &self,
        key: ScriptKey,
        resource: Resource,
        offset: u32,
        standing: Standing,
        map_header: Option<String>,
    ) -> Arrival {
        let (text, url) = (Arc::clone(&key.text), resource.url.clone());
        let is_known = self.journal.lock().sources.find(&key).is_some();
        let mut arrival = Arrival {
            resource,
            mapping: Mapping::default(),
            map_address: None,
            is_map_guessed: false,
            key,
            code: (offset, Arc::clone(&text)),
            standing,
            content_type: String::new(),
        };
        if is_known || standing == Standing::Library {
            return arrival;
        }
        if let Some((unwrapped, mapping)) =
            maps::unwrap_evals(&text, &url, &self.roles).filter(|_| offset == 0)
        {
            arrival.resource.text = unwrapped.into();
            (arrival.code.1, arrival.mapping) = (Arc::clone(&arrival.resource.text), mapping);
        } else if let Some(reference) = map_header.as_deref().or(maps::reference(&text)) {
            match (maps::inline_content(reference), url.join(reference)) {
                (Some(json), _) => self.read_map(&mut arrival, Ok(json), &url),
                (None, Ok(address)) if address.origin() == url.origin() => {
                    arrival.map_address = Some(address)
                }
                _ => self.read_map(&mut arrival, Err("it is not on the script's server".into()), &url),
            }
        } else {
            (arrival.map_address, arrival.is_map_guessed) = (maps::hidden_address(&url, &text), true);
        }
        arrival
    }

    pub fn read_map(&self, arrival: &mut Arrival, json: Result<Vec<u8>, String>, address: &Url) {
        let read = json.and_then(|json| arrival.mapping.add(&json, address, &arrival.code.1, 0, &self.roles));
        if arrival.is_map_guessed {
            if !arrival.mapping.fits(&arrival.code.1) {
                arrival.mapping = Mapping::default();
            }
        } else if let (Err(reason), Standing::App) = (read, arrival.standing) {
            let message =
                format!("its source map was not used ({reason}), so findings name the generated code");
            self.journal.lock().notice(NoticeKind::Incomplete, Some(arrival.key.path.clone()), message);
        }
    }

    /// `None` if the script does not parse.
    pub fn script(&mut self, arrival: Arrival) -> Option<Body> {
        let (url, content_type) = (arrival.resource.url.clone(), arrival.content_type.clone());
        let id = self.instrument(arrival);
        let sources = &mut self.journal.lock().sources;
        sources.served(&url, id);
        Some(Body { bytes: sources.code(id)?.as_bytes().to_vec(), url, content_type })
    }

    /// `None` if it is to run as it is.
    pub fn made_code(
        &mut self,
        MadeCode { maker, kind, text, stack, page, .. }: MadeCode,
    ) -> Option<Arc<str>> {
        let is_of_a_library = {
            let sources = &self.journal.lock().sources;
            read_stack(&stack, sources).first().is_none_or(|&caller| sources.role_at(caller) == Role::Library)
        };
        // Libraries insert the app's scripts, but the functions that they compile are their own business.
        let is_pinned = self.hosts.get(&self.last_frame).is_some_and(|host| host.pins_scripts);
        if if maker == Maker::Element { is_pinned } else { is_of_a_library } {
            return None;
        }
        let page = Url::parse(&page).ok()?;
        let named = maps::directive(&text, "sourceURL").and_then(|name| page.join(name).ok());
        let path = named
            .map_or_else(|| format!("{} (code made at run time)", file_name(&page)), |it| file_name(&it));
        let key = ScriptKey { path, kind, text: text.into(), occurrence: 0 };
        if self.journal.lock().sources.find(&key).is_none() {
            self.made_scripts += 1;
            if self.made_scripts > MOST_MADE_SCRIPTS {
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
        let id = self.instrument(self.arrival(key, resource, 0, standing, None));
        self.journal.lock().sources.code(id)
    }

    fn instrument(&self, arrival: Arrival) -> ScriptId {
        let Arrival { resource, mapping, key, code: (offset, text), standing, content_type, .. } = arrival;
        let id = {
            let sources = &self.journal.lock().sources;
            match sources.find(&key) {
                Some(id) => return id,
                None => sources.next_id(),
            }
        };
        let (map, names) = mapping.finish(text.len() as u32).unzip();
        let map = self.project.correct(&resource.url, map);
        let is_app = map.as_ref().map_or(standing == Standing::App, |map| !map.app_code.is_empty());
        let mut script = Script {
            id,
            url: resource.url.to_string(),
            file: self.journal.lock().sources.add_file(&key.path, &resource.text),
            offset,
            kind: key.kind,
            role: if is_app { Role::App } else { Role::Library },
            text,
            functions: Vec::new(),
            map: map.filter(|_| is_app).map(Arc::new),
        };
        let may_use_side_door = self.is_browser_local && !content_type.is_empty();
        let mut served = None;
        match instrument_recorded(&script, self.exits) {
            Ok(instrumented) if instrumented.code.len() > MOST_BYTES_IN_A_MESSAGE && !may_use_side_door => {
                let message =
                    "it is too large to hand to the browser once instrumented, so it was served as it is";
                self.journal.lock().notice(
                    NoticeKind::UnparsedScript,
                    Some(script.file.clone()),
                    message.into(),
                );
            }
            Ok(instrumented) => {
                script.functions = instrumented.functions;
                served = Some((instrumented.code.into(), instrumented.positions));
            }
            Err(ParseError { message, offset: within }) => {
                let before = resource.text.bytes().take((offset + within) as usize);
                let line = 1 + before.filter(|&byte| byte == b'\n').count();
                let message =
                    format!("it does not parse at line {line} ({message}), so it was served as it is");
                self.journal.lock().notice(NoticeKind::UnparsedScript, Some(script.file.clone()), message);
            }
        }
        let names = names.unwrap_or_default();
        script.functions.iter_mut().for_each(|site| names.restore(site, &script.text));
        self.journal.lock().sources.add_script(key, script, served);
        id
    }
}
