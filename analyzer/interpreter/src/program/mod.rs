//! All the code that an analysis may run.

mod lowered;
mod modules;
mod names;
mod store;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foreclick_domain::{Key, Str, Value};
use foreclick_ir::{Code, Dialect, Op};
use foreclick_model::{FunctionId, ImportRule, Link, Recording, ScopeIndex, ScriptId, ScriptKind, Span};
use foreclick_syntax::{Caller, ParseError, ScopeTree};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::lowered::Lowered;
pub use self::names::{Names, camel_cased, words};
pub use self::store::Store;
use crate::machine::Summaries;
use crate::models::Models;
use crate::policy::Policy;

/// The ids of scripts that no recording holds. All ids fit into 16 bits.
const FIRST_EVALUATED: u32 = 0xE000;
const FIRST_MODEL: u32 = 0xF000;

pub struct Source {
    /// A URL, or the file name of a model.
    pub name: String,
    pub text: Arc<str>,
    pub kind: ScriptKind,
    pub script: Result<Lowered, ParseError>,
}

impl Source {
    pub fn new(id: ScriptId, name: &str, text: Arc<str>, kind: ScriptKind, dialect: Dialect) -> Self {
        let script = foreclick_ir::lower(id, &text, kind, dialect).map(Lowered::from);
        Self { name: name.into(), text, kind, script }
    }

    /// `name:line`.
    pub fn position(&self, offset: u32) -> String {
        let line = self.text.bytes().take(offset as usize).filter(|&byte| byte == b'\n').count() + 1;
        format!("{}:{line}", self.name)
    }
}

/// How text that the running code hands over is run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Evaluation {
    /// As a classic script.
    Script,
    Indirect,
    /// By a direct `eval` at this place.
    Direct {
        script: ScriptId,
        scope: ScopeIndex,
        strict: bool,
    },
}

pub struct Program {
    pub policy: Policy,
    pub spec: Option<Arc<foreclick_model::Spec>>,
    pub(crate) summaries: Summaries,
    /// What each script of a Node.js program asks for. A page goes by URLs.
    pub links: Option<Vec<Vec<Link>>>,
    store: Option<Arc<dyn Store>>,
    /// The names in the scripts that no client has taken yet.
    pub new_names: Vec<Names>,
    recorded: Vec<Source>,
    models: Arc<[Source]>,
    /// The texts that were given to `eval`, lowered when a run first meets them.
    evaluated: Vec<OnceLock<Box<Source>>>,
    evaluated_ids: Mutex<FxHashMap<(Str, Evaluation), u32>>,
    global_constants: FxHashSet<Key>,
    import_map: Vec<ImportRule>,
    /// The module and slot behind each import of each module.
    imports: FxHashMap<(ScriptId, u32), (ScriptId, u32)>,
    /// The imports that lead nowhere yet. Their modules may be loaded later.
    open_imports: Vec<(ScriptId, u32)>,
    /// The first module that parses for each URL.
    modules: FxHashMap<String, ScriptId>,
    app_functions: Vec<FunctionId>,
    /// The whole numbers that the app's code spells out. A limit is likely to be one of them.
    pub landmarks: BTreeSet<i64>,
}

impl Program {
    pub fn model_id(index: usize) -> ScriptId {
        ScriptId(FIRST_MODEL + index as u32)
    }

    /// The store keeps the lowered scripts, these and those that [`Self::extend`] adds, for later scans.
    pub fn new(
        models: &Models,
        recording: &Recording,
        policy: Policy,
        store: Option<Arc<dyn Store>>,
    ) -> Self {
        let mut program = Self {
            policy,
            spec: recording.spec.clone(),
            summaries: Summaries::default(),
            links: None,
            store,
            new_names: Vec::new(),
            recorded: Vec::new(),
            models: models.sources.clone(),
            evaluated: (FIRST_EVALUATED..FIRST_MODEL).map(|_| OnceLock::new()).collect(),
            evaluated_ids: Mutex::default(),
            global_constants: FxHashSet::default(),
            import_map: Vec::new(),
            imports: FxHashMap::default(),
            open_imports: Vec::new(),
            modules: FxHashMap::default(),
            app_functions: Vec::new(),
            landmarks: BTreeSet::new(),
        };
        program.extend(recording);
        program
    }

    /// Adds the recording's scripts that it lacks.
    pub fn extend(&mut self, recording: &Recording) {
        let load = |script: &foreclick_model::Script| {
            let (lowered, names) = match Lowered::load(script, self.store.as_ref()) {
                Ok((lowered, names)) => (Ok(lowered), names),
                Err(error) => (Err(error), Names::default()),
            };
            // The app's own code is needed at once, and is best unpacked here, on all cores.
            lowered.iter().flat_map(Lowered::app_codes).for_each(|_| {});
            let (name, text) = (script.url.clone(), script.text.clone());
            (Source { name, text, kind: script.kind, script: lowered }, names)
        };
        let known = self.recorded.len();
        let scripts = recording.scripts.par_iter().take(FIRST_EVALUATED as usize).skip(known);
        let (sources, names): (Vec<_>, Vec<_>) = scripts.map(load).unzip();
        self.recorded.extend(sources);
        self.new_names.extend(names);
        for (id, source) in (0..).map(ScriptId).zip(&self.recorded).skip(known) {
            let Ok(script) = &source.script else { continue };
            self.policy.add_script(id, script.app_codes(), &source.text);
            self.global_constants.extend(script.digest.constants.iter().map(|name| Key::from(&**name)));
            for code in script.app_codes() {
                self.app_functions.push(code.id);
                self.landmarks.extend(whole_numbers(code));
            }
        }
        self.link_modules(known, &recording.import_map);
    }

