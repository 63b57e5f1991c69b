//! Makes the instrumented form of one script, or finds it in the cache. Any number of threads may do so at once.

use std::sync::Arc;

use foreclick_instrumentor::{BranchSite, Exits, ParseError, instrument_recorded};
use foreclick_model::{FunctionSite, Role, Script, ScriptId, SourceMap};
use serde::{Deserialize, Serialize};
use url::Url;

use super::maps::{self, Mapping};
use super::role::{Roles, Standing};
use crate::journal::{Resource, Rewritten, ScriptKey};
use crate::{Cache, Options, Secrets};

/// A shorter script is instrumented as quickly as its entry is read.
const SHORTEST_CACHED: usize = 2048;

/// A script that has been decoded.
pub struct Arrival {
    pub resource: Resource,
    pub key: ScriptKey,
    /// Where its text starts in the resource.
    pub offset: u32,
    pub standing: Standing,
    pub map: Option<MapSource>,
}

pub struct MapSource {
    pub address: Url,
    /// `None` until it has been fetched. An error says why there is none.
    pub json: Option<Result<Vec<u8>, String>>,
    /// Whether nothing has said that a map is there.
    pub is_guessed: bool,
}

/// A script whose map has been read, though the map may lack the text of some originals.
pub struct Mapped {
    pub mapping: Mapping,
    /// The text to run, if it is not the one that arrived.
    unwrapped: Option<Arc<str>>,
    map_fault: Option<String>,
}

/// All that is made of a script.
#[derive(Serialize, Deserialize)]
pub struct Prepared {
    pub unwrapped: Option<Arc<str>>,
    pub role: Role,
    pub map: Option<Arc<SourceMap>>,
    pub functions: Vec<FunctionSite>,
    pub branches: Vec<BranchSite>,
    /// An error has its offset and its message.
    pub rewritten: Result<Rewritten, (u32, String)>,
    /// Why its source map was not used.
    pub map_fault: Option<String>,
}

pub struct Preparer {
    pub roles: Roles,
    exits: Exits,
    cache: Option<Cache>,
    secrets: Secrets,
    /// The options on which the result depends.
    settings: String,
}

impl Arrival {
    /// `map_header` is the address that the script's response gives for its map.
    pub fn new(
        key: ScriptKey,
        resource: Resource,
        offset: u32,
        standing: Standing,
        map_header: Option<&str>,
    ) -> Self {
        let map = match standing {
            Standing::Library => None,
            _ => MapSource::of(&resource.url, &key.text, map_header),
        };
        Self { resource, key, offset, standing, map }
    }

    /// The script as the page knows it: its id is its tag.
    pub fn script(
        &self,
        tag: u32,
        unwrapped: Option<Arc<str>>,
        role: Role,
        map: Option<Arc<SourceMap>>,
    ) -> Script {
        Script {
            id: ScriptId(tag),
            url: self.resource.url.to_string(),
            file: self.key.path.clone(),
            offset: self.offset,
            kind: self.key.kind,
            role,
            text: unwrapped.unwrap_or_else(|| Arc::clone(&self.key.text)),
            functions: Vec::new(),
            map,
        }
    }
}

impl MapSource {
    fn of(script: &Url, text: &str, header: Option<&str>) -> Option<Self> {
        let Some(reference) = header.or(maps::reference(text)) else {
            return Some(Self { address: maps::hidden_address(script, text)?, json: None, is_guessed: true });
        };
        let (address, json) = match maps::inline_content(reference) {
            Some(json) => (script.clone(), Some(Ok(json))),
            None => match script.join(reference) {
                Ok(address) if address.origin() == script.origin() => (address, None),
                _ => (script.clone(), Some(Err("it is not on the script's server".into()))),
            },
        };
        Some(Self { address, json, is_guessed: false })
    }
}

impl Preparer {
    pub fn new(options: &Options) -> Self {
        let exits = if options.record_exits { Exits::Reported } else { Exits::Silent };
        Self {
            roles: Roles::new(options.target.clone(), &options.libraries),
            exits,
            cache: options.cache.clone(),
            secrets: options.secrets.clone(),
            settings: format!("script {exits:?} {:?} {}", options.libraries, options.target.path()),
        }
    }

