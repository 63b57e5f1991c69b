//! Reads from the app's code which functions use something that other events may have taken away.
//!
//! The search for event orders cannot follow a large app through its framework. So the explorer tries short sequences
//! in the browser, and these say where. A wrong guess costs only time.

use foreclick_domain::{Address, Heap, Key, Value, name};
use foreclick_interpreter::MAX_CHAIN;
use foreclick_interpreter::program::Program;
use foreclick_ir::{Arguments, Binary, Code, Name, Op, Register, Usage};
use foreclick_model::{FunctionId, FunctionIndex, Hazard, HazardKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analyzer::Analyzer;

const SEARCHES: [&str; 2] = ["find", "findLast"];
const ENDS: [&str; 3] = ["at", "pop", "shift"];
const REDUCERS: [&str; 2] = ["reduce", "reduceRight"];
const QUERIES: [&str; 2] = ["getElementById", "querySelector"];
/// These call their callbacks later.
const SCHEDULERS: [&str; 6] =
    ["setTimeout", "setInterval", "requestAnimationFrame", "then", "catch", "finally"];
/// The properties in which frameworks keep an element while its component is mounted. `value` has other uses too.
const REFERENCES: [&str; 3] = ["current", "value", "nativeElement"];
const MOST_OWNERS: usize = 3;
const MOST_NEIGHBOURS: usize = 200;

/// What is known of the value in a register.
#[derive(Clone, Copy, PartialEq)]
enum Content<'a> {
    /// A property that has been read, with the place of that among the instructions.
    Member(&'a Key, usize),
    /// It may be null or undefined, until it is tested.
    Doubtful(HazardKind, usize),
    /// A difference, as the last index of a list is.
    Difference,
    Closure(FunctionIndex),
}

#[derive(Default)]
pub struct Hazards {
    pub all: Vec<Hazard>,
    /// How many of the app's functions have been read.
    seen: usize,
    /// The functions that a timer or a promise calls.
    scheduled: FxHashSet<FunctionId>,
}

impl Hazards {
    /// A function comes after the one that makes it, so each is read once.
    pub fn catch_up(&mut self, analyzer: &Analyzer) {
        let program = &analyzer.program;
        for code in program.app_codes(self.seen) {
            for kind in self.read(code, &analyzer.realm.heap) {
                self.all.push(describe(program, code, kind));
            }
        }
        self.seen = program.app_functions().len();
    }

    fn read(&mut self, code: &Code, realm: &Heap) -> Vec<HazardKind> {
        let (mut contents, mut kinds) = (FxHashMap::<u32, Content>::default(), Vec::new());
        let mut is_late = self.scheduled.contains(&code.id);
        for (position, instruction) in code.instructions.iter().enumerate() {
            let content = |register: &Register| contents.get(&register.0).copied();
            let is_tested = instruction.site.usage == Usage::Tested;
            let (to, result) = match &instruction.op {
                Op::Move { to, from } => (to, content(from)),
                Op::NewClosure { to, function, .. } => (to, Some(Content::Closure(*function))),
                Op::Binary { to, operator: Binary::Subtract, .. } => (to, Some(Content::Difference)),
                Op::ToKey { to, from } => (to, content(from)),
                Op::GetGlobal { to, key, .. } => (to, Some(Content::Member(key, position))),
                Op::Get { to, object, name, .. } => {
                    kinds.extend(use_of(content(object), name, is_late, realm));
                    let is_an_end = match name {
                        Name::Constant(key) => *key == Key::Index(0),
                        Name::Computed(key) => content(key) == Some(Content::Difference),
                    };
                    match name {
                        _ if is_tested => (to, None),
                        _ if is_an_end => (to, Some(Content::Doubtful(HazardKind::Empty, position))),
                        Name::Constant(key) => (to, Some(Content::Member(key, position))),
                        Name::Computed(_) => (to, None),
                    }
                }
                Op::Set { object, name, .. } => {
                    kinds.extend(use_of(content(object), name, is_late, realm));
                    continue;
                }
                Op::Call { to, callee, arguments: Arguments::List(arguments), .. } => {
                    let calls = |names: &[&str]| matches!(content(callee), Some(Content::Member(key, _)) if is_any(key, names));
                    for argument in arguments.iter().filter(|_| calls(&SCHEDULERS)) {
                        if let Some(Content::Closure(index)) = content(argument) {
                            self.scheduled.insert(FunctionId { index, ..code.id });
                        }
                    }
                    if calls(&REDUCERS) && arguments.len() == 1 {
                        kinds.push(HazardKind::Empty);
                    }
                    let lookups = [
                        (&SEARCHES[..], HazardKind::Missing),
                        (&ENDS, HazardKind::Empty),
                        (&QUERIES, HazardKind::Late),
                    ];
                    let kind = lookups.into_iter().find(|(names, _)| calls(names) && !is_tested);
                    (to, kind.map(|(_, kind)| Content::Doubtful(kind, position)))
                }
                Op::Branch { test: value, .. } | Op::Unary { value, .. } => {
                    let tested = content(value);
                    contents.retain(|_, other| Some(*other) != tested);
                    if let Op::Unary { to, .. } = &instruction.op { (to, None) } else { continue }
                }
                other => {
                    is_late |= matches!(other, Op::Suspend { .. });
                    other.writes().for_each(|register| _ = contents.remove(&register.0));
                    continue;
                }
            };
            match result {
                Some(result) => contents.insert(to.0, result),
                None => contents.remove(&to.0),
            };
        }
        kinds.sort();
        kinds.dedup();
        kinds
    }
}

fn is_any(key: &Key, names: &[&str]) -> bool {
    matches!(key, Key::Name(name) if names.iter().any(|other| name.is(other)))
}

/// The hazard in using a property of an object.
fn use_of(object: Option<Content>, property: &Name, is_late: bool, realm: &Heap) -> Option<HazardKind> {
    let kind = match (object?, property) {
        (Content::Doubtful(kind, _), _) => kind,
        (Content::Member(key, _), Name::Constant(property))
            if is_any(key, &REFERENCES) && is_of_elements(property, realm) =>
        {
            HazardKind::Late
        }
        _ => return None,
    };
    (kind != HazardKind::Late || is_late).then_some(kind)
}

fn is_of_elements(property: &Key, realm: &Heap) -> bool {
    let class = realm.read(Address::GLOBAL, name!("HTMLInputElement")).and_then(Value::as_object);
    let prototype = class.and_then(|class| realm.read(class, name!("prototype"))?.as_object());
    let chain = std::iter::successors(prototype, |&it| realm.get(it)?.prototype.as_object()).take(MAX_CHAIN);
    is_any(property, &["$el"])
        || chain
            .take_while(|&it| it != Address::OBJECT_PROTOTYPE)
            .any(|it| realm.read(it, property).is_some())
}

fn describe(program: &Program, code: &Code, kind: HazardKind) -> Hazard {
    let mut hazard = Hazard { function: code.id, kind, owners: Vec::new(), neighbours: Vec::new() };
    let Some(tree) = program.scopes(code.id.script) else { return hazard };
    let around = tree.chain(tree.function(code.id.index).scope);
    let is_own = |id: &FunctionId| {
        *id != code.id && id.index != FunctionIndex::TOP_LEVEL && program.is_app_function(*id)
    };
    hazard.owners = around
        .map(|scope| FunctionId { index: tree.scope(scope).function, ..code.id })
        .filter(is_own)
        .collect();
    hazard.owners.dedup();
    hazard.owners.truncate(MOST_OWNERS);
    if let Some(owner) = hazard.owners.first().map(|owner| tree.function(owner.index)) {
        let inside =
            (0..).zip(tree.functions()).filter(|(_, it)| owner.start <= it.start && it.end <= owner.end);
        let mut inside =
            Vec::from_iter(inside.map(|(index, _)| FunctionId { index: FunctionIndex(index), ..code.id }));
        inside.retain(is_own);
        inside.sort_by_key(|other| other.index.0.abs_diff(code.id.index.0));
        inside.truncate(MOST_NEIGHBOURS);
        hazard.neighbours = inside;
    }
    hazard
}

#[cfg(test)]
mod tests;
