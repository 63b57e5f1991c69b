//! Lowers a syntax tree to register code, one function at a time.
//!
//! Registers are a stack: the frame's fixed ones, then the variables of each open scope, then
//! temporaries. A `to` that an expression is lowered into is always a temporary, which the expression may
//! use for its own operands on the way.

mod arguments;
mod assembler;
mod assignment;
mod call;
mod class;
mod closure;
mod condition;
mod control;
mod coroutine;
mod eval;
mod expression;
mod function;
mod literal;
mod loops;
mod module;
mod pattern;
mod reference;
mod scope;
mod site;
mod statement;
mod survey;

use std::ops::Range;

use foreclick_domain::{Key, Origin, OriginKind, Str, Value};
use foreclick_model::{FunctionIndex, Role, ScriptId, ScriptKind};
use foreclick_syntax::{Caller, ParseError, Parsed, ScopeTree, offset, parse, parse_eval};
use rustc_hash::FxHashMap;
use swc_common::Span;
use swc_ecma_ast::{Class, Program};

use self::arguments::MappedArguments;
use self::assembler::Assembler;
use self::control::Control;
use self::function::{Job, Source};
use self::module::Links;
use self::scope::{OpenScope, VariableId};
use self::survey::Survey;
use crate::{Code, Dialect, Register, Script};

/// Parses and lowers a script. It recurses as deep as the text nests: see [`foreclick_syntax::STACK_BYTES`].
pub fn lower(id: ScriptId, text: &str, kind: ScriptKind, dialect: Dialect) -> Result<Script, ParseError> {
    lower_parsed(id, parse(text, kind)?, &|_| dialect, &mut |_| {})
}

/// The same for a script of a recording, whose functions may be of the app and of libraries.
pub fn lower_recorded(script: &foreclick_model::Script) -> Result<Script, ParseError> {
    lower_recorded_as(script.id, script, &mut |_| {})
}

/// `finish` gets each function as soon as it has been lowered.
pub(crate) fn lower_recorded_as(
    id: ScriptId,
    script: &foreclick_model::Script,
    finish: &mut dyn FnMut(&mut Code),
) -> Result<Script, ParseError> {
    let dialect_of =
        |function: Option<Range<u32>>| match function.map_or(script.role, |it| script.role_of(it)) {
            Role::App => Dialect::App,
            Role::Library => Dialect::Library,
        };
    lower_parsed(id, parse(&script.text, script.kind)?, &dialect_of, finish)
}

/// The same for the text of an `eval`, which is indirect if it has no caller.
pub fn lower_eval(
    id: ScriptId,
    text: &str,
    caller: Option<Caller<'_>>,
    dialect: Dialect,
) -> Result<Script, ParseError> {
    lower_parsed(id, parse_eval(text, caller)?, &|_| dialect, &mut |_| {})
}

/// `dialect_of` gets the text of a function, or `None` for the top level.
fn lower_parsed(
    id: ScriptId,
    parsed: Parsed,
    dialect_of: &dyn Fn(Option<Range<u32>>) -> Dialect,
    finish: &mut dyn FnMut(&mut Code),
) -> Result<Script, ParseError> {
    let scopes = &parsed.scopes;
    let mut shared = Shared {
        id,
        dialect: dialect_of(None),
        links: match &parsed.program {
            Program::Module(module) => Links::of(module, scopes),
            Program::Script(_) => Links::default(),
        },
        jobs: vec![Job {
            index: FunctionIndex::TOP_LEVEL,
            source: Source::Program(&parsed.program),
            name: "".into(),
            classes: Vec::new(),
            constructs: None,
        }],
        clock: 0,
        created_at: vec![None; scopes.functions().len()],
        initialized_at: FxHashMap::default(),
        strings: FxHashMap::default(),
        error: None,
    };
    shared.created_at[0] = Some(0);
    let mut functions = Vec::with_capacity(scopes.functions().len());
    while let Some(job) = shared.jobs.pop() {
        let function = scopes.function(job.index);
        shared.dialect =
            dialect_of((job.index != FunctionIndex::TOP_LEVEL).then_some(function.start..function.end));
        let mut code = function::lower(&mut shared, scopes, job);
        finish(&mut code);
        functions.push(code);
    }
    if let Some(error) = shared.error {
        return Err(error);
    }
    let mut own = scopes
        .functions()
        .iter()
        .zip(&shared.created_at)
        .filter(|(function, _)| scopes.scope(function.scope).borrowed_from.is_none());
    if let Some((missed, _)) = own.find(|(_, created)| created.is_none()) {
        return Err(ParseError {
            message: "a function cannot be declared here".into(),
            offset: missed.start,
        });
    }
    functions.sort_unstable_by_key(|code| code.id.index);
    let Links { imports, exports, .. } = shared.links;
    Ok(Script { functions, scopes: parsed.scopes, imports, exports })
}

