//! Looks at each function of the app, whether or not a unit reaches it, for what fails in every state.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use foreclick_domain::Key;
use foreclick_interpreter::observation::{Access, AppSite, NameUse, Observation};
use foreclick_interpreter::{BUDGETS, Budget, KnownNames, Visits};
use foreclick_ir::{Code, Instruction, Name, Op};
use foreclick_model::{Alarm, Confidence, FunctionId, Witness};
use foreclick_syntax::{ScopeKind, ScopeTree};

use crate::analyzer::Analyzer;
use crate::rules;
use crate::vocabulary::Vocabulary;

#[derive(Default)]
pub struct Surveyed {
    pub alarms: Vec<Alarm>,
    /// Whether all paths were followed.
    pub is_finished: bool,
    /// Whether names that turn up later could give it an alarm: as the one that was meant, or by referring to it.
    pub awaits_names: bool,
}

/// The app's names, as the interpreter asks about them.
struct Names<'a> {
    vocabulary: &'a Vocabulary,
    /// Each question about a flag reads all of the app's text, so it is asked only for a function that has alarms.
    knows_flags: bool,
}

impl KnownNames for Names<'_> {
    fn defines(&self, name: &str) -> bool {
        self.vocabulary.defines(name)
    }

    fn is_assigned(&self, name: &str) -> bool {
        self.vocabulary.is_assigned(name)
    }

    fn is_tested(&self, name: &str) -> bool {
        self.vocabulary.is_tested(name)
    }

    fn is_built_in_method(&self, name: &str) -> bool {
        self.vocabulary.is_built_in_method(name)
    }

    fn may_be_global(&self, name: &str) -> bool {
        self.vocabulary.may_be_global(name)
    }

    fn is_always_off(&self, name: &str) -> bool {
        self.knows_flags && !name.is_empty() && self.vocabulary.texts.is_always_off(name)
    }

    fn is_misspelt_id(&self, id: &str, lookup: &str) -> bool {
        self.vocabulary.is_misspelt_id(id, lookup)
    }
}

pub fn survey(analyzer: &Analyzer, code: &Code, deadline: Instant) -> Surveyed {
    let (visits, finished) = visit(analyzer, code, false, deadline);
    let mut surveyed = judge(analyzer, code, &visits, finished);
    if !surveyed.alarms.is_empty() && is_made_behind_a_flag(analyzer, code, deadline) {
        surveyed.alarms.clear();
    } else if !surveyed.alarms.is_empty() {
        let off = behind_flags(analyzer, code, deadline);
        surveyed.alarms.retain(|alarm| !off.iter().any(|it| code.span_of(it.site.focus) == alarm.span));
    }
    surveyed
}

fn visit(analyzer: &Analyzer, code: &Code, knows_flags: bool, deadline: Instant) -> (Vec<Visits>, bool) {
    let names = Names { vocabulary: &analyzer.vocabulary, knows_flags };
    let budget = Budget { ticks: BUDGETS.survey, deadline: Some(deadline), ..Budget::LARGE };
    foreclick_interpreter::survey(&analyzer.program, &names, analyzer.realm.heap.clone(), code, budget)
}

/// The instructions that only a flag which is always off keeps from running.
fn behind_flags<'c>(analyzer: &Analyzer, code: &'c Code, deadline: Instant) -> Vec<&'c Instruction> {
    let [(without, _), (with, is_finished)] =
        [false, true].map(|flags| visit(analyzer, code, flags, deadline));
    let all = code.instructions.iter().zip(without.iter().zip(&with));
    all.filter(|(_, (without, with))| is_finished && without.count > 0 && with.count == 0)
        .map(|(it, _)| it)
        .collect()
}

fn is_made_behind_a_flag(analyzer: &Analyzer, code: &Code, deadline: Instant) -> bool {
    let Some(tree) = analyzer.program.scopes(code.id.script) else { return false };
    let mut around = tree.chain(tree.function(code.id.index).scope).map(|scope| tree.scope(scope).function);
    let maker = around.find(|&index| index != code.id.index);
    let Some(maker) = maker.and_then(|index| analyzer.program.code(FunctionId { index, ..code.id })) else {
        return false;
    };
    let makes_it =
        |it: &&Instruction| matches!(it.op, Op::NewClosure { function, .. } if function == code.id.index);
    behind_flags(analyzer, maker, deadline).iter().any(makes_it)
        || is_made_behind_a_flag(analyzer, maker, deadline)
}