    pub fn recall(&self, arrival: &Arrival, tag: u32) -> Option<Prepared> {
        self.with_entry(arrival, tag, |cache, key| postcard::from_bytes(&cache.get(key)?).ok())?
    }

    /// A script that holds a secret is not written to disk.
    pub fn remember(&self, arrival: &Arrival, tag: u32, prepared: &Prepared) {
        self.with_entry(arrival, tag, |cache, key| {
            let originals =
                prepared.map.iter().flat_map(|map| &map.originals).filter_map(|it| it.text.as_ref());
            let is_clean =
                originals.chain([&arrival.key.text]).all(|text| self.secrets.scrub(text) == **text);
            if let (true, Ok(bytes)) = (is_clean, postcard::to_stdvec(prepared)) {
                cache.put(key, &bytes);
            }
        });
    }

    fn with_entry<T>(
        &self,
        arrival: &Arrival,
        tag: u32,
        work: impl FnOnce(&Cache, &[&[u8]]) -> T,
    ) -> Option<T> {
        let Arrival { key, standing, map, .. } = arrival;
        let cache = self.cache.as_ref().filter(|_| key.text.len() >= SHORTEST_CACHED)?;
        let json = match map.as_ref().and_then(|map| map.json.as_ref()) {
            Some(Ok(json)) => &json[..],
            Some(Err(reason)) => reason.as_bytes(),
            None => &[],
        };
        let of_map = map.as_ref().map(|map| (map.address.path(), map.is_guessed));
        let facts = format!("{tag} {} {:?} {standing:?} {of_map:?}", key.path, key.kind);
        Some(work(cache, &[self.settings.as_bytes(), facts.as_bytes(), key.text.as_bytes(), json]))
    }

    pub fn read_map(&self, arrival: &Arrival) -> Mapped {
        let Arrival { resource, key, offset, standing, map } = arrival;
        if *standing != Standing::Library
            && *offset == 0
            && let Some((unwrapped, mapping)) = maps::unwrap_evals(&key.text, &resource.url, &self.roles)
        {
            return Mapped { mapping, unwrapped: Some(unwrapped.into()), map_fault: None };
        }
        let mut mapped = Mapped { mapping: Mapping::default(), unwrapped: None, map_fault: None };
        let Some(MapSource { address, json: Some(json), is_guessed }) = map else { return mapped };
        let read = json.as_ref().map_err(String::clone);
        let read = read.and_then(|json| mapped.mapping.add(json, address, &key.text, 0, &self.roles));
        if *is_guessed && !mapped.mapping.fits(&key.text) {
            mapped.mapping = Mapping::default();
        } else if !is_guessed && *standing == Standing::App {
            mapped.map_fault = read.err();
        }
        mapped
    }

    pub fn instrument(&self, arrival: &Arrival, tag: u32, mapped: Mapped) -> Prepared {
        let Mapped { mapping, unwrapped, map_fault } = mapped;
        let length = unwrapped.as_ref().unwrap_or(&arrival.key.text).len();
        let (map, names) = mapping.finish(length as u32).unzip();
        let is_app = map.as_ref().map_or(arrival.standing == Standing::App, |map| !map.app_code.is_empty());
        let role = if is_app { Role::App } else { Role::Library };
        let script = arrival.script(tag, unwrapped.clone(), role, map.filter(|_| is_app).map(Arc::new));
        let (mut functions, branches, rewritten) = match instrument_recorded(&script, self.exits) {
            Ok(it) => (it.functions, it.branches, Ok((it.code.into(), it.positions))),
            Err(ParseError { message, offset }) => (Vec::new(), Vec::new(), Err((offset, message))),
        };
        let names = names.unwrap_or_default();
        functions.iter_mut().for_each(|site| names.restore(site, &script.text));
        Prepared { unwrapped, role, map: script.map, functions, branches, rewritten, map_fault }
    }
}
