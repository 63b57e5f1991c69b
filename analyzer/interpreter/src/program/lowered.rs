//! The code of one script. That of a large one stays packed, or in the store, until a run asks for it.

use std::sync::{Arc, OnceLock};

use foreclick_ir::{Code, Dialect, Export, Import, Packed, Script, lower_recorded, pack};
use foreclick_model::{self as model, FunctionId, FunctionIndex, Role, ScopeIndex};
use foreclick_syntax::{BindingKind, ParseError, ScopeKind, ScopeTree};
use serde::{Deserialize, Serialize};

use super::Names;
use super::store::{self, Part, Store};

/// A shorter script is lowered in about the time that its entries take to find, and needs little memory.
const LEAST_PACKED_BYTES: usize = 2048;

pub struct Lowered {
    pub digest: Digest,
    body: Body,
}

/// What is needed of a script even if none of it runs.
#[derive(Serialize, Deserialize)]
pub struct Digest {
    pub imports: Vec<Import>,
    pub exports: Vec<Export>,
    /// The global variables that it declares with `const`.
    pub constants: Vec<Box<str>>,
    /// Which of its functions are the app's, in order.
    pub of_the_app: Vec<FunctionIndex>,
    functions: u32,
}

enum Body {
    Whole(Box<Script>),
    Packed(Box<Lazy>),
}

struct Lazy {
    /// It has no list of functions, which lowering does not need.
    source: model::Script,
    store: Option<Arc<dyn Store>>,
    packed: OnceLock<Option<Packed>>,
    scopes: OnceLock<Option<ScopeTree>>,
    functions: Box<[OnceLock<Option<Box<Code>>>]>,
    /// The script is lowered after all if a part of it cannot be read.
    whole: OnceLock<Option<Script>>,
}

type Entry = Result<(Digest, Names), ParseError>;

impl Digest {
    /// The script need not have its instructions.
    fn of(script: &Script) -> Self {
        let top = script.scopes.scope(ScopeIndex::TOP_LEVEL);
        let globals = if top.kind == ScopeKind::Global { &top.bindings[..] } else { &[] };
        let constants = globals.iter().filter(|binding| binding.kind == BindingKind::Const);
        let of_the_app = script.functions.iter().filter(|code| code.dialect == Dialect::App);
        Self {
            imports: script.imports.clone(),
            exports: script.exports.clone(),
            constants: constants.map(|binding| binding.name.clone()).collect(),
            of_the_app: of_the_app.map(|code| code.id.index).collect(),
            functions: script.functions.len() as u32,
        }
    }
}

impl From<Script> for Lowered {
    fn from(script: Script) -> Self {
        Self { digest: Digest::of(&script), body: Body::Whole(script.into()) }
    }
}

impl Lowered {
    /// A script of a recording, and the names in its code.
    pub fn load(script: &model::Script, store: Option<&Arc<dyn Store>>) -> Result<(Self, Names), ParseError> {
        let has_library_code = script.role == Role::Library || script.map.is_some();
        if script.text.len() < LEAST_PACKED_BYTES || !(has_library_code || store.is_some()) {
            let (whole, mut names) = (lower_recorded(script)?, Names::default());
            whole.functions.iter().for_each(|code| names.add_code(code, &script.text));
            return Ok((whole.into(), names));
        }
        let packed = OnceLock::new();
        let (digest, names) = stored_entry(script, store).unwrap_or_else(|| {
            let mut names = Names::default();
            let entry: Entry =
                pack(script, &mut |code| names.add_code(code, &script.text)).map(|(hollow, code)| {
                    store::put(store, script, Part::Code, code.bytes());
                    packed.get_or_init(|| Some(code));
                    (Digest::of(&hollow), names)
                });
            if store.is_some() {
                store::put(store, script, Part::Digest, &postcard::to_stdvec(&entry).unwrap_or_default());
            }
            entry
        })?;
        let lazy = Lazy {
            source: without_functions(script),
            store: store.cloned(),
            packed,
            scopes: OnceLock::new(),
            functions: (0..digest.functions).map(|_| OnceLock::new()).collect(),
            whole: OnceLock::new(),
        };
        Ok((Self { digest, body: Body::Packed(lazy.into()) }, names))
    }

    #[inline]
    pub fn code(&self, index: FunctionIndex) -> Option<&Code> {
        match &self.body {
            Body::Whole(script) => script.functions.get(index.0 as usize),
            Body::Packed(lazy) => lazy.code(index),
        }
    }

    /// It unpacks all that is packed.
    pub fn codes(&self) -> impl Iterator<Item = &Code> {
        (0..self.digest.functions).filter_map(|index| self.code(FunctionIndex(index)))
    }

    pub fn app_codes(&self) -> impl Iterator<Item = &Code> + Clone {
        self.digest.of_the_app.iter().filter_map(|&index| self.code(index))
    }

    pub fn is_of_the_app(&self, index: FunctionIndex) -> bool {
        self.digest.of_the_app.binary_search(&index).is_ok()
    }

    pub fn scopes(&self) -> Option<&ScopeTree> {
        match &self.body {
            Body::Whole(script) => Some(&script.scopes),
            Body::Packed(lazy) => lazy.scopes(),
        }
    }
}

impl Lazy {
    fn code(&self, index: FunctionIndex) -> Option<&Code> {
        let unpack = || self.packed()?.code(FunctionId { script: self.source.id, index }).map(Box::new);
        let unpacked = self.functions.get(index.0 as usize)?.get_or_init(unpack).as_deref();
        unpacked.or_else(|| self.whole()?.functions.get(index.0 as usize))
    }

    fn scopes(&self) -> Option<&ScopeTree> {
        let unpacked = self.scopes.get_or_init(|| self.packed()?.scopes()).as_ref();
        unpacked.or_else(|| Some(&self.whole()?.scopes))
    }

    fn packed(&self) -> Option<&Packed> {
        let stored = || Packed::from_bytes(store::get(self.store.as_ref(), &self.source, Part::Code)?);
        self.packed.get_or_init(|| stored().or_else(|| self.pack_anew())).as_ref()
    }

    fn pack_anew(&self) -> Option<Packed> {
        let (_, packed) = pack(&self.source, &mut |_| {}).ok()?;
        store::put(self.store.as_ref(), &self.source, Part::Code, packed.bytes());
        Some(packed)
    }

    fn whole(&self) -> Option<&Script> {
        let lower = || {
            // The next scan is to find a sound entry.
            self.pack_anew();
            lower_recorded(&self.source).ok()
        };
        self.whole.get_or_init(lower).as_ref()
    }
}

fn stored_entry(script: &model::Script, store: Option<&Arc<dyn Store>>) -> Option<Entry> {
    let bytes = store::get(store, script, Part::Digest)?;
    let (entry, rest) = postcard::take_from_bytes::<Entry>(&bytes).ok()?;
    // Each function but the top level takes some of the text.
    let is_plausible = |digest: &Digest| (1..=script.text.len()).contains(&(digest.functions as usize));
    (rest.is_empty() && entry.iter().all(|(digest, _)| is_plausible(digest))).then_some(entry)
}

fn without_functions(script: &model::Script) -> model::Script {
    model::Script { functions: Vec::new(), ..script.clone() }
}