/// What the functions of one script share.
struct Shared<'a> {
    id: ScriptId,
    /// That of the function that is being lowered.
    dialect: Dialect,
    links: Links<'a>,
    /// Functions that have been met and not yet lowered.
    jobs: Vec<Job<'a>>,
    /// Orders the next two. A closure that is made after a variable is initialized needs no check of it.
    clock: u32,
    created_at: Vec<Option<u32>>,
    initialized_at: FxHashMap<VariableId, u32>,
    strings: FxHashMap<&'a str, Str>,
    error: Option<ParseError>,
}

/// The state of lowering one function.
struct Builder<'a, 's> {
    shared: &'s mut Shared<'a>,
    tree: &'a ScopeTree,
    index: FunctionIndex,
    strict: bool,
    is_async: bool,
    is_generator: bool,
    is_derived: bool,
    /// Whether the code has passed its [`crate::Op::StartCoroutine`].
    can_suspend: bool,
    survey: Survey,
    code: Assembler,
    scopes: Vec<OpenScope>,
    controls: Vec<Control<'a>>,
    /// The classes around this code, outermost first.
    classes: Vec<&'a Class>,
    /// The class whose instance a `super()` here makes.
    constructs: Option<&'a Class>,
    /// Holds a script's completion value, in the statements that can decide it.
    completion: Option<Register>,
    mapped: Option<MappedArguments<'a>>,
}

impl<'a> Builder<'a, '_> {
    /// Runs `lower` and frees the registers that it took.
    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.code.next_register();
        let result = lower(self);
        self.code.release(first);
        result
    }

    fn string(&mut self, text: &'a str) -> Str {
        self.shared.strings.entry(text).or_insert_with(|| text.into()).clone()
    }

    fn key(&mut self, name: &'a str) -> Key {
        self.string(name).into()
    }

    /// The key of a property whose name is written as an identifier.
    fn identifier_key(&mut self, name: &'a str) -> Key {
        match name.strip_prefix('$') {
            Some(slot) if self.shared.dialect == Dialect::Model && !slot.is_empty() => {
                Key::Slot(self.string(slot))
            }
            _ => self.key(name),
        }
    }

    fn origin(&self, kind: OriginKind, span: Span) -> Option<Origin> {
        let span =
            foreclick_model::Span { script: self.shared.id, start: offset(span.lo), end: offset(span.hi) };
        (self.shared.dialect == Dialect::App).then(|| Origin::new(kind, span))
    }

    /// The value of a variable that is declared without one.
    fn unset(&self, declaration: Span) -> Value {
        Value::Undefined(self.origin(OriginKind::Declaration, declaration))
    }

    /// Fails the whole script.
    fn reject(&mut self, span: Span, message: &str) {
        self.reject_at(offset(span.lo), message);
    }

    fn reject_at(&mut self, offset: u32, message: &str) {
        self.shared.error.get_or_insert_with(|| ParseError { message: message.into(), offset });
    }

    fn reject_syntax(&mut self, span: Span) {
        self.reject(span, "this syntax is not part of ECMAScript 2024");
    }
}