fn judge(analyzer: &Analyzer, code: &Code, visits: &[Visits], finished: bool) -> Surveyed {
    let (program, vocabulary) = (&analyzer.program, &analyzer.vocabulary);
    let context = analyzer.context();
    let callees: BTreeSet<_> = (code.instructions.iter())
        .filter(|instruction| matches!(instruction.op, Op::Call { .. } | Op::Construct { .. }))
        .map(|instruction| (instruction.site.subject.start, instruction.site.subject.end))
        .collect();
    // The app does not rely on what is inside a function that it never calls.
    let is_unused = program.scopes(code.id.script).is_some_and(|tree| {
        let around = tree.chain(tree.function(code.id.index).scope);
        let mut names = around.filter_map(|scope| tree.function(tree.scope(scope).function).name.as_deref());
        names.any(|name| vocabulary.is_unused(name) && !is_local_function(tree, name))
    });
    let (mut alarms, mut awaits_names) = (Vec::new(), is_unused);
    for (instruction, visits) in code.instructions.iter().zip(visits) {
        let place = AppSite { script: code.id.script, site: instruction.site, direct: true };
        let caught = instruction.handler.is_some_and(|handler| handler.catches);
        let named = match &instruction.op {
            Op::Get { name: Name::Constant(Key::Name(name)), .. }
                if callees.contains(&(place.site.whole.start, place.site.whole.end)) =>
            {
                Some((name, Access::Method))
            }
            Op::Get { name: Name::Constant(Key::Name(name)), .. } => Some((name, Access::Property)),
            Op::Set { name: Name::Constant(Key::Name(name)), .. } => Some((name, Access::PropertyWrite)),
            Op::GetGlobal { key: Key::Name(name), optional: false, .. } => Some((name, Access::Variable)),
            Op::SetGlobal { key: Key::Name(name), .. } => {
                Some((name, Access::VariableWrite { strict: code.strict }))
            }
            _ => None,
        };
        // Lowering also reads names that the source does not spell, such as an iterator's `next`.
        let named = named
            .map(|(name, access)| (name.to_string(), access))
            .filter(|(name, _)| program.text(place.focus()) == name);
        awaits_names |= named.as_ref().is_some_and(|(name, access)| match access {
            Access::Method | Access::Property => !vocabulary.defines(name),
            Access::PropertyWrite => !vocabulary.may_be_read(name),
            Access::Variable | Access::VariableWrite { .. } => !vocabulary.may_be_global(name),
        });
        // `eval` or `with` may supply a variable that nothing declares.
        let is_variable = instruction.site.whole == instruction.site.focus;
        let is_dynamic = || {
            let tree = program.scopes(code.id.script);
            tree.is_some_and(|tree| tree.has_dynamic_names(instruction.site.focus.start))
        };
        let has_known_object =
            visits.has_known_object || program.text(place.span(place.site.subject)) == "this";
        let of_name = named.and_then(|(name, access)| {
            let name_use = NameUse {
                name: &name,
                access,
                place,
                reached: visits.count > 0 && !is_unused,
                has_known_object,
                caught,
            };
            rules::draft(&Observation::Named(name_use), &context)
        });
        // Compilers write `null.x` where they know that code cannot run.
        let is_marked_dead = program.text(place.span(place.site.subject)) == "null";
        let certain = visits.fault.as_ref().filter(|_| {
            finished && !caught && !is_marked_dead && !is_unused && visits.failures == visits.count
        });
        let draft = of_name.or_else(|| rules::draft(&Observation::Certain { fault: certain? }, &context));
        let draft = draft.filter(|_| !(is_variable && is_dynamic()));
        if let Some(draft) = draft {
            let confidence = if draft.may_be_handled { Confidence::Possible } else { Confidence::Likely };
            alarms.push(draft.into_alarm(confidence, Witness::default(), &context));
        }
    }
    Surveyed { alarms, is_finished: finished, awaits_names }
}

/// Calls of a local function are no reads of a global or a property, so they are not counted.
fn is_local_function(tree: &ScopeTree, name: &str) -> bool {
    let mut scopes = tree.scopes().iter();
    scopes.any(|scope| scope.kind != ScopeKind::Global && scope.binding(name).is_some())
}

/// A name that nothing defines is one fault, however often the app uses it.
pub fn share_causes<'a>(analyzer: &Analyzer, alarms: impl IntoIterator<Item = &'a mut Alarm>) {
    let mut first = BTreeMap::new();
    for cause in alarms.into_iter().filter_map(|alarm| alarm.cause.as_mut()) {
        *cause = *first.entry(analyzer.program.text(*cause)).or_insert(*cause);
    }
}
