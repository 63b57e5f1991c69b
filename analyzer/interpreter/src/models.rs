//! The JavaScript that models the built-ins, the browser and Node.js.

use std::sync::{Arc, OnceLock};

use foreclick_domain::{Address, Heap, Kind, Object, Value};
use foreclick_ir::Dialect;
use foreclick_model::{Recording, ScriptKind};

use crate::machine::{Budget, run_script};
use crate::program::{Program, Source};
use crate::{Policy, Silent};

/// The models, lowered, and the heap that running them builds.
pub struct Models {
    pub(crate) sources: Arc<[Source]>,
    pub(crate) heap: Heap,
}

impl Models {
    /// Those of the language and the browser, which are built into the program.
    pub fn embedded() -> &'static Self {
        static MODELS: OnceLock<Models> = OnceLock::new();
        MODELS.get_or_init(|| Self::embedded_without("node/"))
    }

    /// Those of the language and Node.js.
    pub fn of_node() -> &'static Self {
        static MODELS: OnceLock<Models> = OnceLock::new();
        MODELS.get_or_init(|| Self::embedded_without("browser/"))
    }

    /// The built-in objects, and the models' own variables.
    pub fn heap(&self) -> &Heap {
        &self.heap
    }

    fn embedded_without(folder: &str) -> Self {
        let all: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/models.rs"));
        let files: Vec<_> = all.iter().copied().filter(|(name, _)| !name.starts_with(folder)).collect();
        Self::new(&files).unwrap_or_else(|error| panic!("the embedded models are broken: {error}"))
    }

    /// Runs scripts, each given by name and text, in order.
    pub fn new(files: &[(&str, &str)]) -> Result<Self, String> {
        crate::on_large_stacks(|| {
            let lower = |(index, (name, text)): (usize, &(&str, &str))| {
                let source = Source::new(
                    Program::model_id(index),
                    name,
                    (*text).into(),
                    ScriptKind::Classic,
                    Dialect::Model,
                );
                match &source.script {
                    Ok(_) => Ok(source),
                    Err(error) => Err(format!("{}: {error}", source.position(error.offset))),
                }
            };
            // Not in parallel: a worker that waits may take up a job that needs the models, and wait for itself.
            let sources: Vec<Source> = files.iter().enumerate().map(lower).collect::<Result<_, _>>()?;
            let mut models = Self { sources: sources.into(), heap: first_objects() };
            let program = Program::new(&models, &Recording::default(), Policy::default(), None);
            for (index, (name, _)) in files.iter().enumerate() {
                let run =
                    run_script(&program, models.heap, Program::model_id(index), Budget::LARGE, &mut Silent);
                models.heap = run.only_heap().map_err(|problem| format!("{name}: {problem}"))?;
            }
            models.heap = models.heap.settled();
            Ok(models)
        })
    }
}

fn first_objects() -> Heap {
    let ordinary = |kind| Object::new(kind, Address::OBJECT_PROTOTYPE.into());
    let mut heap = Heap::default();
    for address in
        [Address::OBJECT_PROTOTYPE, Address::GLOBAL_LEXICALS, Address::MODELS, Address::PAGE, Address::ENTRY]
    {
        heap.insert(address, Object::bare());
    }
    heap.insert(Address::GLOBAL, ordinary(Kind::Ordinary));
    heap.insert(Address::FUNCTION_PROTOTYPE, ordinary(Kind::Foreign));
    heap.insert(
        Address::ARRAY_PROTOTYPE,
        Object::array(Value::Object(Address::OBJECT_PROTOTYPE), Vec::new()),
    );
    heap
}