    /// The app's functions in the order of their ids. The list only grows.
    pub fn app_functions(&self) -> &[FunctionId] {
        &self.app_functions
    }

    /// The code of [`Self::app_functions`], without so many of the first.
    pub fn app_codes(&self, skipped: usize) -> impl Iterator<Item = &Code> {
        self.app_functions[skipped..].iter().filter_map(|&id| self.code(id))
    }

    pub fn is_app_function(&self, id: FunctionId) -> bool {
        self.script(id.script).is_some_and(|script| script.is_of_the_app(id.index))
    }

    pub fn is_app(&self, script: ScriptId, scope: ScopeIndex) -> bool {
        let Some(script) = self.script(script) else { return false };
        // The scopes of a library stay packed.
        !script.digest.of_the_app.is_empty()
            && script.scopes().is_some_and(|tree| script.is_of_the_app(tree.scope(scope).function))
    }

    /// The scripts of the recording that parse.
    pub fn recorded_scripts(&self) -> impl Iterator<Item = (ScriptId, &Source, &Lowered)> {
        (0..)
            .zip(&self.recorded)
            .filter_map(|(id, source)| Some((ScriptId(id), source, source.script.as_ref().ok()?)))
    }

    pub fn model_codes(&self) -> impl Iterator<Item = &Code> {
        self.models.iter().filter_map(|source| source.script.as_ref().ok()).flat_map(Lowered::codes)
    }

    /// The variables of the functions around a place.
    pub fn locals_at(&self, span: Span) -> impl Iterator<Item = &str> {
        self.scopes(span.script).into_iter().flat_map(move |tree| {
            let is_around = move |scope: &&foreclick_syntax::Scope| {
                let function = tree.function(scope.function);
                function.start <= span.start && span.end <= function.end
            };
            tree.scopes()
                .iter()
                .filter(is_around)
                .flat_map(|scope| &scope.bindings)
                .map(|binding| &*binding.name)
        })
    }

    pub fn source(&self, id: ScriptId) -> Option<&Source> {
        match id.0 {
            FIRST_MODEL.. => self.models.get((id.0 - FIRST_MODEL) as usize),
            FIRST_EVALUATED.. => {
                self.evaluated[(id.0 - FIRST_EVALUATED) as usize].get().map(|source| &**source)
            }
            _ => self.recorded.get(id.0 as usize),
        }
    }

    pub fn script(&self, id: ScriptId) -> Option<&Lowered> {
        self.source(id)?.script.as_ref().ok()
    }

    pub fn scopes(&self, id: ScriptId) -> Option<&ScopeTree> {
        self.script(id)?.scopes()
    }

    pub fn code(&self, id: FunctionId) -> Option<&Code> {
        self.script(id.script)?.code(id.index)
    }

    pub fn text(&self, span: Span) -> &str {
        let text = self
            .source(span.script)
            .and_then(|source| source.text.get(span.start as usize..span.end as usize));
        text.unwrap_or_default()
    }

    /// The script with this text, or `None` if there are too many. It counts as library code, so that its
    /// faults show at the line of the app that ran it.
    pub fn evaluated(&self, text: &Str, evaluation: Evaluation) -> Option<&Source> {
        let index = {
            let mut ids = self.evaluated_ids.lock().unwrap_or_else(PoisonError::into_inner);
            let next = ids.len() as u32;
            *ids.entry((text.clone(), evaluation)).or_insert(next)
        };
        let caller = match evaluation {
            Evaluation::Direct { script, scope, strict } => {
                Some(Caller { script, tree: self.scopes(script)?, scope, strict })
            }
            Evaluation::Script | Evaluation::Indirect => None,
        };
        let lower = || {
            let (id, kind, text) = (ScriptId(FIRST_EVALUATED + index), ScriptKind::Classic, text.to_string());
            let script = match evaluation {
                Evaluation::Script => foreclick_ir::lower(id, &text, kind, Dialect::Library),
                _ => foreclick_ir::lower_eval(id, &text, caller, Dialect::Library),
            };
            Box::new(Source {
                name: "eval".into(),
                text: text.into(),
                kind,
                script: script.map(Lowered::from),
            })
        };
        Some(self.evaluated.get(index as usize)?.get_or_init(lower))
    }

    /// Whether [`Self::evaluated`] has given this text an id.
    pub fn has_evaluated(&self, text: &Str, evaluation: Evaluation) -> bool {
        let ids = self.evaluated_ids.lock().unwrap_or_else(PoisonError::into_inner);
        ids.contains_key(&(text.clone(), evaluation))
    }

    pub fn is_global_constant(&self, key: &Key) -> bool {
        self.global_constants.contains(key)
    }
}

fn whole_numbers(code: &Code) -> impl Iterator<Item = i64> {
    code.instructions.iter().filter_map(|instruction| match instruction.op {
        Op::Constant { value: Value::Number(number), .. } if number.fract() == 0.0 => Some(number as i64),
        _ => None,
    })
}
